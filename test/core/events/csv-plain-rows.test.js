import { expect } from 'chai';
import fc from 'fast-check';
import { readAllEvents } from '../../support/fits.js';

const digits = (most) => fc.stringMatching(new RegExp(`^[0-9]{1,${most}}$`));
const maybe = (arbitrary) => fc.option(arbitrary, { nil: '', freq: 3 });
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const exponent = fc.constantFrom('e+00', 'e+02', 'E+01', 'e-03', 'e-19', 'e2', 'e+001');
const fraction = maybe(joined(fc.constant('.'), digits(24)));
const number = joined(fc.constantFrom('', '', '-', '+', ' '), digits(3), fraction, maybe(exponent));
const row = fc.record({
  time: number,
  energy: fc.oneof({ arbitrary: number, weight: 9 }, fc.constant('nan')),
  detector: digits(3),
  note: fc.constantFrom('ok', 'x1', 'a/b', '50%'),
  target: fc.constantFrom('A', 'A', 'AB', 'B'),
});

function fileOf(heading, rows, [delimiter, mark], wrap) {
  const lines = [`${heading},kev,det,note,pulsar`.split(','), ...rows.map(Object.values)];
  const text = lines.map((cells) => cells.map((cell) => wrap(cell.replace('.', mark))).join(delimiter)).join('\n');
  return Buffer.from(`# epoch: 2017-02-25T00:00:00Z\n${text}\n`);
}

describe('plain rows of a CSV file', () => {
  it('read as the same cells do in quotes, which only the general reader takes', async () => {
    const layouts = fc.constantFrom([',', '.'], [';', ','], ['\t', '.'], [' ', '.']);
    const headings = fc.constantFrom('time', 'time_ms', 'mjd_utc');
    const rowLists = fc.array(row, { minLength: 2, maxLength: 12 });
    const property = fc.asyncProperty(headings, rowLists, layouts, async (heading, drawn, layout) => {
      const asMjd = (each) => ({ ...each, time: `5780${each.detector[0]}${/\.\d+/.exec(each.time) ?? ''}` });
      const rows = heading === 'mjd_utc' ? drawn.map(asMjd) : drawn;
      const [bare, quoted] = await Promise.all(
        [(cell) => cell, (cell) => `"${cell}"`].map((wrap) => readAllEvents(fileOf(heading, rows, layout, wrap))),
      );
      expect(bare.timesS).to.have.length(rows.length);
      bare.timesS.forEach((timeS, i) => expect(timeS).to.be.closeTo(quoted.timesS[i], 2e-10));
      const rounded = ({ energiesKev }) => energiesKev.map((kev) => (kev + 0).toPrecision(12));
      expect(rounded(bare)).to.deep.equal(rounded(quoted));
      expect(bare.detectors).to.deep.equal(quoted.detectors);
      expect(bare.goodTimes.map(({ object }) => object)).to.deep.equal(quoted.goodTimes.map(({ object }) => object));
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('keep the nanoseconds of a large time that numpy wrote', async () => {
    const rows = ['1.000000000500000000e+09', '1.000000001000000001e+09', '1.000000002250000003e+09'];
    const { timesS } = await readAllEvents(Buffer.from(`# epoch: 1990-01-01T00:00:00Z\ntime\n${rows.join('\n')}`));
    expect(timesS.map((timeS) => Math.round(timeS * 1e9))).to.deep.equal([500_000_000, 1_000_000_001, 2_250_000_003]);
  });

  it('make one good time of a run of events that name no target', async () => {
    const { goodTimes } = await readAllEvents(Buffer.from('# epoch: 2017-02-25\ntime,pulsar\n0,\n1,\n2,\n3,A\n4,A'));
    expect(goodTimes.map(({ startS, object }) => [startS, object])).to.deep.equal([
      [0, undefined],
      [3, 'A'],
    ]);
  });
});
