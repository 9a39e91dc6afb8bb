import { setTimeout as sleep } from 'node:timers/promises';
import { Subject } from 'rxjs';
import { InputError, messageOf } from '../../core/input/input-error.js';
import { MAX_BACKLOG_BYTES } from '../limits.js';
import type { Log } from '../log.js';

/** One connection, from the time it opens to the time it is lost. */
export interface Connection {
  write(bytes: Uint8Array): void;
  backlogBytes(): number;
  /** Asked after a silence, for a device that can vanish without a sign. Rejects if it has. */
  probe?(): Promise<void>;
  /** It leads to a broker, whose own keep-alive finds a dead connection. A peer's silence then says nothing of it. */
  readonly isBrokered?: boolean;
  close(): Promise<void>;
}

export interface ConnectionEvents {
  data(bytes: Uint8Array): void;
  lost(cause: unknown): void;
  /** Aborted when the transport closes, so that a connection that is still opening can give up. */
  readonly signal: AbortSignal;
}

/** Opens a connection. It rejects with an `InputError` if the user must act before another try can succeed. */
export type Connect = (events: ConnectionEvents) => Promise<Connection>;

const FIRST_RETRY_MS = 50;
const LAST_RETRY_MS = 1000;
const PROBE_MS = 1000;
const FLUSH_POLL_MS = 2;
const CLOSE_GRACE_MS = 1000;
const MAX_WAITING_WRITES = 10_000;

/** Bytes both ways over a connection that is opened again whenever it is lost. It knows nothing of the protocol. */
export class Transport {
  /** Pieces of a stream, or whole payloads on MQTT. */
  readonly chunks$ = new Subject<Uint8Array>();
  /** True at each connection, false at each loss. */
  readonly up$ = new Subject<boolean>();
  /** Writes that a full queue had no room for. */
  shed = 0;
  private connection?: Connection;
  private interrupt?: (cause: unknown) => void;
  private waiting: Uint8Array[] = [];
  private waitingBytes = 0;
  private readonly stop = new AbortController();
  private readonly firstOpen: Promise<void>;
  private running?: Promise<void>;

  /** @param name its address without secrets, for the log */
  constructor(
    readonly name: string,
    private readonly connect: Connect,
    private readonly log?: Log,
  ) {
    this.firstOpen = new Promise((resolve, reject) => {
      this.running = this.stayConnected(resolve, reject);
    });
    this.firstOpen.catch(() => undefined);
  }

  get up(): boolean {
    return this.connection !== undefined;
  }

  opened(): Promise<void> {
    return this.firstOpen;
  }

  write(bytes: Uint8Array): void {
    if (!this.connection) this.hold(bytes);
    else if (this.connection.backlogBytes() + bytes.length > MAX_BACKLOG_BYTES) this.shed++;
    else this.connection.write(bytes);
  }

  async flushed(signal?: AbortSignal): Promise<void> {
    const backlogBytes = (): number => this.connection?.backlogBytes() ?? this.waitingBytes;
    while (backlogBytes() > 0 && !this.stop.signal.aborted && !signal?.aborted) await sleep(FLUSH_POLL_MS);
  }

  /** The peer has gone silent: opens the connection again, in case that is what has died. */
  suspect(cause: string): void {
    if (this.connection && !this.connection.isBrokered) this.interrupt?.(cause);
  }

  async close(): Promise<void> {
    if (this.connection) await this.flushed(AbortSignal.timeout(CLOSE_GRACE_MS));
    this.stop.abort();
    this.interrupt?.('closed');
    await this.running;
    this.chunks$.complete();
    this.up$.complete();
  }

  /** While the link is down the oldest goes first, since the newest says most about the present. */
  private hold(bytes: Uint8Array): void {
    this.waiting.push(bytes);
    this.waitingBytes += bytes.length;
    if (this.waitingBytes <= MAX_BACKLOG_BYTES && this.waiting.length <= MAX_WAITING_WRITES) return;
    const dropped = this.waiting.splice(0, Math.ceil(this.waiting.length / 8));
    this.shed += dropped.length;
    for (const { length } of dropped) this.waitingBytes -= length;
  }

  private async stayConnected(onOpen: () => void, onRefusal: (error: InputError) => void): Promise<void> {
    const { signal } = this.stop;
    let retryMs = FIRST_RETRY_MS;
    let lastProblem = '';
    while (!signal.aborted) {
      const startedMs = performance.now();
      const cause = await this.useConnection(() => {
        lastProblem = '';
        onOpen();
      });
      if (signal.aborted) return;
      if (cause instanceof InputError) onRefusal(cause);
      const problem = messageOf(cause);
      if (problem !== lastProblem)
        this.log?.warn({ address: this.name, cause: problem }, 'not connected; trying again');
      lastProblem = problem;
      const lasted = performance.now() - startedMs > LAST_RETRY_MS;
      retryMs = lasted ? FIRST_RETRY_MS : Math.min(1.5 * retryMs, LAST_RETRY_MS);
      await sleep(retryMs, undefined, { signal }).catch(() => undefined);
    }
  }

  /** Opens one connection and keeps it until it is lost. Resolves to the cause. */
  private async useConnection(onOpen: () => void): Promise<unknown> {
    let lost!: (cause: unknown) => void;
    const loss = new Promise((resolve) => (lost = resolve));
    let heard = false;
    const data = (bytes: Uint8Array): void => {
      heard = true;
      this.chunks$.next(bytes);
    };
    this.interrupt = lost;
    let connection: Connection;
    try {
      connection = await this.connect({ data, lost, signal: this.stop.signal });
    } catch (error) {
      return error;
    }
    const prober = setInterval(() => {
      if (!heard) connection.probe?.().catch(lost);
      heard = false;
    }, PROBE_MS);
    this.begin(connection);
    onOpen();
    const cause = await loss;
    clearInterval(prober);
    this.connection = undefined;
    this.up$.next(false);
    await connection.close();
    return cause;
  }

  private begin(connection: Connection): void {
    this.log?.info({ address: this.name }, 'connected');
    this.connection = connection;
    for (const bytes of this.waiting) connection.write(bytes);
    this.waiting = [];
    this.waitingBytes = 0;
    this.up$.next(true);
  }
}
