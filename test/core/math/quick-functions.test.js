import { expect } from 'chai';
import { negativeExp } from '#core/math/negative-exp.js';
import { negativeLogOfRest } from '#core/math/negative-log.js';
import { Random } from '#core/math/random.js';

describe('the quick logarithm and exponential', () => {
  it("agree with the library's to rounding, at every scale and at each cell's edges", () => {
    const random = new Random(1);
    let [logError, expError, least] = [0, 0, Infinity];
    for (let i = 0; i < 100_000; i++) {
      const top = i % 3 === 0 ? ((i & 511) << 18) | (i & 512 ? 2 ** 18 - 1 : 0) : random.uint32() >>> 5;
      const upper = 2 ** 27 - 1 - (top >>> (i % 28));
      const lower = [0, 2 ** 26 - 1, random.uint32() >>> 6][i % 5] ?? 1;
      const [log, exact] = [negativeLogOfRest(upper, lower), -Math.log(1 - (upper * 2 ** 26 + lower) / 2 ** 53)];
      logError = Math.max(logError, Math.abs(log - exact) / Math.max(1, exact));
      least = Math.min(least, log);
      const x = 50 * random.uniform();
      expError = Math.max(expError, Math.abs(negativeExp(x) / Math.exp(-x) - 1));
    }
    expect(logError).to.be.below(3 * Number.EPSILON);
    expect(expError).to.be.below(3 * Number.EPSILON);
    expect(least).to.be.at.least(0);
  });

  it('keep their end values', () => {
    expect(negativeLogOfRest(0, 0)).to.equal(0);
    expect([0, Infinity, NaN].map(negativeExp)).to.eql([1, 0, NaN]);
  });

  it('leave a seed the draws that release 0.1.0 gave it', () => {
    const random = new Random(7, 'light 30');
    expect([random.uint32(), random.uniform()]).to.eql([3661863396, 0.9023057919002438]);
    expect(random.exponential()).to.be.closeTo(2.61327982564829, 1e-15);
  });
});
