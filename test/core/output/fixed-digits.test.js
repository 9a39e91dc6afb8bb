import { expect } from 'chai';
import { Random } from '#core/math/random.js';
import { fixedDigits } from '#core/output/fixed-digits.js';

describe('fixed digits', () => {
  it('are those of toFixed, at any size and with a carry', () => {
    const random = new Random(1, 'digits');
    const drawn = Array.from({ length: 3000 }, () => random.normal() * 10 ** (24 * random.uniform() - 12));
    const edges = [
      0,
      -0,
      -1e-20,
      9.9999999999999,
      -99.9999999999999,
      999_999_998.99999,
      1e9,
      4.5e9,
      1e30,
      NaN,
      Infinity,
    ];
    for (const value of [...edges, ...drawn]) {
      const decimals = [1, 5, 6, 7, 11];
      const text = decimals.map((count) => ` ${value.toFixed(count)}`).join('');
      expect(
        fixedDigits(
          decimals.map(() => value),
          decimals,
        ),
      ).to.equal(text);
    }
  });
});
