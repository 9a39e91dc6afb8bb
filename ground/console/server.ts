import { randomBytes } from 'node:crypto';
import type { AddressInfo } from 'node:net';
import { type FastifyError, type FastifyInstance, type FastifyRequest, fastify } from 'fastify';
import { InputError } from '../../core/input/input-error.js';
import { MIB } from '../../core/input/text.js';
import { hostAndPort } from '../../proto/links/address.js';
import { listen } from '../../proto/links/tcp.js';
import type { Log } from '../../proto/log.js';
import { htmlDocument } from '../pages/document.js';
import type { GroundStation } from '../station/ground-station.js';
import { Access } from './access.js';
import type { Truth } from './live-history.js';
import { LiveView } from './live-view.js';
import { addRoutes } from './routes.js';
import { pollStatus } from './status-poll.js';

export interface ConsoleOptions {
  /** Loopback unless given. Any other address needs `token`. */
  readonly host?: string;
  /** 0 takes any free port. */
  readonly port?: number;
  /** Random unless given. */
  readonly token?: string;
  readonly truth?: Truth;
  /** Names the bench on the page: the address of the link to the flight software, with no secret in it. */
  readonly bench?: string;
  /** The wall time for which the flight software may be silent before the page says that its data is stale. */
  readonly staleAfterS?: number;
  readonly log?: Log;
}

export interface RunningConsole {
  /** For the operator to open. It holds the token, so it must stay out of logs. */
  readonly url: string;
  readonly origin: string;
  readonly token: string;
  close(): Promise<void>;
}

const MAX_JSON_BYTES = MIB / 4;
const MAX_CONNECTIONS = 256;
const REQUEST_TIMEOUT_MS = 60_000;
const HEADERS = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff', 'referrer-policy': 'same-origin' };

/** Names the route and not the URL, which could hold anything, a pasted token included. */
function routeOf({ method, routeOptions }: FastifyRequest): string {
  return `${method} ${routeOptions.url ?? 'to an unknown route'}`;
}

function guard(app: FastifyInstance, access: Access, station: GroundStation): void {
  // This hook runs before the body is read, so a stranger cannot make the station hold an upload.
  app.addHook('onRequest', async (request, reply) => {
    const { method, headers, routeOptions, ip } = request;
    const refusal = access.refusalOf({ method, headers, isPage: routeOptions.url === '/' });
    void reply.headers(HEADERS);
    if (!refusal) return undefined;
    station.refuse(`${routeOf(request)} from ${ip} was refused: ${refusal.text}`, ip);
    if (refusal.status === 401) void reply.header('www-authenticate', 'Bearer');
    return reply.code(refusal.status).send({ error: refusal.text });
  });
}

function explainErrors(app: FastifyInstance, log?: Log): void {
  app.setNotFoundHandler((_request, reply) => reply.code(404).send({ error: 'there is no such route' }));
  app.setErrorHandler<FastifyError>((error, request, reply) => {
    const status = error instanceof InputError ? 400 : (error.statusCode ?? 500);
    if (status >= 500) log?.error({ route: routeOf(request), cause: error.message }, 'a console request failed');
    const limitMib = (request.routeOptions.bodyLimit ?? 0) / MIB;
    const clearer: Record<number, string> = {
      413: `the request is above the limit of ${limitMib} MiB; check that it is the right file`,
      415: 'the Content-Type is not known; send application/json, or application/octet-stream for a file',
    };
    return reply.code(status).send({ error: clearer[status] ?? error.message });
  });
}

function servePage(app: FastifyInstance): void {
  app.get('/', (_request, reply) => {
    const nonce = randomBytes(16).toString('base64');
    const policy =
      `default-src 'none'; script-src 'nonce-${nonce}'; style-src 'unsafe-inline'; img-src data:; ` +
      "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
    const page = htmlDocument({
      title: 'Ground console',
      entry: 'ground/console/browser/main.js',
      styleSheets: ['ground/console/console.css'],
      nonce,
    });
    return reply.type('text/html; charset=utf-8').header('content-security-policy', policy).send(page);
  });
}

/** Serves a station's live page and its HTTP routes. */
export async function startConsole(station: GroundStation, options: ConsoleOptions = {}): Promise<RunningConsole> {
  const { host = '127.0.0.1', port = 8750, staleAfterS = 5, truth, bench, log } = options;
  const access = new Access(host, options.token);
  const live = new LiveView(station, staleAfterS, truth, bench);
  const stopPolling = pollStatus(station);
  const app = fastify({ bodyLimit: MAX_JSON_BYTES, requestTimeout: REQUEST_TIMEOUT_MS });
  app.addContentTypeParser('application/octet-stream', { parseAs: 'buffer' }, (_request, body, done) =>
    done(null, body),
  );
  guard(app, access, station);
  explainErrors(app, log);
  servePage(app);
  addRoutes(app, station, live);

  const close = async (): Promise<void> => {
    live.close();
    stopPolling();
    const closed = new Promise((resolve) => app.server.close(resolve));
    app.server.closeAllConnections();
    await closed;
  };
  app.server.maxConnections = MAX_CONNECTIONS;
  await app.ready();
  await listen(app.server, host, port).catch((error: unknown) => close().then(() => Promise.reject(error)));
  const reachableHost = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  const origin = `http://${hostAndPort(reachableHost, (app.server.address() as AddressInfo).port)}`;
  return { url: `${origin}/#token=${encodeURIComponent(access.token)}`, origin, token: access.token, close };
}
