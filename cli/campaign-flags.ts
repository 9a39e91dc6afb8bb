import type { Command } from 'commander';
import type { RedisOptions } from '../hil/campaign/redis/connection.js';
import { numberFlag } from './flags.js';

const MAX_THREADS = 256;

/** The flags that `xnav campaign` and `xnav worker` share. */
export interface WorkFlags {
  readonly threads?: number;
  readonly queue: string;
}

export const REDIS_HELP = 'redis://HOST:PORT, with any password in XNAV_REDIS_PASSWORD';

export function addWorkFlags(command: Command): Command {
  const threads = numberFlag('--threads', { min: 1, max: MAX_THREADS, whole: true });
  return command
    .option('--queue <name>', 'the queue on that Redis', 'xnav')
    .option('--threads <n>', 'how many cases to fly at once (default: one for each core)', threads);
}

export function redisOptionsOf(url: string, { queue }: WorkFlags): RedisOptions {
  return { url, queue, password: process.env.XNAV_REDIS_PASSWORD };
}
