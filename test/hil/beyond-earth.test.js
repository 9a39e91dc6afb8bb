import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { bundledPath } from '#core/bundled.js';
import { AU_KM, DAY_S } from '#core/constants.js';
import { bundledEphemeris } from '#core/ephemeris/ephemeris.js';
import { InputError } from '#core/input/input-error.js';
import { norm } from '#core/math/vec3.js';
import { readOrbit } from '#core/orbit-files/orbit-file.js';
import { exportText } from '#ground/archive/export.js';
import { orbitBlocks } from '#ground/report/orbit-blocks.js';
import { RunHistory } from '#ground/report/run-history.js';
import { flightConfigOf } from '#hil/process-configs.js';
import { runScenario } from '#hil/run-scenario.js';
import { forceWarnings } from '#hil/scenario/forces.js';
import { loadScenario, scenarioFrom, withSettings } from '#hil/scenario/scenario.js';
import { checkTruthCovers, truthOf } from '#hil/world/truth.js';
import { apartKm } from '../support/orbits.js';
import { scenarioWith } from '../support/scenarios.js';
import { estimateAt } from '../support/uplink-rig.js';
import { scratchFolder } from '../support/xnav.js';

const LUNAR = { centre: 'moon', orbit: { smaKm: 2000 } };
const ESCAPING = { orbit: { positionKm: [7000, 0, 0], velocityKmS: [0, 12, 0] } };
const field = (name) => bundledPath('configs', 'data', name);
const briefly = (name) => withSettings(loadScenario(name), { duration: '4h', level: 'measurement', manoeuvres: [] });

describe('scenarios beyond the Earth', () => {
  for (const [message, settings] of [
    ["orbit: perilune is 1000 km from the Moon's centre", { centre: 'moon', orbit: { smaKm: 2000, ecc: 0.5 } }],
    ["from the Sun's centre, below the surface", { centre: 'sun', orbit: { smaKm: 1.5 } }],
    ['too far from the Earth to have it as the centre', { orbit: { smaKm: 1.5e8 } }],
    ['orbit.ecc: no orbit has smaKm 9000 with ecc 1.2', { orbit: { smaKm: 9000, ecc: 1.2 } }],
    ['keep it within ±120.0°', { orbit: { smaKm: -9000, ecc: 2, taDeg: 150 } }],
    ['forces.drag: there is no air about the Moon', { ...LUNAR, forces: { drag: { massKg: 1, areaM2: 1 } } }],
    ['this is not a field of the Moon', { ...LUNAR, forces: { gravityFile: field('egm96-70.gfc') } }],
    [/filterForces.gravityFile: .*none.gfc: no such file/, { filterForces: { gravityFile: 'none.gfc' } }],
    ['no bundled field goes past degree 70', { forces: { gravityDegree: 71 } }],
    ['did you mean jupiter?', { forces: { bodies: ['jupitor'] } }],
    ['tick: so long a tick needs level: measurement', { tick: '90s' }],
    ['names both a time zone and TDB', { epoch: '2027-04-05T00:00:00Z TDB' }],
    ['manoeuvres[0].at: the run is over', { manoeuvres: [{ at: '2h', radialKmS: 0.1 }] }],
    ['manoeuvres[0]: this burn has no size', { manoeuvres: [{ at: '1min' }] }],
    ['does not go with', { manoeuvres: [{ at: '1min', radialKmS: 0.1, deltaVKmS: [0, 0, 1] }] }],
  ]) {
    it(`are refused with: ${message}`, () => expect(() => scenarioWith(settings)).to.throw(InputError, message));
  }

  it('warn of a field that stops short, and of a far orbit with no Moon', () => {
    const warnings = (settings) => forceWarnings(scenarioWith(settings)).join();
    expect(warnings({ ...LUNAR, forces: { gravityDegree: 50 } })).to.match(/the Moon stops at degree 4/);
    expect(warnings(ESCAPING)).to.match(/no pull from the Sun or the Moon/);
    for (const quiet of [{}, LUNAR, { ...ESCAPING, forces: { bodies: [] } }]) expect(warnings(quiet)).to.equal('');
  });

  it('give the flight software a gravity file as numbers, and no path', () => {
    const config = flightConfigOf(scenarioWith({ ...LUNAR, forces: { gravityFile: field('moon-de405-4.gfc') } }));
    expect(config.forces.field).to.include({ degree: 4, radiusKm: 1738 });
    expect(JSON.stringify(config)).to.not.include('.gfc');
  });

  it('hold the orbits that their descriptions give', () => {
    const halo = truthOf(loadScenario('lunar-halo'));
    const radiiKm = Array.from({ length: 8 * 945 }, (_, i) => norm(halo.stateAt(600 * i)));
    expect(Math.min(...radiiKm)).to.be.within(3200, 3600);
    expect(Math.max(...radiiKm)).to.be.within(70_000, 73_000);
    expect(norm(truthOf(loadScenario('outer-probe')).stateAt(0)) / AU_KM).to.be.closeTo(30, 0.2);

    const cruise = withSettings(loadScenario('mars-cruise'), {
      'manoeuvres.0.sizeError': 0,
      'manoeuvres.0.pointingErrorDeg': 0,
    });
    const passS = 297.789 * DAY_S;
    const marsKm = bundledEphemeris().relativeKm('mars', 'sun', cruise.epoch.plus(passS));
    expect(apartKm(truthOf(cruise).stateAt(passS), marsKm)).to.be.closeTo(4840, 50);
  });

  it('plan the halo better than equal shares of the time would, even with free slews', async () => {
    // A covariance study outside this code gives 2.18 km for equal shares, and 1.53 km for the best that any plan can do.
    const { bound } = await runScenario(withSettings(loadScenario('lunar-halo'), { level: 'measurement' }));
    expect(bound.lastDayRmsKm).to.be.within(1.53, 2.18);
  });

  for (const [name, scenario] of [
    ['lunar-low', () => briefly('lunar-low')],
    ['outer-probe', () => briefly('outer-probe')],
    ['an escape from the Earth', () => scenarioWith({ ...ESCAPING, duration: '4h', level: 'measurement' })],
  ]) {
    it(`fly ${name} with honest errors`, async () => {
      const summary = await runScenario(scenario());
      expect(summary).to.include({ alarms: 0, mode: 'navigate' });
      expect(summary.measurements.accepted).to.be.above(10);
      expect(summary.consistency.meanNis).to.be.within(0.4, 2);
      expect(summary.finalErrorKm).to.be.below(3 * summary.final.sigmaKm);
      expect(JSON.stringify(summary)).to.not.include('null');
    });
  }

  it('step a long cruise coarsely, and lose no estimate and no information by it', async () => {
    const cruise = loadScenario('mars-cruise');
    expect([cruise.tickS, flightConfigOf(cruise).settings.windowS]).to.eql([120, 1200]);
    expect([briefly('mars-cruise').tickS, withSettings(cruise, { level: 'photon' }).tickS]).to.eql([30, 30]);
    const held = { pulsars: ['B1937+21'], 'flight.pointAt': 'B1937+21', 'gimbal.startOn': 'B1937+21' };
    const fly = (tick) => runScenario(withSettings(briefly('mars-cruise'), { ...held, tick }));
    const fine = await fly('30s');
    for (const coarse of [await fly('60s'), await fly('120s')]) {
      expect(coarse.missingEstimates).to.equal(undefined);
      expect(coarse.measurements.rejected).to.equal(0);
      expect(coarse.measurements.exposureS).to.be.closeTo(fine.measurements.exposureS, 400).and.be.above(13_000);
      expect(coarse.consistency.meanNis).to.be.within(0.5, 1.7);
    }
  });

  it('write OEM files at whole minutes of TDB, which serve as the truth about another centre', async () => {
    const [scenario, out, estimates] = [briefly('mars-cruise'), scratchFolder(), []];
    await runScenario(scenario, { out, onTelemetry: (message) => estimates.push(message) });
    for (const name of ['estimate.oem', 'truth.oem']) {
      const text = readFileSync(join(out, name), 'utf8');
      expect(text).to.include('CENTER_NAME = SUN\nREF_FRAME = ICRF\nTIME_SYSTEM = TDB');
      expect(text.match(/^2026-11-11T\d\d:\d\d:00\.000 /gm)).to.have.length(241);
    }
    expect([...exportText('estimate.oem', estimates)].join('')).to.include('CENTER_NAME = SUN');

    const file = join(out, 'truth.oem');
    const end = truthOf(scenario).stateAt(14_000);
    expect(apartKm(readOrbit(file).stateAt(14_000), end)).to.be.below(1e-5);
    const aboutEarth = scenarioFrom({ epoch: scenario.written.epoch, duration: '4h', orbit: { file } });
    checkTruthCovers(aboutEarth);
    const earthKm = bundledEphemeris().relativeKm('earth', 'sun', scenario.epoch.plus(14_000));
    expect(norm(truthOf(aboutEarth).stateAt(14_000))).to.be.closeTo(apartKm(end, earthKm), 1e-4);
  });

  it('are drawn whole, with the bodies that matter', () => {
    const plots = (scenario, stepS) => {
      const history = new RunHistory(scenario.epoch, []);
      for (let tS = 0; tS <= scenario.durationS; tS += stepS) {
        const state = [...truthOf(scenario).stateAt(tS)];
        history.add({ ...estimateAt(0), time: scenario.epoch.plus(tS), state, centre: scenario.centre });
      }
      return orbitBlocks(history);
    };
    const labels = ({ series }) =>
      series
        .map(({ label }) => label)
        .filter(Boolean)
        .slice(2);
    const [cruise, , elements] = plots(loadScenario('mars-cruise'), DAY_S);
    expect(labels(cruise)).to.eql(['Mercury', 'Venus', 'Earth', 'Mars']);
    expect(cruise.x.label).to.include('(AU)');
    expect(elements.caption).to.include('Sun-centred ICRF').and.include('200 d');
    const [, turning] = plots(scenarioWith({ orbit: { smaKm: 200_000, ecc: 0.96 }, duration: '5d' }), 3600);
    expect([turning.title, labels(turning)]).to.eql(['Turning with the Moon', ['Moon']]);
    expect(labels(plots(scenarioWith({}), 60)[0])).to.eql([]);
  });
});
