import { InputError } from '../../core/input/input-error.js';
import { type BoardConfig, tickSOf } from './board-config.js';
import { type Header, headerOf } from './headers.js';
import type { Reading, Writer } from './reading.js';
import {
  type Place,
  type RecordLayout,
  type RecordSettings,
  type RecordType,
  putField,
  widthOf,
  writtenLayoutOf,
} from './record-layout.js';

const MOST_OVERFLOW_RECORDS = 1_000_000n;

/** Writes events as a board's binary records, with no waveforms. */
export class RecordWriter implements Writer {
  private readonly header?: Header;
  private readonly layout: RecordLayout;
  private readonly ticksPerUnit: bigint;
  private overflowUnits = 0n;

  constructor(
    private readonly config: BoardConfig,
    records: RecordSettings,
  ) {
    const written = writtenLayoutOf(config, records);
    this.header = headerOf(records);
    this.layout = this.header?.read(this.header.example, written)?.layout ?? written;
    this.ticksPerUnit = BigInt(Math.max(1, Math.round(this.layout.unitS / tickSOf(config))));
  }

  banner(): Uint8Array {
    this.overflowUnits = 0n;
    return this.header?.example ?? Buffer.alloc(0);
  }

  write(readings: readonly Reading[]): Uint8Array {
    return Buffer.concat(
      readings.flatMap((reading) => {
        const units = reading.tick / this.ticksPerUnit;
        return [...this.overflowsBefore(units), this.eventOf(reading, units - this.overflowUnits)];
      }),
    );
  }

  private blank(type?: RecordType): Buffer {
    const { bytes, marker, byteOrder } = this.layout;
    const record = Buffer.alloc(type?.bytes ?? bytes);
    if (marker) record.set(marker);
    for (const test of type?.when ?? []) putField(record, test, byteOrder, test.is[0]);
    return record;
  }

  private overflowsBefore(units: bigint): Buffer[] {
    const type = this.layout.types.find(({ means }) => means === 'overflow');
    if (!type?.units) return [];
    const mostEach = type.count ? (1n << BigInt(Math.min(32, widthOf(type.count)))) - 1n : 1n;
    let due = (units - this.overflowUnits) / BigInt(type.units);
    if (due / mostEach > MOST_OVERFLOW_RECORDS) {
      const problem = `one pause between events takes over ${MOST_OVERFLOW_RECORDS} overflow records`;
      throw new InputError(this.config.name, problem, 'check records.types and time.counterZero');
    }
    const records: Buffer[] = [];
    for (; due > 0n; due -= mostEach) {
      const [record, count] = [this.blank(type), due < mostEach ? due : mostEach];
      if (type.count) putField(record, type.count, this.layout.byteOrder, count);
      this.overflowUnits += count * BigInt(type.units);
      records.push(record);
    }
    return records;
  }

  private eventOf({ detector: input, channel, count: number }: Reading, units: bigint): Buffer {
    const { time, energy, detector, module, count, types, byteOrder } = this.layout;
    const record = this.blank(types.find(({ means }) => means === 'event'));
    const put = (place: Place | undefined, value: bigint | number): void =>
      place && putField(record, place, byteOrder, value);
    const inputsEach = this.config.module?.inputs ?? Infinity;
    put(time, units);
    put(count, number ?? 0);
    put(detector, input % inputsEach);
    put(module, Math.floor(input / inputsEach));
    if (!energy || !this.config.energy?.perDetector) put(energy, channel ?? 0);
    else put({ ...energy, offset: (energy.offset ?? 0) + input * energy.bytes }, channel || 1);
    return record;
  }
}
