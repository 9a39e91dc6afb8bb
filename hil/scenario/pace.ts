// How finely a run is stepped, unless it says.
import { DAY_S } from '../../core/constants.js';
import { longestBatchTicks } from '../../proto/batch-packer.js';
import type { ScenarioSettings } from './schema.js';

const USUAL_TICK_S = { lockstep: 30, realtime: 0.05 };
const LONGEST_USUAL_TICK_S = 60;
/** Between the planets nothing turns or sets in an hour, so months of flight lose nothing by longer steps. */
export const LONG_CRUISE = { overS: 20 * DAY_S, tickS: 120, windowS: 1200 };

type Paced = Pick<ScenarioSettings, 'centre' | 'clock' | 'level' | 'detector'>;

export function isLongCruise({ centre, clock }: Paced, durationS: number): boolean {
  return centre === 'sun' && clock === 'lockstep' && durationS > LONG_CRUISE.overS;
}

/** Only samples may come in longer ticks, and only if each tick's fit in one batch. */
export function longestTickS({ level, detector }: Paced): number {
  const fits = longestBatchTicks(detector.counterBits) * detector.tickS > 1.01 * LONG_CRUISE.tickS;
  return level === 'measurement' && fits ? LONG_CRUISE.tickS : LONGEST_USUAL_TICK_S;
}

export function usualTickS(settings: Paced, durationS: number): number {
  const isCoarse = isLongCruise(settings, durationS) && longestTickS(settings) === LONG_CRUISE.tickS;
  return isCoarse ? LONG_CRUISE.tickS : USUAL_TICK_S[settings.clock];
}
