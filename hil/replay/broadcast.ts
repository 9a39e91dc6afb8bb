import { aborted } from '../../proto/interrupt.js';
import type { Link } from '../../proto/links/link.js';
import type { LinkReport } from '../../proto/messages.js';
import { serveBoard } from '../launch/serve-board.js';
import type { Prepared } from './prepare.js';
import { ReplayBoard } from './replay-board.js';
import type { ReplayFigures } from './replay.js';

/** A free-running replay sends a batch this often by the wall clock, as a board would. */
const BATCH_EVERY_S = 0.02;
const SHORTEST_STEP_S = 1e-3;
const LONGEST_STEP_S = 30;

export interface BroadcastOptions {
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
  readonly link: LinkReport;
}

/** Sends a replay out on a link as a board would, and closes the link. */
export async function broadcast(prepared: Prepared, link: Link, options: BroadcastOptions): Promise<BroadcastResult> {
  const { lockstep = false, speed = lockstep ? 'max' : 1, signal } = options;
  const freeStepS = speed === 'max' ? 1 : Math.min(LONGEST_STEP_S, Math.max(SHORTEST_STEP_S, speed * BATCH_EVERY_S));
  const feed = prepared.feed(lockstep ? prepared.scenario.tickS : freeStepS, false);
  const board = new ReplayBoard(feed, lockstep);
  try {
    const { overruns } = await serveBoard(board, link, { lockstep, speed, startS: prepared.startS, signal });
    await Promise.race([link.flushed(), aborted(signal)]);
    return { replay: { events: prepared.events, eventsSent: feed.eventsSent }, overruns, link: link.report() };
  } finally {
    await board.close();
    await link.close();
  }
}
