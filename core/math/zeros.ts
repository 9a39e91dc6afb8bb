/** Each array that is kept holds on to one slab, so a slab is small. */
const SLAB_LENGTH = 8192;
/** V8 keeps an array this short on its own heap, where it is cheap already. */
const ON_HEAP_LENGTH = 8;

let slab = new ArrayBuffer(0);
let used = SLAB_LENGTH;

/**
 * A new array of zeros, for inner loops. `new Float64Array` calls the system's allocator, under a lock that all threads
 * share, and costs more than most matrix products. This cuts arrays from a slab, and never hands out a piece twice.
 * The result's `buffer` is not its own.
 */
export function zeros(length: number): Float64Array {
  if (length <= ON_HEAP_LENGTH || length > SLAB_LENGTH / 4) return new Float64Array(length);
  if (used + length > SLAB_LENGTH) {
    slab = new ArrayBuffer(SLAB_LENGTH * Float64Array.BYTES_PER_ELEMENT);
    used = 0;
  }
  used += length;
  return new Float64Array(slab, (used - length) * Float64Array.BYTES_PER_ELEMENT, length);
}

export function copyOf(values: ArrayLike<number>): Float64Array {
  const copy = zeros(values.length);
  copy.set(values);
  return copy;
}
