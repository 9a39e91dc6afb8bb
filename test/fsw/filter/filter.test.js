import { expect } from 'chai';
import { ForceModel } from '#core/forces/force-model.js';
import { diagonal, multiply, sandwich } from '#core/math/matrix.js';
import { keplerToState, semiMajorAxisGradient, semiMajorAxisKm } from '#core/orbit/kepler.js';
import { Propagator } from '#core/orbit/propagator.js';
import { Instant } from '#core/time/instant.js';
import { Belief } from '#fsw/filter/belief.js';
import { keepEnergyLinear } from '#fsw/filter/energy.js';
import { measurePhaseAndFrequency } from '#fsw/filter/phase-and-frequency.js';
import { wrapCycles } from '#core/pulsar/phase.js';
import { GriddedLikelihood, posteriorOf } from '#fsw/filter/posterior.js';
import { reversed } from '#fsw/filter/transition.js';

const STATE = keplerToState({ smaKm: 7000, ecc: 0.02, incDeg: 45, aopDeg: 10, raanDeg: 20, taDeg: 30 });
const forces = new ForceModel({ gravityDegree: 2, sunAndMoon: false }, Instant.fromTt(5e8));
const transitionOver = (spanS) => new Propagator(forces, 0, STATE, { transition: true }).transitionAt(spanS);
const startingBelief = () =>
  new Belief({
    mean: [1, 2, 3, 1e-3, 0, 0, 0, 1e-6, 1e-9],
    covariance: diagonal([4, 4, 4, 1e-6, 1e-6, 1e-6, 1, 1e-12, 1e-18]),
  });

function expectClose(actual, expected, share) {
  expected.forEach((value, i) => expect(actual[i]).to.be.closeTo(value, share * Math.abs(value) + 1e-13));
}

describe('a belief', () => {
  it('propagates as F·x and F·P·Fᵀ', () => {
    const transition = transitionOver(1000);
    const full = diagonal([0, 0, 0, 0, 0, 0, 1, 1, 1]);
    for (let i = 0; i < 6; i++) full.set(transition.subarray(7 * i, 7 * i + 7), 9 * i);
    full[7 * 9 + 8] = 1000;
    const [before, after] = [startingBelief(), startingBelief()];
    after.propagate(transition, 1000);
    expectClose(after.mean, multiply(full, before.mean, 9), 1e-12);
    expectClose(after.covariance, sandwich(full, before.covariance, 9), 1e-10);
  });

  it('comes back through the reversed transition', () => {
    const belief = startingBelief();
    belief.propagate(transitionOver(3000), 3000);
    belief.propagate(reversed(transitionOver(3000)), -3000);
    expectClose(belief.mean.subarray(0, 4), [1, 2, 3, 1e-3], 1e-6);
  });

  it('takes correlated phase and frequency as the information form says', () => {
    const belief = new Belief({ mean: [0, 0], covariance: [1, 0, 0, 1] });
    const rows = { phaseRow: Float64Array.of(1, 0), frequencyRow: Float64Array.of(0, 1) };
    measurePhaseAndFrequency(
      belief,
      rows,
      { phaseVariance: 2, covariance: -1, frequencyVariance: 1 },
      { cycles: 1, hz: 2 },
    );
    // R⁻¹ = [[1, 1], [1, 2]], so P = (I + R⁻¹)⁻¹ = [[3, −1], [−1, 2]]/5 and x = P·R⁻¹·z.
    expectClose(belief.covariance, [0.6, -0.2, -0.2, 0.4], 1e-12);
    expectClose(belief.mean, [0.8, 1.4], 1e-12);
  });

  it("blends to a mixture's moments", () => {
    const belief = new Belief({ mean: [0], covariance: [1] });
    belief.blend(new Belief({ mean: [10], covariance: [5] }), 0.25);
    expectClose([belief.mean[0], belief.covariance[0]], [2.5, 0.75 + 1.25 + 18.75], 1e-12);
  });
});

describe('the posterior of a phase offset', () => {
  const shaped = (sigma, centres) => {
    const logAt = (x) => Math.max(...centres.map((centre) => -0.5 * (wrapCycles(x - centre) / sigma) ** 2));
    return new GriddedLikelihood({ sigma, logAt }, 0.137);
  };
  const peaks = (...centres) => shaped(0.01, centres);

  for (const [name, sigma, priorSigma, priorMean] of [
    ['a narrow prior', 0.01, 0.002, 0.025],
    ['a wide one, some cycles away', 0.01, 0.08, -3.05],
    ['a sharp likelihood', 1e-4, 2e-4, 0.0204],
  ]) {
    it(`is Kalman's for ${name}`, () => {
      const { mean, variance, logEvidence } = posteriorOf(shaped(sigma, [0.02]), {
        mean: priorMean,
        variance: priorSigma ** 2,
      });
      const [apart, sum] = [wrapCycles(0.02 - priorMean), sigma ** 2 + priorSigma ** 2];
      expect(mean).to.be.closeTo(priorMean + (apart * priorSigma ** 2) / sum, 1e-4 * sigma);
      expect(variance / ((sigma * priorSigma) ** 2 / sum)).to.be.closeTo(1, 1e-4);
      expect(logEvidence).to.be.closeTo(0.5 * Math.log(sigma ** 2 / sum) - (0.5 * apart ** 2) / sum, 1e-4);
    });
  }

  it('gives odds that are tiny but true where a sharp pulse lies far from the prior', () => {
    const { logEvidence } = posteriorOf(shaped(1e-4, [0.02]), { mean: 0.3, variance: 1e-6 });
    expect(logEvidence).to.be.within(-0.5 * (0.28 / 1e-4) ** 2, -0.5 * (0.27 / 1e-4) ** 2);
  });

  it("is Kalman's for a Gaussian likelihood", () => {
    const { mean, variance, logEvidence } = posteriorOf(peaks(0.02), { mean: 0, variance: 4e-4 });
    expectClose([mean, variance, logEvidence], [0.016, 8e-5, 0.5 * Math.log(0.2) - 0.4], 1e-6);
  });

  it('stays wide between two equal peaks, and locks on to neither', () => {
    const { mean, variance } = posteriorOf(peaks(-0.25, 0.25), { mean: 0, variance: 0.02 });
    expect(mean).to.be.closeTo(0, 1e-9);
    expect(Math.sqrt(variance)).to.be.closeTo(Math.hypot(0.25 / 1.005, 0.01), 0.001);
  });
});

describe('a correction that is linear in energy', () => {
  it('leaves the semi-major axis alone after 100 km along the track, and keeps its variance', () => {
    const along = new Propagator(new ForceModel({ gravityDegree: 0, sunAndMoon: false }, forces.epoch), 0, STATE);
    const corrected = STATE.map((value, i) => value + (along.stateAt(0.001)[i] - value) * 13_000);
    expect(Math.abs(semiMajorAxisKm(corrected) - 7000)).to.be.above(1);
    const transition = transitionOver(0);
    keepEnergyLinear(STATE, corrected, transition, forces.gmKm3S2);
    expect(semiMajorAxisKm(corrected)).to.be.closeTo(7000, 0.001);
    expectClose(multiply(semiMajorAxisGradient(corrected), transition, 6), [...semiMajorAxisGradient(STATE)], 1e-3);
  });
});
