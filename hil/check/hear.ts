import { statSync } from 'node:fs';
import { fileSource } from '../../core/input/byte-source.js';
import { InputError } from '../../core/input/input-error.js';
import { readSettings } from '../../core/input/yaml.js';
import { openAdapterLink } from '../../proto/adapters/adapter-link.js';
import { loadBoardConfig } from '../../proto/adapters/board-config.js';
import { redact } from '../../proto/links/address.js';
import type { LinkOptions } from '../../proto/links/link.js';
import { openLink } from '../../proto/links/open-link.js';
import { openCaptureOrRecording } from '../../proto/recording/recorded-capture.js';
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
  if (statSync(address, { throwIfNoEntry: false })?.isFile()) {
    const saved = await openCaptureOrRecording(await fileSource(address), board);
    return { ...(await readSavedOutput(saved, link.log)), source: address };
  }
  const format = board === undefined ? undefined : loadBoardConfig(board);
  const adapted = format && openAdapterLink(address, format, link);
  const heard = await listen(adapted ?? openLink(address, 'flightToBoard', link), time, pulseHz, signal);
  return { ...heard, format, notes: adapted?.notes(), source: redact(address) };
}
