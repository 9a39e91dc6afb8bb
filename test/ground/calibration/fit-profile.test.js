import { expect } from 'chai';
import { Random } from '#core/math/random.js';
import { wrapCycles } from '#core/pulsar/phase.js';
import { Profile } from '#core/pulsar/profile.js';
import { fitProfile } from '#ground/calibration/fit-profile.js';
import { loadPulsar } from '#ground/timing/pulsar.js';

const BINS = 512;
const [TEMPLATE, OTHER] = ['B1821-24', 'J0218+4232'].map((name) => loadPulsar(name).profile);

function foldOf(shape, offset, pulsed, background, seed) {
  const [profile, random, counts] = [new Profile(shape), new Random(seed), new Float64Array(BINS)];
  for (let i = 0; i < pulsed; i++) counts[Math.floor(BINS * ((profile.draw(random) + offset) % 1))]++;
  for (let i = 0; i < background; i++) counts[Math.floor(BINS * random.uniform())]++;
  return counts;
}

describe('fitting a profile', () => {
  it('finds the offset of a template as well as the Cramér-Rao bound allows', () => {
    const variance = 1 / new Profile(TEMPLATE).fisherPerS(500, 2000);
    const squares = Array.from({ length: 60 }, (_, seed) => {
      const { offset } = fitProfile(foldOf(TEMPLATE, seed / 60, 500, 2000, seed), 'template', TEMPLATE);
      return wrapCycles(offset - seed / 60) ** 2 / variance;
    });
    expect(squares.reduce((sum, square) => sum + square) / 60).to.be.within(0.5, 1.66); // 99.9% of χ²₆₀/60.
  });

  it('keeps the template if it fits, and turns to Gaussians if it does not', () => {
    const counts = foldOf(TEMPLATE, 0.3, 5000, 20_000, 1);
    expect(fitProfile(counts, 'auto', TEMPLATE).method).to.equal('template');
    const { method, shape, pulsed, background } = fitProfile(counts, 'auto', OTHER);
    expect(method).to.equal('gaussians');
    expect([pulsed / 5000, background / 20_000].map((ratio) => Math.abs(ratio * BINS - 1) < 0.05)).to.deep.equal([
      true,
      true,
    ]);
    expect(shape.components).to.have.length(2);
    shape.components.forEach(({ phase, sigma }, k) => {
      expect(phase).to.be.closeTo(TEMPLATE.components[k].phase + 0.3, 0.003);
      expect(sigma).to.be.closeTo(TEMPLATE.components[k].sigma, 0.003);
    });
  });

  it('smooths bins, so that they claim no more timing information than there is', () => {
    const { shape, pulsed, background } = fitProfile(foldOf(OTHER, 0.3, 5000, 20_000, 2), 'bins');
    const claimed = new Profile(shape).fisherPerS(pulsed * BINS, background * BINS);
    expect(claimed / new Profile(OTHER).fisherPerS(5000, 20_000)).to.be.closeTo(1, 0.2);
  });

  it('copes with no background at all', () => {
    const { pulsed, background } = fitProfile(foldOf(TEMPLATE, 0, 300, 0, 3), 'gaussians');
    expect(pulsed * BINS).to.be.closeTo(300, 2);
    expect(background * BINS).to.be.below(2);
  });
});
