import { messageOf } from '../../core/input/input-error.js';
import { parseAddress, redact } from '../../proto/links/address.js';
import { payloadFramer, streamFramer } from '../../proto/links/framer.js';
import type { LinkOptions } from '../../proto/links/link.js';
import { connectTo } from '../../proto/links/open-link.js';
import { ROLES } from '../../proto/links/roles.js';
import { type Connect, Transport } from '../../proto/links/transport.js';
import { Envelopes, type GuestLink, type GuestLinkEvents } from './envelopes.js';

export interface AddressLinkEvents extends GuestLinkEvents {
  /** The link can never open, as with a wrong password. */
  onRefusal(error: unknown): void;
}

/** Either end of a guest's link on a serial port, TCP or a broker. While it is down, what is sent is lost. */
export function openAddressLink(
  text: string,
  role: 'bench' | 'flightToBench',
  options: LinkOptions,
  events: AddressLinkEvents,
): GuestLink {
  const address = parseAddress(text);
  const framer = address.kind === 'mqtt' ? payloadFramer : streamFramer();
  const envelopes = new Envelopes(ROLES[role].self, events);
  let cause = 'nothing has connected';
  const connect: Connect = (connection) =>
    connectTo(
      address,
      role,
      options,
    )(connection).catch((error: NodeJS.ErrnoException) => {
      cause = messageOf(error) || String(error.code);
      throw error;
    });
  const transport = new Transport(redact(text), connect, options.log);
  transport.opened().catch(events.onRefusal);
  transport.up$.subscribe(() => (cause = 'the connection was lost'));
  transport.chunks$.subscribe((chunk) => framer.unwrap(chunk).forEach((bytes) => envelopes.open(bytes)));
  let hasSent = false;
  return {
    isLossy: true,
    send(message) {
      hasSent = true;
      if (transport.up) for (const chunk of framer.wrap(envelopes.seal(message))) transport.write(chunk);
    },
    flushed: () => (hasSent ? transport.flushed().then(() => void (hasSent = false)) : undefined),
    evidence() {
      if (!transport.up) return `\n${redact(text)} is not connected: ${cause}`;
      return framer.damaged() > 0 ? `\nDamaged frames: ${framer.damaged()}; check the baud rate and the framing` : '';
    },
    close: () => transport.close(),
  };
}
