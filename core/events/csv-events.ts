import type { ByteSource } from '../input/byte-source.js';
import { NumberSpelling } from '../input/delimited.js';
import { InputError, quote } from '../input/input-error.js';
import { suggest } from '../input/nearest.js';
import { textBlocks } from '../input/text-blocks.js';
import { leapSecondWarnings } from '../time/utc.js';
import { CsvClock } from './csv-clock.js';
import { type Note, type Preamble, readPreamble } from './csv-preamble.js';
import { type CsvChunk, RowReader } from './csv-rows.js';
import type { EventFile, EventOptions, GoodTime } from './events.js';
import { GoodTimeFinder, tidyGoodTimes } from './good-times.js';
import { fromTdbTags } from './retime.js';

/** `# good time: START to END`, written as the time column is. */
function listedGoodTime({ value, place }: Note, clock: CsvClock): GoodTime {
  const ends = [/ to /i, /[;\t]/, /, /, /,/, / +/].map((mark) => value.split(mark)).find(({ length }) => length === 2);
  const spelling = new NumberSpelling(';', () => place);
  const [startS, endS] = (ends ?? []).map((end) => clock.secondsOf(end.trim(), spelling, () => place));
  if (endS >= startS) return { startS, endS };
  throw new InputError(place, `${quote(value)} is not a span of time`, 'write it as "# good time: START to END"');
}

function withWeights(preamble: Preamble, wanted: string | undefined, name: string): Preamble {
  if (wanted === undefined) return preamble;
  const { headings, columns } = preamble;
  const weight = headings.findIndex((heading) => heading.toLowerCase() === wanted.trim().toLowerCase());
  if (weight < 0) throw new InputError(name, `it has no column ${quote(wanted)}`, suggest(wanted, headings));
  if (weight !== columns.time.index) return { ...preamble, columns: { ...columns, weight } };
  throw new InputError(name, `${quote(wanted)} is its time column`, 'name the column of weights');
}

/** Reads the file through once, so that a bad line is refused before any event is used. */
export async function openCsvEvents(source: ByteSource, options: EventOptions): Promise<EventFile> {
  const { name } = source;
  const preamble = withWeights(await readPreamble(source), options.weights, name);
  const clock = new CsvClock(preamble, options.epoch);

  async function* chunks(): AsyncGenerator<CsvChunk> {
    const reader = new RowReader(name, preamble, clock);
    for await (const block of textBlocks(source)) {
      const chunk = reader.read(block);
      if (chunk.timesS.length > 0) yield chunk;
    }
  }

  const notes = preamble.notes.filter(({ key }) => key === 'good time');
  if (notes.length > 0 && preamble.columns.target !== undefined) {
    const problem = 'it is ambiguous which target of the target column these good times belong to';
    throw new InputError(notes[0].place, problem, 'give each target a file of its own, with "# object: NAME"');
  }
  const finder = new GoodTimeFinder(name);
  let rows = 0;
  for await (const { timesS, targets } of chunks()) {
    if (notes.length === 0) for (let i = 0; i < timesS.length; i++) finder.add(timesS[i], targets[i] || undefined);
    rows += timesS.length;
  }
  const { epoch, zero, frame } = clock;
  if (!epoch) throw new InputError(name, 'there are no events below the header', 'give one line for each event');
  const goodTimes =
    notes.length > 0 ? tidyGoodTimes(notes.map((note) => listedGoodTime(note, clock))) : finder.finish();
  const object = preamble.notes.findLast(({ key }) => key === 'object')?.value;
  const assumed = clock.assumedEpoch
    ? [`${name} has no "# epoch:" line, so its times count from the epoch of this run`]
    : [];
  const file = {
    name,
    object,
    frame,
    epoch,
    zero,
    rows,
    goodTimes,
    warnings: [...preamble.warnings, ...assumed],
    chunks,
  };
  if ((clock.scale ?? 'UTC') === 'UTC')
    return { ...file, warnings: [...file.warnings, ...leapSecondWarnings(file.epoch)] };
  return clock.scale === 'TDB' && frame !== 'barycentre' ? fromTdbTags(file) : file;
}
