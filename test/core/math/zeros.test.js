import { expect } from 'chai';
import { copyOf, zeros } from '#core/math/zeros.js';

describe('zeros', () => {
  it('gives arrays that start at zero and never overlap, across many slabs', () => {
    const lengths = Array.from({ length: 600 }, (_, i) => (i * 37) % 2200);
    const arrays = lengths.map((length, i) => {
      const array = zeros(length);
      expect([array.length, array.some((value) => value !== 0)]).to.deep.equal([length, false]);
      return array.fill(i + 1);
    });
    arrays.forEach((array, i) => expect(array.every((value) => value === i + 1)).to.equal(true));
  });

  it('copies, so that a change leaves the original alone', () => {
    const original = zeros(20).fill(3);
    const copy = copyOf(original);
    copy[0] = 4;
    expect([original[0], copy[0], copy[19]]).to.deep.equal([3, 4, 3]);
  });
});
