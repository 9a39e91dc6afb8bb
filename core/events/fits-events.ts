import type { BinaryTable, Column, RowBlock } from '../fits/binary-table.js';
import { type FitsFile, openFits } from '../fits/fits-file.js';
import type { Header } from '../fits/header.js';
import { TimeKeywords } from '../fits/time-keywords.js';
import type { ByteSource } from '../input/byte-source.js';
import { InputError, quote } from '../input/input-error.js';
import type { Instant } from '../time/instant.js';
import { MAX_SPAN_S } from '../time/span.js';
import { type EnergyScale, KEV_IN, piScale } from './energy-scales.js';
import type { EventChunk, EventFile, EventFrame, EventOptions, GoodTime } from './events.js';
import { GoodTimeFinder, MAX_GOOD_TIMES, tidyGoodTimes } from './good-times.js';

const DETECTOR_COLUMNS = ['DET_ID', 'DETECTOR', 'PCUID', 'CCDNR', 'CCD_ID'];

function findEventTable({ tables }: FitsFile, fileName: string): BinaryTable {
  const kindOf = ({ header }: BinaryTable): string => header.word('HDUCLAS1');
  const table =
    tables.find((each) => each.name === 'EVENTS') ??
    tables.find((each) => kindOf(each).startsWith('EVENT')) ??
    tables.find((each) => kindOf(each) === '' && each.column('TIME') && !each.column('RATE', 'VX', 'POSITION'));
  if (table) return table;
  const found = tables.length > 0 ? `only ${quote(tables.map(({ name }) => name).join(', '))}` : 'nor any other table';
  throw new InputError(fileName, `there is no event table, ${found}`, 'name an event file');
}

function frameOf(keywords: TimeKeywords, header: Header): EventFrame {
  const isTdb = keywords.word('TIMESYS') === 'TDB';
  const place = keywords.word('TIMEREF') || keywords.word('TREFPOS') || (isTdb ? 'SOLARSYSTEM' : 'LOCAL');
  const isBarycentre = /^(SOLARSYSTEM|BARYCEN)/.test(place);
  if (isBarycentre !== isTdb || !(isBarycentre || /^(LOCAL|TOPOCEN|GEOCEN)/.test(place))) {
    const problem = `times in ${quote(keywords.word('TIMESYS') || 'TT')} at ${quote(place)} are not supported`;
    header.refuse(problem, 'give TT at the spacecraft or the geocentre, or TDB at the barycentre');
  }
  return isBarycentre ? 'barycentre' : place.startsWith('GEOCEN') ? 'geocentre' : 'spacecraft';
}

function energyColumn(table: BinaryTable, keywords: TimeKeywords): (EnergyScale & { column: Column }) | undefined {
  const energy = table.column('ENERGY');
  const kevPerUnit = energy && KEV_IN.get(energy.unit.toLowerCase() || 'kev');
  if (kevPerUnit) return { column: energy, kevPerUnit, kevAtZero: 0 };
  const column = table.column('PI');
  const scale = piScale(keywords.word('TELESCOP'), keywords.word('INSTRUME'));
  return column && scale && { column, ...scale };
}

function energiesIn(
  block: RowBlock,
  { column, kevPerUnit, kevAtZero }: EnergyScale & { column: Column },
): Float64Array {
  const values = block.numbers(column);
  for (let i = 0; i < values.length; i++) values[i] = kevAtZero + values[i] * kevPerUnit;
  return values;
}

/** The first such table applies to the whole file; later ones belong to one chip, or to a step of the filtering. */
function findGoodTimeTable({ tables }: FitsFile): BinaryTable | undefined {
  return (
    tables.find(({ name }) => name === 'GTI' || name === 'STDGTI') ??
    tables.find(({ name, header }) => name.includes('GTI') || header.word('HDUCLAS1') === 'GTI')
  );
}

async function readGoodTimes(
  source: ByteSource,
  table: BinaryTable,
  keywords: TimeKeywords,
  epoch: Instant,
): Promise<GoodTime[]> {
  const { header } = table;
  if (table.rows > MAX_GOOD_TIMES) header.refuse(`it has over ${MAX_GOOD_TIMES} rows`, 'split the file');
  const zero = keywords.zero();
  const [start, stop] = ['START', 'STOP'].map(
    (name) => table.column(name) ?? header.refuse(`it has no ${name} column`),
  );
  const sinceEpochS = (value: number, column: Column): number => {
    const seconds = zero.plus(value * keywords.unitS(column)).secondsSince(epoch);
    return Math.abs(seconds) < MAX_SPAN_S ? seconds : header.refuse(`${value} is not a likely ${column.name} time`);
  };
  const spans: GoodTime[] = [];
  for await (const block of table.blocks(source)) {
    const stops = block.numbers(stop);
    block.numbers(start).forEach((value, i) => {
      spans.push({ startS: sinceEpochS(value, start), endS: sinceEpochS(stops[i], stop) });
    });
  }
  return tidyGoodTimes(spans);
}

async function inferGoodTimes(chunks: AsyncIterable<EventChunk>, fileName: string): Promise<GoodTime[]> {
  const finder = new GoodTimeFinder(fileName);
  for await (const { timesS } of chunks) for (const timeS of timesS) finder.add(timeS);
  return finder.finish();
}

/** Times less `origin`, in seconds. Nearby doubles subtract exactly, so no digit of the file is lost. */
function timesIn(block: RowBlock, column: Column, origin: number, unitS: number, header: Header): Float64Array {
  const times = block.numbers(column);
  for (let i = 0; i < times.length; i++) {
    const timeS = (times[i] - origin) * unitS;
    if (!(Math.abs(timeS) < MAX_SPAN_S)) {
      header.refuse(`row ${block.firstRow + i + 1} has the time ${times[i]}`, 'remove that row');
    }
    times[i] = timeS;
  }
  return times;
}

async function firstTime(source: ByteSource, table: BinaryTable, column: Column, unitS: number): Promise<number> {
  for await (const block of table.blocks(source)) return timesIn(block, column, 0, unitS, table.header)[0] / unitS;
  return 0;
}

/** An OGIP event list: an event table, and usually a table of good time intervals. */
export async function openFitsEvents(source: ByteSource, options: EventOptions): Promise<EventFile> {
  const fits = await openFits(source);
  const table = findEventTable(fits, source.name);
  const { header } = table;
  const keywords = new TimeKeywords(header, fits.primary);
  const frame = frameOf(keywords, header);
  const time = table.column('TIME') ?? header.refuse('it has no TIME column', 'name an event file');
  const energy = options.timesOnly ? undefined : energyColumn(table, keywords);
  const detector = options.timesOnly ? undefined : table.column(...DETECTOR_COLUMNS);
  const unitS = keywords.unitS(time);
  const origin = Math.floor(await firstTime(source, table, time, unitS));
  const epoch = keywords.zero().plus(origin * unitS);

  async function* chunks(): AsyncGenerator<EventChunk> {
    for await (const block of table.blocks(source)) {
      yield {
        firstRow: block.firstRow,
        timesS: timesIn(block, time, origin, unitS, header),
        energiesKev: energy && energiesIn(block, energy),
        detectors: detector && new Uint32Array(block.numbers(detector)),
      };
    }
  }

  const listed = findGoodTimeTable(fits);
  const centred = epoch.plus(keywords.binCentreS());
  return {
    name: source.name,
    object: header.text('OBJECT') ?? fits.primary.text('OBJECT'),
    frame,
    epoch: centred,
    rows: table.rows,
    goodTimes: listed
      ? await readGoodTimes(source, listed, new TimeKeywords(listed.header, header, fits.primary), centred)
      : await inferGoodTimes(chunks(), source.name),
    warnings: listed ? [] : [`${source.name} has no GTI table, so its good times are inferred from the gaps in it`],
    chunks,
  };
}
