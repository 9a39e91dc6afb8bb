import { expect } from 'chai';
import fc from 'fast-check';
import {
  chebyshevAt,
  chebyshevNodes,
  chebyshevSeries,
  chebyshevSlopeAt,
  chebyshevToPowers,
} from '#core/math/chebyshev.js';
import { polynomialAt, polynomialSlopeAt, taylorAt } from '#core/math/polynomial.js';

describe('polynomials', () => {
  it('follow a smooth function and its slope from its values at the nodes', () => {
    const series = chebyshevSeries(chebyshevNodes(16).map(Math.exp));
    expect(chebyshevAt(series, 0.3)).to.be.closeTo(Math.exp(0.3), 1e-14);
    expect(chebyshevSlopeAt(series, 0.3)).to.be.closeTo(Math.exp(0.3), 1e-12);
    expect(taylorAt(new Array(20).fill(1), 0.3)).to.be.closeTo(Math.exp(0.3), 1e-15);
  });

  it('keep their values from Chebyshev series to powers', () => {
    const unit = fc.double({ min: -1, max: 1, noNaN: true });
    const sameValues = (series, x) => {
      const powers = chebyshevToPowers(series, 50);
      expect(polynomialAt(powers, 50 * x)).to.be.closeTo(chebyshevAt(series, x), 1e-10);
      expect(50 * polynomialSlopeAt(powers, 50 * x)).to.be.closeTo(chebyshevSlopeAt(series, x), 1e-9);
    };
    fc.assert(fc.property(fc.array(unit, { minLength: 1, maxLength: 14 }), unit, sameValues), { seed: 1 });
  });
});
