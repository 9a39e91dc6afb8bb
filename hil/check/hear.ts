import { statSync } from 'node:fs';
import { InputError } from '../../core/input/input-error.js';
import { readSettings } from '../../core/input/yaml.js';
import { openAdapterLink } from '../../proto/adapters/adapter-link.js';
import { loadBoardConfig } from '../../proto/adapters/board-config.js';
import { redact } from '../../proto/links/address.js';
import type { LinkOptions } from '../../proto/links/link.js';
import { openLink } from '../../proto/links/open-link.js';
import { emulationSchema, hearEmulated } from './emulate.js';
import { listen, readSavedOutput } from './listen.js';
import { ListeningTime } from './listening-time.js';
import type { Hearing } from './measure.js';

export interface CheckTarget {
  /** A link's address, or a file of saved output. */
  readonly address?: string;
  /** The format, for a board that does not speak the protocol. */
  readonly board?: string;
  /** A file of defects, or true for a clean board. */
  readonly emulate?: string | true;
  /** Left out, it is as long as the dead time needs. */
  readonly durationS?: number;
  readonly pulseHz?: number;
  readonly link: LinkOptions;
  readonly signal?: AbortSignal;
}

export interface Heard extends Hearing {
  /** Where it came from, with no secrets. */
  readonly source: string;
  /** The emulator's own pulse generator. */
  readonly pulseHz?: number;
}

/** Hears whichever board the user named: live, saved or emulated. */
export async function hear(target: CheckTarget): Promise<Heard> {
  const { address, board, emulate, durationS, pulseHz, link, signal } = target;
  const time = new ListeningTime(durationS, (untilS) => {
    link.log?.info({ untilS }, 'listening for longer, to measure the dead time well; Ctrl-C ends it');
  });
  if (emulate) {
    if (address ?? board) throw new InputError('--emulate', 'it takes no address and no --board', 'leave them out');
    const emulation = emulate === true ? emulationSchema.parse({}) : readSettings(emulate, emulationSchema);
    return { ...(await hearEmulated(emulation, time)), source: 'emulated', pulseHz: emulation.pulseHz };
  }
  if (!address) throw new InputError('check', 'no board is named', 'give an address from `xnav ports`, or --emulate');
  const config = board === undefined ? undefined : loadBoardConfig(board);
  const isUnnumbered = config !== undefined && config.count === undefined;
  if (statSync(address, { throwIfNoEntry: false })?.isFile()) {
    if (!config) throw new InputError(address, 'the format of this file is not known', 'name it with --board');
    return { ...(await readSavedOutput(address, config, link.log)), isUnnumbered, source: address };
  }
  const opened = config ? openAdapterLink(address, config, link) : openLink(address, 'flightToBoard', link);
  return { ...(await listen(opened, time, pulseHz, signal)), isUnnumbered, source: redact(address) };
}
