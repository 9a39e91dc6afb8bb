import { join } from 'node:path';
import { expect } from 'chai';
import { AU_KM, SPEED_OF_LIGHT_KM_S } from '#core/constants.js';
import { dot } from '#core/math/vec3.js';
import { wrapCycles } from '#core/pulsar/phase.js';
import { errorAxes } from '#core/pulsar/position-error.js';
import { Belief, FIXED_STATES } from '#fsw/filter/belief.js';
import { positionPriorsOf } from '#fsw/filter/priors.js';
import { StateModel } from '#fsw/filter/state-model.js';
import { runScenario } from '#hil/run-scenario.js';
import { scenarioFrom } from '#hil/scenario/scenario.js';
import { properClockOf } from '#hil/world/proper-clock.js';
import { truePulsarsOf } from '#hil/world/true-pulsars.js';
import { truthOf } from '#hil/world/truth.js';
import { scratchFolder, xnav } from '../../support/xnav.js';

const MAS = Math.PI / 648_000_000;
const cruise = (settings) =>
  scenarioFrom({
    epoch: '2027-04-05T00:00:00 TDB',
    duration: '12h',
    centre: 'sun',
    level: 'measurement',
    orbit: { smaKm: 1.3 * AU_KM, taDeg: 200, incDeg: 23.4 },
    forces: { bodies: [] },
    estimate: { positionErrorKm: 10, velocityErrorKmS: 1e-5 },
    ...settings,
  });

describe('a clock beyond the Earth', () => {
  it('gains L_B − 3GM/2rc² on a circle about the Sun, and keeps TT in Earth orbit', () => {
    const scenario = cruise({ epoch: '2027-03-31T00:00:00 TDB', duration: '2d' });
    // TDB − TT is at its peak, and so stands still. The barycentre's motion and the planets give the tolerance.
    const rate = 1.550519768e-8 - (1.5 * 1.32712440018e11) / (1.3 * AU_KM * SPEED_OF_LIGHT_KM_S ** 2);
    expect(properClockOf(scenario).leadS(172_800) / 172_800).to.be.closeTo(rate, 4e-11);
    expect(properClockOf(scenarioFrom({ epoch: '2027-04-05', orbit: { smaKm: 42_158 } }))).to.equal(undefined);
  });

  it('costs the estimate nothing, whether it runs free, is reset, or is steered', async () => {
    // Left in, half a day's gain would be 54 km.
    const faults = [
      { kind: 'boardReset', at: '5h' },
      { kind: 'linkOutage', at: '7h', for: '20min' },
    ];
    for (const settings of [
      { faults },
      { detector: { properTime: false } },
      { duration: '2h', detector: { pps: 'timed' } },
    ]) {
      const summary = await runScenario(cruise(settings));
      expect(summary.finalErrorKm, JSON.stringify(settings)).to.be.below(settings.duration ? 12 : 5);
    }
  });

  it('is carried through a restart of the flight software', async () => {
    const faults = [{ kind: 'kill', process: 'flight', at: '8h' }];
    const { finalErrorKm, alarms } = await runScenario(
      cruise({ faults, modelAge: '30d', detector: { oscillator: 'rubidium' } }),
    );
    expect(finalErrorKm).to.be.below(10);
    expect(alarms).to.equal(0);
  });

  it("is taken out of a recording's photons, which are exported in TDB", async () => {
    const folder = scratchFolder();
    const record = join(folder, 'run.mcap');
    const scenario = cruise({ duration: '3h', level: 'photon', pulsars: ['B1937+21'] });
    await runScenario(scenario, { record, out: folder });
    const { files } = (await xnav(['events', record, '--out', folder, '--json'])).json;
    const { path } = files.find(({ object }) => object === 'B1937+21');
    const flags = [
      '--model',
      'B1937+21',
      '--orbit',
      join(folder, 'truth.oem'),
      '--shape',
      'template',
      '--no-plot',
      '--json',
    ];
    const { json } = await xnav(['calibrate', path, ...flags]);
    // Left in, the gain would move the pulse by 0.014 cycles.
    expect(json.offsetSigma).to.be.below(0.003);
    expect(Math.abs(json.offset)).to.be.below(3 * json.offsetSigma);
  });
});

describe("an error in a pulsar's position", () => {
  it('has axes towards rising ecliptic longitude and latitude', () => {
    const [east, north] = errorAxes([1, 0, 0], { longitudeSigmaRad: 1, latitudeSigmaRad: 2 });
    expect(dot(east.axis, [0, 0.917482, 0.397777])).to.be.closeTo(1, 1e-6);
    expect(dot(north.axis, [0, -0.397777, 0.917482])).to.be.closeTo(1, 1e-6);
  });

  it('is 0.725 km for each milliarcsecond and AU in the filter, once that matters, until a new model comes', () => {
    const pulsar = { name: 'P', direction: [1, 0, 0], spinHz: SPEED_OF_LIGHT_KM_S };
    const priors = positionPriorsOf(pulsar, { phaseZeroSigmaS: 20e-6, longitudeSigmaRad: MAS, latitudeSigmaRad: 0 });
    const belief = new Belief({ mean: Array(FIXED_STATES).fill(0), covariance: Array(FIXED_STATES ** 2).fill(0) });
    const states = new StateModel({});
    const start = () => states.startPulsar([belief], 'P', { offsetVariance: 0 });
    const sigmaKm = () => Math.sqrt(belief.predict(states.phaseRow(pulsar, 0, new Float64Array(7))).variance);
    const sigmaKmAt = (au) => {
      states.barycentricKm = priors[0].axis.map((value) => value * au * AU_KM);
      states.allowForPosition([belief], 'P', priors);
      return sigmaKm();
    };
    start();
    expect(sigmaKmAt(1)).to.equal(0);
    expect(sigmaKmAt(30)).to.be.closeTo(30 * 0.725, 0.01);
    start();
    expect(sigmaKm()).to.equal(0);
    expect(sigmaKmAt(10)).to.be.closeTo(7.25, 0.01);
    expect(belief.size).to.equal(FIXED_STATES + 2);
  });

  it('moves the pulse by tens of kilometres at 30 AU, which the filter expects', async () => {
    const probe = { orbit: { smaKm: 30 * AU_KM, taDeg: 20, incDeg: 23.4 }, duration: '6h', modelAge: '30d' };
    const farthestKm = [];
    for (const seed of [1, 2, 3]) {
      const scenario = cruise({ ...probe, pulsars: ['J0218+4232'], seed });
      const [{ pulse, pulsar }] = truePulsarsOf(scenario);
      const exact = pulsar.model.phaseAt(scenario.epoch, truthOf(scenario).stateAt(0), 'sun').fraction;
      const aheadS = wrapCycles(pulse.over(0, 30).phaseAt(0) - exact) / pulsar.model.frequencyHz - pulse.leadS(0);
      farthestKm.push(Math.abs(aheadS) * SPEED_OF_LIGHT_KM_S);
      const { measurements, consistency, alarms } = await runScenario(scenario);
      expect([measurements.rejected, alarms]).to.deep.equal([0, 0]);
      expect(measurements.accepted).to.be.above(20);
      expect(consistency.meanNees).to.be.below(12);
    }
    expect(Math.max(...farthestKm)).to.be.within(20, 400);
  });
});
