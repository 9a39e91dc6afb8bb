import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ForceModel } from '#core/forces/force-model.js';
import { readIcgem } from '#core/forces/icgem.js';
import { mean } from '#core/math/statistics.js';
import { readOrbit } from '#core/orbit-files/orbit-file.js';
import { Propagator } from '#core/orbit/propagator.js';
import { parseUtc } from '#core/time/parse-time.js';
import { loadScenario } from '#hil/scenario/scenario.js';
import { needReference } from '../support/needs.js';
import { apartKm } from '../support/orbits.js';
import { scratchFolder, xnav } from '../support/xnav.js';
import { expect } from 'chai';

/** The worst distance, in metres, between a file and a coast from its own state at `fromS`. */
function worstDriftM(name, file, settings, centre, fromS = 0, toS = file.endS) {
  const orbit = new Propagator(new ForceModel(settings, file.epoch, centre), fromS, file.stateAt(fromS));
  const timesS = Array.from({ length: 101 }, (_, i) => fromS + ((toS - fromS) * i) / 100);
  const worstM = 1000 * Math.max(...timesS.map((tS) => apartKm(orbit.stateAt(tS), file.stateAt(tS))));
  console.log(`\n  ${name}: at worst ${worstM.toPrecision(2)} m`);
  return worstM;
}

describe('reference orbits beyond the Earth', () => {
  for (const set of ['halo', 'low-lunar', 'cruise', 'cruise-lost']) {
    it(`stays within 10 m of the truth of photons/${set}`, function () {
      const { forces, centre } = loadScenario(needReference(this, 'photons', set, 'scenario.yaml'));
      const truth = readOrbit(needReference(this, 'photons', set, 'truth.oem'));
      expect(worstDriftM(set, truth, forces, centre)).to.be.below(10);
    });
  }

  for (const centre of ['earth', 'moon']) {
    it(`follows one arc of Artemis I within 150 m, about the ${centre}`, function () {
      const flown = readOrbit(needReference(this, 'orbits', 'artemis1-asflown.oem')).about(centre);
      const arcS = ['2022-11-29T15:41:04', '2022-11-30T16:27:43.643'].map((utc) =>
        parseUtc(utc).secondsSince(flown.epoch),
      );
      const forces = { gravityDegree: 0, bodies: ['earth', 'moon', 'sun'] };
      expect(worstDriftM(`Artemis I about the ${centre}`, flown, forces, centre, ...arcS)).to.be.below(150);
    });
  }

  it("follows the Lunar Reconnaissance Orbiter within 150 m in GRAIL's field, and not in the bundled one", function () {
    const flown = readOrbit(needReference(this, 'orbits', 'lro-2022.csv'));
    const field = readIcgem(needReference(this, 'kernels', 'grgm900c-70.gfc'), 70);
    expect(worstDriftM('LRO, degree 70', flown, { gravityDegree: 70, field }, 'moon')).to.be.below(150);
    expect(worstDriftM('LRO, degree 4', flown, { gravityDegree: 4 }, 'moon')).to.be.above(150);
  });
});

describe('xnav replay on photons simulated with PINT beyond the Earth', () => {
  for (const [set, days, limitKm] of [
    ['halo', 7, 2],
    ['low-lunar', 2, 5.5],
    ['cruise', 6, 4],
    ['cruise-lost', 4, 6],
  ]) {
    it(`navigates ${set} to ${limitKm} km, given no truth`, async function () {
      const source = needReference(this, 'photons', set);
      const events = readdirSync(source).filter((name) => name.endsWith('.evt'));
      const out = scratchFolder();
      const { json } = await xnav(['replay', 'scenario.yaml', ...events, '--out', out, '--json'], { cwd: source });
      expect(json).to.include({ alarms: 0 }).and.not.have.property('lastDayMeanKm');

      // Rows are matched by their dates as written, so that no reader of ours stands between the two files.
      const rowsOf = (path) =>
        new Map(
          readFileSync(path, 'utf8')
            .match(/^\d{4}-\S+( \S+){6}$/gm)
            .map((row) => [row.slice(0, 23), row.split(' ').slice(1).map(Number)]),
        );
      const [estimate, truth] = [join(out, 'estimate.oem'), join(source, 'truth.oem')].map(rowsOf);
      expect(estimate.size).to.equal(1440 * days + 1);
      const lastDay = [...truth].slice(-(truth.size - 1) / days - 1);
      const meanKm = mean(lastDay.map(([date, state]) => apartKm(estimate.get(date), state)));
      console.log(`\n  ${set}: last-day mean ${meanKm.toFixed(2)} km, final σ ${json.final.sigmaKm.toFixed(2)} km`);
      expect(meanKm).to.be.at.most(limitKm);
    });
  }
});
