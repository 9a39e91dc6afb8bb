// The broker and the ports that a user names for a run.
import { randomBytes } from 'node:crypto';
import { InputError, messageOf, quote } from '../../core/input/input-error.js';
import { DEFAULT_PREFIX, parseAddress, redact } from '../../proto/links/address.js';
import type { Credentials } from '../../proto/links/link.js';
import { connectTo } from '../../proto/links/open-link.js';

/** A prefix of its own keeps this run from any other on a shared broker. */
export function ownTopicsOn(broker: string): string {
  const address = parseAddress(broker);
  if (address.kind !== 'mqtt') throw new InputError('--broker', 'this is not a broker', 'write mqtt://HOST:PORT');
  const prefix = `${DEFAULT_PREFIX}/run-${randomBytes(4).toString('hex')}`;
  return address.prefix ? broker : broker.replace(/\/?(\?|$)/, `/${prefix}$1`);
}

export function serialAddressOf(port: string): string {
  return /^serial:/i.test(port) ? port : `serial:${port}`;
}

/** A process waits for its link for ever, but a run should say at once that it is not there. Gives the address back. */
export async function checkReachable(address: string, credentials: Credentials = {}): Promise<string> {
  const ignore = (): void => undefined;
  const connect = connectTo(parseAddress(address), 'monitor', credentials);
  try {
    await (await connect({ data: ignore, lost: ignore, signal: new AbortController().signal })).close();
    return address;
  } catch (error) {
    if (error instanceof InputError) throw error;
    const cause = messageOf(error) || (error as NodeJS.ErrnoException).code;
    throw new InputError(quote(redact(address)), `cannot connect (${cause})`, 'check the address, and what is at it');
  }
}
