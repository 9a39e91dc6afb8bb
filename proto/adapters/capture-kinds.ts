// Apart from the readers, so that a command that is given FITS or CSV need not load them.
import { type ByteSource, headOf } from '../../core/input/byte-source.js';
import { FrameDecoder } from '../framing.js';

/** Several frames of a busy board. */
const HEAD_BYTES = 2 ** 17;

export const PROTOCOL = 'protocol';

const STARTS: Record<string, RegExp> = {
  'picoquant-t2': /^PQTTTR\0/,
  'caen-compass':
    /^[\xe0-\xef]\xca|^(\xef\xbb\xbf)?("?BOARD"?[;,\t]"?CHANNEL"?[;,\t]"?TIMETAG|TIMETAG;ENERGY;(ENERGYSHORT|FLAGS))/,
  qutag: /^\x87\xb3\x91\xfa/,
};

/** `PROTOCOL`, or a bundled board's name, if the file's own bytes show it to be such a capture. */
export async function captureKindOf(source: ByteSource): Promise<string | undefined> {
  const head = await headOf(source, HEAD_BYTES);
  const start = head.toString('latin1', 0, 64);
  const board = Object.keys(STARTS).find((name) => STARTS[name].test(start));
  return board ?? (head.includes(0) && new FrameDecoder().push(head).length > 0 ? PROTOCOL : undefined);
}
