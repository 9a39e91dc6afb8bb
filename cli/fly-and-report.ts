import { keepHeapEasy } from '../core/steady-heap.js';
import { formatDuration } from '../ground/pages/format.js';
import type { RunOptions } from '../hil/run-scenario.js';
import type { Scenario } from '../hil/scenario/scenario.js';
import { isWorthAThread } from '../hil/score/scoring-thread.js';
import type { Summary } from '../hil/score/summary.js';
import { knownTrueState } from '../hil/world/truth.js';
import { aborted, untilInterrupted } from '../proto/interrupt.js';
import { guestChoiceOf } from './flight-flags.js';
import { credentialsOf } from './link-flags.js';
import { startProgress } from './progress.js';
import { type RunFlags, WATCHING_SPEED, checkRunFlags, outFolderOf } from './run-flags.js';
import { printSummary } from './run-summary.js';

/** In memory the only sign of life is each minute's estimate, so a slow run's data goes stale later. */
const STALE_MISSION_S = 150;
const LEAST_STALE_S = 15;
/** A quick run gives thousands of estimates a second, and no eye could follow them. */
const PROGRESS_EVERY_MS = 50;

function announceConsole(url?: string): void {
  if (url) console.error(`console: ${url}`);
}

/** In memory, this process holds the ground station, so it serves the console too. */
async function consoleInMemory(
  scenario: Scenario,
  speed: number | 'max' = 'max',
): Promise<Required<Pick<RunOptions, 'onStation'>> & { close(): Promise<void> }> {
  const { startConsole } = await import('../ground/console/server.js');
  let running: Awaited<ReturnType<typeof startConsole>> | undefined;
  return {
    async onStation(station) {
      await running?.close();
      running = await startConsole(station, {
        port: running ? Number(new URL(running.origin).port) : 0,
        token: running?.token,
        staleAfterS: speed === 'max' ? undefined : Math.max(LEAST_STALE_S, STALE_MISSION_S / speed),
        truth: (time) => knownTrueState(scenario, time.secondsSince(scenario.epoch)),
      });
      announceConsole(running.url);
    },
    close: async () => running?.close(),
  };
}

/** Flies with a progress bar, prints the summary, and sets the exit code to 1 if an expectation is not met. */
export async function flyAndReport(
  scenario: Scenario,
  flags: RunFlags,
  fly: (scenario: Scenario, options: RunOptions) => Promise<Summary>,
  { isEmulated = false } = {},
): Promise<void> {
  checkRunFlags(flags);
  const { link, broker, ports, record } = flags;
  const out = outFolderOf(scenario, flags);
  if (isEmulated && link === 'memory' && isWorthAThread(scenario, { out })) keepHeapEasy();
  const speed = flags.speed ?? (flags.console && scenario.clock === 'lockstep' ? WATCHING_SPEED : undefined);
  const guest = guestChoiceOf(flags);
  const served = flags.console && (link === 'memory' || guest) ? await consoleInMemory(scenario, speed) : undefined;
  // A script that reads the result must not be left waiting for a Ctrl-C.
  const staysOpen = flags.console && !flags.json;
  let close = served?.close;
  const progress = startProgress();
  let dueMs = 0;
  const options: RunOptions = {
    ...{ link, broker, ports, record, out, speed, console: flags.console, credentials: credentialsOf(flags) },
    ...guest,
    onStation: served?.onStation,
    onStarted: ({ consoleUrl }) => announceConsole(consoleUrl),
    onEnded: staysOpen ? (stop) => (close = stop) : undefined,
    onProgress(doneS, totalS) {
      if (performance.now() < dueMs && doneS < totalS) return;
      dueMs = performance.now() + PROGRESS_EVERY_MS;
      progress.update(doneS / totalS, `${formatDuration(doneS)} of ${formatDuration(totalS)}`);
    },
  };
  try {
    const summary = await untilInterrupted((signal) => fly(scenario, { ...options, signal })).finally(progress.stop);
    printSummary(flags, summary, out);
    if (!staysOpen) return;
    console.error('The console stays open until Ctrl-C.');
    await untilInterrupted(aborted);
  } finally {
    await close?.();
  }
}
