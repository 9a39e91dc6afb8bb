import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { ForceModel } from '#core/forces/force-model.js';
import { parseOem } from '#core/orbit-files/oem.js';
import { readOrbit } from '#core/orbit-files/orbit-file.js';
import { keplerToState } from '#core/orbit/kepler.js';
import { Propagator } from '#core/orbit/propagator.js';
import { needReference } from '../support/needs.js';
import { apartKm } from '../support/orbits.js';

const CIRCULAR = { ecc: 0, incDeg: 0, aopDeg: 0, raanDeg: 0, taDeg: 0 };
const ORBITS = {
  leo: { ...CIRCULAR, smaKm: 6678, incDeg: 51.6 },
  geo: { ...CIRCULAR, smaKm: 42_158 },
  eccentric: { smaKm: 42_158, ecc: 0.8, incDeg: 28.5, aopDeg: 90, raanDeg: 45, taDeg: 0 },
  'geo-sun-moon': { ...CIRCULAR, smaKm: 42_158 },
};

describe('reference orbits', () => {
  for (const [name, elements] of Object.entries(ORBITS)) {
    it(`stays within 10 m of ${name}.oem for three days`, function () {
      const reference = readOrbit(needReference(this, 'orbits', `${name}.oem`));
      const forces = new ForceModel({ gravityDegree: 30, sunAndMoon: name === 'geo-sun-moon' }, reference.epoch);
      const orbit = new Propagator(forces, 0, keplerToState(elements));
      const errorsM = Array.from(
        { length: 73 },
        (_, hour) => 1000 * apartKm(orbit.stateAt(hour * 3600), reference.stateAt(hour * 3600)),
      );
      console.log(`\n  ${name}: at worst ${Math.max(...errorsM).toPrecision(2)} m`);
      expect(Math.max(...errorsM)).to.be.below(10);
    });
  }

  it("interpolates NASA's ISS file at every minute, reboost included, as an integrator would", function () {
    const iss = readOrbit(needReference(this, 'orbits', 'iss-nasa-2023-03.oem'));
    const forces = new ForceModel({ gravityDegree: 30, sunAndMoon: true }, iss.epoch);
    let worstKm = 0;
    for (let tS = 0; tS + 60 <= iss.endS; tS += 60) {
      worstKm = Math.max(
        worstKm,
        apartKm(new Propagator(forces, tS, iss.stateAt(tS)).stateAt(tS + 60), iss.stateAt(tS + 60)),
      );
    }
    console.log(`\n  ISS: at worst ${(1000 * worstKm).toPrecision(2)} m in a minute`);
    expect(worstKm).to.be.below(0.005);
  });

  it('recovers rows left out of an independent low orbit to a metre', function () {
    const text = readFileSync(needReference(this, 'photons', 'leo', 'truth.oem'), 'utf8');
    const whole = parseOem(text, 'whole');
    const thinned = parseOem(
      text.replace(/^\d{4}-.{8}:(\d\d):.*$/gm, (row, minute) => (minute % 4 === 0 ? row : '')),
      'thinned',
    );
    for (let tS = 0; tS <= whole.endS; tS += 60)
      expect(apartKm(thinned.stateAt(tS), whole.stateAt(tS))).to.be.below(0.001);
  });

  it("drifts under drag within a factor of two of NASA's prediction for the ISS", function () {
    const iss = readOrbit(needReference(this, 'orbits', 'iss-nasa-2023-03.oem'));
    const endS = 3 * 86_400;
    const stateAfter = (drag) => {
      const forces = new ForceModel({ gravityDegree: 30, sunAndMoon: true, drag }, iss.epoch);
      return new Propagator(forces, 0, iss.stateAt(0)).stateAt(endS);
    };
    const coasting = stateAfter(undefined);
    const ratio =
      apartKm(stateAfter({ massKg: 473_832, areaM2: 1618.4, cd: 2.5 }), coasting) /
      apartKm(iss.stateAt(endS), coasting);
    expect(ratio).to.be.within(0.5, 2);
  });
});
