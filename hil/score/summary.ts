import type { EventCode, IntakeCounters, LinkReport, Mode } from '../../proto/messages.js';
import type { ProcessFigures } from '../launch/fly-processes.js';

export const SUMMARY_VERSION = 1;

/** The size of one error over the last day, against the filter's own σ for it. */
export interface ErrorFigures {
  readonly mean: number;
  readonly rms: number;
  readonly max: number;
  readonly mean3Sigma: number;
  readonly shareWithin3Sigma: number;
}

export type Quantity = 'positionKm' | 'velocityKmS' | 'smaKm' | 'radialKm' | 'inTrackKm' | 'crossTrackKm';

/** What only the truth can tell. The last day is the whole run if that is shorter. */
export interface AccuracySummary {
  readonly lastDayMeanKm: number;
  /** Missing if the estimates, or the true orbit, stop before the end. */
  readonly finalErrorKm?: number;
  /** From when the error stays under 10 km; missing if it ends above. */
  readonly under10KmAfterS?: number;
  /** The thesis's test: a last-day mean above 10 km. It is also true if estimates of that day are missing. */
  readonly diverged: boolean;
  readonly lastDay: Record<Quantity, ErrorFigures>;
  /** The posterior Cramér-Rao bound on position for the schedule flown, and the RMS error over it. */
  readonly bound: { readonly lastDayRmsKm: number; readonly errorOverBound: number };
}

/** The whole minutes of the scenario for which the flight software gave no estimate. */
export interface MissingEstimates {
  readonly count: number;
  readonly inLastDay: boolean;
  /** From the last estimate to the scenario's end; 0 if they reach it. */
  readonly endsEarlyByS: number;
}

export interface ConsistencySummary {
  /** Normalised estimation error squared over the last day: 6 is honest. */
  readonly meanNees?: number;
  /** Normalised innovation squared of the accepted measurements: 1 is honest. */
  readonly meanNis?: number;
  /** The longest time for which a trusted estimate was off by more than both 10 km and its own 3σ. */
  readonly longestMisleadingS?: number;
}

export interface MeasurementCounts {
  readonly made: number;
  readonly accepted: number;
  readonly rejected: number;
  readonly rejectedShare: number;
  readonly exposureS: number;
}

export interface VisibilityFigures {
  readonly visibleShare: number;
  readonly meanUnbrokenVisibilityS: number;
  readonly visibilityPerOrbitS: number;
}

export interface Verdict {
  readonly name: string;
  readonly passed: boolean;
  readonly detail: string;
}

/** What `summary.json` holds. */
export interface Summary extends Partial<AccuracySummary> {
  readonly version: typeof SUMMARY_VERSION;
  readonly scenario: string;
  readonly epoch: string;
  readonly durationS: number;
  /** By the flight software's own clock. */
  readonly flownS: number;
  /** Left out if none is. */
  readonly missingEstimates?: MissingEstimates;
  /** What was emulated with no error of its own. Left out of a replay. */
  readonly ideal?: { readonly sky: boolean; readonly clock: boolean; readonly background: boolean };
  readonly seed: number;
  readonly link: string;
  readonly level: string;
  /** Flight software that flew in place of ours. It is free to ignore the scenario's `estimator` and `scheduler`. */
  readonly flight?: { readonly name: string; readonly command: string };
  readonly estimator: string;
  readonly scheduler: string;
  readonly consistency: ConsistencySummary;
  readonly measurements: MeasurementCounts;
  readonly pulsars: readonly ({ readonly name: string } & MeasurementCounts & VisibilityFigures)[];
  /** The last estimate. `sigmaKm` is the root sum of squares of the three axes. */
  readonly final?: { readonly state: readonly number[]; readonly sigmaKm: number; readonly trusted: boolean };
  readonly mode?: Mode;
  readonly slews?: number;
  /** How often the emulated detector's axis entered the Sun keep-out. */
  readonly sunEntries?: number;
  readonly intake?: IntakeCounters;
  readonly links: readonly LinkReport[];
  /** Missing for a run in memory. */
  readonly processes?: ProcessFigures;
  readonly events: Partial<Record<EventCode, number>>;
  readonly alarms: number;
  readonly warnings: readonly string[];
  readonly expectations: readonly Verdict[];
  /** Whether every expectation was met. */
  readonly passed: boolean;
}
