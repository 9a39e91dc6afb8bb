import { type Subscription, filter, interval, map, merge, mergeMap } from 'rxjs';
import { messageOf } from '../../core/input/input-error.js';
import type { Link } from '../../proto/links/link.js';
import type { Log } from '../../proto/log.js';
import type { Message, Notice } from '../../proto/messages.js';
import { Recorder } from '../../proto/recording/recorder.js';
import { FlightSoftware } from '../flight-software.js';
import type { FlightConfig } from '../settings.js';
import { CheckpointStore } from './checkpoint-store.js';
import { WATCH_MS, Watchdog } from './watchdog.js';

export interface FlightLinks {
  readonly board: Link;
  readonly ground: Link;
  /** A gimbal that is not the board's. */
  readonly gimbal?: Link;
}

export interface ShellOptions {
  /** Where checkpoints are kept. Without it, every start is cold. */
  readonly stateFolder?: string;
  /** An MCAP file for all inputs and outputs. A warm restart adds to it. */
  readonly record?: string;
  readonly log?: Log;
}

type Output = ReturnType<FlightSoftware['handle']>[number];

/** A routine checkpoint waits for both: mission time paces a real bench, and wall time an accelerated one. */
const CHECKPOINT_EVERY = { missionS: 10, wallMs: 250 };
const LOG_LEVELS = { unspecified: 'info', info: 'info', warning: 'warn', alarm: 'error' } as const;

const isAcknowledgement = ({ message }: Output): boolean =>
  message.type === 'commandStatus' || message.type === 'uploadStatus';

/** Joins the flight core to its links, the disk and the wall clock. The core sees all three only as messages. */
export class FlightShell {
  private readonly core: FlightSoftware;
  private readonly store?: CheckpointStore;
  private readonly recorder?: Recorder;
  private readonly watchdog = new Watchdog();
  private readonly subscription: Subscription;
  /** Notices of our own, which wait until the core has finished with the present message. */
  private readonly notices: Notice[] = [];
  private readonly heardLinks = new Set<Link>();
  private saved: { wallMs: number; missionS: number };
  /** Something has been done that the disk does not yet hold, so it may not be acknowledged. */
  private unsaved = false;
  private diskFailing = false;

  constructor(
    config: FlightConfig,
    private readonly links: FlightLinks,
    private readonly options: ShellOptions = {},
  ) {
    if (options.stateFolder) this.store = new CheckpointStore(options.stateFolder, config);
    const { checkpoint, problems } = this.store?.recover() ?? { problems: [] };
    this.core = new FlightSoftware(config, checkpoint);
    if (options.record) {
      const onFailure = (error: unknown): void =>
        this.alarm('stageStalled', `recording has stopped: ${messageOf(error)}`);
      this.recorder = new Recorder(options.record, { config, checkpoint, append: Boolean(checkpoint), onFailure });
    }
    this.saved = { wallMs: performance.now(), missionS: this.core.time.roughTtS };
    const fallback = checkpoint ? 'carrying on from the one before' : 'starting cold';
    for (const problem of problems) this.alarm('checkpointFailed', `${problem}; ${fallback}`);

    const housekeeping$ = interval(WATCH_MS).pipe(mergeMap(() => this.housekeeping()));
    this.subscription = merge(this.board$(), links.ground.messages$, housekeeping$).subscribe((message) => {
      // The last status of a run should carry the final counts.
      if (message.type === 'endOfStream') this.linkReports().forEach((report) => this.step(report));
      this.step(message);
      for (const notice of this.notices.splice(0)) this.step({ type: 'notice', ...notice });
    });
  }

  /** Leaves the links open. */
  close(): void {
    this.subscription.unsubscribe();
    this.saveCheckpoint();
    this.recorder?.close();
  }

  private board$(): Link['messages$'] {
    const { board, gimbal } = this.links;
    if (!gimbal) return board.messages$;
    const detector$ = board.messages$.pipe(
      filter(({ type }) => type !== 'gimbalState' && type !== 'slewAck'),
      map((message) => (message.type === 'boardHello' ? { ...message, hasGimbal: true } : message)),
    );
    return merge(detector$, gimbal.messages$);
  }

  private step(message: Message): void {
    const before = this.core.time;
    this.recorder?.input(message, before);
    const outputs = this.handle(message);
    this.recorder?.outputs(outputs, this.core.time);
    if (this.store && this.core.needsCheckpoint) this.unsaved = true;
    if (this.unsaved && outputs.some(isAcknowledgement)) this.saveCheckpoint();
    for (const output of outputs) if (!this.unsaved || !isAcknowledgement(output)) this.send(output);

    if (message.type === 'photonBatch') this.watchdog.moved('intake');
    if (this.core.time.secondsSince(before) > 0) this.watchdog.moved('navigation');
    if (message.type === 'endOfStream') this.watchdog.rest();
    if (this.isCheckpointDue()) this.saveCheckpoint();
  }

  /** A message that the core cannot handle is dropped with an alarm, so that one bad frame does not end a long run. */
  private handle(message: Message): Output[] {
    try {
      return this.core.handle(message);
    } catch (error) {
      this.options.log?.error({ err: error, type: message.type }, 'the flight core failed');
      if (message.type !== 'notice') this.alarm('stageStalled', `${message.type} was dropped: ${messageOf(error)}`);
      return [];
    }
  }

  private send({ to, message }: Output): void {
    const { board, ground, gimbal } = this.links;
    if (message.type === 'event') {
      const { code, pulsar, severity, text } = message;
      this.options.log?.[LOG_LEVELS[severity]]({ code, pulsar: pulsar || undefined }, text);
    }
    if (to === 'ground') return ground.send(message);
    if (message.type !== 'proceed') gimbal?.send(message);
    if (message.type !== 'slew' || !gimbal) board.send(message);
  }

  private housekeeping(): Message[] {
    const stalls = this.watchdog.check(performance.now());
    return [...this.linkReports(), ...stalls.map((notice) => ({ type: 'notice' as const, ...notice }))];
  }

  /** The processes start in any order, so a link that has never been up is not yet down. */
  private linkReports(): Message[] {
    return (Object.values(this.links) as (Link | undefined)[]).flatMap((link) => {
      const report = link?.report();
      if (link && (report?.up || report?.damaged)) this.heardLinks.add(link);
      return link && report && this.heardLinks.has(link) ? [{ type: 'linkReport' as const, ...report }] : [];
    });
  }

  private isCheckpointDue(): boolean {
    return (
      this.core.time.roughTtS - this.saved.missionS >= CHECKPOINT_EVERY.missionS &&
      performance.now() - this.saved.wallMs >= CHECKPOINT_EVERY.wallMs
    );
  }

  private saveCheckpoint(): void {
    try {
      this.store?.save(this.core.checkpoint());
      this.unsaved = this.diskFailing = false;
    } catch (error) {
      if (!this.diskFailing) this.alarm('checkpointFailed', `commands go unacknowledged: ${messageOf(error)}`);
      this.diskFailing = true;
    }
    this.saved = { wallMs: performance.now(), missionS: this.core.time.roughTtS };
  }

  private alarm(code: Notice['code'], text: string): void {
    this.notices.push({ code, severity: 'alarm', text });
  }
}
