import { TWO_PI } from '../constants.js';

interface Spectrum {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** The radix-2 fast Fourier transform for one length, which must be a power of two. */
export class Fourier {
  private readonly cos: Float64Array;
  private readonly sin: Float64Array;
  private readonly reversed: Uint32Array;
  private readonly work: Spectrum;

  constructor(private readonly length: number) {
    this.cos = Float64Array.from({ length: length / 2 }, (_, k) => Math.cos((TWO_PI * k) / length));
    this.sin = Float64Array.from({ length: length / 2 }, (_, k) => Math.sin((TWO_PI * k) / length));
    this.reversed = new Uint32Array(length);
    for (let k = 1; k < length; k++) this.reversed[k] = (this.reversed[k >> 1] >> 1) | ((k & 1) * (length >> 1));
    this.work = { re: new Float64Array(length), im: new Float64Array(length) };
  }

  /** out[k] = Σⱼ a[j]·b[(j + k) mod length]. */
  correlate(a: Float64Array, b: Float64Array): Float64Array {
    const { length, work } = this;
    const { re, im } = work;
    // One complex transform of a + ib carries both real ones: A = (Z + Z̄₋)/2 and B = (Z − Z̄₋)/2i.
    re.set(a);
    im.set(b);
    this.transform(work);
    for (let k = 0; k <= length / 2; k++) {
      const mirror = (length - k) % length;
      const aRe = re[k] + re[mirror];
      const aIm = im[k] - im[mirror];
      const bRe = im[k] + im[mirror];
      const bIm = re[mirror] - re[k];
      // The forward transform of A·B̄ is the inverse transform of Ā·B, as the result is real.
      re[k] = re[mirror] = (aRe * bRe + aIm * bIm) / (4 * length);
      im[k] = (aIm * bRe - aRe * bIm) / (4 * length);
      im[mirror] = -im[k];
    }
    this.transform(work);
    return re.slice();
  }

  private transform({ re, im }: Spectrum): void {
    const { length, cos, sin, reversed } = this;
    for (let k = 0; k < length; k++) {
      const other = reversed[k];
      if (other <= k) continue;
      const keptRe = re[k];
      const keptIm = im[k];
      re[k] = re[other];
      im[k] = im[other];
      re[other] = keptRe;
      im[other] = keptIm;
    }
    for (let half = 1; half < length; half *= 2) {
      const stride = length / (2 * half);
      for (let j = 0; j < half; j++) {
        const c = cos[j * stride];
        const s = sin[j * stride];
        for (let low = j; low < length; low += 2 * half) {
          const high = low + half;
          const turnedRe = re[high] * c + im[high] * s;
          const turnedIm = im[high] * c - re[high] * s;
          re[high] = re[low] - turnedRe;
          im[high] = im[low] - turnedIm;
          re[low] += turnedRe;
          im[low] += turnedIm;
        }
      }
    }
  }
}
