import { type DoubleDouble, dd, ddAdd, ddDivide, ddMultiply } from '../../../core/math/double-double.js';
import type { Instant } from '../../../core/time/instant.js';
import type { ParFile } from '../par/par-file.js';

const MAX_ORDER = 30;

function readFromFrequency(par: ParFile): DoubleDouble[] {
  par.pass('P0');
  if (par.has('F1')) par.pass('P1');
  const derivatives = par.series('F', MAX_ORDER).map((value) => dd(value));
  derivatives[0] = par.precise('F0', [1e-5, 5000]);
  return derivatives;
}

/** F0 = 1/P0 and F1 = −P1/P0². */
function readFromPeriod(par: ParFile): DoubleDouble[] {
  const frequency = ddDivide(dd(1), par.precise('P0', [2e-4, 1e5]));
  const [, f1 = 0, ...higher] = par.series('F', MAX_ORDER);
  const p1 = par.rate('P1', 1e-15);
  return [frequency, ...[par.has('F1') ? f1 : -p1 * frequency.hi ** 2, ...higher].map((value) => dd(value))];
}

/** The pulsar's steady rotation. */
export class Spin {
  readonly epoch: Instant;
  readonly frequencyHz: number;
  /** Fₖ/(k + 1)!. */
  private readonly coefficients: DoubleDouble[];

  constructor(par: ParFile) {
    const derivatives = par.has('P0') && !par.has('F0') ? readFromPeriod(par) : readFromFrequency(par);
    let factorial = 1;
    this.coefficients = derivatives.map((derivative, k) => ddDivide(derivative, dd((factorial *= k + 1))));
    this.frequencyHz = derivatives[0].hi;
    this.epoch = par.epoch('PEPOCH');
  }

  /** F0·Δ + F1·Δ²/2 + F2·Δ³/6 + …, with Δ = time − PEPOCH. */
  cyclesAt(time: Instant): DoubleDouble {
    const elapsed = dd(time.seconds - this.epoch.seconds, time.fraction - this.epoch.fraction);
    return this.coefficients.reduceRight((sum, coefficient) => ddMultiply(ddAdd(sum, coefficient), elapsed), dd(0));
  }
}
