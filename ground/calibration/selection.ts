import type { EventChunk, EventFile, GoodTime } from '../../core/events/events.js';
import { InputError, quote } from '../../core/input/input-error.js';
import { samePulsar } from '../../core/pulsar/names.js';
import { spanAt } from '../../core/time/span.js';

/** Which of a file's events to use. By default, all. */
export interface Selection {
  readonly minKev?: number;
  readonly maxKev?: number;
  /** Ascending spans; events outside them, or outside their own chip's good times, are dropped. */
  readonly spans?: readonly GoodTime[];
}

/** The good times on this pulsar. Only a file of several targets is taken to say which is which. */
export function spansOnTarget(events: EventFile, pulsar: string): GoodTime[] {
  const targets = new Set(events.goodTimes.map(({ object }) => object));
  if (targets.size <= 1) return [...events.goodTimes];
  const spans = events.goodTimes.filter(({ object }) => object !== undefined && samePulsar(object, pulsar));
  if (spans.length > 0) return spans;
  const named = [...targets].filter((target) => target !== undefined).slice(0, 12);
  throw new InputError(events.name, `it has no time on ${quote(pulsar)}`, `use one of ${named.map(quote).join(', ')}`);
}

export function cutsEnergy({ minKev, maxKev }: Selection): boolean {
  return minKev !== undefined || maxKev !== undefined;
}

/** The indices within the chunk of the events to keep; undefined for all of them. */
export function select(
  { timesS, energiesKev, chipWasOff }: EventChunk,
  selection: Selection,
  place: string,
): Uint32Array | undefined {
  const { minKev = -Infinity, maxKev = Infinity, spans } = selection;
  const energies = cutsEnergy(selection) ? energiesKev : undefined;
  if (cutsEnergy(selection) && !energies) {
    throw new InputError(place, 'it gives no energies in keV', 'leave out --min-kev and --max-kev');
  }
  if (!energies && !spans) return undefined;
  const kept = new Uint32Array(timesS.length);
  let count = 0;
  for (let i = 0; i < timesS.length; i++) {
    const inBand = !energies || (energies[i] >= minKev && energies[i] <= maxKev);
    if (inBand && (!spans || (spanAt(spans, timesS[i]) && !chipWasOff?.[i]))) kept[count++] = i;
  }
  return kept.subarray(0, count);
}
