import { expect } from 'chai';
import { BODIES, BODY_NAMES } from '#core/bodies.js';
import { AU_KM, DAY_S, RAD_PER_DEG } from '#core/constants.js';
import { bodyAxes } from '#core/ephemeris/body-axes.js';
import { bundledEphemeris } from '#core/ephemeris/ephemeris.js';
import { Neighbourhood } from '#core/ephemeris/neighbourhood.js';
import { formatTdb, parseEpoch } from '#core/ephemeris/tdb.js';
import { ForceModel } from '#core/forces/force-model.js';
import { add, angleRad, cross, norm, scale, subtract, unit, vec3 } from '#core/math/vec3.js';
import { keplerToState, periapsisKm, stateToKepler } from '#core/orbit/kepler.js';
import { OrbitDecayed, Propagator } from '#core/orbit/propagator.js';
import { visibilitySettingsSchema } from '#core/visibility/settings.js';
import { Sky } from '#core/visibility/sky.js';
import { apartKm, numericalSlope } from '../../support/orbits.js';

const EPOCH = parseEpoch('2027-04-05T00:00:00 TDB', 'test');
const ALL = { gravityDegree: 0, bodies: BODY_NAMES };
const ephemeris = bundledEphemeris();

/** A state about one body, as a state about another. */
function about(centre, body, state, tS = 0) {
  return ephemeris.relativeState(body, centre, EPOCH.plus(tS)).map((value, i) => value + (state[i] ?? 0));
}

/** On the way in to a pass of a body at 1.2 of its radii. */
function approach(body, ecc, taDeg) {
  const { gmKm3S2, radiusKm } = BODIES[body];
  const elements = { smaKm: (1.2 * radiusKm) / (1 - ecc), ecc, incDeg: 40, aopDeg: 10, raanDeg: 70, taDeg };
  return keplerToState(elements).map((value, i) => (i < 3 ? value : value * Math.sqrt(gmKm3S2 / BODIES.earth.gmKm3S2)));
}

/** Runge and Kutta's classical method about the body itself, with the Sun's tide. It shares no code with the product's. */
function byRungeKutta(body, start, endS) {
  const pull = (gm, to) => scale(to, gm / norm(to) ** 3);
  const rate = (tS, state) => {
    const sunKm = ephemeris.relativeKm('sun', body, EPOCH.plus(tS));
    const tide = subtract(pull(BODIES.sun.gmKm3S2, subtract(sunKm, state)), pull(BODIES.sun.gmKm3S2, sunKm));
    return [...vec3(state, 3), ...subtract(tide, pull(BODIES[body].gmKm3S2, state))];
  };
  let state = [...start];
  for (let tS = 0, h; tS < endS; tS += h) {
    h = Math.min(endS - tS, (0.01 * norm(state)) / norm(vec3(state, 3)));
    const slopes = [rate(tS, state)];
    for (const share of [0.5, 0.5, 1])
      slopes.push(
        rate(
          tS + share * h,
          state.map((value, i) => value + share * h * slopes.at(-1)[i]),
        ),
      );
    state = state.map(
      (value, i) => value + (h * (slopes[0][i] + 2 * slopes[1][i] + 2 * slopes[2][i] + slopes[3][i])) / 6,
    );
  }
  return state;
}

describe('flight beyond the Earth', () => {
  for (const body of ['mars', 'venus', 'jupiter']) {
    it(`flies past ${body} about the Sun as a plain integrator does about the planet`, () => {
      const start = approach(body, 2, -117);
      const endS = (2 * norm(start)) / norm(vec3(start, 3));
      const orbit = new Propagator(new ForceModel(ALL, EPOCH, 'sun'), 0, about('sun', body, start));
      const expected = byRungeKutta(body, start, endS);
      expect(angleRad(vec3(start, 3), vec3(expected, 3)) / RAD_PER_DEG).to.be.closeTo(60, 1);
      expect(apartKm(orbit.stateAt(endS), about('sun', body, expected, endS))).to.be.below(1e-6 * norm(start));
    });
  }

  it('flies the same lunar flyby about each of the three centres', () => {
    const start = approach('moon', 1.5, -120);
    const endS = DAY_S / 2;
    const ends = ['moon', 'earth', 'sun'].map((centre) => {
      const orbit = new Propagator(new ForceModel(ALL, EPOCH, centre), 0, about(centre, 'moon', start));
      return about('moon', centre, orbit.stateAt(endS), endS);
    });
    // The ephemeris has the Earth's bulge and relativity pull on the Moon as well, which makes metres.
    for (const end of ends.slice(1)) expect(apartKm(end, ends[0])).to.be.below(0.05);
  });

  it('has the third bodies in the transition matrix, through a flyby and a burn', () => {
    const forces = new ForceModel(ALL, EPOCH, 'earth');
    forces.impulses = [{ atS: 5000, axes: 'icrf', deltaVKmS: [0.01, 0, 0] }];
    const start = about('earth', 'moon', approach('moon', 1.5, -120));
    const transition = new Propagator(forces, 0, start, { transition: true }).transitionAt(40_000);
    for (let column = 0; column < 6; column++) {
      const fly = (state) => new Propagator(forces, 0, state).stateAt(40_000);
      const slope = numericalSlope(fly, start, column, column < 3 ? 0.01 : 1e-6);
      const found = [0, 1, 2].map((row) => transition[7 * row + column]);
      expect(apartKm(found, slope) / norm(slope)).to.be.below(1e-5);
    }
  });

  for (const [centre, body] of [
    ['earth', 'moon'],
    ['sun', 'mars'],
    ['moon', 'moon'],
  ]) {
    it(`names ${body} when a flight about the ${centre} falls on to it`, () => {
      const orbit = new Propagator(
        new ForceModel(ALL, EPOCH, centre),
        0,
        about(centre, body, [50_000, 0, 0, -3, 0, 0]),
      );
      expect(() => orbit.stateAt(DAY_S)).to.throw(OrbitDecayed, BODIES[body].label);
    });
  }

  it('applies an impulse once, wherever the flight is taken up again', () => {
    const forces = new ForceModel({ gravityDegree: 0, bodies: [] }, EPOCH, 'sun');
    forces.impulses = [{ atS: 1000, axes: 'ric', deltaVKmS: [0, 0.1, 0] }];
    const whole = new Propagator(forces, 0, [AU_KM, 0, 0, 0, 29.78, 0]);
    expect(norm(vec3(whole.stateAt(1001), 3)) - norm(vec3(whole.stateAt(1000), 3))).to.be.closeTo(0.1, 1e-6);
    for (const tS of [999.999, 1000, 1000 + 1e-6, 1000 + 1e-4, 1030])
      expect(apartKm(new Propagator(forces, tS, whole.stateAt(tS)).stateAt(9000), whole.stateAt(9000))).to.be.below(
        1e-5,
      );
  });

  it('keeps TDB about the Sun: a circular orbit turns by its mean motion in TDB seconds', () => {
    const radS = Math.sqrt(BODIES.sun.gmKm3S2 / AU_KM ** 3);
    const forces = new ForceModel({ gravityDegree: 0, bodies: [] }, EPOCH, 'sun');
    const endS = parseEpoch('2027-10-05T00:00:00 TDB', 'test').secondsSince(EPOCH);
    expect(Math.abs(endS - 183 * DAY_S)).to.be.above(0.003);
    const angle = radS * 183 * DAY_S;
    const end = new Propagator(forces, 0, [AU_KM, 0, 0, 0, radS * AU_KM, 0]).stateAt(endS);
    expect(apartKm(end, scale([Math.cos(angle), Math.sin(angle), 0], AU_KM))).to.be.below(0.001);
    expect(formatTdb(EPOCH.plus(endS), 6)).to.equal('2027-10-05T00:00:00.000000');
  });

  it('turns elements of a hyperbola into a state and back', () => {
    const elements = { smaKm: -4000, ecc: 1.5, incDeg: 30, aopDeg: 40, raanDeg: 50, taDeg: 60 };
    const state = keplerToState(elements, 'moon');
    for (const [key, value] of Object.entries(stateToKepler(state, 'moon')))
      expect(value).to.be.closeTo(elements[key], 1e-8);
    expect(periapsisKm(state, 'moon')).to.be.closeTo(2000, 1e-8);
  });

  it("keeps the Moon's long axis towards the Earth, and its pole 1.5° from the ecliptic's", () => {
    const axes = bodyAxes('moon', EPOCH);
    const eclipticPole = [0, -Math.sin(23.439 * RAD_PER_DEG), Math.cos(23.439 * RAD_PER_DEG)];
    for (let tS = 0; tS < 30 * DAY_S; tS += 2.2 * DAY_S) {
      expect(angleRad(axes.at(tS), about('moon', 'earth', [], tS)) / RAD_PER_DEG).to.be.below(10.5);
      expect(angleRad(vec3(axes.at(tS), 6), eclipticPole) / RAD_PER_DEG).to.be.closeTo(1.54, 0.06);
    }
  });

  describe('sunlight', () => {
    const pressure = (centre, state) => {
      const settings = { gravityDegree: 0, bodies: [], solarPressure: { massKg: 1, areaM2: 1, cr: 1 } };
      return norm(
        new ForceModel(settings, EPOCH, centre).perturbation(0, Float64Array.from(state), 1, new Float64Array(3)),
      );
    };

    it('falls off as the square of the distance', () => {
      expect(pressure('sun', [0, 0, 30 * AU_KM, 1, 0, 0]) * 900).to.be.closeTo(4.54e-9, 1e-11);
    });

    for (const [centre, body] of [
      ['moon', 'moon'],
      ['earth', 'moon'],
      ['moon', 'earth'],
      ['sun', 'mars'],
    ]) {
      it(`is cut off behind ${body}, about the ${centre}`, () => {
        const behindKm = scale(unit(about('sun', body, [])), 2 * BODIES[body].radiusKm);
        expect(pressure(centre, about(centre, body, behindKm))).to.equal(0);
        expect(pressure(centre, about(centre, body, scale(behindKm, -1)))).to.be.above(1e-9);
      });
    }
  });

  describe('the sky', () => {
    const settings = visibilitySettingsSchema.parse({ sunKeepOutDeg: 0 });
    const viewFrom = (centre, body, offsetKm) =>
      new Sky(settings, EPOCH, centre).viewFrom(0, about(centre, body, offsetKm));
    const offNadir = (degrees) => [-Math.cos(degrees * RAD_PER_DEG), 0, Math.sin(degrees * RAD_PER_DEG)];

    for (const [centre, body, cause] of [
      ['moon', 'moon', 'moon'],
      ['earth', 'moon', 'moon'],
      ['sun', 'mars', 'planet'],
    ]) {
      it(`is hidden by ${body} to 5° beyond its limb, about the ${centre}`, () => {
        const view = viewFrom(centre, body, [2 * BODIES[body].radiusKm, 0, 0]);
        expect(view.obstruction(offNadir(34.9))).to.equal(cause);
        expect(view.obstruction(offNadir(35.1))).to.not.equal(cause);
      });
    }

    it("has the Earth's belts and polar zones near the Earth, whatever the centre, and nowhere else", () => {
      for (const centre of ['earth', 'moon', 'sun']) {
        expect(viewFrom(centre, 'earth', [3.6 * BODIES.earth.radiusKm, 0, 0]).backgroundFactor).to.be.closeTo(10, 1e-3);
        expect(viewFrom(centre, 'earth', [0, 0, 8000]).obstruction([0, 0, 1])).to.equal('pole');
        expect(viewFrom(centre, 'earth', [0, 0, 400_000]).obstruction([0, 0, 1])).to.equal(undefined);
        const overMoon = viewFrom(centre, 'moon', [0, 0, 3.6 * BODIES.earth.radiusKm]);
        expect([overMoon.backgroundFactor, overMoon.obstruction([0, 0, 1])]).to.eql([1, undefined]);
      }
    });

    it('keeps no one out of the way of a distant Earth', () => {
      const earthKm = about('sun', 'earth', []);
      const aheadKm = scale(unit(cross([0, 0, 1], earthKm)), AU_KM / 2);
      const view = new Sky(settings, EPOCH, 'sun').viewFrom(0, add(earthKm, aheadKm));
      expect(view.obstruction(scale(unit(aheadKm), -1))).to.equal(undefined);
    });

    it('finds the same bodies near, whatever it was asked before', () => {
      const [remembering, marsKm] = [new Neighbourhood(EPOCH, 'sun'), about('sun', 'mars', [])];
      const answers = [-5, -2.5, -2, -1, 0, 2, 2.5, 5, 0].map((days) => {
        expect(remembering.near(days * DAY_S, marsKm)).to.eql(
          new Neighbourhood(EPOCH, 'sun').near(days * DAY_S, marsKm),
        );
        return remembering.near(days * DAY_S, marsKm).join();
      });
      expect(new Set(answers)).to.eql(new Set(['', 'mars']));
    });
  });
});
