import { randomBytes } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { InputError } from '../../core/input/input-error.js';
import { isLoopback } from '../../proto/links/address.js';
import { isSameSecret } from '../../proto/security/same-secret.js';

/** On a network, a token must stand up to guessing. */
const MIN_NETWORK_TOKEN_LENGTH = 16;

export interface AccessRequest {
  readonly method: string;
  readonly headers: IncomingHttpHeaders;
  /** The page itself, which holds no data. */
  readonly isPage: boolean;
}

/** Its text repeats nothing from the request, so it is safe to log. */
export interface Refusal {
  readonly status: 401 | 403;
  readonly text: string;
}

function checkToken(host: string, token: string | undefined): void {
  if (token !== undefined && !/^[!-~]+$/.test(token))
    throw new InputError('token', 'it is empty, or cannot go in a header', 'use ASCII characters and no spaces');
  if (!isLoopback(host) && (token ?? '').length < MIN_NETWORK_TOKEN_LENGTH) {
    const cure = `give a token of at least ${MIN_NETWORK_TOKEN_LENGTH} characters, or stay on 127.0.0.1`;
    throw new InputError(host, 'anyone on the network could reach the console', cure);
  }
}

/** Who may ask the console for what. */
export class Access {
  readonly token: string;
  private readonly isOnNetwork: boolean;

  /** @param host the address that the console binds to */
  constructor(
    private readonly host: string,
    token?: string,
  ) {
    checkToken(host, token);
    this.token = token ?? randomBytes(18).toString('base64url');
    this.isOnNetwork = !isLoopback(host);
  }

  refusalOf({ method, headers, isPage }: AccessRequest): Refusal | undefined {
    if (!this.isOwnHost(headers.host ?? ''))
      return { status: 403, text: 'the Host header names another machine; use the address that the console printed' };
    if (isPage) return undefined;
    if (!this.isOwnOrigin(headers)) return { status: 403, text: 'the request came from another site' };
    if (headers.authorization !== undefined)
      return this.isOwnToken(headers.authorization) ? undefined : { status: 401, text: 'the token is wrong' };
    const isOpen = !this.isOnNetwork && (method === 'GET' || method === 'HEAD');
    return isOpen ? undefined : { status: 401, text: 'this needs the token of the ground station' };
  }

  /**
   * Another site can point a name of its own at this address, and so pass for the same origin (DNS rebinding).
   * It cannot do so with a number. Any port will do, which lets an SSH tunnel through.
   */
  private isOwnHost(header: string): boolean {
    const match = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(header.toLowerCase());
    const name = match?.[1] ?? match?.[2] ?? '';
    const isOwnName = [this.host, hostname()].some((own) => own.toLowerCase() === name);
    return isLoopback(name) || (this.isOnNetwork && (isIP(name) > 0 || isOwnName));
  }

  /** A browser sends one header or both, and a script neither. */
  private isOwnOrigin({ origin, host, 'sec-fetch-site': site = 'none' }: IncomingHttpHeaders): boolean {
    const isSame = origin === undefined || origin === `http://${host}` || origin === `https://${host}`;
    return isSame && (site === 'same-origin' || site === 'none');
  }

  private isOwnToken(authorization: string): boolean {
    return isSameSecret(authorization.replace(/^bearer +/i, ''), this.token);
  }
}
