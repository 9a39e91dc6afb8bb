import { existsSync, readdirSync } from 'node:fs';
import { z } from 'zod';
import { bundledPath } from '../../core/bundled.js';
import { InputError } from '../../core/input/input-error.js';
import { suggest } from '../../core/input/nearest.js';
import { textSetting, versionSetting } from '../../core/input/setting-types.js';
import { readSettings } from '../../core/input/yaml.js';
import { parseUtc } from '../../core/time/parse-time.js';

const MAX_COLUMNS = 256;
const MAX_RECORD_BYTES = 65_536;
const MAX_HEADER_BYTES = 2 ** 20;

const column = z.int().min(1).max(MAX_COLUMNS);
const bit = z.int().min(0).max(30);

const hexBytes = textSetting((text) => {
  const digits = text.replace(/\s/g, '');
  if (/^([0-9a-f]{2})+$/i.test(digits)) return Uint8Array.from(Buffer.from(digits, 'hex'));
  throw new InputError('', 'these are not bytes in hexadecimal', "write them in quotes, as in 'AA 55'");
});

const recordBit = z.int().min(0).max(63);
const recordBytes = z.int().min(1).max(MAX_RECORD_BYTES);

/** One value stands for a list of it. */
function oneOrMore<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  return z.preprocess((value) => (Array.isArray(value) ? value : [value]), z.array(item).min(1).max(256));
}

const place = {
  offset: z.int().min(0).optional().describe('In a record: which byte it starts at, counted from 0.'),
  bytes: z.int().min(1).max(8).default(4).describe('In a record: the width of the unsigned integer.'),
  bits: z.tuple([recordBit, recordBit]).optional().describe('In a record: its lowest and highest bit, counted from 0.'),
};

const field = {
  column: column.optional().describe('In a line: which column, counted from 1.'),
  heading: z.string().min(1).optional().describe("In a line: the column's name, if a line of names comes."),
  radix: z.literal([2, 8, 10, 16]).default(10).describe('In a line: the base of the number.'),
  ...place,
};

const linesSchema = z.strictObject({
  example: z.string().min(1).max(4096).describe('A typical line. The emulator copies its layout and unused columns.'),
  separator: z
    .enum(['blanks', 'tab', 'comma', 'semicolon', 'auto'])
    .default('blanks')
    .describe('What parts the columns. With a semicolon or tab, numbers may have decimal commas.'),
  minColumns: column.default(1).describe('A line with fewer is damaged.'),
  skip: z.array(z.string().min(1)).default(['#']).describe('Lines that start so are not events.'),
  banner: z.string().min(1).optional().describe('A line that starts so means that the board has restarted.'),
  header: z.boolean().default(false).describe('A line of column names, if one comes, replaces the column numbers.'),
  remarks: z.boolean().default(false).describe('The board also prints help and replies, which are not damage.'),
  stamped: z.boolean().default(false).describe("A logger's date and time may stand before the columns."),
  samples: z.boolean().default(false).describe('Any number of samples may follow the columns, and are not read.'),
});

const typeSchema = z.strictObject({
  when: oneOrMore(z.strictObject({ ...place, is: oneOrMore(z.int().min(0)) })).describe(
    'The fields that mark this type, each with the value or values that it `is`.',
  ),
  means: z.enum(['event', 'skip', 'overflow', 'missed', 'damaged']).describe('What such a record is.'),
  bytes: recordBytes.optional().describe("Its length, if that differs from an event's."),
  units: z.int().min(1).optional().describe('For an overflow: what it adds to all later times.'),
  count: z.strictObject(place).optional().describe('How many overflows, or missed events, it stands for.'),
});

const headerSchema = z.strictObject({
  bytes: z.int().min(1).max(MAX_HEADER_BYTES).describe('Its length.'),
  marker: hexBytes.optional().describe('Bytes that it must start with.'),
});

const recordsSchema = z.strictObject({
  header: z
    .union([z.enum(['compass', 'ptu']), headerSchema])
    .optional()
    .describe('What starts a file or connection: bytes to skip, or a header that lays out the records itself.'),
  bytes: recordBytes.optional().describe("The length of an event's record, without its tail."),
  byteOrder: z.enum(['little', 'big']).default('little').describe('Which end of a number comes first.'),
  marker: hexBytes.optional().describe('Bytes that start every record, by which a lost place is found again.'),
  types: z.array(typeSchema).max(32).default([]).describe('The kinds of record. The first that fits decides.'),
  tail: z
    .strictObject({ ...place, itemBytes: z.int().min(1).max(1024).default(1) })
    .optional()
    .describe("The field that counts the items after an event's record, such as samples, which are passed over."),
});

const timeSchema = z.strictObject({
  ...field,
  unitS: z.number().min(1e-15).max(1).default(1).describe('The length of one unit of the number.'),
  tickS: z.number().min(1e-12).max(1).optional().describe('The finest step kept, if the number has decimals.'),
  counterBits: z.int().min(8).max(64).optional().describe('The number wraps to 0 at 2 to this power.'),
  wrapsAt: z.int().min(2).optional().describe('Or: the number wraps to 0 at this value.'),
  counterZero: textSetting((text) => parseUtc(text, ''))
    .optional()
    .describe('The UTC time at which the number was 0, if that is fixed.'),
});

const energySchema = z.strictObject({
  ...field,
  inKev: z.boolean().default(false).describe('The number is an energy in keV, not a channel.'),
  kevPerChannel: z.number().min(0).default(0).describe('The energy scale. With 0 there is no energy cut.'),
  kevAtChannelZero: z.number().default(0).describe('The energy of channel 0.'),
  perDetector: z.boolean().default(false).describe('In a record: one such number for each detector; 0 is no event.'),
});

const detectorSchema = z.strictObject({
  ...field,
  names: z.array(z.string()).min(1).optional().describe('In a line: what is written for detector 0, 1 and so on.'),
  negativeFrom: z.int().min(0).optional().describe('In a record: the number has a sign, and -n is this input plus n.'),
});

const edgesSchema = z.strictObject({
  columns: z
    .array(column)
    .min(1)
    .max(64)
    .describe("Each detector's edge, in hexadecimal: ticks after the time column."),
  validBit: bit.describe('Set when there is an edge. The bits below it are the ticks.'),
  startBit: bit.describe("Set, in the first edge column, on an event's first line. Other lines are skipped."),
});

const gpsSchema = z.strictObject({
  counter: column.describe('What the time column read at the last pulse per second.'),
  clock: column.describe('The UTC time of that pulse, as HHMMSS.mmm.'),
  date: column.describe('Its date, as ddmmyy.'),
  status: column.describe('A when the receiver has a fix.'),
  delayMs: column.optional().describe('Milliseconds to add to the time before it is rounded to a second.'),
});

const uncheckedSchema = z.strictObject({
  version: versionSetting(),
  name: z.string().min(1).max(64).describe('What the board is called in events and reports.'),
  baud: z.int().min(50).max(1e8).default(115_200).describe('For a serial port whose address gives none.'),
  detectors: z.int().min(1).max(1024).default(1).describe('How many inputs it has.'),
  resolutionS: z.number().min(0).default(0).describe('The 1-sigma error of a time tag; 0 if no worse than the tick.'),
  reorderS: z.number().min(0).max(60).default(0.1).describe('How far out of order events may come.'),
  latencyS: z.number().min(0).max(600).default(1).describe('How long an event may take to reach the host.'),
  start: hexBytes.optional().describe('Bytes to send at each connection. Nothing else is ever sent.'),
  lines: linesSchema.optional().describe('For a board that prints a line for each event.'),
  records: recordsSchema.optional().describe('For a board that sends binary records.'),
  time: timeSchema.describe('The time tag.'),
  energy: energySchema.optional().describe('The pulse height or energy.'),
  detector: detectorSchema.optional().describe('Which input fired.'),
  module: z
    .strictObject({ ...field, inputs: z.int().min(1).max(1024) })
    .optional()
    .describe('Which of several modules it is on. Each has so many inputs, numbered on from those of the last.'),
  ignore: z.array(z.int().min(0)).max(1024).default([]).describe('Inputs that are not detectors, and are left out.'),
  ppsDetector: z.int().min(0).optional().describe('The input, counted from 0, that is wired to a pulse per second.'),
  count: z.strictObject(field).optional().describe('A running event number, by which lost events are counted.'),
  edges: edgesSchema.optional().describe('Fine times for each input, as QuarkNet gives. The earliest is the event.'),
  gps: gpsSchema.optional().describe('The last pulse per second, repeated in each line.'),
});

/** How to read a board that does not speak the protocol. */
export type BoardConfig = z.output<typeof uncheckedSchema>;
export type Field = NonNullable<BoardConfig['count']>;

export function tickSOf({ time }: BoardConfig): number {
  return time.tickS ?? time.unitS;
}

export function ticksPerUnitOf(config: BoardConfig): number {
  return Math.round(config.time.unitS / tickSOf(config));
}

/** The period of the time column in ticks; undefined if it never wraps. */
export function wrapTicksOf(config: BoardConfig): bigint | undefined {
  const { counterBits, wrapsAt } = config.time;
  const units = counterBits ? 1n << BigInt(counterBits) : wrapsAt && BigInt(wrapsAt);
  return units ? units * BigInt(ticksPerUnitOf(config)) : undefined;
}

type Problem = [path: string, message: string];

const FIELDS = ['time', 'energy', 'detector', 'module', 'count'] as const;

function* lineProblems(config: BoardConfig): Generator<Problem> {
  for (const name of config.lines ? FIELDS : []) {
    const given = config[name];
    if (given && given.column === undefined) yield [name, 'it has no place in the line; give its column'];
    if (given?.bits && !config.records) yield [`${name}.bits`, 'it is for records; remove it'];
  }
}

function* placeProblems(path: string, given: Pick<Field, keyof typeof place>, roomBytes: number): Generator<Problem> {
  const { offset, bytes, bits } = given;
  if (offset === undefined) yield [path, 'it has no place in the record; give its offset'];
  else if (offset + bytes > roomBytes) {
    yield [path, 'it runs past the end of the record; check offset, bytes and records.bytes'];
  }
  if (bits && (bits[0] > bits[1] || bits[1] >= 8 * bytes)) {
    yield [`${path}.bits`, `they must lie within its ${8 * bytes} bits; write [lowest, highest]`];
  }
}

function* recordProblems(config: BoardConfig, records: NonNullable<BoardConfig['records']>): Generator<Problem> {
  const { header, bytes, marker, types, tail } = records;
  if (typeof header === 'string') {
    if (bytes || marker || tail || types.length > 0 || config.count || config.energy?.perDetector) {
      yield [
        'records.header',
        'it lays out the records itself; remove bytes, marker, types, tail, count and perDetector',
      ];
    }
    return;
  }
  if (!bytes) return yield ['records', 'the length of a record is missing; give bytes'];
  if (header?.marker && header.marker.length > header.bytes)
    yield ['records.header', 'its marker is longer than it is; raise bytes'];
  for (const name of FIELDS) {
    const given = config[name];
    const others = name === 'energy' && config.energy?.perDetector ? config.detectors - 1 : 0;
    if (given) yield* placeProblems(name, given, bytes - others * given.bytes);
  }
  if (tail) yield* placeProblems('records.tail', tail, bytes);
  const shortestBytes = Math.min(bytes, ...types.map((type) => type.bytes ?? bytes));
  if (marker && marker.length > shortestBytes) yield ['records.marker', 'it is longer than a record; check bytes'];
  for (const [i, type] of types.entries()) {
    const path = `records.types.${i}`;
    for (const test of type.when) yield* placeProblems(`${path}.when`, test, shortestBytes);
    if (type.count) yield* placeProblems(`${path}.count`, type.count, type.bytes ?? bytes);
    if (type.means === 'event' && type.bytes) yield [path, "an event's length is records.bytes; remove bytes here"];
    if (type.means === 'overflow' && !type.units) yield [path, 'an overflow adds to the time; give units'];
    if (type.means === 'overflow' && wrapTicksOf(config))
      yield [path, 'overflows count the wraps; remove counterBits and wrapsAt'];
  }
}

function* problems(config: BoardConfig): Generator<Problem> {
  const { lines, records, time, energy, detector, edges, gps, detectors } = config;
  const header = records?.header;
  const isRecognisable = typeof header === 'string' || header?.marker !== undefined;
  if (lines ? records && !isRecognisable : !records) {
    yield ['lines', 'a board sends either lines or records; give one of the two keys, or a header to tell them by'];
  }
  yield* lineProblems(config);
  if (records) yield* recordProblems(config, records);
  if (!(Math.abs((ticksPerUnitOf(config) * tickSOf(config)) / time.unitS - 1) < 1e-9)) {
    yield ['time.tickS', 'unitS is not a whole number of ticks; choose a tick that divides it'];
  }
  if (tickSOf(config) < 1e-12) yield ['time.unitS', 'it is below a picosecond; give at least 1e-12'];
  if (time.counterBits && time.wrapsAt) yield ['time.wrapsAt', 'counterBits sets the wrap too; keep one'];
  if (Number(wrapTicksOf(config) ?? Infinity) * tickSOf(config) < 4 * config.reorderS) {
    yield ['reorderS', 'it is over a quarter of the wrap, so a late event looks like a wrap; lower it'];
  }
  if (energy?.inKev && energy.kevPerChannel === 0) yield ['energy', 'keV are kept as channels; give kevPerChannel'];
  if (records && (edges || gps || detector?.names || energy?.inKev)) {
    yield ['records', 'edges, gps, names and inKev are for lines; remove them'];
  }
  if ((config.ppsDetector ?? 0) >= detectors) yield ['ppsDetector', 'there is no such input; count from 0'];
  if (lines && energy?.perDetector) yield ['energy.perDetector', 'it is for records; remove it'];
  if (((detector?.names ?? edges?.columns)?.length ?? detectors) !== detectors) {
    yield ['detectors', 'it differs from the number of names or edge columns; make them agree'];
  }
}

export const boardConfigSchema = uncheckedSchema.superRefine((config, context) => {
  // These rules compute with the numbers, which must first be in range.
  if (context.issues.length > 0) return;
  for (const [path, message] of problems(config)) {
    const keys = path.split('.').map((key) => (/^\d/.test(key) ? Number(key) : key));
    context.addIssue({ code: 'custom', path: keys, message });
  }
});

export function bundledBoardNames(): string[] {
  return readdirSync(bundledPath('configs', 'boards')).map((file) => file.replace(/\.yaml$/, ''));
}

/** Reads a board file, or the bundled one of that name. */
export function loadBoardConfig(nameOrPath: string): BoardConfig {
  const names = bundledBoardNames();
  const bundled = names.find((name) => name === nameOrPath.toLowerCase());
  if (!bundled && !existsSync(nameOrPath)) {
    throw new InputError(nameOrPath, 'this is neither a file nor a bundled board', suggest(nameOrPath, names));
  }
  return readSettings(bundled ? bundledPath('configs', 'boards', `${bundled}.yaml`) : nameOrPath, boardConfigSchema);
}
