import { expect } from 'chai';
import { wrappedSigma } from '#core/pulsar/wrapped-normal.js';

/** By summing the normal density's images, where the source uses its Fourier series. */
function informationOf(sigma) {
  let sum = 0;
  for (let x = 0.0005; x < 1; x += 0.001) {
    let [density, slope] = [0, 0];
    for (let turn = -6; turn <= 6; turn++) {
      const image = Math.exp(-0.5 * ((x + turn) / sigma) ** 2) / (sigma * Math.sqrt(2 * Math.PI));
      density += image;
      slope += (image * (x + turn)) / sigma ** 2;
    }
    sum += (0.001 * slope ** 2) / density;
  }
  return sum;
}

describe('a wrapped normal error', () => {
  it("keeps a faint pulse's information, which one as wide as the bound would lose", () => {
    for (const bound of [0.05, 0.12, 0.2, 0.5, 1, 3, 30])
      expect(informationOf(wrappedSigma(bound)) * bound ** 2, `${bound}`).to.be.closeTo(1, 0.01);
    expect(informationOf(0.5) * 0.5 ** 2).to.be.below(0.002);
  });
});
