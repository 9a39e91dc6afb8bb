import { CHEBYSHEV } from '../../support/predictors.js';

export { parse } from './polyco.js';

export const seeds = [
  Buffer.from(CHEBYSHEV),
  Buffer.from(CHEBYSHEV + CHEBYSHEV.replace('CONSTANT 0', 'CONSTANT -5e7')),
];
