import { TWO_PI } from '../constants.js';
import { zeros } from './zeros.js';

/** The harmonics of a real sequence, from 0 to half its length. */
export interface Spectrum {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/**
 * The fast Fourier transform of real sequences of one length, which must be a power of two. The even and odd samples
 * ride as the two parts of one complex sequence of half the length (Sorensen and others 1987).
 */
export class Fourier {
  private readonly half: number;
  /** Of 2πk/length. */
  private readonly cos: Float64Array;
  private readonly sin: Float64Array;
  private readonly reversed: Uint32Array;
  /** The complex sequence. */
  private readonly re: Float64Array;
  private readonly im: Float64Array;
  private readonly product: Spectrum;

  constructor(private readonly length: number) {
    const half = (this.half = length / 2);
    this.cos = Float64Array.from({ length: half + 1 }, (_, k) => Math.cos((TWO_PI * k) / length));
    this.sin = Float64Array.from({ length: half + 1 }, (_, k) => Math.sin((TWO_PI * k) / length));
    this.reversed = new Uint32Array(half);
    for (let k = 1; k < half; k++) this.reversed[k] = (this.reversed[k >> 1] >> 1) | ((k & 1) * (half >> 1));
    this.re = new Float64Array(half);
    this.im = new Float64Array(half);
    this.product = this.emptySpectrum();
  }

  /** Σⱼ samples[j]·exp(−2πi·jk/length) for each harmonic k. */
  spectrumOf(samples: Float64Array, out: Spectrum = this.emptySpectrum()): Spectrum {
    const { half, cos, sin, reversed, re, im } = this;
    for (let j = 0; j < half; j++) {
      re[reversed[j]] = samples[2 * j];
      im[reversed[j]] = samples[2 * j + 1];
    }
    this.transform();
    // The even samples' transform is (Z + Z̄₋)/2, and the odd ones' is (Z − Z̄₋)/2i.
    for (let k = 0; k <= half; k++) {
      const own = k & (half - 1);
      const mirror = (half - k) & (half - 1);
      const oddRe = im[own] + im[mirror];
      const oddIm = re[mirror] - re[own];
      out.re[k] = (re[own] + re[mirror] + oddRe * cos[k] + oddIm * sin[k]) / 2;
      out.im[k] = (im[own] - im[mirror] + oddIm * cos[k] - oddRe * sin[k]) / 2;
    }
    return out;
  }

  /** out[k] = Σⱼ a[j]·b[(j + k) mod length], which is the inverse transform of Ā·B. */
  correlate(a: Float64Array, b: Spectrum): Float64Array {
    const product = this.spectrumOf(a, this.product);
    const { re, im } = product;
    for (let k = 0; k < re.length; k++) {
      const aRe = re[k];
      re[k] = aRe * b.re[k] + im[k] * b.im[k];
      im[k] = aRe * b.im[k] - im[k] * b.re[k];
    }
    return this.samplesOf(product);
  }

  private emptySpectrum(): Spectrum {
    return { re: new Float64Array(this.half + 1), im: new Float64Array(this.half + 1) };
  }

  /** Undoes `spectrumOf`. Conjugating before and after turns the forward transform into the inverse. */
  private samplesOf(spectrum: Spectrum): Float64Array {
    const { length, half, cos, sin, reversed, re, im } = this;
    for (let k = 0; k < half; k++) {
      const oddRe = spectrum.re[k] - spectrum.re[half - k];
      const oddIm = spectrum.im[k] + spectrum.im[half - k];
      re[reversed[k]] = spectrum.re[k] + spectrum.re[half - k] - (oddRe * sin[k] + oddIm * cos[k]);
      im[reversed[k]] = spectrum.im[half - k] - spectrum.im[k] - (oddRe * cos[k] - oddIm * sin[k]);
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
    const { half, cos, sin, re, im } = this;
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
      const stride = (half / span) >> 1;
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
