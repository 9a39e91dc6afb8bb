// A table of what to add to a mission's time tags: text with a time and an offset, or FITS as NuSTAR's clock file is.
import { isFits, openFits } from '../fits/fits-file.js';
import { secondsIn } from '../fits/time-keywords.js';
import { type ByteSource, fileSource, headOf } from '../input/byte-source.js';
import { InputError, quote } from '../input/input-error.js';
import { textBlocks } from '../input/text-blocks.js';
import { rangeOf } from '../math/range.js';
import { countBefore } from '../math/search.js';
import type { Instant } from '../time/instant.js';
import { MAX_SPAN_S } from '../time/span.js';
import { formatUtc } from '../time/utc.js';
import { CsvClock } from './csv-clock.js';
import { unitSOf, wordsOf } from './csv-columns.js';
import { type Preamble, readPreamble } from './csv-preamble.js';
import { RowReader } from './csv-rows.js';
import type { EventFile } from './events.js';
import { retimed } from './retime.js';

const MOST_ROWS = 2_000_000;
/** No clock that is worth correcting is off by more. A larger number is most often a time, in the wrong column. */
const GREATEST_OFFSET_S = 86_400;
const OFFSET_WORDS = /^(offset|correction|corr|off|dt|delta)$/;
const FORM = 'give lines of a time and the seconds to add to it, under a header such as time,offset_s';

/** Its time counts from the event file's epoch. */
interface Correction {
  readonly tS: number;
  readonly offsetS: number;
  /** The offset's slope, where the table gives it. */
  readonly rate?: number;
}

function offsetColumn({ headings, header, columns }: Preamble, name: string): { index: number; unitS: number } {
  if (!header && columns.count === 2) return { index: 1, unitS: 1 };
  const index = headings.findIndex((heading) => wordsOf(heading).some((word) => OFFSET_WORDS.test(word)));
  if (index < 0) throw new InputError(name, 'it is not clear which column holds the offset', FORM);
  const words = wordsOf(headings[index]).filter((word) => !OFFSET_WORDS.test(word) && !/^(clock|time)$/.test(word));
  const stray = words.find((word) => !unitSOf(word));
  if (stray)
    throw new InputError(
      name,
      `${quote(stray)} in ${quote(headings[index])} is no unit of time`,
      'use s, ms, us or ns',
    );
  const unitsS = new Set(words.map(unitSOf));
  if (unitsS.size > 1) throw new InputError(name, `${quote(headings[index])} names two units`, 'keep one');
  return { index, unitS: [...unitsS][0] ?? 1 };
}

async function* textRows(source: ByteSource, epoch: Instant, zero?: Instant): AsyncGenerator<Correction[]> {
  const preamble = await readPreamble(source, { problem: 'this is no table of clock corrections', cure: FORM });
  const { index, unitS } = offsetColumn(preamble, source.name);
  const clock = new CsvClock(preamble, zero);
  // The offsets are read as the events' weights would be: a number in every row.
  const columns = { count: preamble.columns.count, time: preamble.columns.time, weight: index };
  const reader = new RowReader(source.name, { ...preamble, columns }, clock);
  for await (const block of textBlocks(source)) {
    const { timesS, weights = [] } = reader.read(block);
    const shiftS = clock.epoch?.secondsSince(epoch) ?? 0;
    yield Array.from(timesS, (tS, i) => ({ tS: tS + shiftS, offsetS: weights[i] * unitS }));
  }
}

async function* fitsRows(source: ByteSource, epoch: Instant, zero?: Instant): AsyncGenerator<Correction[]> {
  const offsetNames = ['CLOCK_OFF_CORR', 'OFFSET', 'CORRECTION'];
  const table = (await openFits(source)).tables.find((each) => each.column('TIME') && each.column(...offsetNames));
  const [time, offset, rate] = [['TIME'], offsetNames, ['CLOCK_FREQ_CORR']].map((names) => table?.column(...names));
  if (!table || !time || !offset)
    throw new InputError(source.name, `no table has TIME and ${offsetNames.join(' or ')}`, FORM);
  const { header } = table;
  if (!zero)
    return header.refuse('the events have no count of seconds for its TIME to match', 'give a text table with dates');
  const [timeUnitS, offsetUnitS] = [time, offset].map(
    ({ name, unit }) => secondsIn(unit || 's') ?? header.refuse(`${name} is in ${quote(unit)}`, 'give seconds'),
  );
  const shiftS = zero.secondsSince(epoch);
  for await (const block of table.blocks(source)) {
    const [offsets, rates] = [block.numbers(offset), rate && block.numbers(rate)];
    yield Array.from(block.numbers(time), (each, i) => ({
      tS: each * timeUnitS + shiftS,
      offsetS: offsets[i] * offsetUnitS,
      rate: rates?.[i],
    }));
  }
}

async function readCorrections(path: string, { epoch, zero }: EventFile): Promise<Correction[]> {
  const source = await fileSource(path);
  const rows: Correction[] = [];
  for await (const some of (isFits(await headOf(source, 80)) ? fitsRows : textRows)(source, epoch, zero)) {
    for (const row of some) {
      if (!(Math.abs(row.offsetS) <= GREATEST_OFFSET_S && Math.abs(row.tS) < MAX_SPAN_S && Math.abs(row.rate ?? 0) < 1))
        throw new InputError(
          path,
          `row ${rows.length + 1}, with the offset ${row.offsetS} s, is no likely correction`,
          FORM,
        );
      if (rows.push(row) > MOST_ROWS)
        throw new InputError(path, `it has over ${MOST_ROWS} rows`, 'cut it to the observation');
    }
  }
  if (rows.length === 0) throw new InputError(path, 'it holds no corrections', FORM);
  return rows.sort((a, b) => a.tS - b.tS);
}

/** Straight lines between rows, or cubics where slopes are given. Two rows at one time make a step. The ends are held. */
function interpolator(rows: readonly Correction[]): (tS: number) => number {
  const timesS = Float64Array.from(rows, ({ tS }) => tS);
  return (tS) => {
    const next = countBefore(timesS, tS);
    if (next === 0 || next === rows.length) return rows[Math.max(0, next - 1)].offsetS;
    const [from, to] = [rows[next - 1], rows[next]];
    const [spanS, riseS] = [to.tS - from.tS, to.offsetS - from.offsetS];
    const u = (tS - from.tS) / spanS;
    if (from.rate === undefined || to.rate === undefined) return from.offsetS + u * riseS;
    return (
      from.offsetS + u * riseS + u * (1 - u) * ((1 - u) * (from.rate * spanS - riseS) - u * (to.rate * spanS - riseS))
    );
  };
}

/** A table of one row holds for all time. Any other must cover every event. */
export async function withClockCorrections(file: EventFile, path: string): Promise<EventFile> {
  if (file.frame !== 'spacecraft') {
    const problem = `its times were moved to the ${file.frame}, and are no longer the clock's own`;
    throw new InputError(file.name, problem, 'correct the file that it was made from');
  }
  const rows = await readCorrections(path, file);
  const [firstS, lastS] = [rows[0].tS, rows[rows.length - 1].tS];
  for await (const { timesS } of rows.length > 1 ? file.chunks() : []) {
    const { least, most } = rangeOf(timesS);
    // The margin allows for the rounding of a table that was made from the events' own times.
    if (least >= firstS - 1e-3 && most <= lastS + 1e-3) continue;
    const [from, to, event] = [firstS, lastS, least < firstS ? least : most].map(
      (tS) => `${formatUtc(file.epoch.plus(tS), 0)}Z`,
    );
    const problem = `it runs from ${from} to ${to}, and ${file.name} has an event at ${event}`;
    throw new InputError(path, problem, 'give a table that covers the events, with its times counted as theirs are');
  }
  return retimed(file, interpolator(rows));
}
