// Where the numbers lie in a binary record, and how they are read and written.
import type { BoardConfig, Field } from './board-config.js';

export type RecordSettings = NonNullable<BoardConfig['records']>;
export type RecordType = RecordSettings['types'][number];
export type Place = Pick<Field, 'offset' | 'bytes' | 'bits'>;
type ByteOrder = RecordSettings['byteOrder'];

/** From the board file, or from a header that describes the records after it. */
export interface RecordLayout extends Pick<RecordSettings, 'byteOrder' | 'marker' | 'types' | 'tail'> {
  readonly bytes: number;
  readonly time: Place;
  readonly unitS: number;
  readonly energy?: Place;
  readonly detector?: Place;
  readonly module?: Place;
  readonly count?: Place;
}

/** Node reads an integer of up to this many bytes as a number. */
const MOST_NUMBER_BYTES = 6;

export function writtenLayoutOf(config: BoardConfig, records: RecordSettings): RecordLayout {
  const { time, energy, detector, module, count } = config;
  return { ...records, bytes: records.bytes ?? 1, time, unitS: time.unitS, energy, detector, module, count };
}

export function widthOf({ bytes, bits }: Place): number {
  return bits ? bits[1] - bits[0] + 1 : 8 * bytes;
}

function narrowAt(bytes: Buffer, at: number, length: number, order: ByteOrder): number {
  return order === 'little' ? bytes.readUIntLE(at, length) : bytes.readUIntBE(at, length);
}

function wholeAt(bytes: Buffer, at: number, length: number, order: ByteOrder): bigint {
  if (length <= MOST_NUMBER_BYTES) return BigInt(narrowAt(bytes, at, length, order));
  if (length === 8) return order === 'little' ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at);
  const [lowAt, highAt] = order === 'little' ? [at, at + 4] : [at + length - 4, at];
  return (wholeAt(bytes, highAt, length - 4, order) << 32n) | wholeAt(bytes, lowAt, 4, order);
}

/** A field of the record that starts at `at`. */
export function bigintAt(bytes: Buffer, at: number, place: Place, order: ByteOrder): bigint {
  const whole = wholeAt(bytes, at + (place.offset ?? 0), place.bytes, order);
  return place.bits ? BigInt.asUintN(widthOf(place), whole >> BigInt(place.bits[0])) : whole;
}

/** The low 32 bits of such a field. */
export function wordAt(bytes: Buffer, at: number, place: Place, order: ByteOrder): number {
  if (place.bytes > 4) return Number(BigInt.asUintN(32, bigintAt(bytes, at, place, order)));
  const whole = narrowAt(bytes, at + (place.offset ?? 0), place.bytes, order);
  return place.bits ? (whole << (31 - place.bits[1])) >>> (32 - widthOf(place)) : whole;
}

/** Sets a field to as much of `value` as fits, and leaves the bits around it. */
export function putField(record: Buffer, place: Place, order: ByteOrder, value: bigint | number): void {
  const { offset = 0, bytes } = place;
  const lowest = BigInt(place.bits?.[0] ?? 0);
  const mask = ((1n << BigInt(widthOf(place))) - 1n) << lowest;
  let rest = (wholeAt(record, offset, bytes, order) & ~mask) | ((BigInt(value) << lowest) & mask);
  for (let i = 0; i < bytes; i++, rest >>= 8n) {
    record[offset + (order === 'little' ? i : bytes - 1 - i)] = Number(rest & 255n);
  }
}
