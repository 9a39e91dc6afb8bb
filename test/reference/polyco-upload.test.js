import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { needReference } from '../support/needs.js';
import { UplinkRig } from '../support/uplink-rig.js';

const PULSARS = ['B1937+21', 'B1821-24', 'J0218+4232', 'J0437-4715'];

describe("TEMPO2's own predictors, uploaded", () => {
  it('navigate as well as the par files, up to the last second that they cover', async function () {
    const scenario = loadScenario('thesis-geo');
    const pulsars = PULSARS.map((name) => ({ name, polyco: needReference(this, 'predictors', `${name}.polyco`) }));
    const fromPar = await runScenario(scenario);
    const fromPolyco = await runScenario(withSettings(scenario, { pulsars }));
    expect(fromPolyco.events).to.include({ tableActivated: 4 }).and.not.to.have.property('tableRefused');
    expect(fromPolyco.alarms).to.equal(0);
    expect(fromPolyco.measurements.accepted).to.be.above(0.95 * fromPar.measurements.accepted);
    expect(fromPolyco.lastDayMeanKm).to.be.below(2);
    expect(fromPolyco.bound.lastDayRmsKm).to.be.below(1.05 * fromPar.bound.lastDayRmsKm);
  });

  it('differ from the tables of the par files by under 30 ns, or 100 ns for the Chebyshev predictor', function () {
    const rig = new UplinkRig({ pulsars: PULSARS }).flyTo(0);
    for (const fileName of [...PULSARS.map((name) => `${name}.polyco`), 'J0218+4232.t2pred']) {
      const bytes = readFileSync(needReference(this, 'predictors', fileName));
      const { change } = rig.station.preview({ fileName, bytes });
      // The predictor is a constant 63 ns from PINT.
      expect(change.largestUs, fileName).to.be.below(fileName.endsWith('polyco') ? 0.03 : 0.1);
      expect(rig.upload(bytes, { activate: true }, fileName).state).to.equal('active');
    }
  });

  it('are not sent again when they near their end; the operator is told once', function () {
    const polyco = needReference(this, 'predictors', 'J0437-4715.polyco');
    const rig = new UplinkRig({ epoch: '2017-02-27T20:00:00Z', pulsars: [{ name: 'J0437-4715', polyco }] }).flyTo(6);
    expect(rig.station.uploads().map(({ state }) => state)).to.deep.equal(['expired']);
    const told = rig.events('tableExpiring').filter(({ text }) => text.startsWith('Ground'));
    expect(told).to.have.length(1);
    expect(told[0].text).to.contain('J0437-4715.polyco: it ends at 2017-02-28T00:00:00');
    expect(rig.station.alarms().map(({ code }) => code)).to.deep.equal(['tableExpired']);
  });
});
