import { expect } from 'chai';
import { ForceModel } from '#core/forces/force-model.js';
import { norm } from '#core/math/vec3.js';
import { keplerToState, semiMajorAxisKm } from '#core/orbit/kepler.js';
import { OrbitDecayed, Propagator } from '#core/orbit/propagator.js';
import { EPOCH, LOW, apartKm, numericalSlope, twoBodyState } from '../../support/orbits.js';

const THREE_DAYS_S = 259_200;
const ECCENTRIC = { ...LOW, smaKm: 42_158, ecc: 0.8 };
const DRAG = { massKg: 800, areaM2: 8, cd: 2.2 };
const EVERYTHING = {
  gravityDegree: 70,
  sunAndMoon: true,
  drag: DRAG,
  solarPressure: { massKg: 100, areaM2: 20, cr: 1.5 },
};

const forcesOf = (settings) => new ForceModel({ gravityDegree: 0, sunAndMoon: false, ...settings }, EPOCH);

/** Classical Runge-Kutta with short fixed steps, blind to shadows. */
function rungeKutta(forces, start, endS, stepS) {
  const rate = (tS, state) => {
    const main = new Float64Array(3);
    forces.mainField(tS).acceleration(state, 0, main);
    const rest = forces.perturbation(tS, state, 1, new Float64Array(3));
    return state.map((_, i) => (i < 3 ? state[i + 3] : main[i - 3] + rest[i - 3]));
  };
  let state = start;
  for (let tS = 0; tS < endS; tS += stepS) {
    const ahead = (slope, share) =>
      rate(
        tS + share * stepS,
        state.map((x, i) => x + share * stepS * slope[i]),
      );
    const a = rate(tS, state);
    const b = ahead(a, 0.5);
    const c = ahead(b, 0.5);
    const d = ahead(c, 1);
    state = state.map((x, i) => x + (stepS / 6) * (a[i] + 2 * b[i] + 2 * c[i] + d[i]));
  }
  return state;
}

describe('Propagator', () => {
  for (const [name, elements] of Object.entries({ low: LOW, eccentric: ECCENTRIC })) {
    it(`follows Kepler's equation to 10 cm for three days, between steps too: ${name}`, () => {
      const orbit = new Propagator(forcesOf({}), 0, keplerToState(elements));
      for (let tS = 0; tS < THREE_DAYS_S; tS += 617) {
        const [found, exact] = [orbit.stateAt(tS), twoBodyState(elements, tS)];
        expect(apartKm(found, exact)).to.be.below(1e-4);
        expect(apartKm(found.subarray(3), exact.subarray(3))).to.be.below(1e-7);
      }
    });

    it(`loses under 2 m when restarted every 240 s, as a filter does: ${name}`, () => {
      const forces = forcesOf({ gravityDegree: 30 });
      let state = keplerToState(elements);
      const unbroken = new Propagator(forces, 0, state).stateAt(THREE_DAYS_S);
      for (let tS = 0; tS < THREE_DAYS_S; tS += 240) state = new Propagator(forces, tS, state).stateAt(tS + 240);
      expect(apartKm(state, unbroken)).to.be.below(2e-3);
    });

    it(`has a transition matrix that matches numerical differences: ${name}`, () => {
      const forces = forcesOf({ gravityDegree: 2, drag: DRAG });
      const start = [...keplerToState({ ...elements, smaKm: 6778 / (1 - elements.ecc) }), 1];
      const fly = (point) => {
        forces.dragScale = point[6];
        return new Propagator(forces, 100, point, { transition: true });
      };
      const transition = fly(start).transitionAt(9000);
      [0.01, 0.01, 0.01, 1e-5, 1e-5, 1e-5, 0.5].forEach((step, j) => {
        const column = numericalSlope((point) => fly(point).stateAt(9000), start, j, step);
        column.forEach((slope, i) => {
          expect(transition[7 * i + j], `row ${i}, column ${j}`).to.be.closeTo(
            slope,
            1e-3 * norm(column.slice(i < 3 ? 0 : 3)),
          );
        });
      });
    });
  }

  for (const [name, elements, gravityDegree, days = 200] of [
    ['geostationary', { smaKm: 42_164.2, incDeg: 0 }, 30],
    ['geostationary, at degree 2', { smaKm: 42_164.2, incDeg: 0 }, 2],
    ['two turns a day', { smaKm: 26_561.7, incDeg: 55 }, 4],
    ['a low orbit', { smaKm: 6678, incDeg: 51 }, 4, 5],
  ]) {
    it(`has the field's low terms in the transition matrix: ${name}`, () => {
      const [forces, endS] = [forcesOf({ gravityDegree }), days * 86_400];
      const start = keplerToState({ ...LOW, ecc: 0, ...elements });
      const transition = new Propagator(forces, 0, start, { transition: true }).transitionAt(endS);
      const slope = numericalSlope((point) => new Propagator(forces, 0, point).stateAt(endS), start, 0, 1e-3);
      const found = [0, 1, 2].map((row) => transition[7 * row]);
      expect(apartKm(found, slope) / norm(slope)).to.be.below(2e-3);
    });
  }

  it('loses under 0.1 mm of semi-major axis in ten days of the short steps that a filter takes', () => {
    const forces = forcesOf({});
    let state = keplerToState({ ...LOW, smaKm: 42_158 });
    for (let tS = 0; tS < 10 * 86_400; tS += 240) state = new Propagator(forces, tS, state).stateAt(tS + 240);
    expect(semiMajorAxisKm(state)).to.be.closeTo(42_158, 1e-7);
  });

  it('agrees with Runge-Kutta under every force, through the shadow', () => {
    const forces = forcesOf(EVERYTHING);
    const start = keplerToState(LOW);
    const orbit = new Propagator(forces, 0, start);
    const regimes = Array.from({ length: 600 }, (_, i) => forces.regime(10 * i, orbit.stateAt(10 * i)));
    expect(regimes).to.include.members(['sunlit', 'umbra']);
    expect(apartKm(orbit.stateAt(6000), rungeKutta(forces, start, 6000, 2))).to.be.below(1e-5);
  });

  it('gives the same digits whatever was asked, forgotten or rescaled before', () => {
    const forces = forcesOf({ ...EVERYTHING, gravityDegree: 8 });
    const [direct, wandering] = [0, 1].map(() => new Propagator(forces, 0, keplerToState(LOW), { transition: true }));
    const expected = [direct.stateAt(20_000), direct.transitionAt(20_000)];
    forces.dragScale = 3;
    for (const tS of [5, 9000, 300, 15_000]) wandering.stateAt(tS);
    wandering.forgetBefore(14_000);
    expect([wandering.stateAt(20_000), wandering.transitionAt(20_000)]).to.deep.equal(expected);
    expect(() => wandering.stateAt(300)).to.throw(RangeError);
  });

  it('flies up to the moment of impact, and throws after it', () => {
    const orbit = new Propagator(forcesOf({ gravityDegree: 30 }), 0, [7000, 0, 0, 0, 0, 0]);
    expect(norm(orbit.stateAt(380))).to.be.within(6378, 6400);
    expect(() => orbit.stateAt(390))
      .to.throw(OrbitDecayed)
      .with.property('tS')
      .closeTo(385, 1);
  });

  it('throws on re-entry, and on a state that is not a number', () => {
    const forces = forcesOf({ drag: { massKg: 1, areaM2: 100, cd: 2.2 } });
    expect(() => new Propagator(forces, 0, keplerToState({ ...LOW, smaKm: 6550 })).stateAt(THREE_DAYS_S)).to.throw(
      OrbitDecayed,
    );
    expect(() => new Propagator(forces, 0, [7000, 0, 0, NaN, 7, 0]).stateAt(1)).to.throw(OrbitDecayed);
  });
});
