import { expect } from 'chai';
import { Random } from '#core/math/random.js';
import { cramerRaoBound } from '#core/pulsar/cramer-rao.js';
import { Profile, profileProblem } from '#core/pulsar/profile.js';

const gaussian = (phase, sigma) => ({ components: [{ phase, sigma, weight: 3 }], bins: [] });
const cosine = {
  components: [],
  bins: Array.from({ length: 64 }, (_, i) => 70 + 9 * Math.cos((Math.PI * (i + 0.5)) / 32)),
};

describe('a profile', () => {
  it('wraps a Gaussian round the cycle, with mean 1', () => {
    const profile = new Profile(gaussian(0.99, 0.02));
    const peak = 1 / (0.02 * Math.sqrt(2 * Math.PI));
    expect(profile.at(0.99)).to.be.closeTo(peak, 0.01);
    expect(profile.at(0.01)).to.be.closeTo(peak * Math.exp(-0.5), 0.01);
    expect(profile.at(-3.03)).to.be.closeTo(profile.at(0.01), 0.01);
    expect(profile.slopeAt(0.01)).to.be.closeTo((-peak * Math.exp(-0.5)) / 0.02, 0.5);
    expect(profile.at(-1e-20)).to.equal(profile.at(0));
  });

  it('takes bins at their centres, whatever their scale and baseline', () => {
    const profile = new Profile(cosine);
    for (const phase of [0, 0.1, 0.25, 0.5])
      expect(profile.at(phase)).to.be.closeTo(1 + Math.cos(2 * Math.PI * phase), 1e-4);
  });

  it('has the Fisher information of the closed forms', () => {
    expect(new Profile(gaussian(0, 0.02)).fisherPerS(5, 0) / (5 / 0.02 ** 2)).to.be.closeTo(1, 1e-3);
    // For λ = a + b·cos 2πφ, I = 4π²·(a − √(a² − b²)).
    expect(new Profile(cosine).fisherPerS(3, 2) / (4 * Math.PI ** 2)).to.be.closeTo(1, 1e-3);
  });

  it('draws phases in proportion to its height', () => {
    const [profile, random, counts] = [new Profile(cosine), new Random(1), new Array(50).fill(0)];
    for (let i = 0; i < 100_000; i++) counts[Math.floor(50 * profile.draw(random))]++;
    const expected = counts.map(
      (_, i) => 2000 * (1 + (Math.cos((Math.PI * (i + 0.5)) / 25) * Math.sin(Math.PI / 50) * 50) / Math.PI),
    );
    const chiSquared = counts.reduce((sum, count, i) => sum + (count - expected[i]) ** 2 / expected[i], 0);
    expect(chiSquared).to.be.below(86); // The 99.9% point for 49 degrees of freedom.
  });

  it('says what is wrong with a shape', () => {
    expect(profileProblem(cosine)).to.equal(undefined);
    expect(profileProblem({ components: [], bins: [] })).to.match(/either/);
    expect(profileProblem({ ...cosine, ...{ components: gaussian(0, 0.1).components } })).to.match(/either/);
    expect(profileProblem({ components: [], bins: [2, 2, 2, 2] })).to.match(/flat/);
    expect(profileProblem({ components: [], bins: [1, 2, NaN, 2] })).to.match(/not finite/);
    expect(() => new Profile(gaussian(0, 1e-9))).to.throw(RangeError, /sigma/);
  });
});

describe('the Cramér-Rao bound', () => {
  it('is (2/I)·[[2/T, −3/T²], [−3/T², 6/T³]] from the start of an unbroken exposure', () => {
    const { phaseVariance, covariance, frequencyVariance } = cramerRaoBound(2, [{ startS: 0, endS: 10 }], 0);
    expect(phaseVariance).to.be.closeTo(0.2, 1e-15);
    expect(covariance).to.be.closeTo(-0.03, 1e-15);
    expect(frequencyVariance).to.be.closeTo(0.006, 1e-15);
  });

  it('uses the true moments of a broken exposure', () => {
    const halves = [
      { startS: 0, endS: 10 },
      { startS: 90, endS: 100 },
    ];
    const bound = cramerRaoBound(1, halves, 50);
    expect(bound.phaseVariance).to.be.closeTo(1 / 20, 1e-15);
    expect(bound.covariance).to.be.closeTo(0, 1e-15);
    expect(1 / bound.frequencyVariance).to.be.closeTo((2 * (50 ** 3 - 40 ** 3)) / 3, 1e-9);
    expect(cramerRaoBound(1, [], 0).phaseVariance).to.equal(Infinity);
  });
});
