import { FrameDecoder, frame } from '../framing.js';
import type { Tamper } from './link.js';

/** How a transport's bytes are divided into envelopes. */
export interface Framer {
  wrap(envelope: Uint8Array, tamper?: Tamper): Uint8Array[];
  unwrap(chunk: Uint8Array): Uint8Array[];
  damaged(): number;
}

/** For serial ports and TCP, which carry a stream of bytes. */
export function streamFramer(): Framer {
  const decoder = new FrameDecoder();
  return {
    wrap: (envelope, tamper = (bytes) => [bytes]) => tamper(frame(envelope)),
    unwrap: (chunk) => decoder.push(chunk),
    damaged: () => decoder.damaged,
  };
}

/** No envelope starts with a zero. */
const UNDECODABLE = Uint8Array.of(0);

const unframe = (bytes: Uint8Array): Uint8Array => new FrameDecoder().push(bytes)[0] ?? UNDECODABLE;

/** For MQTT, where a payload is one envelope. With no CRC to fail, an injected bit error spoils the whole payload. */
export const payloadFramer: Framer = {
  wrap: (envelope, tamper) => (tamper ? tamper(frame(envelope)).map(unframe) : [envelope]),
  unwrap: (chunk) => [chunk],
  damaged: () => 0,
};
