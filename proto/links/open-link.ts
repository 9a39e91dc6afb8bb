import { type Address, DEFAULT_PREFIX, parseAddress, redact } from './address.js';
import { payloadFramer, streamFramer } from './framer.js';
import type { Link, LinkOptions } from './link.js';
import { connectMqtt } from './mqtt.js';
import { paced } from './pacing.js';
import { ProtocolLink } from './protocol-link.js';
import { ROLES, type Role, type RoleRule } from './roles.js';
import { connectSerial } from './serial.js';
import { connectTcp } from './tcp.js';
import { type Connect, Transport } from './transport.js';

export function connectTo(address: Address, role: Role, options: LinkOptions): Connect {
  if (address.kind === 'tcp') return connectTcp(address);
  if (address.kind === 'serial') {
    return options.paced ? paced(connectSerial(address), address.baud) : connectSerial(address);
  }
  const { sends, hears }: RoleRule = ROLES[role];
  const topicOf = (channel: string): string =>
    (channel === 'board/out' && address.topic) || `${address.prefix ?? DEFAULT_PREFIX}/${channel}`;
  return connectMqtt(address, { publish: sends && topicOf(sends), subscribe: topicOf(hears) }, options);
}

/** Raw bytes, for a board that does not speak the protocol. */
export function openTransport(address: string, role: Role, options: LinkOptions = {}): Transport {
  return new Transport(redact(address), connectTo(parseAddress(address, options.baud), role, options), options.log);
}

/** Opens one end of a link on `mqtt://`, `mqtts://`, `tcp://` or `serial:`. Subscribe before the next `await`. */
export function openLink(address: string, role: Role, options: LinkOptions = {}): Link {
  const framer = parseAddress(address).kind === 'mqtt' ? payloadFramer : streamFramer();
  return new ProtocolLink(openTransport(address, role, options), framer, role, options);
}
