import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { Orbit } from '#core/orbit-files/orbit.js';
import { SampledTrajectory } from '#core/orbit/trajectory.js';
import { EPOCH, LOW, apartKm, twoBodyState } from '../../support/orbits.js';

function rowsEvery(stepS, fromS, toS, elements = LOW) {
  return Array.from({ length: (toS - fromS) / stepS + 1 }, (_, i) => {
    const state = twoBodyState(elements, fromS + i * stepS);
    return { tS: fromS + i * stepS, positionKm: state.subarray(0, 3), velocityKmS: state.subarray(3) };
  });
}

const orbitOf = (segments) =>
  new Orbit([{ trajectory: new SampledTrajectory('orbit.oem', EPOCH, segments), origin: 'earth', warnings: [] }]);
const sampled = (...segments) => orbitOf(segments.map((rows) => ({ rows })));

function worstErrorKm(trajectory) {
  let worstKm = 0;
  for (let tS = trajectory.startS; tS <= trajectory.endS; tS += 7) {
    worstKm = Math.max(worstKm, apartKm(trajectory.stateAt(tS), twoBodyState(LOW, tS)));
  }
  return worstKm;
}

describe('SampledTrajectory', () => {
  it('interpolates 240 s rows of a low orbit to 2 cm, with the velocity', () => {
    const trajectory = sampled(rowsEvery(240, 0, 4800));
    expect(worstErrorKm(trajectory)).to.be.below(2e-5);
    expect(apartKm(trajectory.stateAt(1000).subarray(3), twoBodyState(LOW, 1000).subarray(3))).to.be.below(1e-7);
  });

  it('works from positions alone', () => {
    const trajectory = sampled(rowsEvery(30, 0, 900).map(({ tS, positionKm }) => ({ tS, positionKm })));
    expect(worstErrorKm(trajectory)).to.be.below(1e-6);
    expect(apartKm(trajectory.stateAt(100).subarray(3), twoBodyState(LOW, 100).subarray(3))).to.be.below(1e-8);
  });

  it('takes repeated, overlapping and reversed rows', () => {
    const rows = [...rowsEvery(60, 0, 600), ...rowsEvery(60, 300, 1200), ...rowsEvery(60, 0, 1200).reverse()];
    expect(sampled(rows).stateAt(431)).to.deep.equal(sampled(rowsEvery(60, 0, 1200)).stateAt(431));
  });

  it('does not magnify rounding where the spacing changes', () => {
    const rows = [...rowsEvery(240, 0, 2400), ...rowsEvery(2, 2402, 2800), ...rowsEvery(240, 2800, 4000)];
    const rounded = rows.map((row) => ({ ...row, positionKm: row.positionKm.map((km) => Number(km.toFixed(3))) }));
    expect(worstErrorKm(sampled(rounded))).to.be.below(0.01);
  });

  it('keeps each side of a manoeuvre to itself', () => {
    const turned = { ...LOW, smaKm: 6778 * (0.999 / 0.99), ecc: 0.01 };
    const trajectory = sampled([...rowsEvery(60, -600, 0), ...rowsEvery(60, 0, 600, turned)]);
    expect(apartKm(trajectory.stateAt(-20), twoBodyState(LOW, -20))).to.be.below(1e-6);
    expect(apartKm(trajectory.stateAt(20), twoBodyState(turned, 20))).to.be.below(1e-6);
  });

  it('lets the later of two overlapping segments hold', () => {
    const higher = { ...LOW, smaKm: 6800 };
    const trajectory = sampled(rowsEvery(60, 0, 600), rowsEvery(60, 300, 900, higher));
    expect(apartKm(trajectory.stateAt(290), twoBodyState(LOW, 290))).to.be.below(1e-6);
    expect(apartKm(trajectory.stateAt(310), twoBodyState(higher, 310))).to.be.below(1e-6);
  });

  it('refuses a gap and both ends, but answers right up to them', () => {
    const trajectory = sampled([...rowsEvery(10, 0, 300), ...rowsEvery(10, 420, 600)]);
    expect(() => trajectory.stateAt(350)).to.throw(
      InputError,
      /orbit.oem: .*gap between the rows at 2017-02-25T00:05:00/,
    );
    expect(() => trajectory.stateAt(-1)).to.throw(InputError, 'the orbit starts at');
    expect(() => trajectory.stateAt(601)).to.throw(InputError, 'the orbit ends at 2017-02-25T00:10:00');
    for (const tS of [0, 299, 300, 420, 600])
      expect(apartKm(trajectory.stateAt(tS), twoBodyState(LOW, tS))).to.be.below(1e-6);
    expect(() => sampled(rowsEvery(60, 0, 300), rowsEvery(60, 360, 600)).stateAt(330)).to.throw(
      InputError,
      'two segments',
    );
  });

  it('gives only the rows themselves when they are too far apart for the orbit', () => {
    const trajectory = sampled(rowsEvery(3600, 0, 36_000));
    expect(trajectory.stateAt(7200)).to.deep.equal(twoBodyState(LOW, 7200));
    expect(trajectory.knownStateAt(5400)).to.equal(undefined);
  });
});
