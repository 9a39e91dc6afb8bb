import { existsSync, readdirSync } from 'node:fs';
import { z } from 'zod';
import { bundledPath } from '../../core/bundled.js';
import { InputError } from '../../core/input/input-error.js';
import { suggest } from '../../core/input/nearest.js';
import { textSetting, versionSetting } from '../../core/input/setting-types.js';
import { readSettings } from '../../core/input/yaml.js';
import { parseUtc } from '../../core/time/parse-time.js';

const MAX_COLUMNS = 256;
const MAX_RECORD_BYTES = 1024;

const column = z.int().min(1).max(MAX_COLUMNS);
const bit = z.int().min(0).max(30);

const hexBytes = textSetting((text) => {
  const digits = text.replace(/\s/g, '');
  if (/^([0-9a-f]{2})+$/i.test(digits)) return Uint8Array.from(Buffer.from(digits, 'hex'));
  throw new InputError('', 'these are not bytes in hexadecimal', "write them in quotes, as in 'AA 55'");
});

const field = {
  column: column.optional().describe('In a line: which column, counted from 1.'),
  radix: z.literal([2, 8, 10, 16]).default(10).describe('In a line: the base of the number.'),
  offset: z.int().min(0).optional().describe('In a record: which byte it starts at, counted from 0.'),
  bytes: z.int().min(1).max(8).default(4).describe('In a record: the width of the unsigned integer.'),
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
});

const recordsSchema = z.strictObject({
  bytes: z.int().min(1).max(MAX_RECORD_BYTES).describe('The length of one record.'),
  byteOrder: z.enum(['little', 'big']).default('little').describe('Which end of a number comes first.'),
  marker: hexBytes.optional().describe('Bytes that start every record, by which a lost place is found again.'),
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
  records: recordsSchema.optional().describe('For a board that sends binary records of one length.'),
  time: timeSchema.describe('The time tag.'),
  energy: energySchema.optional().describe('The pulse height or energy.'),
  detector: detectorSchema.optional().describe('Which input fired.'),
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

function* fieldProblems(config: BoardConfig): Generator<Problem> {
  const { lines, records, energy } = config;
  for (const name of ['time', 'energy', 'detector', 'count'] as const) {
    const place = config[name];
    if (!place) continue;
    const bytes = place.bytes * (place === energy && energy.perDetector ? config.detectors : 1);
    if (lines && place.column === undefined) yield [name, 'it has no place in the line; give its column'];
    if (records && place.offset === undefined) yield [name, 'it has no place in the record; give its offset'];
    if (records && (place.offset ?? 0) + bytes > records.bytes) {
      yield [name, 'it runs past the end of the record; check offset, bytes and records.bytes'];
    }
  }
}

function* problems(config: BoardConfig): Generator<Problem> {
  const { lines, records, time, energy, detector, edges, gps, detectors } = config;
  if (!lines === !records) yield ['lines', 'a board sends either lines or records; give one of the two keys'];
  yield* fieldProblems(config);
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
  for (const [path, message] of problems(config)) context.addIssue({ code: 'custom', path: path.split('.'), message });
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
