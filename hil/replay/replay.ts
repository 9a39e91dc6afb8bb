import { InputError } from '../../core/input/input-error.js';
import { aborted } from '../../proto/interrupt.js';
import type { Link } from '../../proto/links/link.js';
import { type Message, instantOf } from '../../proto/messages.js';
import { type RunOptions, type Summary, runScenario } from '../bench/run-scenario.js';
import { serveBoard } from '../launch/serve-board.js';
import { type Scenario, withSettings } from '../scenario/scenario.js';
import { Scorer } from '../score/scorer.js';
import { type Agreement, replayExactly } from './exact-replay.js';
import { type RecordingInput, refuseOverwrite } from './inputs.js';
import { type PrepareOptions, type Prepared, fliesTheSame, hasRecordedSettings, prepareReplay } from './prepare.js';
import { ReplayBoard } from './replay-board.js';

/** A free-running replay sends a batch this often by the wall clock, as a board would. */
const FREE_STEP_S = 0.02;
const FLAT_OUT_STEP_S = 1;

export interface ReplayOptions extends PrepareOptions, Omit<RunOptions, 'board'> {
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

export interface BroadcastOptions extends PrepareOptions, Pick<ReplayOptions, 'speed' | 'signal' | 'onWarning'> {
  /** Wait for a flight software at each tick. Otherwise the replay runs free, as hardware does. */
  readonly lockstep?: boolean;
}

async function flyExactly(scenario: Scenario, input: RecordingInput, options: ReplayOptions): Promise<ReplaySummary> {
  const { speed = 'max', signal, out, record, onWarning } = options;
  if (record) throw new InputError('--record', 'an exact replay would only copy the recording', 'add --reprocess');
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
    scorer.abandon();
    throw error;
  });
  const { events } = input.survey;
  return { ...scorer.finish(), replay: { events, eventsSent: events, agreement } };
}

export type ReplaySummary = Summary & { readonly replay: ReplayFigures };

async function flyAsBoard(prepared: Prepared, options: ReplayOptions): Promise<ReplaySummary> {
  const { scenario, verbatim, events } = prepared;
  if (verbatim && !fliesTheSame(scenario, verbatim)) {
    const cause = 'only its photons and pointing cross a link, so the estimates may differ from the recorded ones';
    options.onWarning?.(`the recorded run had other settings, commands, a restart or a free clock, and ${cause}`);
  }
  const feed = prepared.feed(scenario.tickS, true);
  const board = new ReplayBoard(feed, true);
  const summary = await runScenario(scenario, { ...options, board }).finally(() => board.close());
  const { received = 0, cut = 0 } = summary.intake ?? {};
  if (cut > received / 2) {
    options.onWarning?.(`${cut} of ${received} events lie outside the band from flight.minKev to flight.maxKev`);
  }
  return { ...summary, replay: { events, eventsSent: feed.eventsSent } };
}

/** Flies a recording, or event files, through the flight software, and scores the result. */
export async function replay(
  given: Scenario,
  paths: readonly string[],
  options: ReplayOptions = {},
): Promise<ReplaySummary> {
  const { seed, link = 'memory', record, onWarning } = options;
  const prepared = await prepareReplay(seed === undefined ? given : withSettings(given, { seed }), paths, options);
  if (record) refuseOverwrite(record, paths);
  prepared.warnings.forEach((warning) => onWarning?.(warning));
  const { scenario, verbatim } = prepared;
  return verbatim && link === 'memory' ? flyExactly(scenario, verbatim, options) : flyAsBoard(prepared, options);
}

/** Sends a recording, or event files, out on a link as a board would. The link is opened once the files are checked. */
export async function broadcast(
  scenario: Scenario,
  paths: readonly string[],
  open: () => Link,
  options: BroadcastOptions = {},
): Promise<ReplayFigures & { overruns: number; framesShed: number }> {
  const { lockstep = false, speed = lockstep ? 'max' : 1, signal } = options;
  const prepared = await prepareReplay(scenario, paths, options);
  prepared.warnings.forEach((warning) => options.onWarning?.(warning));
  const freeStepS = speed === 'max' ? FLAT_OUT_STEP_S : Math.min(FLAT_OUT_STEP_S, speed * FREE_STEP_S);
  const feed = prepared.feed(lockstep ? prepared.scenario.tickS : freeStepS, false);
  const board = new ReplayBoard(feed, lockstep);
  const link = open();
  try {
    const { overruns } = await serveBoard(board, link, { lockstep, speed, startS: prepared.startS, signal });
    await Promise.race([link.flushed(), aborted(signal)]);
    return { events: prepared.events, eventsSent: feed.eventsSent, overruns, framesShed: link.report().shed };
  } finally {
    await board.close();
    await link.close();
  }
}
