import { claimFolder, releaseFolder } from '../../core/output/folder-claim.js';
import { openAdapterLink } from '../../proto/adapters/adapter-link.js';
import type { BoardConfig } from '../../proto/adapters/board-config.js';
import { untilStopped } from '../../proto/interrupt.js';
import type { Link, LinkOptions } from '../../proto/links/link.js';
import { openLink, optionsFor } from '../../proto/links/open-link.js';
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
  const { stateFolder } = shellOptions;
  if (stateFolder) claimFolder(stateFolder);
  const opened: Link[] = [];
  const keep = (link: Link): Link => opened[opened.push(link) - 1];
  const own = (address: string): LinkOptions => optionsFor(address, Object.values(addresses), options);
  try {
    const ground = keep(openLink(addresses.ground, 'flightToGround', own(addresses.ground)));
    const board = keep(
      format
        ? openAdapterLink(addresses.board, format, own(addresses.board))
        : openLink(addresses.board, 'flightToBoard', own(addresses.board)),
    );
    const gimbal = addresses.gimbal
      ? keep(openLink(addresses.gimbal, 'flightToGimbal', own(addresses.gimbal)))
      : undefined;
    const shell = new FlightShell(config, { board, ground, gimbal }, { ...shellOptions, log: options.log });
    try {
      await untilStopped(Promise.all(opened.map((link) => link.opened())).then(options.onReady), options.signal);
      return opened.map((link) => link.report());
    } finally {
      // An adapter gives up its last events as it closes, and their telemetry still has to reach the ground.
      await board.close();
      shell.close();
    }
  } finally {
    await Promise.all(opened.map((link) => link.close()));
    if (stateFolder) releaseFolder(stateFolder);
  }
}
