import { type BoardConfig, type Field, ticksPerUnitOf, wrapTicksOf } from './board-config.js';
import type { Reader, Reading, Writer } from './reading.js';

type RecordSettings = NonNullable<BoardConfig['records']>;

const NO_BYTES = Buffer.alloc(0);

/** Where a field's byte of this significance is, the least being 0. */
function placeOf({ offset = 0, bytes }: Field, significance: number, { byteOrder }: RecordSettings): number {
  return offset + (byteOrder === 'little' ? significance : bytes - 1 - significance);
}

/** Reads a board that sends binary records of one length. */
export class RecordReader implements Reader {
  received = 0;
  damaged = 0;
  private readonly ticksPerUnit: bigint;
  private readonly wrapTicks?: bigint;
  private unfinished = NO_BYTES;
  private searching = false;

  constructor(
    private readonly config: BoardConfig,
    private readonly records: RecordSettings,
  ) {
    this.ticksPerUnit = BigInt(ticksPerUnitOf(config));
    this.wrapTicks = wrapTicksOf(config);
  }

  push(chunk: Uint8Array): Reading[] {
    const { bytes: length, marker } = this.records;
    const bytes = Buffer.concat([this.unfinished, chunk]);
    const readings: Reading[] = [];
    let at = 0;
    while (at + length <= bytes.length) {
      const isInPlace = !marker || marker.every((byte, i) => bytes[at + i] === byte);
      if (isInPlace) this.readRecord(bytes, at, readings);
      else if (!this.searching) this.damaged++;
      this.searching = !isInPlace;
      at += isInPlace ? length : 1;
    }
    this.unfinished = Buffer.from(bytes.subarray(at));
    return readings;
  }

  interrupt(): void {
    this.unfinished = NO_BYTES;
  }

  private readRecord(bytes: Buffer, at: number, readings: Reading[]): void {
    const { time, energy, detectors, detector: detectorField, count: countField } = this.config;
    const units = (BigInt(this.word(bytes, at, time, 4)) << 32n) | BigInt(this.word(bytes, at, time));
    const tick = this.wrapTicks ? (units * this.ticksPerUnit) % this.wrapTicks : units * this.ticksPerUnit;
    const count = countField && this.word(bytes, at, countField);
    const detector = detectorField ? this.word(bytes, at, detectorField) : 0;
    if (detector >= detectors) return void this.damaged++;
    this.received++;
    if (!energy?.perDetector) {
      readings.push({ tick, detector, channel: energy && this.word(bytes, at, energy), count });
      return;
    }
    for (let input = 0; input < detectors; input++) {
      const channel = this.word(bytes, at + input * energy.bytes, energy);
      if (channel > 0) readings.push({ tick, detector: input, channel, count });
    }
  }

  /** Four bytes of a field, from the one of significance `from` up. */
  private word(bytes: Buffer, at: number, field: Field, from: number = 0): number {
    let value = 0;
    for (let i = Math.min(field.bytes, from + 4) - 1; i >= from; i--) {
      value = value * 256 + bytes[at + placeOf(field, i, this.records)];
    }
    return value;
  }
}

export class RecordWriter implements Writer {
  constructor(
    private readonly config: BoardConfig,
    private readonly records: RecordSettings,
  ) {}

  banner(): Uint8Array {
    return NO_BYTES;
  }

  write(readings: readonly Reading[]): Uint8Array {
    const { time, energy, detector, count } = this.config;
    const ticksPerUnit = BigInt(ticksPerUnitOf(this.config));
    const bytes = Buffer.alloc(readings.length * this.records.bytes);
    const put = (at: number, field: Field, value: bigint | number): void => {
      for (let i = 0, rest = BigInt(value); i < field.bytes; i++, rest >>= 8n) {
        bytes[at + placeOf(field, i, this.records)] = Number(rest & 255n);
      }
    };
    readings.forEach((reading, i) => {
      const at = i * this.records.bytes;
      bytes.set(this.records.marker ?? NO_BYTES, at);
      put(at, time, reading.tick / ticksPerUnit);
      if (count) put(at, count, reading.count ?? 0);
      if (detector) put(at, detector, reading.detector);
      if (energy?.perDetector) put(at + reading.detector * energy.bytes, energy, reading.channel || 1);
      else if (energy) put(at, energy, reading.channel ?? 0);
    });
    return bytes;
  }
}
