import { expect } from 'chai';
import { bracketEdge } from '#core/math/search.js';

describe('bracketEdge', () => {
  it('closes in on an edge from either side', () => {
    const rising = bracketEdge((x) => x * x < 2, 0, 10, 1e-3);
    expect(Math.SQRT2).to.be.within(rising.inside, rising.outside);
    expect(rising.outside - rising.inside).to.be.at.most(1e-3);
    const falling = bracketEdge((x) => x * x > 2, 10, 0, 1e-3);
    expect(Math.SQRT2).to.be.within(falling.outside, falling.inside);
  });

  it('stops at neighbouring doubles, however fine a width is asked for', () => {
    expect(bracketEdge((x) => x <= 1, 0, 3, 0)).to.deep.equal({ inside: 1, outside: 1 + Number.EPSILON });
  });
});
