import { expect } from 'chai';
import { dd, ddMultiply, ddParse, ddSplit } from '#core/math/double-double.js';
import { multiply, sandwich, solveSymmetric } from '#core/math/matrix.js';
import { Random } from '#core/math/random.js';
import { mean, median } from '#core/math/statistics.js';

describe('double-double', () => {
  it('keeps the fraction of 600 billion turns', () => {
    const { whole, fraction } = ddSplit(ddMultiply(ddParse('6.419282301726891648D+02'), dd(1e9)));
    expect(whole).to.equal(641928230172);
    expect(fraction).to.be.closeTo(0.6891648, 1e-15);
  });

  it('refuses what is not a finite number', () => {
    for (const text of ['', '.', '1,5', 'nan', '1e999']) expect(ddParse(text)).to.equal(undefined);
  });
});

describe('matrices', () => {
  const p = [4, 1, 1, 3];

  it('solves a positive definite system, and no other', () => {
    const [x, y] = solveSymmetric(p, multiply(p, [2, -5], 2));
    expect(Math.hypot(x - 2, y + 5)).to.be.below(1e-14);
    expect(solveSymmetric([1, 2, 2, 1], [1, 1])).to.equal(undefined);
  });

  it('transforms a covariance', () => {
    expect([...sandwich([1, 2, 0, 1], p, 2)]).to.eql([20, 7, 7, 3]);
  });
});

describe('Random', () => {
  const draw = (random) => Array.from({ length: 20_000 }, () => random.normal());

  it('repeats for a seed, with independent standard normal streams', () => {
    const [a, b] = [draw(new Random(1, 'a')), draw(new Random(1, 'b'))];
    expect(draw(new Random(1, 'a'))).to.eql(a);
    expect(median(a)).to.be.closeTo(0, 0.04);
    expect(mean(a.map((x) => x * x))).to.be.closeTo(1, 0.04);
    expect(mean(a.map((x, i) => x * b[i]))).to.be.closeTo(0, 0.03);
  });
});
