import type { Burn } from '../core/forces/impulse.js';
import type { Instant } from '../core/time/instant.js';
import { Sky } from '../core/visibility/sky.js';
import {
  type BoardHello,
  type Message,
  type Mode,
  type PhotonBatch,
  type UploadChunk,
  fateOf,
  instantOf,
} from '../proto/messages.js';
import { ESTIMATE_PERIOD_S } from '../proto/periods.js';
import type { FlightCheckpoint } from './checkpoint.js';
import { BurnDesk } from './commands/burn-desk.js';
import { PARAMETER_NAMES } from './commands/checks.js';
import { CommandDesk, type CommandsSnapshot } from './commands/command-desk.js';
import { initialSnapshot } from './filter/orbit-filter.js';
import { LinkMonitor } from './health/link-monitor.js';
import { ResolutionCheck } from './health/resolution.js';
import { Safing } from './health/safing.js';
import { Housekeeping } from './housekeeping.js';
import { Intake } from './intake/intake.js';
import type { PhotonBlock } from './intake/photon-block.js';
import { Lockstep } from './lockstep.js';
import { type Finding, isRoutine } from './measurement/estimator.js';
import { Navigator, type NavigatorSnapshot } from './navigator.js';
import { Director, type Orders } from './pointing/director.js';
import type { GoSafe, Port, Raise, Send } from './ports.js';
import type { FlightConfig } from './settings.js';
import { TableStore } from './tables/table-store.js';
import { Roster } from './targets/roster.js';

export interface FlightOutput {
  readonly to: Port;
  readonly message: Message;
}

/** How often a status goes out while the board runs free. */
const STATUS_PERIOD_S = 2;
/** A stream that ends this little short of a whole minute has a slow clock, and still gets that minute's estimate. */
const SLOW_CLOCK_S = 0.5;

/** The flight core: messages in, messages out. It has no timer, clock or I/O, and its time is the board's. */
export class FlightSoftware {
  private outbox = { outputs: [] as FlightOutput[], needsCheckpoint: false };
  private sent = this.outbox;
  private mode: Mode;
  private navigator: Navigator;
  /** The mission time at each link's last report. */
  private readonly reportedAtS = new Map<string, number>();
  /** As it stands: SetParameter changes `settings` in place, so each part sees the change. */
  private readonly config: FlightConfig;
  private readonly epoch: Instant;
  private readonly sky: Sky;
  private readonly roster: Roster;
  private readonly intake: Intake;
  private readonly tables: TableStore;
  private readonly director: Director;
  private readonly commands: CommandDesk;
  private readonly burns: BurnDesk;
  private readonly lockstep: Lockstep;
  private readonly links: LinkMonitor;
  private readonly resolution: ResolutionCheck;
  private readonly safing: Safing;
  private readonly housekeeping: Housekeeping;

  private readonly send: Send = (to, message) => void this.outbox.outputs.push({ to, message });
  private readonly raise: Raise = (code, severity, text, pulsar = '') =>
    this.send('ground', { type: 'event', time: this.time, code, severity, pulsar, text });
  private readonly requireCheckpoint = (): void => void (this.outbox.needsCheckpoint = true);
  private readonly goSafe: GoSafe = (reason) => {
    if (this.mode === 'safe') return;
    this.raise('navigationLost', 'alarm', reason);
    this.setMode('safe', 'navigation is lost');
  };

  constructor(
    private readonly given: FlightConfig,
    saved?: FlightCheckpoint,
  ) {
    const { send, raise, goSafe } = this;
    const settings = { ...given.settings, ...saved?.parameters };
    const config = (this.config = { ...given, settings, ...(saved?.burns && { burns: saved.burns.burns }) });
    const epoch = (this.epoch = instantOf(config.epoch));
    const sky = (this.sky = new Sky(config.visibility, epoch, config.centre));
    const roster = (this.roster = new Roster(epoch, config.detectorAreaCm2, saved?.roster));
    const raiseFromIntake: Raise = (code, severity, text) => {
      raise(code, severity, text);
      this.safing.hearIntake(code, severity, this.nowS);
      if (code === 'boardReset') this.navigator.resetClock();
    };
    this.mode = saved?.mode ?? 'navigate';
    this.intake = new Intake(epoch, settings.intake, raiseFromIntake, saved?.intake, (fromS, toS) =>
      this.navigator.properGainS(fromS, toS),
    );
    this.tables = new TableStore(
      epoch,
      { maxJumpS: settings.maxTableJumpS, centre: config.centre },
      raise,
      saved?.tables,
    );
    roster.refresh(this.tables.active(), saved?.navigator.nowS ?? 0);
    this.navigator = this.navigatorFrom(saved?.navigator ?? { nowS: 0, filter: initialSnapshot(given) });
    this.director = this.directorFrom(saved?.orders);
    this.burns = new BurnDesk({ epoch, send, expect: (burns) => this.expect(burns) }, given.burns ?? [], saved?.burns);
    this.commands = this.commandDeskFrom(saved?.commands);
    this.lockstep = new Lockstep({
      epoch,
      groundPatience: config.groundPatience,
      send,
      raise,
      sendStatus: () => this.sendStatus(),
      askForHelloIfNeeded: () => this.askForHelloIfNeeded(),
      steer: () => this.steer(),
    });
    this.links = new LinkMonitor(raise);
    this.resolution = new ResolutionCheck({ roster, raise });
    this.safing = new Safing({ settings, goSafe }, this.nowS);
    this.housekeeping = new Housekeeping({ epoch, settings, sky, roster, send });
    if (!saved) this.navigator.sendEstimate();
    this.burns.tellGround(this.nowS);
  }

  get time(): Instant {
    return this.epoch.plus(this.nowS);
  }

  /** True when the last outputs acknowledge something that must be in a checkpoint before they are sent. */
  get needsCheckpoint(): boolean {
    return this.sent.needsCheckpoint;
  }

  handle(message: Message): FlightOutput[] {
    this.route(message);
    this.sent = this.outbox;
    this.outbox = { outputs: [], needsCheckpoint: false };
    return this.sent.outputs;
  }

  checkpoint(): FlightCheckpoint {
    const { settings } = this.config;
    const changed = PARAMETER_NAMES.filter((name) => settings[name] !== this.given.settings[name]);
    const burns = this.burns.snapshot();
    return {
      version: 1,
      mode: this.mode,
      parameters: Object.fromEntries(changed.map((name) => [name, settings[name]])),
      intake: this.intake.snapshot(),
      tables: this.tables.snapshot(),
      roster: this.roster.snapshot(),
      navigator: this.navigator.snapshot(),
      orders: this.director.snapshot(),
      commands: this.commands.snapshot(),
      ...(burns && { burns }),
    };
  }

  private get nowS(): number {
    return this.navigator.nowS;
  }

  private route(message: Message): void {
    const { intake, director, lockstep } = this;
    switch (message.type) {
      case 'photonBatch':
        return this.takeBatch(message);
      case 'boardHello':
        this.burns.greetBoard(this.nowS);
        return this.takeHello(message);
      case 'pulsePerSecond':
        return intake.pulse(message);
      case 'slewAck':
        return director.gimbal.acknowledge(message, this.nowS);
      case 'gimbalState':
        return director.gimbal.observe(
          message,
          message.sinceTick === undefined ? this.nowS : intake.missionS(message.sinceTick),
        );
      case 'endOfStream':
        return this.endStream(message.endTick);
      case 'command':
        lockstep.hearGround();
        lockstep.endQuiet();
        this.commands.receive(message, this.nowS);
        this.followTables();
        return this.sendStatus();
      case 'uploadChunk':
        lockstep.hearGround();
        return this.takeChunk(message);
      case 'statusRequest':
        this.sendStatus();
        if (message.withOutlook) this.housekeeping.sendOutlook({ navigator: this.navigator, director });
        return;
      case 'groundResume':
        lockstep.hearGround();
        return lockstep.resume(message.time);
      case 'notice':
        return this.raise(message.code, message.severity, message.text);
      case 'linkReport':
        this.links.observe(message, this.nowS);
        if (message.link === 'board') intake.hearLoss(message.lost);
        // With no board to move time on, the shell's reports are the only heartbeat that the ground can be given.
        if (this.reportedAtS.get(message.link) === this.nowS) this.sendStatus();
        this.reportedAtS.set(message.link, this.nowS);
    }
  }

  private takeHello(hello: BoardHello): void {
    const { board: before, needsHello } = this.intake;
    this.intake.hello(hello);
    // The reset was missed, so the photons since the gap were put at the wrong time.
    if (needsHello && before && before !== this.intake.board) this.navigator.estimator.discard();
    this.resolution.run(this.intake.board);
  }

  private takeChunk(chunk: UploadChunk): void {
    const status = this.tables.load(chunk);
    // The ground validates next, and a restart that kept only part of the load would refuse it as truncated.
    if (status.receivedBytes === chunk.totalBytes) this.requireCheckpoint();
    this.send('ground', { type: 'uploadStatus', ...status });
  }

  private takeBatch(batch: PhotonBatch): void {
    this.advance(this.intake.batch(batch, this.config.settings));
    if (!this.intake.board) return this.askForHelloIfNeeded();
    if (batch.awaitsProceed) return this.lockstep.request(batch.endTick, this.nowS);
    // A lockstep board's tick may come in several batches; only the last is a time to act.
    if (this.lockstep.isInUse) return;
    this.askForHelloIfNeeded();
    this.steer();
    if (this.nowS >= this.housekeeping.lastStatusS + STATUS_PERIOD_S) this.sendStatus();
  }

  private askForHelloIfNeeded(): void {
    if (this.intake.needsHello) this.send('board', { type: 'helloRequest' });
  }

  private advance(blocks: readonly PhotonBlock[]): void {
    const { gimbal } = this.director;
    for (const block of blocks) {
      const stares = gimbal.takeStares(block.endS);
      this.navigator.advance(block, this.mode === 'navigate' ? stares : []);
      this.followTables();
      this.burns.advance(this.nowS);
      this.safing.check(gimbal.isStuck ? 'the gimbal is stuck' : this.navigator.detector.fault, this.nowS);
    }
    this.intake.recycle();
  }

  private endStream(endTick: bigint): void {
    this.advance(this.intake.flush(this.config.settings));
    const minuteS = ESTIMATE_PERIOD_S * Math.ceil(this.nowS / ESTIMATE_PERIOD_S);
    if (minuteS - this.nowS < SLOW_CLOCK_S)
      this.navigator.advance({ startS: this.nowS, endS: minuteS, timesS: new Float64Array(0), samples: [] }, []);
    this.sendStatus();
    this.send('ground', { type: 'endOfRun', time: this.time });
    this.send('board', { type: 'proceed', endTick, time: this.time });
  }

  private followTables(): void {
    const { roster, send } = this;
    const { completed, changed } = this.tables.advance(this.nowS);
    for (const { id, ...result } of completed) this.commands.conclude(id, result, this.nowS);
    if (changed.length === 0) return;
    this.navigator.adopt(roster.refresh(this.tables.active(), this.nowS));
    this.resolution.run(this.intake.board);
    send('ground', { type: 'tableList', tables: this.tables.list() });
  }

  /** Returns the mission time at which there will next be something to decide. */
  private steer(): number {
    if (this.mode !== 'navigate') return this.nowS;
    return this.director.steer(this.navigator, this.intake.board?.hasGimbal ?? false);
  }

  private sendStatus(): void {
    const { mode, navigator, director, intake, tables, links } = this;
    this.housekeeping.sendStatus({ mode, navigator, director, intake, tables, links });
  }

  /** The config holds the plan too, for the filter that SetState starts. */
  private expect(burns: readonly Burn[]): void {
    Object.assign(this.config, { burns });
    this.navigator.expect(burns);
    this.director.planner.reconsider();
  }

  private setMode(mode: Mode, reason: string = 'by command'): void {
    if (mode === this.mode) return;
    this.mode = mode;
    this.safing.noteProgress(this.nowS);
    this.navigator.estimator.discard();
    this.director.abandonPoint(`the mode became ${mode}`);
    this.director.planner.reconsider();
    this.raise('modeChanged', mode === 'safe' ? 'alarm' : 'info', `the mode is now ${mode}: ${reason}`);
  }

  private forget(pulsar: string): void {
    const target = this.roster.find(pulsar);
    if (target) this.navigator.forget(target);
    if (this.director.gimbal.target === pulsar) this.navigator.estimator.discard();
    this.director.forget(pulsar);
    this.roster.forget(pulsar);
  }

  private onFinding(finding: Finding): void {
    this.housekeeping.sendFinding(finding, this.nowS);
    const isNews = !isRoutine(finding) || this.navigator.filter.hypotheses.isUneasy;
    this.director.hearMeasurement(finding.folds[0].target.name, isNews);
    if (fateOf(finding) !== 'rejected') this.safing.noteProgress(this.nowS);
  }

  private navigatorFrom(snapshot: NavigatorSnapshot): Navigator {
    const { config, epoch, sky, roster, send, raise, goSafe } = this;
    const onFinding = (finding: Finding): void => this.onFinding(finding);
    const mode = (): Mode => this.mode;
    return new Navigator({ config, epoch, sky, roster, send, raise, goSafe, onFinding, mode }, snapshot);
  }

  private directorFrom(saved?: Orders): Director {
    const { config, epoch, sky, roster, send, raise } = this;
    const { settings, visibility } = config;
    const finishPoint = (id: string, failure?: string): void =>
      this.commands.conclude(id, { state: failure ? 'failed' : 'completed', reason: failure ?? '' }, this.nowS);
    const { sunKeepOutDeg } = visibility;
    return new Director({ epoch, settings, sunKeepOutDeg, sky, roster, send, raise, finishPoint }, saved);
  }

  private commandDeskFrom(saved?: CommandsSnapshot): CommandDesk {
    const { config, epoch, roster, tables, send, requireCheckpoint } = this;
    return new CommandDesk(
      {
        config,
        epoch,
        roster,
        tables,
        burns: this.burns,
        send,
        requireCheckpoint,
        mode: () => this.mode,
        setMode: (mode) => this.setMode(mode),
        give: (orders) => this.director.give(orders),
        forget: (pulsar) => this.forget(pulsar),
        knowledge: () => this.navigator.knowledge(),
        acquire: (origin) => {
          this.navigator.acquire(origin, 'by command');
          this.director.planner.reconsider();
        },
        restartFilter: (filter) => {
          const last = this.navigator.filter;
          this.navigator = this.navigatorFrom({ nowS: this.nowS, filter });
          this.navigator.filter.inheritClock(last);
          this.director.planner.reconsider();
        },
      },
      saved,
    );
  }
}
