import { expect } from 'chai';
import fc from 'fast-check';
import { EarthOrientation, gcrfToEarthFixed } from '#core/frames/earth-fixed.js';
import { earthFixedToGeodetic } from '#core/frames/geodetic.js';
import { ricAxes } from '#core/frames/ric.js';
import { parseUtc } from '#core/time/parse-time.js';
import { geodeticToEarthFixed } from '../../support/geodetic.js';
import { EPOCH, apartKm } from '../../support/orbits.js';

const RAD_PER_MAS = Math.PI / 180 / 3.6e6;

/** The first and last rows of ERFA 2.0.1's `c2t06a`, with UT1 = UTC and no polar motion. */
const ERFA = {
  '1997-06-01T03:00:00Z': [
    [0.41743912021, -0.908704889825, 6.4241243e-5],
    [-2.55806823e-4, -4.6816667e-5, 0.999999966186],
  ],
  '2017-02-25T00:00:00Z': [
    [-0.905039672026, 0.425324464216, 1.514000627e-3],
    [1.653396455e-3, -4.1401737e-5, 0.999998632282],
  ],
  '2023-03-26T17:30:00Z': [
    [0.067897463323, 0.997692287441, -1.84538808e-4],
    [2.237865145e-3, 3.2668368e-5, 0.999997495443],
  ],
};

describe('frames', () => {
  for (const [utc, [greenwich, pole]] of Object.entries(ERFA)) {
    it(`orients the Earth within 0.005″ of ERFA at ${utc}`, () => {
      const rotation = gcrfToEarthFixed(parseUtc(utc, 'test'));
      expect(apartKm(rotation, greenwich)).to.be.below(5 * RAD_PER_MAS);
      expect(apartKm(rotation.subarray(6), pole)).to.be.below(5 * RAD_PER_MAS);
    });
  }

  it('interpolates the orientation within 0.1 mas, in any order of asking', () => {
    const earth = new EarthOrientation(EPOCH);
    const check = fc.property(fc.integer({ min: -1e6, max: 3e7 }), (tS) => {
      gcrfToEarthFixed(EPOCH.plus(tS)).forEach((entry, i) =>
        expect(earth.at(tS)[i]).to.be.closeTo(entry, 0.1 * RAD_PER_MAS),
      );
    });
    fc.assert(check, { seed: 1, numRuns: 60 });
  });

  it("places a site where ERFA's gd2gc does", () => {
    const siteKm = geodeticToEarthFixed({ latitudeDeg: 38.4, longitudeDeg: -79.8, altitudeKm: 0.824 });
    expect(apartKm(siteKm, [886.4185177718, -4926.5069956856, 3940.8478518375])).to.be.below(1e-9);
  });

  it('inverts geodetic coordinates from the ground to beyond geostationary, poles included', () => {
    const within = (min, max) => fc.double({ min, max, noNaN: true });
    const place = fc.record({
      latitudeDeg: within(-90, 90),
      longitudeDeg: within(-180, 180),
      altitudeKm: within(0, 8e4),
    });
    const check = fc.property(place, (geodetic) => {
      const found = earthFixedToGeodetic(geodeticToEarthFixed(geodetic));
      expect(found.altitudeKm).to.be.closeTo(geodetic.altitudeKm, 1e-7);
      expect(apartKm(geodeticToEarthFixed(found), geodeticToEarthFixed(geodetic))).to.be.below(1e-7);
    });
    fc.assert(check, { seed: 1 });
  });

  it('keeps in-track at right angles to radial on a climbing orbit', () => {
    const [radial, inTrack, crossTrack] = ricAxes([0, 7000, 0, 0, 2, 7]);
    expect(apartKm(radial, [0, 1, 0]) + apartKm(inTrack, [0, 0, 1]) + apartKm(crossTrack, [1, 0, 0])).to.be.below(
      1e-12,
    );
  });
});
