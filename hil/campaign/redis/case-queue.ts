import { DAY_S } from '../../../core/constants.js';
import { messageOf } from '../../../core/input/input-error.js';
import { type CaseJob, type CaseOutcome, type CaseRunner, caseId } from '../case.js';
import { joinQueue } from './builds.js';
import { JOB_VERSION, type QueuedCase, type RedisOptions, connectRedis } from './connection.js';

/** Enough to keep a large cluster busy, and few enough to bound what a dead campaign leaves behind. */
const QUEUED_CASES = 1000;
/** How often a waiting case is offered again, in case Redis restarted and forgot it. */
const OFFER_AGAIN_MS = 10_000;
/** How long a result waits for a campaign that was killed. */
const UNCLAIMED = { age: 7 * DAY_S };

/**
 * Flies cases on whichever workers serve the queue. A job is named after the journal and the case, so a resumed
 * campaign collects what the workers finished in its absence, and queues nothing twice.
 */
export async function openCaseQueue(
  options: RedisOptions,
  journalId: string,
  onNotice?: (text: string) => void,
): Promise<CaseRunner> {
  const { bullmq, connection } = await connectRedis(options, onNotice);
  const joined = await joinQueue({ bullmq, connection }, options.queue, 'campaign', onNotice);
  const queue = new bullmq.Queue<QueuedCase, CaseOutcome>(joined.name, { connection });
  const events = new bullmq.QueueEvents(joined.name, { connection });
  // These repeat the connection's own errors, which it reports and recovers from.
  queue.on('error', () => undefined).setMaxListeners(0);
  events.on('error', () => undefined);
  if ((await queue.getWorkersCount()) === 0)
    onNotice?.('no worker of this build serves the queue yet; start one with xnav worker');

  async function outcomeOf(job: CaseJob, jobId: string): Promise<CaseOutcome> {
    for (;;) {
      const data = { ...job, version: JOB_VERSION };
      const queued = await queue.add('case', data, { jobId, removeOnComplete: UNCLAIMED, removeOnFail: UNCLAIMED });
      try {
        return await queued.waitUntilFinished(events, OFFER_AGAIN_MS);
      } catch (error) {
        if (await queued.isFailed()) return { kind: 'failed', reason: messageOf(error), isBadInput: false };
      }
    }
  }

  return {
    capacity: QUEUED_CASES,
    async fly(job, keep) {
      const jobId = `${journalId}-${caseId(job)}`;
      keep(await outcomeOf(job, jobId));
      await queue.remove(jobId);
    },
    async close() {
      joined.close();
      await Promise.all([events.close(), queue.close()]);
      connection.disconnect();
    },
  };
}
