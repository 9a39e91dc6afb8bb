import { expect } from 'chai';
import { Fourier } from '#core/math/fourier.js';
import { Random } from '#core/math/random.js';

describe('Fourier', () => {
  it('correlates as the plain sum does', () => {
    const random = new Random(1);
    const [a, b] = [0, 1].map(() => Float64Array.from({ length: 64 }, () => random.normal()));
    new Fourier(64).correlate(a, b).forEach((value, k) => {
      const plain = a.reduce((sum, entry, j) => sum + entry * b[(j + k) % 64], 0);
      expect(value).to.be.closeTo(plain, 1e-12);
    });
  });
});
