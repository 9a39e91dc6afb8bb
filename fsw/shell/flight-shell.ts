import { statSync } from 'node:fs';
import { type Subscription, interval, merge, mergeMap } from 'rxjs';
import { messageOf } from '../../core/input/input-error.js';
import { setAside } from '../../core/output/file-names.js';
import { fromUnixMs } from '../../core/time/utc.js';
import type { Link } from '../../proto/links/link.js';
import { withGimbal } from '../../proto/links/with-gimbal.js';
import { type Log, logEvent } from '../../proto/log.js';
import type { Message, Notice, ScenarioLabel } from '../../proto/messages.js';
import { Recorder } from '../../proto/recording/recorder.js';
import { scenarioMismatch } from '../../proto/scenario-label.js';
import { type FlightOutput, FlightSoftware } from '../flight-software.js';
import { type FlightConfig, centreOf } from '../settings.js';
import { Backlog } from './backlog.js';
import { CheckpointStore, type Recovery } from './checkpoint-store.js';
import { Downlink } from './downlink.js';
import { SecondNamer } from './second-namer.js';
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
  /** The epoch is only the time of this start, so a checkpoint's takes its place. */
  readonly startsNow?: boolean;
  /** What the configuration does not say of the scenario, for the ground and the board to compare with theirs. */
  readonly scenario?: Pick<ScenarioLabel, 'name' | 'pulsars'>;
  /** An MCAP file for all inputs and outputs. A warm restart adds to it, and a cold start sets an earlier one aside. */
  readonly record?: string;
  readonly log?: Log;
  /** Hears all that is sent to the ground, once and in order, whatever becomes of the link. */
  readonly onTelemetry?: (messages: readonly Message[]) => void;
}

/** A routine checkpoint waits for both: mission time paces a real bench, and wall time an accelerated one. */
const CHECKPOINT_EVERY = { missionS: 10, wallMs: 250 };

/** A held lockstep board asks four times a second. */
const SYNCS_BEFORE_SAYING = 8;

const isAcknowledgement = ({ message }: FlightOutput): boolean =>
  message.type === 'commandStatus' || message.type === 'uploadStatus';

/** Joins the flight core to its links, the disk and the wall clock. The core sees all three only as messages. */
export class FlightShell {
  private readonly core: FlightSoftware;
  private readonly scenario: ScenarioLabel;
  private readonly ports: { readonly board: Link; readonly ground: Downlink };
  private readonly backlog: Backlog;
  private readonly store?: CheckpointStore;
  private readonly recorder?: Recorder;
  private readonly secondNamer?: SecondNamer;
  private readonly watchdog = new Watchdog();
  private readonly subscription: Subscription;
  /** Notices of our own, which wait until the core is between messages. */
  private readonly notices: Notice[] = [];
  private readonly heardLinks = new Set<Link>();
  private saved: { wallMs: number; missionS: number };
  /** Something has been done that the disk does not yet hold, so it may not be acknowledged. */
  private unsaved = false;
  private diskFailing = false;
  private hasStreamEnded = false;
  private syncsUnanswered = 0;
  private boardMismatch?: string;

  constructor(
    givenConfig: FlightConfig,
    private readonly links: FlightLinks,
    private readonly options: ShellOptions = {},
  ) {
    const { board, ground, gimbal } = links;
    if (options.stateFolder) this.store = new CheckpointStore(options.stateFolder, givenConfig);
    const recovery: Recovery = this.store?.recover(options.startsNow) ?? { config: givenConfig, problems: [] };
    const { name = '', pulsars = [] } = options.scenario ?? {};
    this.scenario = { name, pulsars, epoch: recovery.config.epoch, centre: centreOf(recovery.config) };
    if (recovery.boardLink) board.memory?.restore(recovery.boardLink);
    this.core = new FlightSoftware(recovery.config, recovery.checkpoint);
    this.recorder = this.startRecording(recovery);
    this.announce(recovery);
    if (options.startsNow && recovery.config.settings.intake.counterZeroS === undefined) {
      this.secondNamer = new SecondNamer(
        () => fromUnixMs(Date.now()),
        (notice) => this.notices.push(notice),
      );
    }
    this.saved = { wallMs: performance.now(), missionS: this.core.time.roughTtS };
    this.backlog = new Backlog((message) => ground.send(message), recovery.backlog);
    const downlink = new Downlink((messages) => {
      options.onTelemetry?.(messages);
      for (const message of messages) this.backlog.send(message);
    });
    this.ports = { board: gimbal ? withGimbal(board, gimbal) : board, ground: downlink };
    const housekeeping$ = interval(WATCH_MS).pipe(mergeMap(() => this.housekeeping()));
    const inputs$ = merge(this.ports.board.messages$, ground.messages$, housekeeping$);
    this.subscription = inputs$.subscribe((message) => this.receive(message));
  }

  /** Leaves the links open. */
  close(): void {
    this.subscription.unsubscribe();
    this.saveCheckpoint();
    this.recorder?.close();
  }

  private startRecording({ config, checkpoint }: Recovery): Recorder | undefined {
    const { record, log } = this.options;
    if (!record) return undefined;
    const earlier = statSync(record, { throwIfNoEntry: false });
    if (!checkpoint && earlier?.isFile() && earlier.size > 0) {
      const path = setAside(record);
      log?.info({ path }, 'the earlier recording has been set aside');
    }
    const onFailure = (error: unknown): void =>
      this.alarm('stageStalled', `recording has stopped: ${messageOf(error)}`);
    return new Recorder(record, { config, checkpoint, append: Boolean(checkpoint), onFailure });
  }

  private announce({ checkpoint, problems }: Recovery): void {
    for (const problem of problems) this.alarm('checkpointFailed', problem);
    const which = problems.length > 0 ? 'previous' : 'latest';
    this.notices.push(
      checkpoint
        ? { code: 'warmRestart', severity: 'warning', text: `restarted from the ${which} checkpoint` }
        : {
            code: 'coldStart',
            severity: problems.length > 0 ? 'alarm' : 'info',
            text: 'started from the first estimate',
          },
    );
  }

  private receive(message: Message): void {
    if (message.type === 'receipt') return this.backlog.hear(message, performance.now());
    if (this.isCheckpointDue()) this.saveCheckpoint();
    this.giveNotices();
    // The last status of a run should carry the final counts.
    if (message.type === 'endOfStream') this.linkReports().forEach((report) => this.step(report));
    if (message.type === 'statusRequest') this.identify();
    if (message.type === 'boardHello') this.compareBoard(message.scenario);
    this.step(this.secondNamer?.pass(message) ?? message);
    this.giveNotices();
  }

  private identify(): void {
    const { ground } = this.links;
    if (ground.report().up) ground.send({ type: 'identity', scenario: this.scenario, keepsOrder: true });
  }

  private compareBoard(theirs: ScenarioLabel | undefined): void {
    const mismatch = theirs && scenarioMismatch(this.scenario, theirs, 'the board');
    if (mismatch === this.boardMismatch) return;
    this.boardMismatch = mismatch;
    if (mismatch) this.alarm('scenarioMismatch', mismatch);
    else
      this.notices.push({ code: 'scenarioMismatch', severity: 'info', text: 'the board runs no other scenario now' });
  }

  private giveNotices(): void {
    for (const notice of this.notices.splice(0)) this.step({ type: 'notice', ...notice });
  }

  private step(message: Message): void {
    const before = this.core.time;
    this.recorder?.input(message, before);
    const outputs = this.handle(message);
    const after = this.core.time;
    this.recorder?.outputs(outputs, after);
    this.unsaved ||= this.core.needsCheckpoint;
    // A command is not run again after a restart, so its events must be in the checkpoint's backlog.
    const isAhead = (output: FlightOutput): boolean => message.type === 'command' && output.message.type === 'event';
    for (const output of outputs) if (isAhead(output)) this.send(output);
    if (this.unsaved && outputs.some(isAcknowledgement)) this.saveCheckpoint();
    for (const output of outputs)
      if (!isAhead(output) && !(this.unsaved && isAcknowledgement(output))) this.send(output);

    if (message.type === 'photonBatch') this.watchdog.moved('intake');
    if (message.type === 'photonBatch' || message.type === 'endOfStream')
      this.hasStreamEnded = message.type === 'endOfStream';
    if (after.secondsSince(before) > 0) this.watchdog.moved('navigation');
    if (message.type === 'endOfStream') this.watchdog.rest();
  }

  /** A message that the core cannot handle is dropped with an alarm, so that one bad frame does not end a long run. */
  private handle(message: Message): FlightOutput[] {
    try {
      return this.core.handle(message);
    } catch (error) {
      this.options.log?.debug({ err: error }, 'the flight core failed');
      if (message.type !== 'notice') this.alarm('stageStalled', `${message.type} was dropped: ${messageOf(error)}`);
      return [];
    }
  }

  private send({ to, message }: FlightOutput): void {
    if (message.type === 'event' && this.options.log) logEvent(this.options.log, message);
    // An alarm goes to disk even if mission time stands still, since the ground may be down.
    if (message.type === 'event' && message.severity === 'alarm') this.saved.missionS = -Infinity;
    if (message.type === 'proceed') this.syncsUnanswered = 0;
    if (message.type === 'groundSync' && ++this.syncsUnanswered === SYNCS_BEFORE_SAYING)
      this.options.log?.info('time is held for the ground station; start xnav ground, or it goes on without one');
    this.ports[to].send(message);
  }

  private housekeeping(): Message[] {
    this.giveNotices();
    if (this.options.startsNow) this.offerEpoch();
    this.identify();
    const stalls = this.watchdog.check(performance.now());
    return [...this.linkReports(), ...stalls.map((notice) => ({ type: 'notice' as const, ...notice }))];
  }

  /** An emulated board that was started in another minute cannot work out our epoch, and waits to be told. */
  private offerEpoch(): void {
    const { board } = this.links;
    if (!board.report().up || this.watchdog.hasMoved('intake')) return;
    board.send({ type: 'helloRequest', epoch: this.scenario.epoch, time: this.core.time });
  }

  /** A link is not down if nothing has yet been heard on it, nor if its board has left after ending its stream. */
  private linkReports(): Message[] {
    const { board, ground, gimbal } = this.links;
    const inUse = this.hasStreamEnded ? [ground] : [board, ground, ...(gimbal ? [gimbal] : [])];
    return inUse.flatMap((link) => {
      const report = link.report();
      if (report.up || report.damaged > 0) this.heardLinks.add(link);
      const shed = report.shed + (link === ground ? this.backlog.shed : 0);
      return this.heardLinks.has(link) ? [{ type: 'linkReport' as const, ...report, shed }] : [];
    });
  }

  private isCheckpointDue(): boolean {
    return (
      performance.now() - this.saved.wallMs >= CHECKPOINT_EVERY.wallMs &&
      this.core.time.roughTtS - this.saved.missionS >= CHECKPOINT_EVERY.missionS
    );
  }

  /** A restart repeats the telemetry since the checkpoint, but none from before it: that must be in the backlog. */
  private saveCheckpoint(): void {
    this.ports.ground.flush();
    try {
      this.store?.save(this.core.checkpoint(), this.backlog.snapshot(), this.links.board.memory?.save());
      if (this.diskFailing)
        this.notices.push({ code: 'checkpointFailed', severity: 'info', text: 'checkpoints are written again' });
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
