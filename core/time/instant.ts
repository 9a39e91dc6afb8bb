import { DAY_S } from '../constants.js';
import { type DoubleDouble, dd, ddMultiply, ddSplit, ddSubtract } from '../math/double-double.js';

export const J2000_MJD = 51_544.5;

/**
 * A moment, as whole TT seconds since J2000 and a fraction in [0, 1).
 * One double would step by 0.12 µs, which is 36 m of light travel.
 */
export class Instant {
  private constructor(
    readonly seconds: number,
    readonly fraction: number,
  ) {}

  /** From TT seconds since J2000, in one part or as the sum of two. */
  static fromTt(seconds: number, moreSeconds: number = 0): Instant {
    // Most times come already split, and need none of the exact arithmetic.
    if (moreSeconds >= 0 && moreSeconds < 1 && Number.isInteger(seconds))
      return new Instant(seconds + 0, moreSeconds + 0);
    const { whole, fraction } = ddSplit(dd(seconds, moreSeconds));
    return new Instant(whole, fraction);
  }

  static fromTtMjd(mjd: DoubleDouble): Instant {
    const { hi, lo } = ddMultiply(ddSubtract(mjd, dd(J2000_MJD)), dd(DAY_S));
    return Instant.fromTt(hi, lo);
  }

  plus(seconds: number): Instant {
    const whole = Math.floor(seconds);
    return Instant.fromTt(this.seconds + whole, this.fraction + (seconds - whole));
  }

  secondsSince(earlier: Instant): number {
    return this.seconds - earlier.seconds + (this.fraction - earlier.fraction);
  }

  /** TT seconds since J2000 in one double: for slow things such as planets, never for pulse phase. */
  get roughTtS(): number {
    return this.seconds + this.fraction;
  }
}
