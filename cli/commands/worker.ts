import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { startWorker } from '../../hil/campaign/redis/worker.js';
import { aborted, untilInterrupted } from '../../proto/interrupt.js';
import { REDIS_HELP, type WorkFlags, addWorkFlags, redisOptionsOf } from '../campaign-flags.js';
import { numberFlag } from '../flags.js';
import { type FlightFlags, addFlightFlags, guestChoiceOf } from '../flight-flags.js';
import { type JsonFlag, printResult } from '../print.js';

interface WorkerFlags extends WorkFlags, FlightFlags, JsonFlag {
  readonly redis: string;
  readonly lease: number;
}

async function serve(flags: WorkerFlags): Promise<void> {
  const threads = flags.threads ?? availableParallelism();
  const worker = await startWorker({
    ...redisOptionsOf(flags.redis, flags),
    threads,
    guest: guestChoiceOf(flags),
    leaseS: flags.lease,
    onNotice: console.error,
  });
  const stopped = untilInterrupted(aborted);
  console.error(`serving the queue ${flags.queue}, ${threads} at a time; Ctrl-C finishes the cases in hand and stops`);
  await stopped;
  const flown = await worker.close();
  printResult(flags, { flown }, [`Cases flown: ${flown}`]);
}

export function define(command: Command): void {
  command.requiredOption('--redis <url>', REDIS_HELP);
  addFlightFlags(command, 'the flight software to run for a campaign that was given the same --flight');
  addWorkFlags(command)
    .option(
      '--lease <seconds>',
      "how soon a silent worker's case goes to another",
      numberFlag('--lease', { min: 1, max: 3600 }),
      15,
    )
    .action(serve);
}
