import { expect } from 'chai';
import fc from 'fast-check';
import { SequenceCounter } from '#proto/sequence.js';

function count(sequences, counter = new SequenceCounter(), session = 1) {
  const taken = sequences.filter((sequence) => counter.accept({ source: 'board', session, sequence }));
  const { received, lost, repeated, reordered } = counter;
  return { taken, received, lost, repeated, reordered };
}

describe('sequence counting', () => {
  it('tells lost, repeated and late frames apart', () => {
    expect(count([0, 1, 4, 2, 2, 4, 5])).to.eql({
      taken: [0, 1, 4, 2, 5],
      received: 5,
      lost: 1,
      repeated: 2,
      reordered: 1,
    });
  });

  it('takes each frame once and accounts for all, in any order', () => {
    const property = fc.property(fc.array(fc.nat(200), { maxLength: 300 }), (middle) => {
      const { taken, received, lost } = count([0, ...middle, 201]);
      expect(taken).to.eql([...new Set([0, ...middle, 201])]);
      expect(received + lost).to.equal(202);
    });
    fc.assert(property, { seed: 1 });
  });

  it('counts across the wrap at 2^32', () => {
    expect(count([2 ** 32 - 2, 1, 2 ** 32 - 1])).to.include({ received: 3, lost: 1, reordered: 1 });
  });

  it('counts from the first frame heard, but from 0 after a restart of the sender', () => {
    const counter = new SequenceCounter();
    expect(count([500, 501], counter, 1).lost).to.equal(0);
    expect(count([3], counter, 2)).to.include({ received: 3, lost: 3 });
  });

  it('counts a huge gap without remembering it', () => {
    expect(count([0, 2e9, 5])).to.include({ lost: 2e9 - 1, repeated: 1 });
  });
});
