// The child's side of a launched process. Its settings and secrets come over IPC, never on its command line.
import { InputError, explainFileError, messageOf } from '../../core/input/input-error.js';
import { keepHeapSteady } from '../../core/steady-heap.js';
import type { Credentials } from '../../proto/links/link.js';

/** In the settings of every process that opens a link. */
export interface Wiring {
  readonly credentials: Credentials;
  readonly logFile: string;
}

export type ChildReport =
  | { readonly kind: 'alive'; readonly peakMb: number }
  | { readonly kind: 'ready' | 'note' | 'done'; readonly value: unknown }
  | { readonly kind: 'failed'; readonly message: string; readonly input?: [string, string, string] };

export interface Parent {
  /** The process is doing its job. */
  ready(value?: unknown): void;
  note(value: unknown): void;
  done(value?: unknown): void;
  /** Aborted when the parent says stop. If the parent is killed, the child exits at once. */
  readonly signal: AbortSignal;
}

export const ALIVE_MS = 1000;
export const STOP_GRACE_MS = 5000;

let peakMb = 0;

/** On stdout, which waits for a slow parent. IPC would queue here without bound, and lose that queue to a kill. */
function report(message: ChildReport, then?: () => void): void {
  process.stdout.write(`${JSON.stringify(message)}\n`, then);
}

function reportAlive(then?: () => void): void {
  // Not maxRSS: Linux carries that over from the parent at the fork.
  peakMb = Math.max(peakMb, process.memoryUsage.rss() / 1e6);
  report({ kind: 'alive', peakMb }, then);
}

function fail(thrown: unknown): void {
  const error = explainFileError(thrown);
  if (process.env.XNAV_DEBUG) console.error(error);
  const input = error instanceof InputError ? ([error.place, error.problem, error.cure] as const) : undefined;
  report({ kind: 'failed', message: messageOf(error), input: input && [...input] }, () => process.exit(1));
}

/** Runs `work` on the settings that the parent sends. It must return soon after `parent.signal` is aborted. */
export function runChild<Settings>(work: (settings: Settings, parent: Parent) => Promise<void>): void {
  if (!process.connected) process.exit(1);
  keepHeapSteady();
  const stopping = new AbortController();
  const stop = (): void => {
    stopping.abort();
    setTimeout(() => process.exit(1), STOP_GRACE_MS);
  };
  const parent: Parent = {
    ready: (value) => report({ kind: 'ready', value }),
    note: (value) => report({ kind: 'note', value }),
    done: (value) => report({ kind: 'done', value }),
    signal: stopping.signal,
  };
  // Ctrl-C reaches the whole process group. The parent answers it, and stops its children in order.
  process.on('SIGINT', () => undefined).on('SIGTERM', stop);
  process.on('uncaughtException', fail).on('disconnect', () => process.exit(1));
  process.stdout.on('error', () => process.exit(1));
  setInterval(reportAlive, ALIVE_MS);
  process.once('message', (settings: Settings) => {
    process.on('message', stop);
    work(settings, parent).then(() => reportAlive(() => process.exit()), fail);
  });
}
