import { expect } from 'chai';
import fc from 'fast-check';
import { keplerToState, semiMajorAxisGradient, semiMajorAxisKm, stateToKepler } from '#core/orbit/kepler.js';
import { LOW, apartKm, numericalSlope } from '../../support/orbits.js';

describe('Kepler elements', () => {
  it('agrees with example 2-5 of Vallado, Fundamentals of Astrodynamics and Applications', () => {
    const found = stateToKepler([6524.834, 6862.875, 6448.296, 4.901327, 5.533756, -1.976341]);
    expect(found.smaKm).to.be.closeTo(36127.34, 0.02);
    expect(found.ecc).to.be.closeTo(0.832853, 1e-6);
    const angles = { incDeg: 87.87, raanDeg: 227.898, aopDeg: 53.38, taDeg: 92.335 };
    for (const [name, degrees] of Object.entries(angles)) expect(found[name], name).to.be.closeTo(degrees, 0.01);
  });

  it('returns to the same state from any orbit, circular, equatorial and retrograde ones included', () => {
    const angle = fc.integer({ min: 0, max: 360 });
    const orbit = fc.record({
      smaKm: fc.integer({ min: 6600, max: 1e5 }),
      ecc: fc.constantFrom(0, 1e-6, 0.3, 0.8),
      incDeg: fc.constantFrom(0, 1e-5, 28.5, 90, 180),
      aopDeg: angle,
      raanDeg: angle,
      taDeg: angle,
    });
    const check = fc.property(orbit, (elements) => {
      const state = keplerToState(elements);
      const again = keplerToState(stateToKepler(state));
      expect(apartKm(again, state)).to.be.below(1e-7);
      expect(apartKm(again.subarray(3), state.subarray(3))).to.be.below(1e-10);
    });
    fc.assert(check, { seed: 1, numRuns: 300 });
  });

  it('gives AOP 0 on a circular orbit and RAAN 0 on an equatorial one', () => {
    const found = stateToKepler(keplerToState({ smaKm: 7000, ecc: 0, incDeg: 0, aopDeg: 20, raanDeg: 30, taDeg: 40 }));
    expect(found).to.include({ aopDeg: 0, raanDeg: 0 });
    expect(found.taDeg).to.be.closeTo(90, 1e-9);
  });

  it('has a semi-major-axis gradient that matches numerical differences', () => {
    const state = keplerToState({ ...LOW, smaKm: 20_000, ecc: 0.6, taDeg: 70 });
    semiMajorAxisGradient(state).forEach((slope, i) => {
      expect(numericalSlope(semiMajorAxisKm, state, i, i < 3 ? 1e-2 : 1e-5) / slope).to.be.closeTo(1, 1e-6);
    });
  });
});
