// A result is good only from the code that the campaign itself runs. So each build has its own part of a queue, where a
// worker of another cannot take its cases, and campaigns and workers tell each other which builds they are.
import { quote } from '../../../core/input/input-error.js';
import { buildFingerprint, releaseName } from '../fingerprint.js';
import type { RedisSession } from './connection.js';

const ANNOUNCE_MS = 2000;
const FORGET_AFTER_S = 10;

type Side = 'campaign' | 'worker';

export interface BuildQueue {
  /** This build's part of the queue. */
  readonly name: string;
  close(): void;
}

function complaintOf(side: Side, own: string, other: string): string {
  const cure = 'install the same build of xnav-hil on both';
  return side === 'worker'
    ? `leaving a campaign's cases alone: it runs ${other}, and this worker ${own}; ${cure}`
    : `a worker on this queue is given no cases: it runs ${other}, and this campaign ${own}; ${cure}`;
}

/** Says once of each other build on the far side of the queue why the two will not work together. */
export async function joinQueue(
  { bullmq, connection }: RedisSession,
  queue: string,
  side: Side,
  onNotice?: (text: string) => void,
): Promise<BuildQueue> {
  const build = buildFingerprint();
  const own = `${releaseName()} (build ${build.slice(0, 8)})`;
  const keyOf = (of: Side): string => `xnav:${queue}:${of}-builds`;
  // Release 0.1.0 used the queue whole, and announced nothing.
  const whole = new bullmq.Queue(queue, { connection, skipMetasUpdate: true }).on('error', () => undefined);
  const told = new Set([own]);

  async function announce(): Promise<void> {
    // Redis's own clock, since those of the machines may differ.
    const nowS = Number((await connection.time())[0]);
    await connection.multi().zadd(keyOf(side), nowS, own).expire(keyOf(side), FORGET_AFTER_S).exec();
    const others = await connection.zrangebyscore(
      keyOf(side === 'worker' ? 'campaign' : 'worker'),
      nowS - FORGET_AFTER_S,
      '+inf',
    );
    if ((await (side === 'worker' ? whole.getWaitingCount() : whole.getWorkersCount())) > 0)
      others.push('an earlier release');
    for (const other of others.filter((each) => !told.has(each))) {
      told.add(other);
      onNotice?.(complaintOf(side, own, /^[\w .()-]{1,80}$/.test(other) ? other : quote(other)));
    }
  }

  // The connection reports its own loss, and the queue works without these notes.
  const tryToAnnounce = (): Promise<void> => announce().catch(() => undefined);
  await tryToAnnounce();
  const timer = setInterval(() => void (connection.status === 'ready' && tryToAnnounce()), ANNOUNCE_MS);
  return { name: `${queue}@${build}`, close: () => clearInterval(timer) };
}
