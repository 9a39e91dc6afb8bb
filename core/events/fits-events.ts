import type { BinaryTable, Column, RowBlock } from '../fits/binary-table.js';
import { type FitsFile, openFits } from '../fits/fits-file.js';
import type { Header } from '../fits/header.js';
import { TimeKeywords } from '../fits/time-keywords.js';
import type { ByteSource } from '../input/byte-source.js';
import { InputError, quote } from '../input/input-error.js';
import { suggest } from '../input/nearest.js';
import { MAX_SPAN_S } from '../time/span.js';
import { leapSecondWarnings } from '../time/utc.js';
import { type EnergyScale, KEV_IN, piScale } from './energy-scales.js';
import type { EventChunk, EventFile, EventFrame, EventOptions, GoodTime } from './events.js';
import { clockDoubts, dateDoubts } from './fits-doubts.js';
import { flagChipOff, readGoodTimes } from './fits-good-times.js';
import { GoodTimeFinder } from './good-times.js';
import { fromTdbTags, retimed } from './retime.js';

const DETECTOR_COLUMNS = ['DET_ID', 'DETECTOR', 'PCUID', 'CCDNR', 'CCD_ID', 'TM_NR'];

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
  if (isBarycentre ? !isTdb : !/^(LOCAL|TOPOCEN|GEOCEN)/.test(place)) {
    const problem = `times in ${quote(keywords.word('TIMESYS') || 'TT')} at ${quote(place)} are not supported`;
    header.refuse(problem, 'give times at the spacecraft or the geocentre, or TDB at the barycentre');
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

function weightColumn(table: BinaryTable, name: string): Column {
  const names = table.numericColumns.map((column) => column.name);
  return (
    table.column(name.trim().toUpperCase()) ??
    table.header.refuse(`it has no column ${quote(name)}`, suggest(name, names))
  );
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

async function firstTime(
  source: ByteSource,
  table: BinaryTable,
  column: Column,
  unitS: number,
): Promise<number | undefined> {
  for await (const block of table.blocks(source)) return timesIn(block, column, 0, unitS, table.header)[0] / unitS;
  return undefined;
}

/** Puts back the leap seconds that a file's count skips, even one that falls among its events. */
function withLeapSeconds(file: EventFile, leapsAt: (countS: number) => number, originS: number): EventFile {
  const firstLeapsS = leapsAt(originS);
  const [epoch, zero] = [file.epoch.plus(firstLeapsS), file.zero?.plus(firstLeapsS)];
  return retimed({ ...file, epoch, zero }, (tS) => leapsAt(originS + tS) - firstLeapsS);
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
  const weight = options.weights === undefined ? undefined : weightColumn(table, options.weights);
  const unitS = keywords.unitS(time);
  const first = await firstTime(source, table, time, unitS);
  const origin = Math.floor(first ?? 0);
  const [zero, originS] = [keywords.zero(), origin * unitS];
  const epoch = zero.plus(originS).plus(keywords.binCentreS());
  const listed = await readGoodTimes(source, fits, table, epoch);
  const chips = listed?.chips;

  async function* chunks(): AsyncGenerator<EventChunk> {
    for await (const block of table.blocks(source)) {
      const timesS = timesIn(block, time, origin, unitS, header);
      yield {
        firstRow: block.firstRow,
        timesS,
        energiesKev: energy && energiesIn(block, energy),
        detectors: detector && new Uint32Array(block.numbers(detector)),
        weights: weight && block.numbers(weight),
        chipWasOff: chips && flagChipOff(timesS, block.numbers(chips.column), chips.spans),
      };
    }
  }

  const file: EventFile = {
    name: source.name,
    object: header.text('OBJECT') ?? fits.primary.text('OBJECT'),
    frame,
    epoch,
    zero,
    rows: table.rows,
    goodTimes: listed?.spans ?? (await inferGoodTimes(chunks(), source.name)),
    warnings: [
      ...(listed?.warnings ?? [`${source.name} has no GTI table, so its good times are inferred from the gaps in it`]),
      ...keywords.warnings(originS),
      ...(keywords.scale() === 'UTC' ? leapSecondWarnings(epoch) : []),
      ...dateDoubts(keywords, header.place, first === undefined ? undefined : originS),
      ...clockDoubts(keywords, header.place, originS, options.correctsClock ?? false),
    ],
    chunks,
  };
  if (keywords.scale() === 'TDB' && frame !== 'barycentre') return fromTdbTags(file);
  return keywords.skipsLeapSeconds() ? withLeapSeconds(file, keywords.leapSecondCounter(), originS) : file;
}
