import { Instant } from './instant.js';
import { TT_MINUS_TAI_S } from './leap-seconds.js';

/** The nearest moment at which a second of UTC, TAI and GPS time begins: when a pulse per second fires. */
export function nearestWholeSecond(time: Instant): Instant {
  const fraction = TT_MINUS_TAI_S % 1;
  return Instant.fromTt(time.seconds + Math.round(time.fraction - fraction), fraction);
}
