// JPL's SPK kernels: Chebyshev segments in a DAF container (NAIF's "DAF Required Reading" and "SPK Required Reading").
// A binary PCK kernel is laid out in the same way, with three angles in place of a position.
import { InputError } from '../input/input-error.js';
import { chebyshevAt, chebyshevSlopeAt } from '../math/chebyshev.js';

/** Random access to a kernel, which may be far larger than memory. */
export interface ByteSource {
  readonly place: string;
  readonly size: number;
  read(offset: number, length: number): Buffer;
}

const BLOCK_BYTES = 1024;
const WORD_BYTES = 8;
const SUMMARY_BYTES = 40;
const SUMMARIES_IN_BLOCK = 25;
const J2000_FRAME = 1;
/** Coefficient sets in a record, by segment type: position, or position and velocity. */
const SETS_BY_TYPE: Partial<Record<number, number>> = { 2: 3, 3: 6 };

const MAX_SUMMARY_BLOCKS = 400;
const MAX_RECORD_WORDS = 1024;
const CACHED_RECORDS = 64;

class Daf {
  private readonly littleEndian: boolean;

  constructor(
    readonly source: ByteSource,
    private readonly kind: 'SPK' | 'PCK',
  ) {
    const header = source.size >= BLOCK_BYTES ? source.read(0, BLOCK_BYTES) : Buffer.alloc(BLOCK_BYTES);
    // Old kernels do not name their byte order, but a summary always has two doubles.
    this.littleEndian = header.readInt32LE(8) === 2;
    const isDaf = [`DAF/${kind} `, 'NAIF/DAF'].includes(header.toString('latin1', 0, 8));
    if (!isDaf || this.integers(8, 2).join() !== (kind === 'SPK' ? '2,6' : '2,5')) {
      throw new InputError(source.place, `this is not a binary ${kind} kernel`, 'give a JPL file such as de440s.bsp');
    }
  }

  /** Target, centre, frame, type, first word and last word. Angles have no centre. */
  descriptor(summaryByte: number): number[] {
    return this.kind === 'SPK'
      ? this.integers(summaryByte + 16, 6)
      : this.integers(summaryByte + 16, 5).toSpliced(1, 0, 0);
  }

  integers(offset: number, count: number): number[] {
    const view = this.view(offset, 4 * count);
    return Array.from({ length: count }, (_, i) => view.getInt32(4 * i, this.littleEndian));
  }

  doubles(offset: number, count: number): Float64Array {
    const view = this.view(offset, WORD_BYTES * count);
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = view.getFloat64(WORD_BYTES * i, this.littleEndian);
    if (!values.every(Number.isFinite)) throw this.damaged(`the numbers at byte ${offset} are not finite`);
    return values;
  }

  damaged(problem: string): InputError {
    return new InputError(this.source.place, `the kernel is damaged: ${problem}`, 'fetch it again, in binary mode');
  }

  private view(offset: number, length: number): DataView {
    if (!Number.isInteger(offset) || offset < 0 || offset + length > this.source.size) {
      throw this.damaged(`it refers to byte ${offset}, but has ${this.source.size} bytes`);
    }
    const bytes = this.source.read(offset, length);
    return new DataView(bytes.buffer, bytes.byteOffset, length);
  }
}

/** One body's motion about another, over a range of TDB seconds since J2000. Records are read when first needed. */
export class SpkSegment {
  readonly startS: number;
  readonly endS: number;
  readonly target: number;
  readonly centre: number;
  private readonly firstByte: number;
  private readonly firstRecordS: number;
  private readonly recordSpanS: number;
  private readonly recordWords: number;
  private readonly recordCount: number;
  private readonly terms: number;
  private readonly records = new Map<number, Float64Array>();

  constructor(
    private readonly daf: Daf,
    summaryByte: number,
    sets: number,
  ) {
    [this.startS, this.endS] = daf.doubles(summaryByte, 2);
    const [target, centre, , , firstWord, lastWord] = daf.descriptor(summaryByte);
    [this.target, this.centre, this.firstByte] = [target, centre, (firstWord - 1) * WORD_BYTES];
    const directory = daf.doubles((lastWord - 4) * WORD_BYTES, 4);
    [this.firstRecordS, this.recordSpanS, this.recordWords, this.recordCount] = directory;
    this.terms = (this.recordWords - 2) / sets;
    const fits = this.recordWords * this.recordCount + 4 === lastWord - firstWord + 1 && this.recordCount >= 1;
    const isSane = Number.isInteger(this.terms) && this.terms >= 1 && this.recordWords <= MAX_RECORD_WORDS;
    const isDated = this.recordSpanS > 0 && this.startS <= this.endS;
    if (!fits || !isSane || !isDated) throw daf.damaged(`the directory of body ${target} does not match its data`);
  }

  /** Adds `sign` times the position, and the velocity if `size` is 6, at wholeS + restS. */
  addTo(out: Float64Array, size: number, sign: number, wholeS: number, restS: number): void {
    const record = this.recordAt(wholeS + restS);
    const radiusS = record[1];
    const x = (wholeS - record[0] + restS) / radiusS;
    if (!(Math.abs(x) < 1.001)) throw this.daf.damaged(`a record of body ${this.target} has the wrong dates`);
    for (let axis = 0; axis < 3; axis++) {
      const first = 2 + axis * this.terms;
      out[axis] += sign * chebyshevAt(record, x, first, this.terms);
      if (size === 6) out[axis + 3] += (sign * chebyshevSlopeAt(record, x, first, this.terms)) / radiusS;
    }
  }

  private recordAt(tdbS: number): Float64Array {
    const index = Math.max(
      0,
      Math.min(this.recordCount - 1, Math.floor((tdbS - this.firstRecordS) / this.recordSpanS)),
    );
    let record = this.records.get(index);
    if (!record) {
      if (this.records.size >= CACHED_RECORDS) this.records.clear();
      record = this.daf.doubles(this.firstByte + index * this.recordWords * WORD_BYTES, this.recordWords);
      this.records.set(index, record);
    }
    return record;
  }
}

function readSegments(daf: Daf): SpkSegment[] {
  const segments: SpkSegment[] = [];
  let [block] = daf.integers(76, 1);
  for (let visited = 0; block !== 0; visited++) {
    if (visited === MAX_SUMMARY_BLOCKS) {
      throw daf.damaged(`its list of segments goes past the limit of ${MAX_SUMMARY_BLOCKS * SUMMARIES_IN_BLOCK}`);
    }
    const blockByte = (block - 1) * BLOCK_BYTES;
    const [next, , count] = daf.doubles(blockByte, 3);
    if (count > SUMMARIES_IN_BLOCK) throw daf.damaged(`block ${block} claims ${count} segments`);
    for (let i = 0; i < count; i++) {
      const summaryByte = blockByte + 3 * WORD_BYTES + i * SUMMARY_BYTES;
      const [, , frame, type] = daf.descriptor(summaryByte);
      const sets = SETS_BY_TYPE[type];
      if (sets && frame === J2000_FRAME) segments.push(new SpkSegment(daf, summaryByte, sets));
    }
    block = next;
  }
  return segments;
}

/** The kernel's Chebyshev segments (types 2 and 3) in the J2000 frame, in file order. Either byte order is read. */
export function readSpk(source: ByteSource): SpkSegment[] {
  return readSegments(new Daf(source, 'SPK'));
}

/** The same for a body's Euler angles, in radians. */
export function readPck(source: ByteSource): SpkSegment[] {
  return readSegments(new Daf(source, 'PCK'));
}
