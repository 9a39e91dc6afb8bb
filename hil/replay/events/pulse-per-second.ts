import type { Instant } from '../../../core/time/instant.js';
import { nearestWholeSecond } from '../../../core/time/whole-second.js';
import type { MessageOf } from '../../../proto/messages.js';

/** The pulses from `fromS` up to `toS`, of a perfect counter that read 0 at the epoch. */
export function pulsesBetween(
  epoch: Instant,
  fromS: number,
  toS: number,
  tickAt: (tS: number) => bigint,
): MessageOf<'pulsePerSecond'>[] {
  const first = nearestWholeSecond(epoch);
  const firstS = first.secondsSince(epoch);
  const pulses: MessageOf<'pulsePerSecond'>[] = [];
  for (let n = Math.ceil(fromS - firstS); firstS + n < toS; n++) {
    pulses.push({ type: 'pulsePerSecond', tick: tickAt(firstS + n), time: { ...first.plus(n) } });
  }
  return pulses;
}
