import { type GuestChoice, checkGuest } from '../../guest/settings.js';
import type { CaseOutcome } from '../case.js';
import { guestFingerprint } from '../fingerprint.js';
import { ThreadPool } from '../thread-pool.js';
import { joinQueue } from './builds.js';
import { JOB_VERSION, type QueuedCase, type RedisOptions, connectRedis } from './connection.js';

export interface WorkerOptions extends RedisOptions {
  readonly threads: number;
  /** The only flight software, besides ours, that this worker will run. */
  readonly guest?: GuestChoice;
  /** A case whose worker has been silent for this long goes to another. */
  readonly leaseS: number;
  readonly onNotice?: (text: string) => void;
}

export interface CampaignWorker {
  /** Finishes the cases in hand, and resolves to the number flown in all. */
  close(): Promise<number>;
}

/** A case that has outlived this many workers is probably what killed them. */
const MOST_LOST_WORKERS = 5;

function refusalOf(job: QueuedCase, guest?: GuestChoice): CaseOutcome | undefined {
  if (job.guest === undefined || job.guest === (guest && guestFingerprint(guest.flight))) return undefined;
  const problem = guest
    ? "a worker's --flight, or a file that it names, differs"
    : 'a worker runs no command from a queue';
  return {
    kind: 'failed',
    reason: `${problem}: start each xnav worker with the campaign's --flight`,
    isBadInput: true,
  };
}

/** Serves a queue of campaign cases. They fly in threads, which leaves this one free to renew their leases. */
export async function startWorker(options: WorkerOptions): Promise<CampaignWorker> {
  const { threads, leaseS, guest, onNotice } = options;
  if (guest) checkGuest(guest);
  const { bullmq, connection } = await connectRedis(options, onNotice);
  const joined = await joinQueue({ bullmq, connection }, options.queue, 'worker', onNotice);
  const pool = new ThreadPool(threads, guest);
  let flown = 0;

  async function fly({ data: job }: { data: QueuedCase }): Promise<CaseOutcome> {
    if (job.version !== JOB_VERSION)
      throw new Error(`a worker reads jobs of version ${JOB_VERSION} only; upgrade xnav-hil on it`);
    const name = `${JSON.stringify(job.scenario.name)}, seed ${job.seed}`;
    onNotice?.(`flying ${name}`);
    const outcome = refusalOf(job, guest) ?? (await pool.run({ job }));
    if (outcome.kind === 'flown') flown++;
    else onNotice?.(`${outcome.kind} ${name}: ${outcome.reason}`);
    return outcome;
  }

  const leaseMs = Math.round(leaseS * 1000);
  const worker = new bullmq.Worker(joined.name, fly, {
    connection,
    concurrency: threads,
    lockDuration: leaseMs,
    stalledInterval: leaseMs,
    maxStalledCount: MOST_LOST_WORKERS,
  });
  worker.on('error', (error) => connection.status === 'ready' && onNotice?.(error.message));
  await worker.waitUntilReady();
  return {
    async close() {
      joined.close();
      // With Redis away, no case in hand could be handed in.
      await worker.close(connection.status !== 'ready');
      await pool.close();
      connection.disconnect();
      return flown;
    },
  };
}
