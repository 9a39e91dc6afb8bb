import type { Command } from 'commander';
import { InputError } from '../../core/input/input-error.js';
import { keepHeapSteady } from '../../core/steady-heap.js';
import { readAccounts } from '../../proto/broker/accounts-file.js';
import { startBroker } from '../../proto/broker/broker.js';
import { aborted, untilInterrupted } from '../../proto/interrupt.js';
import { isLoopback } from '../../proto/links/address.js';
import { type LogLevel, createLog } from '../../proto/log.js';
import { portFlag } from '../flags.js';
import { addLogFlag, readPem } from '../link-flags.js';
import { type JsonFlag, printResult, warn } from '../print.js';

interface Flags extends JsonFlag {
  readonly host: string;
  readonly port?: number;
  readonly accounts?: string;
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  readonly logLevel: LogLevel;
}

function tlsOf({ tlsCert, tlsKey }: Flags): { cert: string; key: string } | undefined {
  if (tlsCert && tlsKey) return { cert: readPem(tlsCert), key: readPem(tlsKey) };
  if (tlsCert || tlsKey) throw new InputError('TLS', 'it needs both --tls-cert and --tls-key', 'add the other');
  return undefined;
}

async function run(flags: Flags): Promise<void> {
  keepHeapSteady();
  const tls = tlsOf(flags);
  const { host, port = tls ? 8883 : 1883 } = flags;
  const accounts = flags.accounts === undefined ? undefined : readAccounts(flags.accounts);
  await untilInterrupted(async (signal) => {
    const broker = await startBroker({ host, port, accounts, tls, log: createLog('broker', flags.logLevel) });
    if (!tls && !isLoopback(host)) warn('without --tls-cert, passwords cross the network in the clear');
    printResult(flags, { url: broker.url }, [`MQTT broker at ${broker.url}; Ctrl-C stops it`]);
    await aborted(signal);
    await broker.close();
  });
}

export function define(command: Command): void {
  command
    .option('--host <address>', 'where to listen; beyond loopback it needs --accounts', '127.0.0.1')
    .option('--port <n>', '1883, or 8883 with TLS; 0 for any', portFlag)
    .option('--accounts <file>', 'users, passwords and roles, in YAML')
    .option('--tls-cert <file>', "the broker's PEM certificate")
    .option('--tls-key <file>', 'its PEM private key');
  addLogFlag(command).action(run);
}
