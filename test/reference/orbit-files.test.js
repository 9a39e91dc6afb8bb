import { expect } from 'chai';
import { norm } from '#core/math/vec3.js';
import { readOrbit } from '#core/orbit-files/orbit-file.js';
import { scenarioFrom } from '#hil/scenario/scenario.js';
import { startEstimateOf } from '#hil/world/start-estimate.js';
import { truthOf } from '#hil/world/truth.js';
import { needReference } from '../support/needs.js';
import { apartKm } from '../support/orbits.js';

describe('element sets, against python-sgp4 and ERFA', () => {
  for (const name of ['low', 'eccentric']) {
    it(`${name}: within 20 m over a day, as the truth and as the starting estimate`, function () {
      const [file, oem] = [`${name}.tle`, `${name}-tle.oem`].map((each) => needReference(this, 'orbits', each));
      const scenario = scenarioFrom({
        epoch: '2025-05-06T00:00:00Z',
        duration: '1d',
        orbit: { file },
        estimate: { file },
      });
      const expected = readOrbit(oem);
      const errorsKm = Array.from({ length: 49 }, (_, i) =>
        apartKm(truthOf(scenario).stateAt(1800 * i), expected.stateAt(1800 * i)),
      );
      console.log(`\n  ${name}.tle: at worst ${(1000 * Math.max(...errorsKm)).toFixed(2)} m`);
      expect(Math.max(...errorsKm)).to.be.below(0.02);
      expect(apartKm(startEstimateOf(scenario).state, expected.stateAt(0))).to.be.below(0.02);
    });
  }
});

describe("Horizons' table of Artemis II, which has positions only", () => {
  it('gives velocities that keep the energy of its first coast, and passes the Moon at the published distance', function () {
    const orbit = readOrbit(needReference(this, 'orbits', 'artemis2-horizons.txt'));
    expect([orbit.centre, orbit.timeScale, orbit.coveredSpans().length]).to.deep.equal(['earth', 'TDB', 1]);
    const smaKmAt = (tS) => {
      const state = orbit.stateAt(tS);
      return 1 / (2 / norm(state) - norm(state.slice(3)) ** 2 / 398_600.4415);
    };
    // Between rows, over 3.5 h in which the table has no burn or jump. The Sun and the Moon account for 4e-5.
    const smasKm = Array.from({ length: 17 }, (_, i) => smaKmAt(15_000 + 777 * i));
    expect(Math.max(...smasKm) / Math.min(...smasKm)).to.be.below(1.0001);
    // The table's own notes give 8,282 km.
    const lunar = orbit.about('moon');
    const nearestKm = Math.min(...Array.from({ length: 1440 }, (_, i) => norm(lunar.stateAt(4 * 86_400 + 60 * i))));
    console.log(`\n  Artemis II: ${nearestKm.toFixed(0)} km from the Moon's centre at its nearest`);
    expect(nearestKm).to.be.closeTo(8282, 2);
  });
});
