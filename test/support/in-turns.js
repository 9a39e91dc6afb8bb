import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

/** A run of Node.js that goes on only when it is told to, and counts only that time. */
class Pausable {
  seconds = 0;
  stdout = '';
  isOver = false;

  constructor(args) {
    this.args = args;
  }

  async runFor(turnMs) {
    const startMs = performance.now();
    if (this.child) this.child.kill('SIGCONT');
    else this.start();
    // Windows cannot pause a process, so there the first turn is the whole run.
    await Promise.race([this.ended, ...(process.platform === 'win32' ? [] : [sleep(turnMs)])]);
    if (!this.isOver) this.child.kill('SIGSTOP');
    this.seconds += (performance.now() - startMs) / 1000;
  }

  start() {
    this.child = spawn(process.execPath, this.args, { stdio: ['ignore', 'pipe', 'ignore'] });
    this.child.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.ended = once(this.child, 'close').then(() => (this.isOver = true));
  }
}

/**
 * Runs programs in short turns, each with the whole machine. A shared machine's speed drifts by a third within a
 * minute, and this way they all meet the same drift.
 * @param runs for each, Node's arguments and the length of its turn
 */
export async function inTurns(runs) {
  const all = runs.map(({ args }) => new Pausable(args));
  while (all.some(({ isOver }) => !isOver)) {
    for (const [i, run] of all.entries()) if (!run.isOver) await run.runFor(runs[i].turnMs);
  }
  const failed = all.find(({ child }) => child.exitCode !== 0);
  if (failed) throw new Error(`${failed.args.join(' ')} failed: ${failed.stdout}`);
  return all.map(({ seconds, stdout }) => ({ seconds, stdout }));
}
