import { clamp } from '../../core/math/statistics.js';
import type { BoardConfig } from '../../proto/adapters/board-config.js';
import { openImpersonatingLink } from '../../proto/adapters/impersonator.js';
import { aborted } from '../../proto/interrupt.js';
import type { Link, LinkOptions } from '../../proto/links/link.js';
import { openLink } from '../../proto/links/open-link.js';
import type { LinkReport } from '../../proto/messages.js';
import { serveBoard } from '../launch/serve-board.js';
import { ReplayBoard } from './playback/replay-board.js';
import type { Prepared } from './prepare.js';
import type { ReplayFigures } from './replay.js';

/** A free-running replay sends a batch this often by the wall clock, as a board would. */
const BATCH_EVERY_S = 0.02;
const SHORTEST_STEP_S = 1e-3;
const LONGEST_STEP_S = 30;
const DOWN_CHECK_MS = 1000;

export interface BroadcastOptions extends LinkOptions {
  /** Speak this board's format in place of the protocol. It cannot keep lockstep. */
  readonly format?: BoardConfig;
  /** Wait for a flight software at each tick. Otherwise the replay runs free, as hardware does. */
  readonly lockstep?: boolean;
  /** `max` in lockstep, and otherwise 1, unless given. */
  readonly speed?: number | 'max';
  readonly signal?: AbortSignal;
}

export interface BroadcastResult {
  readonly replay: ReplayFigures;
  /** Steps that began after the next was already due. */
  readonly overruns: number;
  /** False if the link was down at the end, with frames still to send. */
  readonly drained: boolean;
  readonly link: LinkReport;
}

/** Whether all that was sent has left. A listener that has gone is not waited for, as a board would not wait. */
async function drain(link: Link, signal?: AbortSignal): Promise<boolean> {
  const stop = new AbortController();
  const watch = setInterval(() => link.report().up || stop.abort(), DOWN_CHECK_MS);
  await Promise.race([link.flushed(stop.signal), aborted(signal)]);
  clearInterval(watch);
  return !stop.signal.aborted;
}

/** Sends a replay out to an address as a board would. */
export async function broadcast(
  prepared: Prepared,
  address: string,
  options: BroadcastOptions,
): Promise<BroadcastResult> {
  const { format, lockstep = false, speed = lockstep ? 'max' : 1, signal } = options;
  const freeStepS = speed === 'max' ? 1 : clamp(speed * BATCH_EVERY_S, SHORTEST_STEP_S, LONGEST_STEP_S);
  const hasPulses = format?.gps !== undefined || format?.ppsDetector !== undefined;
  const link = format ? openImpersonatingLink(address, format, options) : openLink(address, 'board', options);
  const feed = prepared.feed(
    lockstep ? prepared.scenario.tickS : freeStepS,
    hasPulses ? 'outsideWithPulses' : 'outside',
  );
  const board = new ReplayBoard(feed, lockstep);
  try {
    const { overruns } = await serveBoard(board, link, { lockstep, speed, startS: prepared.startS, signal });
    const drained = await drain(link, signal);
    return {
      replay: { events: prepared.events, eventsSent: board.eventsSent },
      overruns,
      drained,
      link: link.report(),
    };
  } finally {
    await board.close();
    await link.close();
  }
}
