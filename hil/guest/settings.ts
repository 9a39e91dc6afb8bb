// A guest is flight software of a user's own, flown in place of ours.
import { InputError } from '../../core/input/input-error.js';
import { parseAddress, redact } from '../../proto/links/address.js';
import type { Credentials } from '../../proto/links/link.js';

export const DEFAULT_FLIGHT_TIMEOUT_S = 30;
/** In the run's folder: all that a command prints. */
export const GUEST_LOG = 'flight.log';

export interface GuestChoice {
  /** Flight software in place of xnav's: a shell command, or the address of a flight computer. */
  readonly flight: string;
  /** The wall time for which it may keep the bench waiting. */
  readonly flightTimeoutS?: number;
}

export interface GuestOptions extends GuestChoice {
  /** What a command is given to talk on. `memory` is its stdin and stdout. */
  readonly link?: 'memory' | 'mqtt' | 'serial';
  readonly broker?: string;
  readonly ports?: readonly [string, string];
  readonly credentials?: Credentials;
  readonly out?: string;
}

/** Who flew, for the summary. */
export interface GuestFigures {
  readonly flight: { readonly name: string; readonly command: string };
  readonly warnings: readonly string[];
}

export function isAddress(flight: string): boolean {
  return /^(serial:|tcp:\/\/|mqtts?:\/\/|\/dev\/(?!shm\/)|COM\d+($|\?))/i.test(flight);
}

/** With no password. */
export function shownFlight(flight: string): string {
  return isAddress(flight) ? redact(flight) : flight.replace(/(\w+:\/\/)\S*@/g, '$1');
}

/** The kind of link that carries the guest's messages. */
export function guestLinkName({ flight, link = 'memory' }: GuestOptions): string {
  if (isAddress(flight)) return parseAddress(flight).kind;
  return link === 'memory' ? 'stdio' : link;
}

export function checkGuest({ flight, link = 'memory', broker }: GuestOptions): void {
  if (flight.trim() === '') throw new InputError('--flight', 'it is empty', 'give a command, or an address');
  if (!isAddress(flight)) return;
  parseAddress(flight);
  if (link !== 'memory' || broker)
    throw new InputError('--flight', 'an address is a link already', 'leave out --link, --broker and --ports');
}
