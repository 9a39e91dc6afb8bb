import type { Duplex } from 'node:stream';
import { MAX_MESSAGE_BYTES } from '../limits.js';

/** A message, and room for the longest topic. */
const MAX_PACKET_BYTES = MAX_MESSAGE_BYTES + 2 ** 16 + 4;

const RETAINED_PUBLISH = { mask: 0xf1, value: 0x31 };

export class OversizedPacket extends Error {
  constructor(readonly isRetained: boolean) {
    super(`an MQTT packet is above the limit of ${MAX_PACKET_BYTES} bytes`);
  }
}

/**
 * Ends a connection as soon as a packet's header announces too much. MQTT allows 256 MiB, and neither aedes nor MQTT.js
 * has a limit. A header is a type byte and a length in 7-bit digits, low digit first (MQTT 3.1.1, section 2.2.3).
 * Call it after the stream's real reader is attached.
 */
export function limitPacketSize(stream: Duplex): void {
  let bodyLeft = 0;
  let headerBytes = 0;
  let length = 0;
  let type = 0;
  stream.on('data', (chunk: Buffer) => {
    let at = bodyLeft;
    while (at < chunk.length) {
      const byte = chunk[at++];
      if (headerBytes === 0) type = byte;
      if (headerBytes++ === 0) continue;
      length += (byte & 0x7f) * 128 ** (headerBytes - 2);
      if (length > MAX_PACKET_BYTES || headerBytes > 5) {
        return void stream.destroy(new OversizedPacket((type & RETAINED_PUBLISH.mask) === RETAINED_PUBLISH.value));
      }
      if (byte & 0x80) continue;
      at += length;
      headerBytes = length = 0;
    }
    bodyLeft = at - chunk.length;
  });
}
