import { expect } from 'chai';
import { ForceModel } from '#core/forces/force-model.js';
import { diagonal, identity, multiply } from '#core/math/matrix.js';
import { norm, subtract } from '#core/math/vec3.js';
import { Instant } from '#core/time/instant.js';
import { Belief, CLOCK, FIXED_STATES } from '#fsw/filter/belief.js';
import { MissingForces } from '#fsw/filter/missing-forces.js';
import { OrbitFilter, initialSnapshot } from '#fsw/filter/orbit-filter.js';
import { clockPriorOf, pulsarPriorOf } from '#fsw/filter/priors.js';
import { StateModel } from '#fsw/filter/state-model.js';
import { flightConfigOf } from '#hil/process-configs.js';
import { scenarioWith } from '../../support/scenarios.js';

const DAY_S = 86_400;
const YEAR_S = 365.25 * DAY_S;
const STANDING_STILL = identity(7).subarray(0, 42);
const NO_ORBIT = new Float64Array(7);
const PULSAR = { name: 'A', spinHz: 300 };

const configWith = (oscillator) => flightConfigOf(scenarioWith({ detector: { oscillator } }));

function modelAged(config, ageS, wanderS = 15e-6) {
  return { phaseZeroSigmaS: 1e-6, wanderS, fittedUntil: { ...config.epoch, seconds: config.epoch.seconds - ageS } };
}

function started(config, uncertainty) {
  const states = new StateModel(clockPriorOf(config));
  const belief = new Belief({
    mean: new Float64Array(FIXED_STATES),
    covariance: diagonal(Array(FIXED_STATES).fill(0)),
  });
  states.startClock(belief, 0);
  states.startPulsar([belief], PULSAR.name, pulsarPriorOf(config, PULSAR.spinHz, uncertainty, 0));
  const coast = (spanS, steps) => {
    for (let step = 1; step <= steps; step++) {
      states.propagate(belief, STANDING_STILL, spanS / steps);
      states.addWander(belief, (step * spanS) / steps, spanS / steps);
    }
  };
  const sigmaUs = () =>
    (1e6 * Math.sqrt(belief.predict(states.phaseRow(PULSAR, 0, NO_ORBIT)).variance)) / PULSAR.spinHz;
  return { states, belief, coast, sigmaUs };
}

describe('the states beside the orbit', () => {
  it('are carried only when they are declared', () => {
    const config = configWith('uso');
    expect(started(configWith(undefined)).belief.size).to.equal(FIXED_STATES + 1);
    expect(started(config, modelAged(config, YEAR_S)).belief.size).to.equal(FIXED_STATES + 3);
  });

  it("let a model's error grow as its age to the power 1.5", () => {
    const config = configWith(undefined);
    const { coast, sigmaUs } = started(config, modelAged(config, YEAR_S));
    expect(sigmaUs()).to.be.closeTo(Math.hypot(1, 15), 1e-6);
    coast(3 * YEAR_S, 7);
    expect(sigmaUs()).to.be.closeTo(Math.hypot(1, 15 * 8), 1e-6);
  });

  it('let none wander before the end of its fit', () => {
    const config = configWith(undefined);
    const { coast, sigmaUs } = started(config, modelAged(config, -YEAR_S));
    coast(2 * YEAR_S, 5);
    expect(sigmaUs()).to.be.closeTo(Math.hypot(1, 15), 1e-6);
  });

  it("let a clock's error grow by its offset, rate, ageing and two noises", () => {
    const { coast, sigmaUs } = started(configWith('csac'));
    const tS = 3 * DAY_S;
    coast(tS, 11);
    const partsS = [1e-6, 5e-11 * tS, (3e-11 / DAY_S / 2) * tS ** 2, 3e-10 * tS ** 0.5, 3.4e-14 * tS ** 1.5];
    expect(sigmaUs()).to.be.closeTo(1e6 * Math.hypot(...partsS), 1e-6);
  });

  it('foretell a later phase and frequency by their rows as by propagation', () => {
    const config = configWith('uso');
    const { states, belief } = started(config, modelAged(config, YEAR_S));
    belief.mean.forEach((_, i) => (belief.mean[i] = (1 + i) * Math.sqrt(belief.variance(i))));
    const rows = (sinceS) => [states.phaseRow(PULSAR, sinceS, NO_ORBIT), states.frequencyRow(PULSAR, sinceS, NO_ORBIT)];
    const foretold = rows(DAY_S).map((row) => belief.predict(row));
    states.propagate(belief, STANDING_STILL, DAY_S);
    rows(0).forEach((row, i) => {
      expect(multiply(row, belief.mean, belief.size)[0] / foretold[i].mean).to.be.closeTo(1, 1e-9);
      expect(belief.predict(row).variance / foretold[i].variance).to.be.closeTo(1, 1e-9);
    });
  });

  it('never let a pulsar that has wandered by many cycles grow too uncertain to use', () => {
    const config = configWith(undefined);
    const { states, belief, coast, sigmaUs } = started(config, modelAged(config, YEAR_S, 0.17));
    const quarterCycleUs = 0.25e6 / PULSAR.spinHz;
    expect(sigmaUs()).to.be.closeTo(quarterCycleUs, 1e-6);
    coast(100 * DAY_S, 1);
    states.rewrap([belief]);
    expect(sigmaUs()).to.be.closeTo(quarterCycleUs, 1e-6);
  });

  it('pass the clock on to a filter that is started late, when its prior has become useless', () => {
    const config = configWith('uso');
    const late = () => new OrbitFilter(config, initialSnapshot(config, config.estimate, 100 * DAY_S));
    const [last, next] = [late(), late()];
    expect(Math.sqrt(next.hypotheses.consensus.variance(CLOCK))).to.be.above(0.04);
    last.hypotheses.consensus.restart(CLOCK, 1e-12, 0.03);
    next.inheritClock(last);
    expect(next.hypotheses.consensus.mean[CLOCK]).to.equal(0.03);
    expect(Math.sqrt(next.hypotheses.consensus.variance(CLOCK))).to.be.closeTo(100e-6, 1e-6);
  });
});

describe('the forces that a filter lacks', () => {
  const epoch = Instant.fromTt(5e8);
  const drag = { massKg: 100, areaM2: 0.7, cd: 2.2 };
  const FULL = { gravityDegree: 70, sunAndMoon: true, drag, solarPressure: { massKg: 100, areaM2: 2, cr: 1.3 } };
  const radianS = (radiusKm) => Math.sqrt(radiusKm ** 3 / 398_600);

  for (const [name, change, radiusKm, holdsS] of [
    ['the Sun and Moon', { sunAndMoon: false }, 42_158, radianS(42_158)],
    ['sunlight', { solarPressure: undefined }, 42_158, radianS(42_158)],
    ['drag', { drag: undefined }, 6700, DAY_S],
  ]) {
    it(`count ${name} at about its real size`, () => {
      const state = Float64Array.of(radiusKm, 0, 0, 0, 0, radiusKm / radianS(radiusKm));
      const both = [FULL, { ...FULL, ...change }];
      const pulls = both.map((forces) => new ForceModel(forces, epoch).perturbation(0, state, 1, new Float64Array(3)));
      const [little, more] = both.map((forces) => new MissingForces(forces, epoch, 'earth').densityAt(0, state));
      expect(Math.sqrt((more - little) / holdsS) / norm(subtract(...pulls))).to.be.within(0.8, 1.25);
    });
  }
});
