import { expect } from 'chai';
import { Fourier } from '#core/math/fourier.js';
import { Random } from '#core/math/random.js';

describe('Fourier', () => {
  for (const length of [64, 128, 1024]) {
    it(`correlates ${length} samples as the plain sum does`, () => {
      const random = new Random(1);
      const [a, b] = [0, 1].map(() => Float64Array.from({ length }, () => random.normal()));
      const fourier = new Fourier(length);
      fourier.correlate(a, fourier.spectrumOf(b)).forEach((value, k) => {
        const plain = a.reduce((sum, entry, j) => sum + entry * b[(j + k) % length], 0);
        expect(value).to.be.closeTo(plain, 1e-12);
      });
    });
  }

  it('puts a cosine and a sine in their own harmonics', () => {
    const wave = Float64Array.from(
      { length: 16 },
      (_, j) => Math.cos((Math.PI * j) / 4) + Math.sin((3 * Math.PI * j) / 8),
    );
    const { re, im } = new Fourier(16).spectrumOf(wave);
    re.forEach((value, k) => expect(value).to.be.closeTo(k === 2 ? 8 : 0, 1e-12));
    im.forEach((value, k) => expect(value).to.be.closeTo(k === 3 ? -8 : 0, 1e-12));
  });
});
