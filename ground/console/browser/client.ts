const TOKEN_KEY = 'xnav-token';
/** Reading must fail soon, so that a hung station shows as one. A change may have a timing model to fit. */
const READ_TIMEOUT_MS = 8000;
const CHANGE_TIMEOUT_MS = 120_000;

export class TokenRefused extends Error {}

/** Talks to the ground station. It announces `token` when the token is gained or lost, and `change` after a POST. */
export class Client extends EventTarget {
  constructor() {
    super();
    this.takeTokenFromAddress();
    addEventListener('hashchange', () => this.takeTokenFromAddress());
  }

  /** Kept for this tab, through a reload. */
  get token(): string {
    return sessionStorage.getItem(TOKEN_KEY) ?? '';
  }

  set token(token: string) {
    sessionStorage.setItem(TOKEN_KEY, token);
    this.dispatchEvent(new Event('token'));
  }

  async get<Reply>(path: string): Promise<Reply> {
    return (await this.fetch(path, { signal: AbortSignal.timeout(READ_TIMEOUT_MS) })).json() as Promise<Reply>;
  }

  async post<Reply>(path: string, body: object = {}): Promise<Reply> {
    const isFile = body instanceof Blob;
    const response = await this.fetch(path, {
      method: 'POST',
      body: isFile ? body : JSON.stringify(body),
      headers: { 'content-type': isFile ? 'application/octet-stream' : 'application/json' },
      signal: AbortSignal.timeout(CHANGE_TIMEOUT_MS),
    });
    this.dispatchEvent(new Event('change'));
    return response.json() as Promise<Reply>;
  }

  /** A plain link could not carry the token. */
  async download(path: string, name: string): Promise<void> {
    const href = URL.createObjectURL(await (await this.fetch(path, {})).blob());
    Object.assign(document.createElement('a'), { href, download: name }).click();
    URL.revokeObjectURL(href);
  }

  private async fetch(path: string, request: RequestInit): Promise<Response> {
    const { token } = this;
    const headers = { ...request.headers, ...(token && { authorization: `Bearer ${token}` }) };
    const response = await fetch(path, { ...request, headers });
    if (response.ok) return response;
    const { error } = (await response.json()) as { error: string };
    if (response.status !== 401) throw new Error(error);
    if (token !== '' && this.token === token) this.token = '';
    throw new TokenRefused(error);
  }

  /** The fragment is never sent to a server. Clearing it keeps the token out of screenshots and bookmarks. */
  private takeTokenFromAddress(): void {
    const token = new URLSearchParams(location.hash.slice(1)).get('token');
    if (token === null) return;
    history.replaceState(null, '', location.pathname);
    this.token = token;
  }
}
