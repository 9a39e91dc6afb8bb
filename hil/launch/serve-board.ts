import { setImmediate as yieldToEvents, setTimeout as sleep } from 'node:timers/promises';
import { clamp } from '../../core/math/statistics.js';
import type { Instant } from '../../core/time/instant.js';
import { fromUnixMs } from '../../core/time/utc.js';
import { aborted } from '../../proto/interrupt.js';
import type { Link } from '../../proto/links/link.js';
import { type Message, type ScenarioLabel, instantOf } from '../../proto/messages.js';
import type { Board, BoardReply } from '../board/board.js';

export interface ServeOptions {
  /** Wait for the flight software at each tick. Otherwise the board runs free, as hardware does. */
  readonly lockstep: boolean;
  /** Mission seconds for each second of wall time. A free board at `max` keeps to the pace of its link. */
  readonly speed: number | 'max';
  /** The length of a free board's batches, in mission time. */
  readonly tickS?: number;
  /** The mission time at which a free board starts. */
  readonly startS?: number;
  /** For a free board at speed 1: its epoch, if its time is to be this computer's UTC. */
  readonly utcEpoch?: Instant;
  /** Goes with each hello, for the flight software to compare with its own. */
  readonly scenario?: ScenarioLabel;
  readonly signal?: AbortSignal;
}

export interface BoardRun {
  /** Steps of a free board. */
  steps: number;
  /** Steps that began after the next was already due. The board catches up, and loses nothing. */
  overruns: number;
  /** Messages from the flight software that came faster than the board could take them. */
  shed: number;
}

const POLL_MS = 250;
/** A free board steps once a tick, but timers cannot do less than the first, and requests should not wait longer. */
const STEP_MS = { least: 5, most: 50 };
/** Keeps rounding from holding a tick back for a whole step. */
const SLACK_S = 1e-9;
const MAX_SPEED_STEP_S = 1;
const MAX_CATCH_UP_MS = 1000;
const MAX_INBOX = 1024;

/** The flight software's messages, for a loop that takes one at a time. */
class Inbox {
  readonly messages: Message[] = [];
  private wake?: () => void;

  add(message: Message): boolean {
    if (this.messages.length === MAX_INBOX) return false;
    this.messages.push(message);
    this.wake?.();
    return true;
  }

  /** Resolves at the next message, or after `waitMs`. */
  wait(waitMs: number): Promise<void> {
    return new Promise((resolve) => {
      // A message that came in while this process was busy is read before the wait is given up.
      const timer = setTimeout(() => setImmediate(resolve), waitMs);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}

class BoardServer {
  readonly inbox = new Inbox();
  readonly run: BoardRun = { steps: 0, overruns: 0, shed: 0 };
  private origin?: { wallMs: number; time: Instant };

  constructor(
    private readonly board: Board,
    private readonly link: Link,
    private readonly options: ServeOptions,
  ) {}

  async send(reply: BoardReply): Promise<void> {
    const { scenario } = this.options;
    for (const message of await reply)
      this.link.send(message.type === 'boardHello' ? { ...message, scenario } : message);
  }

  async runInLockstep(): Promise<void> {
    while (this.isRunning()) {
      if (this.inbox.messages.length === 0) await this.inbox.wait(POLL_MS);
      const message = this.inbox.messages.shift();
      if (message?.type === 'proceed') await this.keepToSpeed(instantOf(message.time));
      await this.send(message ? this.board.handle(message) : this.board.poll());
    }
  }

  async runFree(): Promise<void> {
    const { speed, startS = 0, tickS = Infinity, utcEpoch } = this.options;
    const stepMs = speed === 'max' ? 0 : clamp((1000 * tickS) / speed, STEP_MS.least, STEP_MS.most);
    const stepS = speed === 'max' ? MAX_SPEED_STEP_S : (speed * stepMs) / 1000;
    const behindS = utcEpoch ? fromUnixMs(Date.now()).secondsSince(utcEpoch) - startS : 0;
    const startMs = performance.now() - 1000 * behindS;
    let polledMs = startMs;
    while (this.isRunning()) {
      const step = ++this.run.steps;
      await (speed === 'max' ? this.keepToLink() : this.waitUntil(startMs + step * stepMs, stepMs));
      for (const message of this.inbox.messages.splice(0)) await this.send(this.board.handle(message));
      await this.send(this.board.advance(startS + step * stepS + SLACK_S));
      if (performance.now() - polledMs < POLL_MS) continue;
      polledMs = performance.now();
      await this.send(this.board.poll());
    }
  }

  private isRunning(): boolean {
    return !this.board.finished && !this.options.signal?.aborted;
  }

  private async keepToSpeed(time: Instant): Promise<void> {
    const { speed, signal } = this.options;
    if (speed === 'max') return;
    this.origin ??= { wallMs: performance.now(), time };
    const waitMs = this.origin.wallMs + (1000 * time.secondsSince(this.origin.time)) / speed - performance.now();
    // After an outage the run goes on at its speed, and does not race through the time that it has lost.
    if (waitMs < -MAX_CATCH_UP_MS) this.origin = undefined;
    if (waitMs >= 1) await sleep(waitMs, undefined, { signal }).catch(() => undefined);
  }

  private async waitUntil(dueMs: number, stepMs: number): Promise<void> {
    const waitMs = dueMs - performance.now();
    if (waitMs < -stepMs) this.run.overruns++;
    await (waitMs > 0 ? sleep(waitMs) : yieldToEvents());
  }

  private async keepToLink(): Promise<void> {
    await yieldToEvents();
    await this.link.flushed(this.options.signal);
  }
}

/** Joins a board to a link and the wall clock, until its stream is over or `signal` is aborted. */
export async function serveBoard(board: Board, link: Link, options: ServeOptions): Promise<BoardRun> {
  const server = new BoardServer(board, link, options);
  const subscription = link.messages$.subscribe((message) => server.inbox.add(message) || server.run.shed++);
  try {
    await Promise.race([link.opened(), aborted(options.signal)]);
    await server.send(board.start());
    await (options.lockstep ? server.runInLockstep() : server.runFree());
    return server.run;
  } finally {
    subscription.unsubscribe();
  }
}
