import type { Message, Time } from '../../proto/messages.js';
import { MAX_TIME_S } from '../../proto/table-limits.js';

function isTime({ seconds, fraction }: Time): boolean {
  return Math.abs(seconds) < MAX_TIME_S && fraction >= 0 && fraction < 1;
}

function hasOnlyRealTimes(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return true;
  if (Array.isArray(value)) return typeof value[0] === 'number' || value.every(hasOnlyRealTimes);
  if ('fraction' in value) return isTime(value as Time);
  for (const key in value) if (!hasOnlyRealTimes((value as Record<string, unknown>)[key])) return false;
  return true;
}

/** A message can decode and still make no sense. One that got into the archive would spoil every later export. */
export function isPlausible(message: Message): boolean {
  if (message.type !== 'estimate') return hasOnlyRealTimes(message);
  const { time, state, covariance } = message;
  return isTime(time) && state.length === 6 && state.every(Number.isFinite) && covariance.length === 36;
}
