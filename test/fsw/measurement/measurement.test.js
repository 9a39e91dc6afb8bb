import { expect } from 'chai';
import { ForceModel } from '#core/forces/force-model.js';
import { Random } from '#core/math/random.js';
import { mean } from '#core/math/statistics.js';
import { Propagator } from '#core/orbit/propagator.js';
import { cramerRaoBound } from '#core/pulsar/cramer-rao.js';
import { phaseDifference } from '#core/pulsar/phase.js';
import { backgroundFactorOf } from '#fsw/measurement/phase-likelihood.js';
import { PHASE_BINS } from '#fsw/measurement/window-fold.js';
import { EPOCH, drawPhotons, estimatePhaseAndFrequency, foldOf, steadyTarget } from '../../support/pulses.js';

const LOW_ORBIT = [6678, 0, 0, 0, 5.46, 5.46];
const forces = new ForceModel({ gravityDegree: 2, sunAndMoon: false }, EPOCH);
const orbitFrom = (state) => new Propagator(forces, 0, state, { transition: true });

describe('folding', () => {
  const target = steadyTarget('B1821-24');
  const phaseOn = (orbit, tS) => target.table.phases.phaseAt(EPOCH.plus(tS), orbit.stateAt(tS));

  it('puts each photon in the bin of its exact phase, in low orbit', () => {
    const orbit = orbitFrom(LOW_ORBIT);
    for (const tS of [600.01, 607.7, 615.2, 629.99]) {
      const { counts } = foldOf(target, Float64Array.of(599, tS, 630), 600, 630, orbit);
      expect(counts.indexOf(1)).to.equal(Math.floor(phaseOn(orbit, tS).fraction * PHASE_BINS));
      expect(counts.reduce((sum, count) => sum + count)).to.equal(1);
    }
  });

  it('has the sensitivity that a numerical derivative gives', () => {
    const { orbitRow } = foldOf(target, new Float64Array(), 600, 630, orbitFrom(LOW_ORBIT));
    [1, 1, 1, 1e-3, 1e-3, 1e-3].forEach((step, axis) => {
      const moved = (by) => phaseOn(orbitFrom(LOW_ORBIT.with(axis, LOW_ORBIT[axis] + by)), 615);
      expect(orbitRow[axis] * step).to.be.closeTo(phaseDifference(moved(step), moved(-step)) / 2, 1e-9);
    });
  });

  it('reads the background from the counts', () => {
    const flaring = { ...target, backgroundCps: 20 * target.backgroundCps };
    const timesS = drawPhotons(flaring, 3000, { cycles: 0, hz: 0 }, new Random(1));
    expect(backgroundFactorOf([foldOf(target, timesS, 0, 3000)])).to.be.closeTo(20, 1);
  });
});

describe("the thesis's estimator on a bright source", () => {
  it('is unbiased, with variances within 20% of the Cramér-Rao bound', () => {
    const [target, spanS, truth] = [steadyTarget('B1821-24', 18_000), 600, { cycles: 0.3, hz: 2e-5 }];
    const bound = cramerRaoBound(target.informationPerS(1), [{ startS: 0, endS: spanS }], 0);
    const random = new Random(1);
    const errors = Array.from({ length: 600 }, () => {
      const { cycles, hz } = estimatePhaseAndFrequency(target, drawPhotons(target, spanS, truth, random), spanS, 5e-5);
      return [
        (cycles - truth.cycles) / Math.sqrt(bound.phaseVariance),
        (hz - truth.hz) / Math.sqrt(bound.frequencyVariance),
      ];
    });
    for (const part of [0, 1]) {
      expect(mean(errors.map((error) => error[part]))).to.be.closeTo(0, 0.15);
      expect(mean(errors.map((error) => error[part] ** 2))).to.be.closeTo(1, 0.2);
    }
  });
});
