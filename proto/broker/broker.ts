import { type AddressInfo, type Server, type Socket, createServer } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { Aedes, type AedesOptions, type AuthenticateError, type Client } from 'aedes';
import { InputError, messageOf } from '../../core/input/input-error.js';
import { MAX_BACKLOG_BYTES } from '../limits.js';
import { hostAndPort, isLoopback } from '../links/address.js';
import { limitPacketSize } from '../links/mqtt-packet-limit.js';
import { RateLimit } from '../links/rate-limit.js';
import { CONNECT_TIMEOUT_MS, SOCKET_OPTIONS, listen } from '../links/tcp.js';
import type { Log } from '../log.js';
import { type Account, logIn, mayUse } from './accounts.js';

export interface BrokerOptions {
  /** Loopback unless given. Any other address needs `accounts`. */
  readonly host?: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** Without them, anyone who can connect may use any topic. */
  readonly accounts?: readonly Account[];
  /** PEM. */
  readonly tls?: { readonly cert: string; readonly key: string };
  readonly log?: Log;
}

export interface Broker {
  readonly url: string;
  /** Messages dropped because a subscriber had stopped reading. */
  shed(): number;
  close(): Promise<void>;
}

type Warn = (facts: object, text: string) => void;

const MAX_CONNECTIONS = 256;
const WARNINGS_PER_S = 20;
const NOT_AUTHORISED = 5;

function accessRules(accounts: readonly Account[] | undefined, warn: Warn): AedesOptions {
  const loggedIn = new WeakMap<Client, Account>();
  const permits = (client: Client | null, direction: 'sends' | 'hears', topic: string): boolean => {
    if (!accounts) return direction === 'hears' || !topic.startsWith('$');
    const account = client ? loggedIn.get(client) : undefined;
    if (account && mayUse(account, direction, topic)) return true;
    const attempt = direction === 'sends' ? 'publication' : 'subscription';
    warn({ user: account?.user, topic: topic.slice(0, 200) }, `refused a ${attempt}`);
    return false;
  };
  return {
    authenticate(client, user, password, done) {
      const account = accounts && logIn(accounts, user, password);
      if (account) loggedIn.set(client, account);
      if (account || !accounts) return done(null, true);
      // An unknown name may be a password typed in the wrong place.
      const known = accounts.some((other) => other.user === user);
      warn({ user: known ? user : undefined, from: (client.conn as Socket).remoteAddress }, 'refused a login');
      done(Object.assign(new Error('login refused'), { returnCode: NOT_AUTHORISED }) as AuthenticateError, false);
    },
    authorizePublish(client, packet, done) {
      // Nothing is kept for later: it would take memory without bound, and an old command must not come back.
      packet.retain = false;
      done(permits(client, 'sends', packet.topic) ? null : new Error('publication refused'));
    },
    authorizeSubscribe: (client, subscription, done) =>
      done(null, permits(client, 'hears', subscription.topic) ? subscription : null),
    preConnect(_client, packet, done) {
      packet.clean = true;
      done(null, true);
    },
  };
}

function createListener(tls: BrokerOptions['tls'], accept: (socket: Socket) => void): Server {
  // aedes makes all subscribers wait for one whose socket is full. Ours sheds before that mark is reached.
  const options = { ...SOCKET_OPTIONS, highWaterMark: 2 * MAX_BACKLOG_BYTES };
  if (!tls) return createServer(options, accept);
  try {
    return createTlsServer({ ...options, ...tls, handshakeTimeout: CONNECT_TIMEOUT_MS }, accept);
  } catch (error) {
    throw new InputError(
      'TLS',
      `the certificate or its key is unusable (${messageOf(error)})`,
      'give a matching PEM pair',
    );
  }
}

/** An MQTT 3.1.1 broker that keeps nothing: no retained messages, and no sessions. */
export async function startBroker({ host = '127.0.0.1', port, accounts, tls, log }: BrokerOptions): Promise<Broker> {
  if (!accounts && !isLoopback(host)) {
    throw new InputError(host, 'anyone on the network could send commands', 'give --accounts, or stay on 127.0.0.1');
  }
  const warnings = new RateLimit(WARNINGS_PER_S);
  const warn: Warn = (facts, text) => warnings.allows() && log?.warn(facts, text);
  const server = createListener(tls, (socket) => {
    aedes.handle(socket);
    limitPacketSize(socket);
  });
  let shed = 0;
  const aedes = await Aedes.createBroker({
    ...accessRules(accounts, warn),
    connectTimeout: CONNECT_TIMEOUT_MS,
    authorizeForward(client, packet) {
      if (client.conn.writableLength < MAX_BACKLOG_BYTES) return packet;
      warn({ shed: ++shed }, 'a subscriber has stopped reading; its messages are shed');
      return null;
    },
  });
  const logCause = (_client: Client, error: Error): void => log?.debug({ cause: error.message }, 'dropped a client');
  aedes.on('clientError', logCause).on('connectionError', logCause);

  const sockets = new Set<Socket>();
  server.maxConnections = MAX_CONNECTIONS;
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  const close = async (): Promise<void> => {
    const closed = new Promise((resolve) => server.close(resolve));
    await new Promise<void>((resolve) => aedes.close(resolve));
    for (const socket of sockets) socket.destroy();
    await closed;
  };
  await listen(server, host, port).catch((error: unknown) => close().then(() => Promise.reject(error)));
  const url = `${tls ? 'mqtts' : 'mqtt'}://${hostAndPort(host, (server.address() as AddressInfo).port)}`;
  return { url, shed: () => shed, close };
}
