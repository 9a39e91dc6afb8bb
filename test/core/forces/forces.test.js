import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { bundledPath } from '#core/bundled.js';
import { AU_KM, EARTH_GM_KM3_S2, EARTH_RADIUS_KM } from '#core/constants.js';
import { bundledEphemeris } from '#core/ephemeris/ephemeris.js';
import { airDensityKgM3 } from '#core/forces/atmosphere.js';
import { GravityField } from '#core/forces/gravity-field.js';
import { ForceModel } from '#core/forces/force-model.js';
import { OblateBody } from '#core/forces/oblate-body.js';
import { sunlitShare } from '#core/forces/shadow.js';
import { dot, norm, scale, unit } from '#core/math/vec3.js';
import { EPOCH, apartKm, numericalSlope } from '../../support/orbits.js';

const TERMS = readFileSync(bundledPath('configs', 'data', 'egm96-70.gfc'), 'latin1')
  .split('\n')
  .filter((line) => line.startsWith('gfc'))
  .map((line) => line.split(' ').slice(1).map(Number));

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));

/** The textbook way, with unnormalised functions, which shares nothing with the product's recursion. */
function legendre(n, m, sin, cos) {
  let [before, value] = [0, (factorial(2 * m) / factorial(m) / 2 ** m) * cos ** m];
  for (let k = m + 1; k <= n; k++)
    [before, value] = [value, ((2 * k - 1) * sin * value - (k + m - 1) * before) / (k - m)];
  return value * Math.sqrt(((m === 0 ? 1 : 2) * (2 * n + 1) * factorial(n - m)) / factorial(n + m));
}

function potentialBeyondJ2([x, y, z], degree) {
  const r = Math.hypot(x, y, z);
  const longitude = Math.atan2(y, x);
  let sum = 0;
  for (const [n, m, c, s] of TERMS) {
    if (n < 2 || n > degree || (n === 2 && m === 0)) continue;
    const wave = c * Math.cos(m * longitude) + s * Math.sin(m * longitude);
    sum += (6378.1363 / r) ** n * legendre(n, m, z / r, Math.hypot(x, y) / r) * wave;
  }
  return (EARTH_GM_KM3_S2 / r) * sum;
}

function perturbation(settings, state, dragScale = 1) {
  const forces = new ForceModel({ gravityDegree: 0, sunAndMoon: false, ...settings }, EPOCH);
  return forces.perturbation(0, Float64Array.from(state), dragScale, new Float64Array(3));
}

describe('forces', () => {
  for (const degree of [2, 9, 70]) {
    it(`gives the gradient of EGM96's potential to degree ${degree}, over a pole too`, () => {
      for (const positionKm of [
        [3000, -4500, 3900],
        [0, 0, -6700],
      ]) {
        const expected = [0, 1, 2].map((i) =>
          numericalSlope((at) => potentialBeyondJ2(at, degree), positionKm, i, 0.02),
        );
        const found = GravityField.of('earth').beyondJ2(positionKm, degree, new Float64Array(3));
        expect(apartKm(found, expected)).to.be.below(1e-15);
      }
    });
  }

  it('has a main field whose gradient matches numerical differences', () => {
    const field = new OblateBody(GravityField.of('earth'), 0.01, unit([0.1, -0.2, 1]));
    const positionKm = Float64Array.of(3000, -4500, 3900);
    const acceleration = (at) => {
      const out = new Float64Array(3);
      field.acceleration(at, 0, out);
      return out;
    };
    const gradient = new Float64Array(9);
    field.gradient(positionKm, 0, gradient);
    for (let j = 0; j < 3; j++) {
      numericalSlope(acceleration, positionKm, j, 0.01).forEach((slope, i) =>
        expect(gradient[3 * i + j]).to.be.closeTo(slope, 1e-14),
      );
    }
  });

  it("follows the table's densities and its published scale heights", () => {
    expect(airDensityKgM3(400)).to.equal(3.725e-12);
    expect(airDensityKgM3(425) / (3.725e-12 * Math.exp(-25 / 58.515))).to.be.closeTo(1, 1e-3);
    expect(airDensityKgM3(1268) / (3.019e-15 / Math.E)).to.be.closeTo(1, 1e-9);
  });

  it('drags against air that turns with the Earth', () => {
    const radiusKm = EARTH_RADIUS_KM + 400;
    const drag = { massKg: 800, areaM2: 4, cd: 2.2 };
    for (const speedKmS of [7.67, -7.67]) {
      const windMS = (speedKmS - 7.292115e-5 * radiusKm) * 1000;
      const expectedKmS2 = (-1.5 * 0.5 * 3.725e-12 * 2.2 * (4 / 800) * windMS * Math.abs(windMS)) / 1000;
      expect(perturbation({ drag }, [radiusKm, 0, 0, 0, speedKmS, 0], 1.5)[1] / expectedKmS2).to.be.closeTo(1, 1e-4);
    }
  });

  it('pushes away from the Sun with 4.54 µPa at 1 AU, and not at all in the umbra', () => {
    const sunKm = bundledEphemeris().geocentricKm('sun', EPOCH);
    const solarPressure = { massKg: 100, areaM2: 10, cr: 1.5 };
    const lit = perturbation({ solarPressure }, [...scale(unit(sunKm), 7000), 0, 0, 7]);
    expect(dot(lit, unit(sunKm)) / (-4.54e-9 * 0.15 * (AU_KM / norm(sunKm)) ** 2)).to.be.closeTo(1, 1e-3);
    expect(norm(perturbation({ solarPressure }, [...scale(unit(sunKm), -7000), 0, 0, 7]))).to.equal(0);
  });

  it('fades sunlight across a penumbra 390 km wide at geostationary radius', () => {
    const shareAt = (offsetKm) => sunlitShare([-41_670, EARTH_RADIUS_KM + offsetKm, 0], [AU_KM, 0, 0]);
    expect([shareAt(-200), shareAt(200)]).to.deep.equal([0, 1]);
    expect(shareAt(-180)).to.be.within(1e-4, 0.03);
    expect(shareAt(0)).to.be.closeTo(0.5, 0.02);
    expect(shareAt(180)).to.be.within(0.97, 0.9999);
  });

  it('leaves a ring of Sun beyond the end of the umbra', () => {
    const hidden = (EARTH_RADIUS_KM / 2e6 / (695_700 / (AU_KM + 2e6))) ** 2;
    expect(sunlitShare([-2e6, 0, 0], [AU_KM, 0, 0])).to.be.closeTo(1 - hidden, 1e-4);
  });
});
