import { InputError } from '../../core/input/input-error.js';
import { type BoardConfig, tickSOf, wrapTicksOf } from './board-config.js';
import { type Header, headerOf } from './headers.js';
import type { Reader, ReaderNotes, Reading } from './reading.js';
import {
  type Place,
  type RecordLayout,
  type RecordSettings,
  type RecordType,
  bigintAt,
  widthOf,
  wordAt,
  writtenLayoutOf,
} from './record-layout.js';

const NO_BYTES = Buffer.alloc(0);
/** A longer tail is a garbled length, which would swallow all that follows. */
const MAX_TAIL_BYTES = 16 * 2 ** 20;
/** A header may give a unit that is no whole number of ticks. */
const TICK_PARTS = 1_000_000_000n;

type Found = (Reading | 'restart')[];

/** Reads a board that sends binary records. */
export class RecordReader implements Reader {
  received = 0;
  damaged = 0;
  missed = 0;
  private readonly header?: Header;
  private readonly written: RecordLayout;
  private readonly wrapTicks?: bigint;
  /** Undefined until the header has been read. */
  private layout?: RecordLayout;
  /** How many bytes tell a record's type. */
  private shortestBytes = 0;
  private ticksOf = (units: bigint): bigint => units;
  private overflowUnits = 0n;
  private unfinished = NO_BYTES;
  private tailBytesLeft = 0;
  private lastRecordBytes = 0;
  private recordsOwed = 0;
  private searching = false;
  private refusal?: InputError;

  constructor(
    private readonly config: BoardConfig,
    records: RecordSettings,
  ) {
    this.header = headerOf(records);
    this.written = writtenLayoutOf(config, records);
    this.wrapTicks = wrapTicksOf(config);
    if (!this.header) this.follow(this.written);
  }

  get notes(): ReaderNotes {
    const { refusal, header } = this;
    const recordsOwed = Math.max(0, this.recordsOwed);
    // With a marker in each record, a cut at either end does no harm.
    if (this.layout?.marker) return { recordsOwed };
    const spareBytes = this.tailBytesLeft > 0 ? this.lastRecordBytes - this.tailBytesLeft : this.unfinished.length;
    return { refusal, recordsOwed, ...(header?.startsAt ? { isCutShort: spareBytes > 0 } : { spareBytes }) };
  }

  push(chunk: Uint8Array): Found {
    if (this.refusal) return [];
    const bytes = Buffer.concat([this.unfinished, chunk]);
    const found: Found = [];
    let at = this.tailBytesLeft;
    while (at < bytes.length) {
      const length = this.layout ? this.readNext(this.layout, bytes, at, found) : this.readHeader(bytes.subarray(at));
      if (length === undefined) break;
      at += length;
      this.lastRecordBytes = length;
    }
    this.tailBytesLeft = Math.max(0, at - bytes.length);
    this.unfinished = Buffer.from(bytes.subarray(at));
    return found;
  }

  interrupt(): void {
    [this.unfinished, this.tailBytesLeft] = [NO_BYTES, 0];
    // A header that can be recognised is followed if it comes again, and one that cannot is due.
    if (this.refusal || (this.header && !this.header.startsAt)) this.layout = this.refusal = undefined;
  }

  private follow(layout: RecordLayout): void {
    this.layout = layout;
    this.overflowUnits = 0n;
    this.shortestBytes = Math.min(layout.bytes, ...layout.types.map(({ bytes }) => bytes ?? layout.bytes));
    const ticks = layout.unitS / tickSOf(this.config);
    const [whole, parts] = [BigInt(Math.round(ticks)), BigInt(Math.round(ticks * Number(TICK_PARTS)))];
    const isWhole = Math.abs(Number(whole) / ticks - 1) < 1e-7;
    this.ticksOf = isWhole ? (units) => units * whole : (units) => (units * parts) / TICK_PARTS;
  }

  /** Its length; undefined if it is not whole, or is refused. */
  private readHeader(bytes: Buffer): number | undefined {
    try {
      const read = this.header?.read(bytes, this.written);
      if (!read) return undefined;
      this.follow(read.layout);
      this.recordsOwed = read.records ?? 0;
      return read.bytes;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.refusal = error;
      this.damaged++;
      return undefined;
    }
  }

  /** How many bytes to move on; undefined if more must come first. */
  private readNext(layout: RecordLayout, bytes: Buffer, at: number, found: Found): number | undefined {
    const isHeader = this.header?.startsAt && !this.searching ? this.header.startsAt(bytes, at) : false;
    if (isHeader) {
      // Two files have been joined, or the board has begun again. Only a count of overflows is sure to restart.
      if (this.overflowUnits > 0n) found.push('restart');
      this.layout = undefined;
      return 0;
    }
    if (isHeader === undefined || at + this.shortestBytes > bytes.length) return undefined;
    const { marker, types, tail, byteOrder } = layout;
    if (marker && !marker.every((byte, i) => bytes[at + i] === byte)) return this.search();
    const type = types.find(({ when }) => when.every((test) => test.is.includes(wordAt(bytes, at, test, byteOrder))));
    const length = type?.bytes ?? layout.bytes;
    if (at + length > bytes.length) return undefined;
    const means = type?.means ?? (types.some((each) => each.means === 'event') ? 'damaged' : 'event');
    const tailBytes = tail && means === 'event' ? tail.itemBytes * wordAt(bytes, at, tail, byteOrder) : 0;
    if (tailBytes > MAX_TAIL_BYTES) return this.search();
    const isSound = means === 'event' ? this.readEvent(layout, bytes, at, found) : means !== 'damaged';
    // Nothing else in a damaged record is to be believed, and that includes its length.
    if (!isSound && tail) return this.search();
    if (type && means !== 'event') this.readSpecial(type, type.count ? wordAt(bytes, at, type.count, byteOrder) : 1);
    if (isSound) this.received++;
    else this.damaged++;
    this.recordsOwed--;
    this.searching = false;
    return length + tailBytes;
  }

  private search(): number {
    if (!this.searching) this.damaged++;
    this.searching = true;
    return 1;
  }

  private readSpecial({ means, units = 0 }: RecordType, count: number): void {
    if (means === 'missed') this.missed += count;
    if (means === 'overflow') this.overflowUnits += BigInt(units) * BigInt(count || 1);
  }

  /** False if it names an input that the board does not have. */
  private readEvent(layout: RecordLayout, bytes: Buffer, at: number, found: Found): boolean {
    const { time, energy, byteOrder } = layout;
    const { detectors, module } = this.config;
    const input = layout.detector ? this.inputOf(wordAt(bytes, at, layout.detector, byteOrder), layout.detector) : 0;
    const detector =
      input + (module && layout.module ? module.inputs * wordAt(bytes, at, layout.module, byteOrder) : 0);
    if (detector >= detectors || input >= (module?.inputs ?? detectors)) return false;
    const ticks = this.ticksOf(this.overflowUnits + bigintAt(bytes, at, time, byteOrder));
    const tick = this.wrapTicks ? ticks % this.wrapTicks : ticks;
    const count = layout.count && wordAt(bytes, at, layout.count, byteOrder);
    if (!energy || !this.config.energy?.perDetector) {
      found.push({ tick, detector, channel: energy && wordAt(bytes, at, energy, byteOrder), count });
      return true;
    }
    for (let each = 0; each < detectors; each++) {
      const channel = wordAt(bytes, at + each * energy.bytes, energy, byteOrder);
      if (channel > 0) found.push({ tick, detector: each, channel, count });
    }
    return true;
  }

  private inputOf(word: number, place: Place): number {
    const negativeFrom = this.config.detector?.negativeFrom;
    if (negativeFrom === undefined) return word;
    const range = 2 ** Math.min(32, widthOf(place));
    return word < range / 2 ? word : negativeFrom + range - word;
  }
}
