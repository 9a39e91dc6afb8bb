import { join } from 'node:path';
import { expect } from 'chai';
import { loadTimingModel } from '#ground/timing/catalogue.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { needReference } from '../support/needs.js';
import { readRows, worstAboutMeanNs } from '../support/phases.js';
import { scratchFolder, xnav } from '../support/xnav.js';

describe("xnav fold on real photons, within 200 ns of PINT's phases and 1% of its H-test", () => {
  const files = [
    { name: 'rxte-B1509', par: 'B1509-waves', orbit: 'rxte-B1509.orb', events: 25_828, hTest: 727.8 },
    { name: 'nicer-J0218', par: 'J0218-ell1', events: 3361, hTest: 48.9 },
    { name: 'nicer-crab', par: 'crab-tcb', events: 99_699, hTest: 819.6 },
  ];
  for (const { name, par, orbit, events, hTest } of files) {
    it(name, async function () {
      const [model, out] = [needReference(this, 'timing', `${par}.par`), join(scratchFolder(), 'phases.csv')];
      const flags = [
        '--model',
        model,
        '--phases',
        out,
        ...(orbit ? ['--orbit', needReference(this, 'events', orbit)] : []),
      ];
      const { json } = await xnav(['fold', needReference(this, 'events', `${name}.evt`), ...flags, '--json']);
      const phases = readRows(out);
      const cycles = readRows(needReference(this, 'events', `${name}.phases.csv`)).map(
        ({ row, phase }) => phases[row].phase - phase,
      );
      const errorNs = worstAboutMeanNs(cycles, loadTimingModel(model).frequencyHz);
      this.test.title += `: ${errorNs.toFixed(1)} ns, H ${json.hTest.toFixed(1)}`;
      expect([json.events, phases.length]).to.deep.equal([events, events]);
      expect(errorNs).to.be.below(200);
      expect(json.hTest / hTest).to.be.closeTo(1, 0.01);
    });
  }
});

describe('xnav calibrate on photons phased by PINT', () => {
  for (const name of ['B1937+21', 'J0218+4232']) {
    it(`finds the catalogue's phase and rates for ${name}, from low orbit`, async function () {
      const [events, orbit] = [`${name}.evt`, 'truth.oem'].map((file) => needReference(this, 'photons', 'leo', file));
      const { json } = await xnav(['calibrate', events, '--model', name, '--orbit', orbit, '--json']);
      const { pulsedRateCps, backgroundRateCps } = loadPulsar(name);
      expect(json.shape).to.equal('template');
      expect(json.offset).to.be.closeTo(0, 3 * json.offsetSigma);
      expect(json.pulsedRateCps / pulsedRateCps).to.be.closeTo(1, 0.15);
      expect(json.backgroundRateCps / backgroundRateCps).to.be.closeTo(1, 0.08);
    });
  }
});
