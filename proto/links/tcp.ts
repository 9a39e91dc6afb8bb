import { once } from 'node:events';
import { type Server, type Socket, connect, createServer } from 'node:net';
import { InputError, messageOf } from '../../core/input/input-error.js';
import { type TcpAddress, hostAndPort } from './address.js';
import type { Connect } from './transport.js';

export const CONNECT_TIMEOUT_MS = 5000;

/** Nagle's algorithm would add 40 ms to each round trip; keep-alive finds a cable that was pulled in silence. */
export const SOCKET_OPTIONS = { noDelay: true, keepAlive: true, keepAliveInitialDelay: 5000 };

export async function listen(server: Server, host: string, port: number): Promise<void> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new InputError(hostAndPort(host, port), `cannot listen here (${messageOf(error)})`, 'choose another address');
  }
}

async function dial({ host, port }: TcpAddress, signal: AbortSignal): Promise<Socket> {
  const socket = connect({ host, port, timeout: CONNECT_TIMEOUT_MS, ...SOCKET_OPTIONS });
  socket.once('timeout', () => socket.destroy(new Error('no answer')));
  try {
    await once(socket, 'connect', { signal });
    return socket.setTimeout(0);
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

/** A link has two ends, so the port is open only until one peer has connected. */
async function answer({ host, port }: TcpAddress, signal: AbortSignal): Promise<Socket> {
  const server = createServer(SOCKET_OPTIONS);
  server.maxConnections = 1;
  await listen(server, host, port);
  try {
    return (await once(server, 'connection', { signal }))[0] as Socket;
  } finally {
    server.close();
  }
}

export function connectTcp(address: TcpAddress): Connect {
  return async ({ data, lost, signal }) => {
    const socket = await (address.listen ? answer : dial)(address, signal);
    socket.on('data', data).on('error', lost);
    socket.on('close', () => lost('the other end closed the connection'));
    return {
      write: (bytes) => socket.write(bytes),
      backlogBytes: () => socket.writableLength,
      close: async () => void socket.destroy(),
    };
  };
}
