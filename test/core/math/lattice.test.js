import { expect } from 'chai';
import { Lattice } from '#core/math/lattice.js';
import { cholesky, multiply, solveSymmetric, transpose } from '#core/math/matrix.js';
import { Random } from '#core/math/random.js';

/** Wide along one slanted line and narrow across it, as the counts of pulses are. */
function needle(random) {
  const root = Float64Array.from({ length: 9 }, (_, k) => random.normal() * (k % 3 === 0 ? 2 : 0.15));
  return { mean: [0, 1, 2].map(() => 3 * random.normal()), covariance: multiply(root, transpose(root, 3), 3) };
}

function everyPoint({ mean, covariance }, reach) {
  const lower = cholesky(covariance, 3);
  const logPeak = -Math.log((2 * Math.PI) ** 1.5 * lower[0] * lower[4] * lower[8]);
  const inverse = [0, 1, 2].map((i) => solveSymmetric(covariance, [0, 0, 0].with(i, 1)));
  // Nine sigma on each axis holds every misfit under 40.
  const [xs, ys, zs] = mean.map((middle, i) => {
    const half = Math.ceil(9 * Math.sqrt(covariance[4 * i]));
    return Array.from({ length: 2 * half + 1 }, (_, k) => Math.round(middle) - half + k);
  });
  const points = [];
  for (const x of xs)
    for (const y of ys)
      for (const z of zs) {
        const apart = [x - mean[0], y - mean[1], z - mean[2]];
        let misfit = 0;
        for (let i = 0; i < 3; i++) for (let j = 0; j < 3; j++) misfit += (apart[i] * inverse[i][j] * apart[j]) / 2;
        if (misfit < 40) points.push({ at: [x, y, z], log: logPeak - misfit });
      }
  points.sort((a, b) => b.log - a.log);
  return points.filter(({ log }) => log >= points[0].log - reach);
}

describe('a lattice search', () => {
  it('finds the points and densities that trying every point finds', () => {
    const random = new Random(1);
    for (let round = 0; round < 6; round++) {
      const gaussian = needle(random);
      const lattice = new Lattice(gaussian.mean, cholesky(gaussian.covariance, 3));
      const [found, expected] = [lattice.likeliest(6, 1e5), everyPoint(gaussian, 6)];
      expect(found.length).to.equal(expected.length).and.be.above(0);
      expected.forEach(({ at, log }, i) => {
        expect(found[i].logDensity).to.be.closeTo(log, 1e-6);
        expect(found[i].values.map((value) => value + 0)).to.eql(
          [...multiply(lattice.combinations.flat(), at, 3)].map((value) => value + 0),
        );
      });
    }
  });

  it('counts the points of a wide Gaussian, and gives up listing them', () => {
    const lattice = new Lattice([0, 0], Float64Array.of(100, 0, 0, 10));
    expect(lattice.count).to.be.closeTo(2 * Math.PI * Math.E * 1000, 20);
    expect(lattice.likeliest(6, 1000)).to.equal(undefined);
  });
});
