import { type ChildProcess, spawn } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';
import { FrameDecoder, frame } from '../../proto/framing.js';
import { MAX_BACKLOG_BYTES } from '../../proto/limits.js';
import type { Message } from '../../proto/messages.js';
import { Envelopes, type GuestLink, type GuestLinkEvents } from './envelopes.js';

export interface ProgramEvents extends GuestLinkEvents {
  /** Not called once `close` or `kill` has been. `ending` is such as "exit code 1" or "SIGSEGV". */
  onExit(ending: string, isClean: boolean): void;
  /** It has stopped reading, or reads too slowly for real time. */
  onBacklog(): void;
  /** All that it prints which is not a frame. */
  onOutput?(text: Uint8Array): void;
}

const SHOWN = { bytes: 4000, lines: 20 };
/** For it to end by itself once its input has ended, and for its last output to arrive once it has. */
const GRACE_MS = 1000;
const IS_WINDOWS = process.platform === 'win32';
/** Descriptor 3 ends when this process does, however it does. The whole group then goes, hung or not. */
const UNTIL_EOF = `{ read _ <&3; kill -9 0; } </dev/null >/dev/null 2>&1 & exec /bin/sh -c "$1" 3<&-`;

function start(command: string, env: NodeJS.ProcessEnv): ChildProcess {
  if (IS_WINDOWS) return spawn(command, { env, shell: true });
  return spawn('/bin/sh', ['-c', UNTIL_EOF, 'sh', command], { env, detached: true, stdio: Array(4).fill('pipe') });
}

/** A shell command, with frames on its stdin and stdout. Neither it nor its children outlive this process. */
export class Program implements GuestLink {
  readonly isLossy = false;
  private readonly child: ChildProcess;
  private readonly closed: Promise<void>;
  private readonly envelopes: Envelopes;
  private readonly decoder = new FrameDecoder();
  /** The end of what has come on stdout since its last zero: part of a frame, or else text. */
  private piece: Buffer = Buffer.alloc(0);
  private output: Buffer = Buffer.alloc(0);
  private isEnding = false;

  constructor(
    command: string,
    env: NodeJS.ProcessEnv,
    private readonly events: ProgramEvents,
  ) {
    this.envelopes = new Envelopes('bench', events);
    const child = (this.child = start(command, env));
    // A broken pipe means that it has ended, and the exit says more.
    for (const stream of child.stdio) stream?.on('error', () => undefined);
    child.stdout?.on('data', (bytes: Buffer) => this.read(bytes));
    child.stderr?.on('data', (bytes: Buffer) => this.keep(bytes));
    child.on('exit', () => {
      this.killGroup();
      // A child that has left the group may still hold the pipes.
      setTimeout(() => child.stdio.forEach((stream) => stream?.destroy()), GRACE_MS).unref();
    });
    this.closed = new Promise((resolve) => {
      const end = (ending: string, isClean: boolean): void => {
        this.keep(this.piece);
        this.piece = Buffer.alloc(0);
        if (!this.isEnding) events.onExit(ending, isClean);
        resolve();
      };
      child.on('error', (error) => end(error.message, false));
      child.on('close', (code, signal) => end(signal ?? `exit code ${code}`, code === 0));
    });
  }

  send(message: Message): void {
    const { stdin } = this.child;
    if (!stdin?.writable) return;
    // One write for all of a tick's messages wakes the program once.
    if (!stdin.writableCorked) {
      stdin.cork();
      process.nextTick(() => stdin.uncork());
    }
    stdin.write(frame(this.envelopes.seal(message)));
    if (stdin.writableLength > 4 * MAX_BACKLOG_BYTES) this.events.onBacklog();
  }

  flushed(): Promise<void> | undefined {
    const { stdin } = this.child;
    if (!stdin?.writable || stdin.writableLength === 0) return undefined;
    return new Promise((resolve) => stdin.write('', () => resolve()));
  }

  evidence(): string {
    const text = stripVTControlCharacters(Buffer.concat([this.output, this.piece]).toString());
    const lines = text.split(/[\r\n]+/).filter((line) => line.trim() !== '');
    const shown = lines.slice(-SHOWN.lines).map((line) => `\n  ${line.replace(/\p{Cc}/gu, ' ')}`);
    return shown.length > 0 ? `\nIts last output:${shown.join('')}` : '\nIt printed nothing.';
  }

  async close(): Promise<void> {
    this.isEnding = true;
    this.child.stdin?.end();
    const deadline = setTimeout(() => this.killGroup(), GRACE_MS);
    await this.closed;
    clearTimeout(deadline);
  }

  kill(): Promise<void> {
    this.isEnding = true;
    this.killGroup();
    return this.closed;
  }

  private killGroup(): void {
    this.child.kill('SIGKILL');
    this.child.stdio[3]?.destroy();
  }

  /** What lies between two zeros and is no frame was printed, by a mistake that does no harm. */
  private read(bytes: Buffer): void {
    for (let start = 0; start < bytes.length;) {
      const zero = bytes.indexOf(0, start);
      const [payload] = this.decoder.push(bytes.subarray(start, zero < 0 ? undefined : zero + 1));
      const part = bytes.subarray(start, zero < 0 ? undefined : zero);
      if (payload) this.envelopes.open(payload);
      else if (part.length > 0) this.piece = Buffer.concat([this.piece, part]).subarray(-SHOWN.bytes);
      if (zero < 0) return;
      if (!payload) this.keep(this.piece);
      [this.piece, start] = [this.piece.subarray(0, 0), zero + 1];
    }
  }

  private keep(text: Buffer): void {
    if (text.length === 0) return;
    this.output = Buffer.concat([this.output, text]).subarray(-SHOWN.bytes);
    this.events.onOutput?.(text);
  }
}
