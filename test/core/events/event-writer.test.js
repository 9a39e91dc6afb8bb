import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect } from 'chai';
import { EventWriter } from '#core/events/event-writer.js';
import { readAllEvents } from '../../support/fits.js';
import { needProgram } from '../../support/needs.js';
import { EPOCH } from '../../support/orbits.js';
import { scratchFile } from '../../support/xnav.js';

const LAYOUT = { object: 'B1937+21', frame: 'spacecraft', epoch: EPOCH, hasEnergies: true, hasDetectors: true };
const TIMES_S = Float64Array.from({ length: 20_000 }, (_, i) => 1e-7 + i * 12.345678901);

function written(layout, timesS = TIMES_S, goodTimes = [{ startS: 0, endS: 250_000 }]) {
  const writer = new EventWriter(scratchFile('a.evt', ''), { ...LAYOUT, ...layout });
  writer.add({ timesS: timesS.subarray(0, 1), energiesKev: [2.5], detectors: [55] });
  writer.add({ timesS: timesS.subarray(1) });
  writer.finish(goodTimes);
  return writer.path;
}

describe('EventWriter', () => {
  it('writes what reads back, to a tenth of a nanosecond', async () => {
    const file = await readAllEvents(written({ frame: 'barycentre' }));
    const offsetS = file.epoch.secondsSince(EPOCH);
    expect(Math.max(...file.timesS.map((tS, i) => Math.abs(offsetS + tS - TIMES_S[i])))).to.be.below(1e-10);
    expect(file).to.include({ object: 'B1937+21', frame: 'barycentre', rows: 20_000 });
    expect([file.energiesKev[0], file.energiesKev[1], file.detectors[0]]).to.deep.equal([2.5, NaN, 55]);
    expect(offsetS + file.goodTimes[0].endS).to.be.closeTo(250_000, 1e-9);
  });

  it('passes fitsverify with no error or warning, even when empty or oddly named', function () {
    const fitsverify = needProgram(this, 'fitsverify');
    const paths = [
      written({}),
      written({ object: `it's Ω ${"'".repeat(80)}`, hasEnergies: false, hasDetectors: false }),
      written({ object: undefined }, new Float64Array(0), []),
    ];
    for (const path of paths)
      expect(execFileSync(fitsverify, [path]).toString()).to.include('0 warning(s) and 0 error(s)');
  });

  it('leaves an earlier file alone when it is abandoned', () => {
    const path = scratchFile('a.evt', 'earlier');
    new EventWriter(path, LAYOUT).abandon();
    expect(readFileSync(path, 'utf8')).to.equal('earlier');
    expect(readdirSync(dirname(path))).to.deep.equal(['a.evt']);
  });
});
