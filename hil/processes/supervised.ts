import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { InputError } from '../../core/input/input-error.js';
import { ALIVE_MS, type ChildReport, STOP_GRACE_MS } from './child.js';

export type ProcessName = 'broker' | 'flight' | 'ground' | 'board' | 'source';

export interface Supervision {
  /** The process cannot be kept running. */
  onFailure(error: Error): void;
  onNote?(value: unknown): void;
}

/** A process that has not answered for this many checks has hung, and is killed and started again. */
const HUNG_AFTER_CHECKS = 60;
/** A kill from outside is always survived. An error of the process's own will probably come back. */
const MAX_CRASHES = 3;
const KILL_SIGNALS: readonly (NodeJS.Signals | null)[] = ['SIGKILL', 'SIGTERM', 'SIGINT'];
const SECRET_VARIABLES = ['XNAV_KEY', 'XNAV_MQTT_PASSWORD'];

/** The parent's side of a launched process: starts a script that calls `runChild`, and starts it again when it dies. */
export class Supervised<Settings extends object, Ready = void, Done = void> {
  restarts = 0;
  peakMb = 0;
  readonly done: Promise<Done>;
  private child: ChildProcess;
  private settings?: () => Settings;
  private onReady?: (value: Ready) => void;
  private onDone!: (value: Done) => void;
  private failure?: Error;
  private everReady = false;
  private crashes = 0;
  private silentChecks = 0;
  private stopping = false;
  private readonly checker: NodeJS.Timeout;

  /** The process starts to load at once, and then waits for `start`. */
  constructor(
    readonly name: ProcessName,
    private readonly script: URL,
    private readonly supervision: Supervision,
  ) {
    this.done = new Promise((resolve) => (this.onDone = resolve));
    this.child = this.spawn();
    this.checker = setInterval(() => ++this.silentChecks === HUNG_AFTER_CHECKS && this.kill(), ALIVE_MS);
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  /** Resolves when the process is ready. `settings` is asked again at each restart. */
  start(settings: () => Settings): Promise<Ready> {
    this.settings = settings;
    this.tell(settings());
    return new Promise((resolve) => (this.onReady = resolve));
  }

  kill(): void {
    this.child.kill('SIGKILL');
  }

  async stop(): Promise<void> {
    this.stopping = true;
    clearInterval(this.checker);
    if (this.child.pid === undefined || this.child.exitCode !== null || this.child.signalCode !== null) return;
    const deadline = setTimeout(() => this.kill(), STOP_GRACE_MS);
    // One that was never started has nothing to finish, and may still be loading.
    if (this.settings) this.tell('stop');
    else this.kill();
    await once(this.child, 'close');
    clearTimeout(deadline);
  }

  /** A process that died meanwhile cannot be told; its restart sends the settings again. */
  private tell(message: Settings | 'stop'): void {
    this.child.send(message, () => undefined);
  }

  private spawn(): ChildProcess {
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !SECRET_VARIABLES.includes(name)));
    this.failure = undefined;
    this.silentChecks = 0;
    const child = fork(this.script, { env, execArgv: [], stdio: ['ignore', 'pipe', 'inherit', 'ipc'] });
    // A line that a kill has cut short is never completed, and so never read.
    let unfinished = '';
    child.stdout?.setEncoding('utf8').on('data', (text: string) => {
      const lines = (unfinished + text).split('\n');
      unfinished = lines.pop() ?? '';
      for (const line of lines) if (line.startsWith('{"kind":')) this.receive(JSON.parse(line) as ChildReport);
    });
    return child
      .on('error', (error) => this.supervision.onFailure(error))
      .on('close', (code, signal) => this.afterExit(code, signal));
  }

  private receive(report: ChildReport): void {
    this.silentChecks = 0;
    if (report.kind === 'alive') this.peakMb = Math.max(this.peakMb, Math.round(report.peakMb));
    else if (report.kind === 'note') this.supervision.onNote?.(report.value);
    else if (report.kind === 'done') this.onDone(report.value as Done);
    else if (report.kind === 'failed') {
      const { input, message } = report;
      this.failure = input ? new InputError(...input) : new Error(`the ${this.name} process failed: ${message}`);
    } else {
      this.everReady = true;
      this.onReady?.(report.value as Ready);
    }
  }

  private afterExit(code: number | null, signal: NodeJS.Signals | null): void {
    if (this.stopping) return;
    const crashed = code !== 0 && !KILL_SIGNALS.includes(signal);
    if (crashed && (!this.everReady || ++this.crashes > MAX_CRASHES)) {
      const ending = signal ?? `exit code ${code}`;
      return this.supervision.onFailure(this.failure ?? new Error(`the ${this.name} process ended with ${ending}`));
    }
    this.restarts++;
    this.child = this.spawn();
    if (this.settings) this.tell(this.settings());
  }
}
