// The GTI tables of an event file: one for the whole detector, or one for each of its chips.
import type { BinaryTable, Column } from '../fits/binary-table.js';
import type { FitsFile } from '../fits/fits-file.js';
import type { Header } from '../fits/header.js';
import { TimeKeywords, secondsIn } from '../fits/time-keywords.js';
import type { ByteSource } from '../input/byte-source.js';
import { quote } from '../input/input-error.js';
import type { Instant } from '../time/instant.js';
import { MAX_SPAN_S, type Span, overlapOf, spanAt } from '../time/span.js';
import { MAX_GOOD_TIMES, tidyGoodTimes } from './good-times.js';

/** XMM-Newton, Chandra and eROSITA. */
const CHIP_COLUMNS = ['CCDNR', 'CCD_ID', 'TM_NR'];
const MOST_CHIPS = 64;
const MOST_FILTERS = 40;

export interface ListedGoodTimes {
  /** When any chip was on. */
  readonly spans: Span[];
  readonly chips?: { readonly column: Column; readonly spans: ReadonlyMap<number, readonly Span[]> };
  readonly warnings: string[];
}

function isGoodTimeTable({ name, header }: BinaryTable): boolean {
  return name.includes('GTI') || header.word('HDUCLAS1') === 'GTI';
}

/**
 * The event table's "data subspace", in which a filtered file records its cuts: DSTYPn names a column, DSVALn gives its
 * value, and DSREFn a table of times. A number before a keyword marks a further chip's, where it differs from the first.
 */
function chipTablesBySubspace(
  header: Header,
  chipName: string,
  tables: readonly BinaryTable[],
): Map<number, BinaryTable[]> {
  const filters = Array.from({ length: MOST_FILTERS }, (_, i) => i + 1);
  const on = (name: string): number[] => filters.filter((n) => header.word(`DSTYP${n}`) === name);
  const isNamed = ({ name, header }: BinaryTable, wanted: string): boolean =>
    [name, header.word('HDUNAME'), name + header.word('EXTVER')].includes(wanted);
  const byChip = new Map<number, BinaryTable[]>();
  const [chipFilter] = on(chipName);
  for (let k = 1; k <= MOST_CHIPS && chipFilter; k++) {
    const prefix = k === 1 ? '' : k;
    const chip = /^(\d+)(?::\1)?$/.exec(header.word(`${prefix}DSVAL${chipFilter}`))?.[1];
    const names = on('TIME').map((n) =>
      (header.word(`${prefix}DSREF${n}`) || header.word(`DSREF${n}`)).replace(/^:/, ''),
    );
    const own = names.flatMap((name) => tables.find((table) => isNamed(table, name)) ?? []);
    if (chip && own.length > 0) byChip.set(Number(chip), own);
  }
  return byChip;
}

/** STDGTI04 and GTI4 are of chip 4, as is a table whose header says so under the name of the chip column. */
function chipOf({ name, header }: BinaryTable, chipName: string): number | undefined {
  const text = /^(?:STD)?GTI(\d\d?)$/.exec(name)?.[1] ?? header.word(chipName);
  return /^\d+$/.test(text) ? Number(text) : undefined;
}

/** For each chip, the tables that must all hold a time for it to be good. */
function chipTables(events: BinaryTable, chipName: string, tables: readonly BinaryTable[]): Map<number, BinaryTable[]> {
  const shared = tables.filter((table) => /^(STD)?GTI$/.test(table.name) && chipOf(table, chipName) === undefined);
  const byName = tables.flatMap((table): [number, BinaryTable[]][] => {
    const chip = chipOf(table, chipName);
    return chip === undefined ? [] : [[chip, [table, ...shared.slice(0, 1)]]];
  });
  return new Map([...byName.reverse(), ...chipTablesBySubspace(events.header, chipName, tables)]);
}

class GoodTimeReader {
  readonly warnings = new Set<string>();

  constructor(
    private readonly source: ByteSource,
    private readonly parents: readonly Header[],
    private readonly epoch: Instant,
  ) {}

  async read(table: BinaryTable): Promise<Span[]> {
    const { header } = table;
    if (table.rows > MAX_GOOD_TIMES) header.refuse(`it has over ${MAX_GOOD_TIMES} rows`, 'split the file');
    const keywords = new TimeKeywords(header, ...this.parents);
    const zero = keywords.zero();
    const columns = ['START', 'STOP'].map((name) => table.column(name) ?? header.refuse(`it has no ${name} column`));
    const unitsS = columns.map((column, i) => this.unitS(column, columns[1 - i], keywords, header));
    const sinceEpochS = (value: number, i: number): number => {
      const seconds = zero.plus(value * unitsS[i]).secondsSince(this.epoch);
      return Math.abs(seconds) < MAX_SPAN_S
        ? seconds
        : header.refuse(`${value} is not a likely ${columns[i].name} time`);
    };
    const spans: Span[] = [];
    for await (const block of table.blocks(this.source)) {
      const [starts, stops] = columns.map((column) => block.numbers(column));
      starts.forEach((start, i) => spans.push({ startS: sinceEpochS(start, 0), endS: sinceEpochS(stops[i], 1) }));
    }
    return tidyGoodTimes(spans);
  }

  /** Tools that copy a header from a light curve leave its units behind, such as count/s. */
  private unitS(column: Column, other: Column, keywords: TimeKeywords, header: Header): number {
    const statedS = secondsIn(column.unit);
    if (statedS) return statedS;
    const unitS = secondsIn(other.unit) ?? keywords.unitS();
    const taken = `so it is taken to be in ${unitS === 1 ? 'seconds' : `units of ${unitS} s`}`;
    if (column.unit)
      this.warnings.add(
        `${header.place}: the unit of ${column.name}, ${quote(column.unit)}, is no unit of time, ${taken}`,
      );
    return unitS;
  }
}

/** Undefined if the file lists none. Times count from `epoch`. */
export async function readGoodTimes(
  source: ByteSource,
  fits: FitsFile,
  events: BinaryTable,
  epoch: Instant,
): Promise<ListedGoodTimes | undefined> {
  const tables = fits.tables.filter(isGoodTimeTable);
  const reader = new GoodTimeReader(source, [events.header, fits.primary], epoch);
  const column = events.column(...CHIP_COLUMNS);
  const byChip = new Map<number, Span[]>();
  for (const [chip, own] of column ? chipTables(events, column.name, tables) : []) {
    const lists: Span[][] = [];
    for (const table of own) lists.push(await reader.read(table));
    byChip.set(chip, lists.reduce(overlapOf));
  }
  if (column && byChip.size > 0) {
    const spans = tidyGoodTimes([...byChip.values()].flat());
    return { spans, chips: { column, spans: byChip }, warnings: [...reader.warnings] };
  }
  // Without a chip column, as in a file that was cut down, a time is good if it is so for any chip.
  const ofChips = tables.filter((table) => CHIP_COLUMNS.some((name) => chipOf(table, name) !== undefined));
  // Of the others the first applies; later ones record steps of the filtering.
  const plain = tables.find((table) => /^(STD)?GTI$/.test(table.name) && !ofChips.includes(table));
  const chosen = plain ? [plain] : ofChips.length > 0 ? ofChips : tables.slice(0, 1);
  const lists: Span[][] = [];
  for (const table of chosen) lists.push(await reader.read(table));
  return chosen.length > 0 ? { spans: tidyGoodTimes(lists.flat()), warnings: [...reader.warnings] } : undefined;
}

/** 1 for each event that came while its own chip was off. A chip with no table goes by the file's good times. */
export function flagChipOff(
  timesS: Float64Array,
  chips: Float64Array,
  spans: ReadonlyMap<number, readonly Span[]>,
): Uint8Array {
  return new Uint8Array(timesS.length).map((_, i) => {
    const own = spans.get(chips[i]);
    return own && !spanAt(own, timesS[i]) ? 1 : 0;
  });
}
