import { negativeLogOfRest } from './negative-log.js';

function mix(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/** A seeded generator: xoshiro128** (Blackman and Vigna 2018). */
export class Random {
  private a: number;
  private b: number;
  private c: number;
  private d: number;

  /** Each `stream` of one seed is independent, so that one consumer's draws never shift another's. */
  constructor(seed: number, stream: string = '') {
    const key = `${seed}:${stream}`;
    let a = 0x9e3779b9 | 0;
    let b = Math.imul(2, a);
    let c = Math.imul(3, a);
    let d = Math.imul(4, a);
    for (let i = 0; i < key.length; i++) {
      const code = key.charCodeAt(i);
      a = mix(a ^ code);
      b = mix(b ^ code);
      c = mix(c ^ code);
      d = mix(d ^ code);
    }
    this.a = a;
    this.b = b;
    this.c = c;
    this.d = d;
  }

  uint32(): number {
    return this.int32() >>> 0;
  }

  /** The same bits as `uint32`, in a number that V8 never has to allocate. */
  int32(): number {
    const { a, b } = this;
    const c = this.c ^ a;
    const d = this.d ^ b;
    this.a = a ^ d;
    this.b = b ^ c;
    this.c = c ^ (b << 9);
    this.d = (d << 11) | (d >>> 21);
    const times5 = Math.imul(b, 5);
    return Math.imul((times5 << 7) | (times5 >>> 25), 9);
  }

  /** Many of `uint32` at once, with the state held in registers. */
  fill(words: Uint32Array, first: number, end: number): void {
    let { a, b, c, d } = this;
    for (let i = first | 0; i < end; i++) {
      const times5 = Math.imul(b, 5);
      words[i] = Math.imul((times5 << 7) | (times5 >>> 25), 9);
      const shifted = b << 9;
      c ^= a;
      d ^= b;
      b ^= c;
      a ^= d;
      c ^= shifted;
      d = (d << 11) | (d >>> 21);
    }
    this.a = a;
    this.b = b;
    this.c = c;
    this.d = d;
  }

  /** Uniform in [0, 1), with 53 random bits. */
  uniform(): number {
    return ((this.int32() >>> 5) * 2 ** 26 + (this.int32() >>> 6)) * 2 ** -53;
  }

  /** Exponential with mean 1. */
  exponential(): number {
    return negativeLogOfRest(this.int32() >>> 5, this.int32() >>> 6);
  }

  /** Standard normal, by Box and Muller's method. */
  normal(): number {
    return Math.sqrt(2 * this.exponential()) * Math.cos(2 * Math.PI * this.uniform());
  }
}
