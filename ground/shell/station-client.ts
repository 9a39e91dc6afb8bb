import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '../../core/input/input-error.js';
import { parseJson } from '../../core/input/stored-json.js';

const REQUEST_TIMEOUT_MS = 60_000;
const POLL_MS = 100;

class Unreachable extends Error {}

/** The station has already put its refusal as place, cause and cure. */
function refusalOf(origin: string, text: string, status: number): InputError {
  return Object.assign(new InputError(origin, text, ''), { message: text, status });
}

/** Talks to a running ground station through its console's HTTP routes. */
export class StationClient {
  constructor(
    private readonly origin: string,
    private readonly token?: string,
  ) {}

  get<Answer>(route: string): Promise<Answer> {
    return this.request(route, {});
  }

  post<Answer>(route: string, body: object = {}): Promise<Answer> {
    const [type, content] =
      body instanceof Uint8Array
        ? ['application/octet-stream', new Uint8Array(body)]
        : ['application/json', JSON.stringify(body)];
    return this.request(route, { method: 'POST', body: content, headers: { 'content-type': type } });
  }

  /** Undefined if the station has no such route. */
  postIfOffered<Answer>(route: string, body: object): Promise<Answer | undefined> {
    return this.post<Answer>(route, body).catch((error: Error & { status?: number }) =>
      error.status === 404 ? undefined : Promise.reject(error),
    );
  }

  /** Reads a record again until it has settled or `waitS` have passed, and gives the last that was seen. */
  async follow<Item>(route: string, first: Item, isSettled: (item: Item) => boolean, waitS: number): Promise<Item> {
    const deadlineMs = performance.now() + waitS * 1000;
    let item = first;
    while (!isSettled(item) && performance.now() < deadlineMs) {
      await sleep(POLL_MS);
      try {
        item = await this.get<Item>(route);
      } catch (error) {
        // A station that is restarting still has the record.
        if (!(error instanceof Unreachable)) throw error;
      }
    }
    return item;
  }

  private async request<Answer>(route: string, init: RequestInit): Promise<Answer> {
    const { origin, token } = this;
    const headers = { ...init.headers, 'x-xnav-by': 'cli', ...(token && { authorization: `Bearer ${token}` }) };
    let response: Response;
    let text: string;
    try {
      const signal = AbortSignal.timeout(REQUEST_TIMEOUT_MS);
      response = await fetch(`${origin}/api/${route}`, { ...init, headers, signal, redirect: 'error' });
      text = await response.text();
    } catch (error) {
      const cause = messageOf((error as Error).cause ?? error);
      throw new Unreachable(`no ground station answers at ${origin} (${cause}); start one with xnav ground`);
    }
    if (!response.headers.get('content-type')?.includes('json')) {
      throw new InputError(origin, 'this is not a ground station', 'give the address that xnav ground prints');
    }
    if (response.ok) return JSON.parse(text) as Answer;
    const reason = String(parseJson(text).error ?? response.statusText);
    throw response.status < 500 ? refusalOf(origin, reason, response.status) : new Error(reason);
  }
}
