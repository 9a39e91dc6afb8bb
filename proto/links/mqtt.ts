import { randomBytes } from 'node:crypto';
import { createRequire } from 'node:module';
import { type Socket, connect as connectPlain, isIP } from 'node:net';
import { type TLSSocket, connect as connectTls, createSecureContext } from 'node:tls';
import type { MqttClient } from 'mqtt';
import { InputError, messageOf } from '../../core/input/input-error.js';
import { type MqttAddress, hostAndPort } from './address.js';
import type { Credentials } from './link.js';
import { limitPacketSize } from './mqtt-packet-limit.js';
import { certificateRefusal, explainRefusal } from './mqtt-refusals.js';
import { CONNECT_TIMEOUT_MS, SOCKET_OPTIONS } from './tcp.js';
import type { Connect } from './transport.js';

export interface Topics {
  readonly publish?: string;
  readonly subscribe: string;
  /** A harmless payload. If given, it is published once, to learn whether the account may publish at all. */
  readonly probe?: Uint8Array;
}

const KEEPALIVE_S = 10;
const MOST_SILENT_HANG_UPS = 3;
/** A reason code of MQTT 5. */
const NOT_AUTHORISED = 0x87;

/** On first use, and by `require`, which takes half as long as `import` does over this package. */
export function loadMqtt(): typeof import('mqtt') {
  return createRequire(import.meta.url)('mqtt') as typeof import('mqtt');
}

/** Refuses credentials that would be ignored, or cannot be used. */
function checkTls(address: MqttAddress, { ca, clientCertificate }: Credentials): void {
  if (!address.tls && (ca || clientCertificate)) {
    const problem = `${ca ? '--ca' : '--cert'} is for TLS, but an mqtt:// address is not encrypted`;
    throw new InputError(hostAndPort(address.host, address.port), problem, 'write mqtts://, or leave the flag out');
  }
  try {
    if (clientCertificate) createSecureContext(clientCertificate);
  } catch (error) {
    const problem = `the certificate or its key is unusable (${messageOf(error)})`;
    throw new InputError('--cert', problem, 'give a matching PEM pair, with no passphrase');
  }
}

function openSocket({ host, port, tls }: MqttAddress, { ca, clientCertificate }: Credentials): Socket {
  if (!tls) return connectPlain({ host, port, ...SOCKET_OPTIONS });
  return connectTls({ host, port, ca, ...clientCertificate, servername: isIP(host) ? undefined : host }).setNoDelay();
}

interface Session {
  readonly client: MqttClient;
  readonly socket: Socket;
}

function openSession(address: MqttAddress, credentials: Credentials, protocolVersion: 4 | 5): Session {
  const { MqttClient } = loadMqtt();
  const socket = openSocket(address, credentials);
  const client = new MqttClient(() => socket, {
    protocolVersion,
    clientId: `xnav-${randomBytes(8).toString('hex')}`,
    username: address.user ?? credentials.user,
    password: address.password ?? credentials.password,
    keepalive: KEEPALIVE_S,
    connectTimeout: CONNECT_TIMEOUT_MS,
    reconnectPeriod: 0,
    // The cache is 65,536 small buffers, made at the first write.
    writeCache: false,
  });
  limitPacketSize(socket);
  return { client, socket };
}

/** Logs in, and then does `first`. Rejects if the connection ends before that is done. */
function begin({ client, socket }: Session, signal: AbortSignal, first: () => Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    socket.on('error', reject).once('close', () => signal.removeEventListener('abort', abort));
    client.on('error', reject).once('close', () => reject(new Error('the broker closed the connection')));
    client.once('connect', () => void first().then(resolve, reject));
  });
}

/**
 * Only MQTT 5 has a word for a refused publication. Under 3.1.1, Mosquitto drops it in silence, and a broker that knows
 * nothing newer hangs up. It must do so twice, since one that is killed hangs up too.
 */
async function mayPublish(
  open: (version: 4 | 5) => Session,
  topic: string,
  probe: Uint8Array,
  signal: AbortSignal,
): Promise<boolean> {
  let hangUps = 0;
  for (const version of [5, 4, 4] as const) {
    const session = open(version);
    let isLoggedIn = false;
    try {
      await begin(session, signal, () => {
        isLoggedIn = true;
        return session.client.publishAsync(topic, Buffer.from(probe), { qos: 1 });
      });
      return true;
    } catch (error) {
      if (!isLoggedIn && version === 5) continue;
      if (!isLoggedIn || signal.aborted) throw error;
      if ((error as { code?: number }).code === NOT_AUTHORISED) return false;
      hangUps++;
    } finally {
      session.client.end(true);
    }
  }
  return hangUps < 2;
}

/**
 * QoS 0 and a clean session. A broker may acknowledge a message and then drop it, so a higher QoS would not spare us
 * the sequence numbers, and a session that outlived its process would deliver stale commands.
 */
export function connectMqtt(address: MqttAddress, topics: Topics, credentials: Credentials): Connect {
  checkTls(address, credentials);
  const place = hostAndPort(address.host, address.port);
  const open = (version: 4 | 5): Session => openSession(address, credentials, version);
  const explain = (error: unknown): unknown => explainRefusal(error, place, topics.subscribe, credentials);
  let { probe } = topics;
  let silentHangUps = 0;

  async function subscribe({ client }: Session, signal: AbortSignal): Promise<void> {
    await client.subscribeAsync(topics.subscribe);
    // What the broker has retained comes ahead of the answer to this, and so is seen before the link counts as open.
    await client.unsubscribeAsync(`${topics.subscribe}/none`);
    if (probe && topics.publish && !(await mayPublish(open, topics.publish, probe, signal))) {
      throw new InputError(
        place,
        `this account may not publish to ${topics.publish}`,
        'use the account for this process',
      );
    }
    probe = undefined;
  }

  /** Under TLS 1.3, a broker that wants a certificate may reset the connection before its alert has been read. */
  function explainHangUp({ socket }: Session, error: unknown): unknown {
    const isSilent = (socket as TLSSocket).authorized && socket.bytesRead === 0;
    silentHangUps = isSilent ? silentHangUps + 1 : 0;
    if (error instanceof InputError || silentHangUps < MOST_SILENT_HANG_UPS) return error;
    return certificateRefusal(place, credentials, 'hangs up once TLS is set up, as if it ');
  }

  return async ({ data, lost, signal }) => {
    const session = open(4);
    const { client, socket } = session;
    // What a broker has retained is from the past, and would be run again at every reconnection.
    client.on('message', (_topic, payload, { retain }) => !retain && data(payload));
    const close = async (): Promise<void> => void client.end(true);
    try {
      await begin(session, signal, () => subscribe(session, signal));
    } catch (error) {
      const explained = explainHangUp(session, explain(error));
      await close();
      throw explained;
    }
    socket.on('error', (error) => lost(explain(error)));
    client.on('error', lost).on('close', () => lost('the broker closed the connection'));
    return {
      write(bytes) {
        if (topics.publish) client.publish(topics.publish, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
      },
      backlogBytes: () => socket.writableLength,
      isBrokered: true,
      close,
    };
  };
}
