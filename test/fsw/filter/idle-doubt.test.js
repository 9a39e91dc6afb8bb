import { expect } from 'chai';
import { diagonal } from '#core/math/matrix.js';
import { Belief, FIXED_STATES } from '#fsw/filter/belief.js';
import { Hypotheses } from '#fsw/filter/hypotheses.js';

const OFFSET = FIXED_STATES;
const beliefWith = (offsetVariance) =>
  new Belief({
    mean: new Float64Array(FIXED_STATES + 1),
    covariance: diagonal([1, 1, 1, 1e-12, 1e-12, 1e-12, 0, 0, 0, 0, offsetVariance]),
  }).snapshot();

function leftAlone(probability, hours) {
  const hypotheses = new Hypotheses([
    { fault: { kind: 'none' }, probability: 1 - probability, belief: beliefWith(1e-6) },
    { fault: { kind: 'phaseJump', bias: OFFSET }, probability, belief: beliefWith(0.01), idleS: 0 },
  ]);
  for (let hour = 0; hour < hours; hour++) hypotheses.age(3600);
  return hypotheses;
}

describe('a doubt about a pulsar that is not looked at', () => {
  it('stands for some hours, and after a day widens that pulsar alone', () => {
    expect(leftAlone(0.2, 12).suspicious).to.equal(true);
    const { suspicious, consensus } = leftAlone(0.2, 25);
    expect(suspicious).to.equal(false);
    // A fifth of the jump's variance, and of 25 hours of its wander.
    expect(consensus.variance(OFFSET)).to.be.closeTo(0.2 * (0.01 + 25 * 0.02 ** 2), 1e-5);
    expect(consensus.variance(3)).to.be.closeTo(1e-12, 1e-15);
  });

  it('is kept if it is all but certain, so that it is named', () => {
    expect(leftAlone(0.99, 25).diagnosis).to.include({ cause: OFFSET });
  });
});
