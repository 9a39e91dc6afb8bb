import { randomBytes } from 'node:crypto';
import { createRequire } from 'node:module';
import { type Socket, connect as connectPlain, isIP } from 'node:net';
import { connect as connectTls } from 'node:tls';
import type { MqttClient } from 'mqtt';
import { InputError } from '../../core/input/input-error.js';
import { type MqttAddress, hostAndPort } from './address.js';
import type { Credentials } from './link.js';
import { limitPacketSize } from './mqtt-packet-limit.js';
import { CONNECT_TIMEOUT_MS, SOCKET_OPTIONS } from './tcp.js';
import type { Connect } from './transport.js';

export interface Topics {
  readonly publish?: string;
  readonly subscribe: string;
}

const KEEPALIVE_S = 10;
/** The CONNACK codes of MQTT 3.1.1 for a bad user or password, and for no authorisation. */
const REFUSALS = [4, 5];
const SUBSCRIPTION_REFUSED = 0x80;

/** On first use, and by `require`, which takes half as long as `import` does over this package. */
export function loadMqtt(): typeof import('mqtt') {
  return createRequire(import.meta.url)('mqtt') as typeof import('mqtt');
}

function openSocket({ host, port, tls }: MqttAddress, ca?: string): Socket {
  if (!tls) return connectPlain({ host, port, ...SOCKET_OPTIONS });
  return connectTls({ host, port, ca, servername: isIP(host) ? undefined : host }).setNoDelay();
}

function explain(error: unknown, place: string, topic: string): unknown {
  const { code, message, packet } = error as {
    code?: string | number;
    message: string;
    packet?: { granted?: number[] };
  };
  if (REFUSALS.includes(code as number)) {
    return new InputError(
      place,
      'the broker refused the user and password',
      'check --user, and --password-file or XNAV_MQTT_PASSWORD',
    );
  }
  if (packet?.granted?.includes(SUBSCRIPTION_REFUSED)) {
    return new InputError(place, `this account may not subscribe to ${topic}`, 'use the account for this process');
  }
  if (/CERT|UNABLE_TO_VERIFY/.test(String(code))) {
    return new InputError(
      place,
      `the broker's certificate is not trusted (${message})`,
      'name its authority with --ca',
    );
  }
  return error;
}

function handshake(client: MqttClient, socket: Socket, topic: string, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    socket.on('error', reject).once('close', () => signal.removeEventListener('abort', abort));
    client.on('error', reject).once('close', () => reject(new Error('the broker closed the connection')));
    client.once('connect', () => client.subscribe(topic, (error) => (error ? reject(error) : resolve())));
  });
}

/**
 * QoS 0 and a clean session. A broker may acknowledge a message and then drop it, so a higher QoS would not spare us
 * the sequence numbers, and a session that outlived its process would deliver stale commands.
 */
export function connectMqtt(address: MqttAddress, topics: Topics, credentials: Credentials): Connect {
  return async ({ data, lost, signal }) => {
    const { MqttClient } = loadMqtt();
    const socket = openSocket(address, credentials.ca);
    const client = new MqttClient(() => socket, {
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
    // What a broker has retained is from the past, and would be run again at every reconnection.
    client.on('message', (_topic, payload, { retain }) => !retain && data(payload));
    const close = async (): Promise<void> => void client.end(true);
    try {
      await handshake(client, socket, topics.subscribe, signal);
    } catch (error) {
      await close();
      throw explain(error, hostAndPort(address.host, address.port), topics.subscribe);
    }
    socket.on('error', lost);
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
