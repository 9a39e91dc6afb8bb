import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageFromBase64 } from '../../proto/codec.js';
import { aborted } from '../../proto/interrupt.js';
import { redact } from '../../proto/links/address.js';
import type { Credentials, Link } from '../../proto/links/link.js';
import { openLink } from '../../proto/links/open-link.js';
import type { Message } from '../../proto/messages.js';
import type { InstrumentOptions } from '../board/instrument.js';
import { flightConfigOf } from '../process-configs.js';
import type { Wiring } from '../processes/child.js';
import { type PtyPair, openPtyPair } from '../processes/pty-pair.js';
import { type ProcessName, Supervised } from '../processes/supervised.js';
import { WorkFolder } from '../processes/work-folder.js';
import { type Scenario, portableScenario } from '../scenario/scenario.js';
import type { BoardLaunch } from './children/board.js';
import type { BrokerLaunch } from './children/broker.js';
import type { FlightLaunch } from './children/flight.js';
import type { GroundLaunch } from './children/ground.js';
import { checkReachable, ownTopicsOn, serialAddressOf } from './given-links.js';
import { MissionWatch } from './mission-watch.js';
import type { BoardRun } from './serve-board.js';

export interface RunningBench {
  /** SIGKILL. The process is started again. */
  kill(name: ProcessName): void;
  pids(): Partial<Record<ProcessName, number>>;
  /** With the topic prefix of this run. */
  readonly broker: string;
  readonly consoleUrl?: string;
}

export interface FlyOptions extends Pick<InstrumentOptions, 'onExposure'> {
  /** Between board and flight. The ground is always on MQTT. */
  readonly link: 'mqtt' | 'serial';
  /** Left out, an embedded broker is started. */
  readonly broker?: string;
  /** The flight software's serial port and the board's. Left out, socat makes a pair. */
  readonly ports?: readonly [string, string];
  readonly speed: number | 'max';
  readonly record?: string;
  readonly console?: boolean;
  readonly credentials?: Credentials;
  /** The run's output folder. */
  readonly out?: string;
  /** Stops the processes in order; the run then rejects with its reason. */
  readonly signal?: AbortSignal;
  /** Serves a board in this process, in place of the emulator's. */
  readonly board?: (link: Link, signal: AbortSignal) => Promise<unknown>;
  /** Comes straight from the flight process, so a lost broker costs none. Estimates may repeat after its restart. */
  onTelemetry(message: Message): void;
  onStarted?(bench: RunningBench): void;
  /** If given, the processes of a run that reaches its end stay up, for the console, until `stop` is called. */
  onEnded?(stop: () => Promise<void>): void;
}

export interface ProcessFigures {
  readonly restarts: Partial<Record<ProcessName, number>>;
  /** Resident memory, sampled each second. */
  readonly peakMb: Partial<Record<ProcessName, number>>;
  /** Steps that the board began late, in real time. */
  readonly overruns: number;
}

/** How long to wait for the last telemetry, which a kill may have destroyed. */
const END_GRACE_MS = 10_000;
/** Lets an open page learn that the run has ended, which it could not tell from a lost ground. */
const CONSOLE_LINGER_MS = 2000;

/** One run's processes, from their start to their end. */
class Launch {
  private readonly children: Supervised<object, never, never>[] = [];
  private boardLink?: Link;
  private hasEnded = false;
  private readonly stopping = new AbortController();
  private readonly folder: WorkFolder;
  private cable?: Promise<PtyPair>;
  private readonly watch: MissionWatch;
  private fail!: (error: unknown) => void;
  private readonly failure = new Promise<never>((_, reject) => (this.fail = reject));

  constructor(
    private readonly scenario: Scenario,
    private readonly options: FlyOptions,
  ) {
    this.folder = new WorkFolder(options.out);
    this.watch = new MissionWatch(scenario, options.speed, (stillS) =>
      this.fail(new Error(`mission time has not moved for ${stillS} s; the logs are in ${this.folder.path}`)),
    );
  }

  async run(): Promise<ProcessFigures> {
    const { signal, onEnded } = this.options;
    void aborted(signal).then(() => this.fail(signal?.reason));
    let overruns: number | undefined;
    try {
      overruns = await Promise.race([this.fly(), this.failure]);
    } finally {
      this.hasEnded = true;
      this.watch.close();
      if (onEnded && overruns !== undefined) onEnded(() => this.stop());
      else await this.stop();
    }
    return { restarts: this.each((child) => child.restarts), peakMb: this.each((child) => child.peakMb), overruns };
  }

  /** All are forked at once, so that they load together. Each is started when those that it will talk to are listening. */
  private async fly(): Promise<number> {
    const { options, scenario, folder } = this;
    const config = flightConfigOf(scenario);
    const opening = Promise.all([this.startBroker(), this.startCable()]);
    const ground = this.fork<GroundLaunch, string | undefined>('ground');
    const flight = this.fork<FlightLaunch>('flight', (texts: string[]) => this.hear(texts.map(messageFromBase64)));
    const board = options.board ? undefined : this.fork<BoardLaunch, undefined, BoardRun>('board', options.onExposure);
    const [broker, [flightEnd, boardEnd] = [broker, broker]] = await opening;

    const { record } = options;
    const settings = { config, addresses: { board: flightEnd, ground: broker }, stateFolder: folder.flight, record };
    const flying = flight.start(() => ({ ...settings, ...this.wiring('flight') }));
    const [consoleUrl] = await Promise.all([this.startGround(ground, broker), flying]);

    const kill = (name: ProcessName): void => this.children.find((child) => child.name === name)?.kill();
    options.onStarted?.({ kill, pids: () => this.each((child) => child.pid), broker: redact(broker), consoleUrl });
    const overruns = await (board ? this.runEmulator(board, boardEnd) : this.runOwnBoard(boardEnd));
    await Promise.race([Promise.all([this.watch.ended, ground.done]), sleep(END_GRACE_MS, undefined, { ref: false })]);
    if (consoleUrl && !options.onEnded) await sleep(CONSOLE_LINGER_MS);
    return overruns;
  }

  private async startBroker(): Promise<string> {
    const { broker: given, credentials } = this.options;
    if (given) return checkReachable(ownTopicsOn(given), credentials);
    const broker = this.fork<BrokerLaunch, string>('broker');
    // A restart must take the same port.
    let port = 0;
    const url = await broker.start(() => ({ port, logFile: this.folder.logFile('broker') }));
    port = Number(new URL(url).port);
    return url;
  }

  private async startCable(): Promise<string[] | undefined> {
    if (this.options.link !== 'serial') return undefined;
    const { ports } = this.options;
    if (ports) return Promise.all(ports.map((port) => checkReachable(serialAddressOf(port))));
    return (await this.plugIn()).ports.map(serialAddressOf);
  }

  private plugIn(): Promise<PtyPair> {
    this.cable = openPtyPair(this.folder.path);
    const replace = (): unknown => this.stopping.signal.aborted || this.plugIn();
    this.cable.then(({ ended }) => ended.then(replace)).catch(this.fail);
    return this.cable;
  }

  private async startGround(
    ground: Supervised<GroundLaunch, string | undefined>,
    broker: string,
  ): Promise<string | undefined> {
    const console = this.options.console ? { port: 0, token: randomBytes(16).toString('hex') } : undefined;
    const settings = {
      scenario: portableScenario(this.scenario),
      isEmulated: !this.options.board,
      broker,
      folder: this.folder.ground,
      console,
    };
    const consoleUrl = await ground.start(() => ({ ...settings, ...this.wiring('ground') }));
    if (console && consoleUrl) console.port = Number(new URL(consoleUrl).port);
    return consoleUrl;
  }

  private async runEmulator(board: Supervised<BoardLaunch, undefined, BoardRun>, address: string): Promise<number> {
    const settings = { scenario: portableScenario(this.scenario), address, speed: this.options.speed };
    await board.start(() => ({ ...settings, startS: this.watch.missionS, ...this.wiring('board') }));
    return (await board.done).overruns;
  }

  private async runOwnBoard(address: string): Promise<number> {
    this.stopping.signal.throwIfAborted();
    this.boardLink = openLink(address, 'board', this.options.credentials);
    await this.options.board?.(this.boardLink, this.stopping.signal);
    return 0;
  }

  private hear(messages: Message[]): void {
    for (const message of messages) {
      this.watch.hear(message);
      this.options.onTelemetry(message);
    }
  }

  /** An error in the caller's callback must end the run in order, and not the process at once. */
  private guard(callback: () => void): void {
    try {
      if (!this.hasEnded) callback();
    } catch (error) {
      this.fail(error);
    }
  }

  private fork<Settings extends object, Ready = void, Done = void>(
    name: ProcessName,
    hear?: (note: never) => void,
  ): Supervised<Settings, Ready, Done> {
    const onNote = (note: unknown): void => this.guard(() => hear?.(note as never));
    const script = new URL(`./children/${name}.js`, import.meta.url);
    const child = new Supervised<Settings, Ready, Done>(name, script, { onFailure: this.fail, onNote });
    this.children.push(child as never);
    return child;
  }

  /** Only the two ends of the command link are given the key. */
  private wiring(name: ProcessName): Wiring {
    const { key, ...login } = this.options.credentials ?? {};
    return { credentials: name === 'board' ? login : { ...login, key }, logFile: this.folder.logFile(name) };
  }

  private each<Value>(read: (child: Launch['children'][number]) => Value): Partial<Record<ProcessName, Value>> {
    return Object.fromEntries(this.children.map((child) => [child.name, read(child)]));
  }

  /** The broker and the cable go last, so that the others can finish what they are sending. */
  private async stop(): Promise<void> {
    this.stopping.abort();
    const broker = this.children.find(({ name }) => name === 'broker');
    const users = this.children.filter((child) => child !== broker);
    await Promise.all([...users.map((child) => child.stop()), this.boardLink?.close()]);
    await Promise.allSettled([broker?.stop(), this.cable?.then((pair) => pair.close())]);
    this.folder.release();
  }
}

/**
 * Flies a scenario with broker, flight software, ground station and board as processes of their own, and starts again
 * any that is killed. None outlives this process, nor the call unless `onEnded` is given.
 */
export async function flyProcesses(scenario: Scenario, options: FlyOptions): Promise<ProcessFigures> {
  return new Launch(scenario, options).run();
}
