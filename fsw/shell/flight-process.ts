import { openAdapterLink } from '../../proto/adapters/adapter-link.js';
import type { BoardConfig } from '../../proto/adapters/board-config.js';
import { aborted } from '../../proto/interrupt.js';
import type { Link, LinkOptions } from '../../proto/links/link.js';
import { openLink } from '../../proto/links/open-link.js';
import type { LinkReport } from '../../proto/messages.js';
import type { FlightConfig } from '../settings.js';
import { FlightShell, type ShellOptions } from './flight-shell.js';

/** All that the flight process is told. */
export interface FlightProcessSettings extends Omit<ShellOptions, 'log'> {
  readonly config: FlightConfig;
  readonly addresses: { readonly board: string; readonly ground: string; readonly gimbal?: string };
  /** For a board that does not speak the protocol. */
  readonly format?: BoardConfig;
}

export interface FlightProcessOptions extends LinkOptions {
  readonly signal: AbortSignal;
  /** Every link has connected. */
  readonly onReady?: () => void;
}

/** Opens the links and flies until `signal` is aborted. Resolves to the links' last reports. */
export async function runFlightProcess(
  { config, addresses, format, ...shellOptions }: FlightProcessSettings,
  options: FlightProcessOptions,
): Promise<LinkReport[]> {
  const opened: Link[] = [];
  const keep = (link: Link): Link => opened[opened.push(link) - 1];
  let shell: FlightShell | undefined;
  try {
    const links = {
      board: keep(
        format
          ? openAdapterLink(addresses.board, format, options)
          : openLink(addresses.board, 'flightToBoard', options),
      ),
      ground: keep(openLink(addresses.ground, 'flightToGround', options)),
      gimbal: addresses.gimbal ? keep(openLink(addresses.gimbal, 'flightToGimbal', options)) : undefined,
    };
    shell = new FlightShell(config, links, { ...shellOptions, log: options.log });
    const stopped = aborted(options.signal);
    const ready = Promise.all(opened.map((link) => link.opened())).then(options.onReady);
    await Promise.race([stopped, ready.then(() => stopped)]);
    return opened.map((link) => link.report());
  } finally {
    await Promise.all(opened.map((link) => link.close()));
    shell?.close();
  }
}
