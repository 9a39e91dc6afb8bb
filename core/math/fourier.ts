import { TWO_PI } from '../constants.js';
import { zeros } from './zeros.js';

/** The harmonics of a real sequence, from 0 to half its length. */
export interface Spectrum {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

const LONGEST = 1024;
const MOST = LONGEST / 2;

// All lengths share these, since V8 reaches a module's constants in a third of the time that it takes for a field.
const cos = Float64Array.from({ length: MOST + 1 }, (_, k) => Math.cos((TWO_PI * k) / LONGEST));
const sin = Float64Array.from({ length: MOST + 1 }, (_, k) => Math.sin((TWO_PI * k) / LONGEST));
const reversed = new Int32Array(MOST);
for (let k = 1; k < MOST; k++) reversed[k] = (reversed[k >> 1] >> 1) | ((k & 1) * (MOST >> 1));
/** The complex sequence. */
const re = new Float64Array(MOST);
const im = new Float64Array(MOST);
/** The spectrum that is being worked on. */
const harmonicRe = new Float64Array(MOST + 1);
const harmonicIm = new Float64Array(MOST + 1);

/**
 * The fast Fourier transform of real sequences of one length: a power of two, up to 1024. The even and odd samples
 * ride as the two parts of one complex sequence of half the length (Sorensen and others 1987).
 */
export class Fourier {
  private readonly half: number;
  /** From one harmonic's angle to the next, in the tables. */
  private readonly skip: number;
  /** From an index reversed for the longest sequence to the same for this one. */
  private readonly shift: number;

  constructor(private readonly length: number) {
    if (length > LONGEST) throw new RangeError(`a transform has at most ${LONGEST} samples`);
    this.half = length / 2;
    this.skip = LONGEST / length;
    this.shift = Math.log2(this.skip);
  }

  /** Σⱼ samples[j]·exp(−2πi·jk/length) for each harmonic k. */
  spectrumOf(samples: Float64Array): Spectrum {
    this.findHarmonics(samples);
    return { re: harmonicRe.slice(0, this.half + 1), im: harmonicIm.slice(0, this.half + 1) };
  }

  /** out[k] = Σⱼ a[j]·b[(j + k) mod length], which is the inverse transform of Ā·B. */
  correlate(a: Float64Array, { re: bRe, im: bIm }: Spectrum): Float64Array {
    this.findHarmonics(a);
    for (let k = 0; k < bRe.length; k++) {
      const aRe = harmonicRe[k];
      harmonicRe[k] = aRe * bRe[k] + harmonicIm[k] * bIm[k];
      harmonicIm[k] = aRe * bIm[k] - harmonicIm[k] * bRe[k];
    }
    return this.samplesOfHarmonics();
  }

  private findHarmonics(samples: Float64Array): void {
    const { half, skip, shift } = this;
    for (let j = 0; j < half; j++) {
      const slot = reversed[j] >> shift;
      re[slot] = samples[2 * j];
      im[slot] = samples[2 * j + 1];
    }
    this.transform();
    // The even samples' transform is (Z + Z̄₋)/2, and the odd ones' is (Z − Z̄₋)/2i.
    for (let k = 0, angle = 0; k <= half; k++, angle += skip) {
      const own = k & (half - 1);
      const mirror = (half - k) & (half - 1);
      const oddRe = im[own] + im[mirror];
      const oddIm = re[mirror] - re[own];
      harmonicRe[k] = (re[own] + re[mirror] + oddRe * cos[angle] + oddIm * sin[angle]) / 2;
      harmonicIm[k] = (im[own] - im[mirror] + oddIm * cos[angle] - oddRe * sin[angle]) / 2;
    }
  }

  /** Undoes `findHarmonics`. Conjugating before and after turns the forward transform into the inverse. */
  private samplesOfHarmonics(): Float64Array {
    const { length, half, skip, shift } = this;
    for (let k = 0, angle = 0; k < half; k++, angle += skip) {
      const slot = reversed[k] >> shift;
      const oddRe = harmonicRe[k] - harmonicRe[half - k];
      const oddIm = harmonicIm[k] + harmonicIm[half - k];
      re[slot] = harmonicRe[k] + harmonicRe[half - k] - (oddRe * sin[angle] + oddIm * cos[angle]);
      im[slot] = harmonicIm[half - k] - harmonicIm[k] - (oddRe * cos[angle] - oddIm * sin[angle]);
    }
    this.transform();
    const samples = zeros(length);
    const scale = 1 / length;
    for (let j = 0; j < half; j++) {
      samples[2 * j] = re[j] * scale;
      samples[2 * j + 1] = -im[j] * scale;
    }
    return samples;
  }

  /**
   * Cooley and Tukey's butterflies, in place, on a sequence that is already in bit-reversed order. Two stages are
   * taken at once, which halves the trips to memory.
   */
  private transform(): void {
    const { half } = this;
    let span = 1;
    if (Math.log2(half) % 2 === 1) {
      for (let low = 0; low < half; low += 2) {
        const highRe = re[low + 1];
        const highIm = im[low + 1];
        re[low + 1] = re[low] - highRe;
        im[low + 1] = im[low] - highIm;
        re[low] += highRe;
        im[low] += highIm;
      }
      span = 2;
    }
    for (; span < half; span <<= 2) {
      const stride = (MOST / span) >> 1;
      for (let j = 0; j < span; j++) {
        const c1 = cos[j * stride];
        const s1 = sin[j * stride];
        const c2 = cos[2 * j * stride];
        const s2 = sin[2 * j * stride];
        const c3 = c1 * c2 - s1 * s2;
        const s3 = s1 * c2 + c1 * s2;
        for (let a = j; a < half; a = (a + (span << 2)) | 0) {
          const b = (a + span) | 0;
          const c = (b + span) | 0;
          const d = (c + span) | 0;
          const bRe = re[b] * c2 + im[b] * s2;
          const bIm = im[b] * c2 - re[b] * s2;
          const cRe = re[c] * c1 + im[c] * s1;
          const cIm = im[c] * c1 - re[c] * s1;
          const dRe = re[d] * c3 + im[d] * s3;
          const dIm = im[d] * c3 - re[d] * s3;
          const sumRe = re[a] + bRe;
          const sumIm = im[a] + bIm;
          const lessRe = re[a] - bRe;
          const lessIm = im[a] - bIm;
          re[a] = sumRe + (cRe + dRe);
          im[a] = sumIm + (cIm + dIm);
          re[b] = lessRe + (cIm - dIm);
          im[b] = lessIm - (cRe - dRe);
          re[c] = sumRe - (cRe + dRe);
          im[c] = sumIm - (cIm + dIm);
          re[d] = lessRe - (cIm - dIm);
          im[d] = lessIm + (cRe - dRe);
        }
      }
    }
  }
}
