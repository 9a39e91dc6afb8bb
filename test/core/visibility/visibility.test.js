import { expect } from 'chai';
import fc from 'fast-check';
import { EARTH_RADIUS_KM, RAD_PER_DEG } from '#core/constants.js';
import { bundledEphemeris } from '#core/ephemeris/ephemeris.js';
import { gcrfToEarthFixed } from '#core/frames/earth-fixed.js';
import { rotateBack } from '#core/frames/rotation.js';
import { add, angleRad, cross, scale, subtract, unit } from '#core/math/vec3.js';
import { visibilitySettingsSchema } from '#core/visibility/settings.js';
import { Sky } from '#core/visibility/sky.js';
import { pathLengthRad, slewPath } from '#core/visibility/slew-path.js';
import { geodeticToEarthFixed } from '../../support/geodetic.js';
import { EPOCH } from '../../support/orbits.js';

const skyWith = (settings = {}) => new Sky(visibilitySettingsSchema.parse(settings), EPOCH);

function tilted(axis, degrees, turnDeg = 0) {
  const side = unit(cross(axis, [0, 0, 1]));
  const towards = add(
    scale(side, Math.cos(turnDeg * RAD_PER_DEG)),
    scale(cross(axis, side), Math.sin(turnDeg * RAD_PER_DEG)),
  );
  return add(scale(axis, Math.cos(degrees * RAD_PER_DEG)), scale(towards, Math.sin(degrees * RAD_PER_DEG)));
}

describe('Sky', () => {
  const tS = 10 * 86_400 + 1234;
  const time = EPOCH.plus(tS);

  it('keeps 45° from the Sun, 15° from the Moon as the spacecraft sees it, and 30° from the limb', () => {
    const positionKm = [0, 42_158, 0];
    const view = skyWith().viewFrom(tS, positionKm);
    const towards = (body) => unit(subtract(bundledEphemeris().geocentricKm(body, time), positionKm));
    const cones = { sun: [towards('sun'), 45], moon: [towards('moon'), 15], earth: [[0, -1, 0], 38.7] };
    for (const [name, [axis, degrees]] of Object.entries(cones)) {
      expect(view.obstruction(tilted(axis, degrees - 0.01, 90))).to.equal(name);
      expect(view.obstruction(tilted(axis, degrees + 0.01, 90))).to.equal(undefined);
    }
  });

  function zoneOver(latitudeDeg, longitudeDeg, altitudeKm, settings) {
    const positionKm = rotateBack(
      gcrfToEarthFixed(time),
      geodeticToEarthFixed({ latitudeDeg, longitudeDeg, altitudeKm }),
    );
    return skyWith({ sunKeepOutDeg: 0, moonKeepOutDeg: 0, ...settings })
      .viewFrom(tS, positionKm)
      .obstruction(unit(positionKm));
  }

  it('is blind in the anomaly, and nowhere just outside it', () => {
    for (const place of [
      [-49, -85, 301],
      [-3, 28, 999],
    ])
      expect(zoneOver(...place)).to.equal('anomaly');
    const outside = [
      [-51, -40, 400],
      [-1, -40, 400],
      [-25, -87, 400],
      [-25, 30, 400],
      [-25, -40, 299],
      [-25, -40, 1001],
    ];
    for (const place of outside) expect(zoneOver(...place), String(place)).to.equal(undefined);
    expect(zoneOver(-25, -40, 400, { anomaly: { enabled: false } })).to.equal(undefined);
    expect(zoneOver(10, 100, 400, { anomaly: { eastDeg: 120, northDeg: 20 } })).to.equal('anomaly');
  });

  it('is blind around both poles of the tilted dipole, at any altitude', () => {
    for (const place of [
      [51, -72.6, 400],
      [-51, 107.4, 36_000],
    ])
      expect(zoneOver(...place)).to.equal('pole');
    for (const place of [
      [50, -72.6, 400],
      [69, 107.4, 400],
    ])
      expect(zoneOver(...place)).to.equal(undefined);
    expect(zoneOver(85, 0, 400, { poles: { enabled: false } })).to.equal(undefined);
  });

  it("finds the poles' zones by geomagnetic latitude, for any dipole and in any year", () => {
    const degrees = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((tenths) => tenths / 10);
    const poles = fc.record({
      beyondDeg: degrees(2, 88),
      dipoleLatitudeDeg: degrees(-89, 89),
      dipoleLongitudeDeg: degrees(-180, 180),
    });
    const property = fc.property(poles, fc.integer({ min: -5e8, max: 7e8 }), degrees(0, 360), (poles, tS, turnDeg) => {
      const [latitude, longitude] = [poles.dipoleLatitudeDeg * RAD_PER_DEG, poles.dipoleLongitudeDeg * RAD_PER_DEG];
      const dipole = [
        Math.cos(latitude) * Math.cos(longitude),
        Math.cos(latitude) * Math.sin(longitude),
        Math.sin(latitude),
      ];
      const sky = skyWith({ poles, sunKeepOutDeg: 0, moonKeepOutDeg: 0 });
      const zoneAt = (latitudeDeg) => {
        const up = rotateBack(gcrfToEarthFixed(EPOCH.plus(tS)), tilted(dipole, 90 - latitudeDeg, turnDeg));
        return sky.viewFrom(tS, scale(up, 42_158)).obstruction(up);
      };
      expect([zoneAt(poles.beyondDeg + 0.1), zoneAt(poles.beyondDeg - 0.1)]).to.deep.equal(['pole', undefined]);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it('raises the background in the belts, log-linearly in radius', () => {
    const factorAt = (radii, settings) =>
      skyWith(settings).viewFrom(0, [radii * EARTH_RADIUS_KM, 0, 0]).backgroundFactor;
    for (const [radii, factor] of [
      [1.05, 1],
      [1.3, Math.sqrt(5)],
      [2.9, 5],
      [3.6, 10],
      [9, 1],
    ]) {
      expect(factorAt(radii)).to.be.closeTo(factor, 1e-9);
    }
    expect(factorAt(3.6, { belts: { enabled: false } })).to.equal(1);
    expect(factorAt(3.6, { belts: { factors: [[2, 7]] } })).to.equal(7);
  });
});

describe('slewPath', () => {
  const sun = unit([1, 2, 0.5]);

  function nearestToSunDeg(from, path) {
    const points = path.flatMap((end, i) =>
      Array.from({ length: 101 }, (_, k) => add(scale(path[i - 1] ?? from, 100 - k), scale(end, k))),
    );
    return Math.min(...points.map((point) => angleRad(point, sun))) / RAD_PER_DEG;
  }

  it('goes straight when the way is clear', () => {
    const to = tilted(sun, 100, 70);
    expect(slewPath(tilted(sun, 60), to, sun, 45)).to.deep.equal([to]);
  });

  it('never enters the keep-out between two directions outside it', () => {
    const beyondDeg = fc.oneof(fc.constantFrom(1e-6, 0.1, 45, 135), fc.integer({ min: 1, max: 135 }));
    const end = fc.tuple(beyondDeg, fc.oneof(fc.constantFrom(0, 180), fc.integer({ min: 0, max: 359 })));
    const check = fc.property(fc.constantFrom(5, 45, 80, 100), end, end, (keepOutDeg, ...ends) => {
      const [from, to] = ends.map(([degrees, turnDeg]) => tilted(sun, Math.min(180, keepOutDeg + degrees), turnDeg));
      const path = slewPath(from, to, sun, keepOutDeg);
      expect(path.at(-1)).to.equal(to);
      expect(nearestToSunDeg(from, path)).to.be.at.least(keepOutDeg - 1e-6);
    });
    fc.assert(check, { seed: 1, numRuns: 1000 });
  });

  it('comes within 2% of the shortest way round', () => {
    const from = tilted(sun, 45.3);
    const roundRad = Math.PI * Math.sin(45 * RAD_PER_DEG);
    expect(pathLengthRad(from, slewPath(from, tilted(sun, 45.3, 180), sun, 45)) / roundRad).to.be.within(1, 1.02);
  });

  it('leaves the keep-out by the shortest way when the Sun has crept up', () => {
    const from = tilted(sun, 40);
    const [exit, ...rest] = slewPath(from, tilted(sun, 50, 170), sun, 45);
    expect(angleRad(from, exit) / RAD_PER_DEG).to.be.within(5, 5.5);
    expect(nearestToSunDeg(exit, rest)).to.be.at.least(45);
  });
});
