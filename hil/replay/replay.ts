import { refuseOverwriting } from '../../core/output/overwriting.js';
import { type Message, instantOf } from '../../proto/messages.js';
import { type RunOptions, runScenario } from '../run-scenario.js';
import type { Scenario } from '../scenario/scenario.js';
import { Scorer } from '../score/scorer.js';
import type { Summary } from '../score/summary.js';
import type { RecordingInput } from './inputs.js';
import { ReplayBoard } from './playback/replay-board.js';
import { type PrepareOptions, type Prepared, fliesTheSame, hasRecordedSettings, prepareReplay } from './prepare.js';
import { type Agreement, replayExactly } from './recording/exact-replay.js';

/** Past this, the count rates are no longer those that a profile calibrated on all energies expects. */
const NOTABLE_CUT_SHARE = 0.1;

export interface ReplayOptions extends Omit<RunOptions, 'board' | 'seed'> {
  /** Hears what had to be assumed or left out, as soon as it is known. */
  readonly onWarning?: (warning: string) => void;
}

export interface ReplayFigures {
  /** In the files. */
  readonly events: number;
  /** The rest lie outside the run or the good times. */
  readonly eventsSent: number;
  /** For a recording that is replayed exactly. */
  readonly agreement?: Agreement;
}

export type ReplaySummary = Summary & { readonly replay: ReplayFigures };

async function flyExactly(scenario: Scenario, input: RecordingInput, options: ReplayOptions): Promise<ReplaySummary> {
  const { speed = 'max', signal, out, onWarning } = options;
  if (!hasRecordedSettings(scenario, input)) {
    onWarning?.("the recording's flight settings or start differ from the scenario's, and are used; see --reprocess");
  }
  const scorer = new Scorer(scenario, { link: 'memory', out, exposures: 'telemetry' });
  const onTelemetry = (message: Message): void => {
    scorer.add(message);
    options.onTelemetry?.(message);
    if (message.type !== 'estimate') return;
    options.onProgress?.(instantOf(message.time).secondsSince(scenario.epoch), input.survey.endS);
  };
  const agreement = await replayExactly(input.recording, { speed, signal, onTelemetry }).catch((error: unknown) => {
    scorer.close();
    throw error;
  });
  const { events } = input.survey;
  return { ...scorer.finish(), replay: { events, eventsSent: events, agreement } };
}

async function flyAsBoard(prepared: Prepared, options: ReplayOptions): Promise<ReplaySummary> {
  const { scenario, verbatim, events } = prepared;
  if (verbatim && options.flight === undefined && !fliesTheSame(scenario, verbatim)) {
    const cause = 'only its photons and pointing are flown here, so the estimates may differ from the recorded ones';
    options.onWarning?.(`the recorded run had other settings, commands, a restart or a free clock, and ${cause}`);
  }
  const feed = prepared.feed(scenario.tickS, 'bench');
  const board = new ReplayBoard(feed, true);
  const summary = await runScenario(scenario, { ...options, board }).finally(() => board.close());
  const { received = 0, cut = 0 } = summary.intake ?? {};
  if (cut > NOTABLE_CUT_SHARE * received) {
    options.onWarning?.(`${cut} of ${received} events lie outside the band from flight.minKev to flight.maxKev`);
  }
  return { ...summary, replay: { events, eventsSent: board.eventsSent } };
}

export async function flyReplay(prepared: Prepared, options: ReplayOptions): Promise<ReplaySummary> {
  const { scenario, verbatim, paths } = prepared;
  const { link = 'memory', record, onStation, flight } = options;
  refuseOverwriting([record], paths);
  // A console needs a live ground station, and a new recording needs a new run: an exact replay has neither.
  const isExact = verbatim && link === 'memory' && !record && !onStation && flight === undefined;
  return isExact ? flyExactly(scenario, verbatim, options) : flyAsBoard(prepared, options);
}

/** Flies a recording, or event files, through the flight software, and scores the result. */
export async function replay(
  scenario: Scenario,
  paths: readonly string[],
  options: PrepareOptions & ReplayOptions = {},
): Promise<ReplaySummary> {
  const prepared = await prepareReplay(scenario, paths, options);
  for (const warning of prepared.warnings) options.onWarning?.(warning);
  return flyReplay(prepared, options);
}

/** One line for people. */
export function describeReplay({ events, eventsSent, agreement }: ReplayFigures): string {
  const sent = `${eventsSent} of ${events} events replayed`;
  if (!agreement) return eventsSent < events ? `${sent}; the rest lie outside the run or the good times` : sent;
  const { compared, differing, firstDifference } = agreement;
  if (differing === 0) return `${sent}; all ${compared} outputs are the same as the recorded ones`;
  return `${sent}; ${differing} outputs differ from the recorded ones, the first being ${firstDifference}`;
}
