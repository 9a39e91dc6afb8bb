import type { CaseOutcome } from '../case.js';
import { ThreadPool } from '../thread-pool.js';
import { JOB_VERSION, type QueuedCase, type RedisOptions, connectRedis } from './connection.js';

export interface WorkerOptions extends RedisOptions {
  readonly threads: number;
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

/** Serves a queue of campaign cases. They fly in threads, which leaves this one free to renew their leases. */
export async function startWorker(options: WorkerOptions): Promise<CampaignWorker> {
  const { threads, leaseS, onNotice } = options;
  const { bullmq, connection } = await connectRedis(options, onNotice);
  const pool = new ThreadPool(threads);
  let flown = 0;

  async function fly({ data: job }: { data: QueuedCase }): Promise<CaseOutcome> {
    if (job.version !== JOB_VERSION)
      throw new Error(`a worker reads jobs of version ${JOB_VERSION} only; upgrade xnav-hil on it`);
    const name = `${JSON.stringify(job.scenario.name)}, seed ${job.seed}`;
    onNotice?.(`flying ${name}`);
    const outcome = await pool.run({ job });
    if (outcome.kind === 'flown') flown++;
    else onNotice?.(`${outcome.kind} ${name}: ${outcome.reason}`);
    return outcome;
  }

  const leaseMs = Math.round(leaseS * 1000);
  const worker = new bullmq.Worker(options.queue, fly, {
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
      // With Redis away, no case in hand could be handed in.
      await worker.close(connection.status !== 'ready');
      await pool.close();
      connection.disconnect();
      return flown;
    },
  };
}
