import type * as BullMq from 'bullmq';
import type { Redis } from 'ioredis';
import { InputError, messageOf } from '../../../core/input/input-error.js';
import type { CaseJob } from '../case.js';

export interface RedisOptions {
  /** `redis://HOST:PORT/DB`, or `rediss://` for TLS. */
  readonly url: string;
  readonly password?: string;
  /** Campaigns and workers meet on the queue of this name. */
  readonly queue: string;
}

export const JOB_VERSION = 1;

export interface QueuedCase extends CaseJob {
  readonly version: number;
}

export interface RedisSession {
  readonly bullmq: typeof BullMq;
  readonly connection: Redis;
}

const CONNECT_TIMEOUT_MS = 5000;
const RECONNECT_MS = 500;

async function loadOptionalPackages(): Promise<[typeof BullMq, { Redis: typeof Redis }]> {
  try {
    return await Promise.all([import('bullmq'), import('ioredis')]);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error;
    throw new InputError(
      '--redis',
      'the optional packages for Redis are not installed',
      'run: npm install bullmq ioredis',
    );
  }
}

/** Messages name only the host, since an address may hold a password. */
function hostOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.hostname && /^rediss?:$/.test(parsed.protocol) && /^\/?\d*$/.test(parsed.pathname)) return parsed.host;
  throw new InputError('--redis', 'this is not a Redis address', 'write it as redis://HOST:6379, or rediss:// for TLS');
}

/** Fails at once if Redis cannot be reached or refuses us; after that it reconnects for as long as it takes. */
export async function connectRedis(
  { url, password, queue }: RedisOptions,
  onNotice?: (text: string) => void,
): Promise<RedisSession> {
  const host = hostOf(url);
  if (!/^[\w.-]{1,100}$/.test(queue))
    throw new InputError('--queue', 'this is not a queue name', 'use letters, digits, dots and hyphens');
  const [bullmq, { Redis }] = await loadOptionalPackages();
  let wasReady = false;
  let lastError: unknown = 'it did not answer';
  const connection = new Redis(url, {
    password,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => (wasReady ? RECONNECT_MS : null),
  });
  connection.on('error', (error) => (lastError = error));
  const deadline = setTimeout(() => connection.disconnect(), CONNECT_TIMEOUT_MS);
  try {
    await connection.connect();
    await connection.ping();
  } catch {
    connection.disconnect();
    throw new Error(`cannot use Redis at ${host}: ${messageOf(lastError)}`);
  } finally {
    clearTimeout(deadline);
  }
  wasReady = true;
  const sayLost = (): void => {
    onNotice?.(`lost Redis at ${host}; reconnecting`);
    connection.once('ready', () => connection.once('reconnecting', sayLost));
  };
  connection.once('reconnecting', sayLost);
  return { bullmq, connection };
}
