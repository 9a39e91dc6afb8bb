// What a scorer is told, gathered for the way to another thread. Objects are slow to copy there, so they go flattened
// into one array of numbers, with each text listed once.
import type { Message } from '../../proto/messages.js';
import type { ExposureReport } from '../board/exposure-log.js';

export type Item = Message | ExposureReport;

export interface Parcel {
  /** For each value, its kind and then what that kind needs. */
  readonly numbers: Float64Array;
  /** Keys, texts, and whatever else is no number, list or record. */
  readonly atoms: readonly unknown[];
}

const NUMBER = 0;
const ATOM = 1;
const LIST = 2;
const NUMBERS = 3;
const RECORD = 4;
/** In place of a record's next key. */
const END = -1;
/** Some hours of a run. */
const FULL = 2 ** 16;

/** Both threads see this memory, so it is neither copied on the way nor allocated again. */
function sharedNumbers(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT));
}

export class ParcelPacker {
  private numbers = sharedNumbers(FULL);
  private readonly lent: Float64Array[] = [];
  private readonly spare: Float64Array[] = [];
  private used = 0;
  private readonly atoms = new Map<unknown, number>();

  constructor(private readonly send: (parcel: Parcel) => void) {}

  /** How many parcels have been sent and not yet recycled. */
  get parcelsOut(): number {
    return this.lent.length;
  }

  add(item: Item): void {
    this.putValue(item);
    if (this.used > 0.9 * FULL) this.flush();
  }

  flush(): void {
    this.send({ numbers: this.numbers.subarray(0, this.used), atoms: [...this.atoms.keys()] });
    this.atoms.clear();
    this.lent.push(this.numbers);
    this.numbers = this.spare.pop() ?? sharedNumbers(FULL);
    this.used = 0;
  }

  /** Says that the oldest parcel still out has been unpacked. */
  recycle(): void {
    this.spare.push(...this.lent.splice(0, 1));
  }

  private putValue(value: unknown): void {
    if (typeof value === 'number') return this.put(NUMBER, value);
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value))
      return this.put(ATOM, this.placeOf(value));
    if (Array.isArray(value)) return this.putList(value);
    for (const key in value) {
      this.put(RECORD, this.placeOf(key));
      this.putValue((value as Record<string, unknown>)[key]);
    }
    this.put(RECORD, END);
  }

  private putList(values: readonly unknown[]): void {
    // A list holds one kind. Indexing lists of both kinds in one place would have V8 box all their numbers.
    if (typeof values.at(0) === 'number') return this.putNumbers(values as number[]);
    this.put(LIST, values.length);
    for (const value of values) this.putValue(value);
  }

  private putNumbers(values: readonly number[]): void {
    this.put(NUMBERS, values.length);
    this.reserve(values.length);
    const { numbers, used } = this;
    for (let i = 0; i < values.length; i++) numbers[used + i] = values[i];
    this.used += values.length;
  }

  private placeOf(atom: unknown): number {
    let place = this.atoms.get(atom);
    if (place === undefined) this.atoms.set(atom, (place = this.atoms.size));
    return place;
  }

  private put(kind: number, value: number): void {
    this.reserve(2);
    this.numbers[this.used++] = kind;
    this.numbers[this.used++] = value;
  }

  private reserve(more: number): void {
    if (this.used + more <= this.numbers.length) return;
    const larger = sharedNumbers(2 * (this.used + more));
    larger.set(this.numbers);
    this.numbers = larger;
  }
}

/** Hands over the items in the order that they were added. An instance of a class has become a plain record. */
export function unpack({ numbers, atoms }: Parcel, take: (item: Item) => void): void {
  let at = 0;
  const next = (): unknown => {
    const kind = numbers[at++];
    const value = numbers[at++];
    if (kind === NUMBER) return value;
    if (kind === ATOM) return atoms[value];
    if (kind === NUMBERS) {
      const list: number[] = [];
      while (list.length < value) list.push(numbers[at++]);
      return list;
    }
    if (kind === LIST) {
      const list: unknown[] = [];
      while (list.length < value) list.push(next());
      return list;
    }
    const record: Record<string, unknown> = {};
    for (let key = value; key !== END; key = numbers[(at += 2) - 1]) record[atoms[key] as string] = next();
    return record;
  };
  while (at < numbers.length) take(next() as Item);
}
