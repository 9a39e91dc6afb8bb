import { streamFramer } from './framer.js';
import type { Link, LinkOptions } from './link.js';
import { ProtocolLink } from './protocol-link.js';
import type { Role } from './roles.js';
import { type Connect, Transport } from './transport.js';

/** Both ends of a link inside one process. The bytes are those of a serial port. */
export function linkPair(a: Role, b: Role, optionsA: LinkOptions = {}, optionsB: LinkOptions = {}): [Link, Link] {
  const receivers: (((bytes: Uint8Array) => void) | undefined)[] = [];

  function openEnd(index: number, role: Role, options: LinkOptions): Link {
    let backlogBytes = 0;
    const deliver = (bytes: Uint8Array): void => {
      backlogBytes -= bytes.length;
      receivers[1 - index]?.(bytes);
    };
    const connect: Connect = async ({ data }) => {
      receivers[index] = data;
      return {
        write(bytes) {
          backlogBytes += bytes.length;
          setImmediate(deliver, bytes);
        },
        backlogBytes: () => backlogBytes,
        close: async () => (receivers[index] = undefined),
      };
    };
    return new ProtocolLink(new Transport('memory', connect, options.log), streamFramer(), role, options);
  }

  return [openEnd(0, a, optionsA), openEnd(1, b, optionsB)];
}
