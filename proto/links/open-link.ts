import { PROTOCOL_VERSION, encodeEnvelope } from '../codec.js';
import { type Address, DEFAULT_PREFIX, parseAddress, redact } from './address.js';
import { payloadFramer, streamFramer } from './framer.js';
import type { Link, LinkOptions } from './link.js';
import { connectMqtt } from './mqtt.js';
import { paced } from './pacing.js';
import { ProtocolLink, newSession } from './protocol-link.js';
import { ROLES, type Role, type RoleRule } from './roles.js';
import { connectSerial } from './serial.js';
import { connectTcp } from './tcp.js';
import { type Connect, Transport } from './transport.js';

export function connectTo(address: Address, role: Role, options: LinkOptions, probe?: Uint8Array): Connect {
  if (address.kind === 'tcp') return connectTcp(address);
  if (address.kind === 'serial') {
    return options.paced ? paced(connectSerial(address), address.baud) : connectSerial(address);
  }
  const { sends, hears }: RoleRule = ROLES[role];
  const topicOf = (channel: string): string =>
    (channel === 'board/out' && address.topic) || `${address.prefix ?? DEFAULT_PREFIX}/${channel}`;
  return connectMqtt(address, { publish: sends && topicOf(sends), subscribe: topicOf(hears), probe }, options);
}

/** Raw bytes, for a board that does not speak the protocol. */
export function openTransport(address: string, role: Role, options: LinkOptions = {}): Transport {
  return new Transport(redact(address), connectTo(parseAddress(address, options.baud), role, options), options.log);
}

/** Opens one end of a link on `mqtt://`, `mqtts://`, `tcp://` or `serial:`. Subscribe before the next `await`. */
export function openLink(address: string, role: Role, options: LinkOptions = {}): Link {
  const parsed = parseAddress(address, options.baud);
  if (parsed.kind !== 'mqtt')
    return new ProtocolLink(openTransport(address, role, options), streamFramer(), role, options);
  const { self, sends }: RoleRule = ROLES[role];
  const session = newSession();
  // The session's first heartbeat finds out whether the account may publish.
  const probe =
    sends && (parsed.user ?? options.user)
      ? encodeEnvelope({ version: PROTOCOL_VERSION, source: self, session, sequence: 0 })
      : undefined;
  const transport = new Transport(redact(address), connectTo(parsed, role, options, probe), options.log);
  const brokered = { prefix: parsed.prefix ?? DEFAULT_PREFIX, session, framesSent: probe ? 1 : 0 };
  return new ProtocolLink(transport, payloadFramer, role, options, brokered);
}

/** The options for one of a process's links. Its certificates are for those with TLS, if there is any such. */
export function optionsFor(address: string, all: readonly (string | undefined)[], options: LinkOptions): LinkOptions {
  const hasTls = (text: string = ''): boolean => /^mqtts:/i.test(text);
  return all.some(hasTls) && !hasTls(address) ? { ...options, ca: undefined, clientCertificate: undefined } : options;
}
