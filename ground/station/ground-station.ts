import type { EphemerisChoice } from '../../core/ephemeris/kernels.js';
import { norm } from '../../core/math/vec3.js';
import type { Instant } from '../../core/time/instant.js';
import {
  type Event,
  type EventCode,
  type Message,
  type ScenarioLabel,
  type Severity,
  type Status,
  type TableDump,
  type TableSummary,
  type Time,
  type TimingTable,
  instantOf,
} from '../../proto/messages.js';
import { readCommandRequest } from '../commands/command-request.js';
import { CommandTracker } from '../commands/command-tracker.js';
import type { CommandRecord } from '../commands/tracked-command.js';
import type { GroundSettings } from '../settings.js';
import { type AuditEntry, BY_STATION, FROM_GROUND, type StationPorts, utcText } from '../station-ports.js';
import type { Vantage } from '../timing/barycentric.js';
import type { Pulsar } from '../timing/pulsar.js';
import { modelUncertainty } from '../timing/uncertainty.js';
import { ModelLibrary } from '../uplink/model-library.js';
import type { OfferedFile } from '../uplink/offered-file.js';
import type { Preview } from '../uplink/preview.js';
import { TableKeeper } from '../uplink/table-keeper.js';
import { Uplink } from '../uplink/uplink.js';
import { UploadDesk } from '../uplink/upload-desk.js';
import { type UploadRecord, isFinished, isUnderWay, recordOf } from '../uplink/upload.js';
import { type Alarm, Alarms } from './alarms.js';
import { isPlausible } from './plausible.js';
import { ScenarioWatch } from './scenario-watch.js';
import type { Archive, StationSnapshot, StationStore } from './station-store.js';

export interface StationSetup {
  readonly epoch: Instant;
  readonly pulsars: readonly Pulsar[];
  readonly settings: GroundSettings;
  /** For the console, and to compare with the flight software's. */
  readonly scenario?: ScenarioLabel;
  /** For the files that operators upload. */
  readonly ephemeris?: EphemerisChoice;
  /** What a model's tables say of its errors; by default, what its own files tell. */
  readonly uncertaintyOf?: (pulsar: Pulsar) => TimingTable['uncertainty'];
  /** For a flight beyond the Earth, which is sent barycentric tables. */
  readonly vantage?: Vantage;
}

/** What a process adds to a station that otherwise lives in memory. */
export interface StationHost {
  readonly store?: StationStore;
  /** Starts every id. It must differ at each start, since the flight software runs an id only once. */
  readonly session?: string;
  /** Called when an operator has left messages for `drain`. Without it, they leave with the next `handle`. */
  readonly onOutgoing?: () => void;
}

export interface TableRow extends Omit<TableSummary, 'start' | 'end'> {
  readonly start: string;
  readonly end: string;
  readonly leftS: number;
}

const UNKNOWN_SCENARIO: ScenarioLabel = { name: '', centre: '', pulsars: [] };
const GEOSTATIONARY_RADIUS_KM = 42_164;
/** In each `poll`. The rest are only counted, so that a stranger cannot fill the disk. */
const MAX_LOGGED_REFUSALS = 10;

/** The ground's end of the link: a deterministic state machine, with messages in and messages out. */
export class GroundStation {
  readonly epoch: Instant;
  readonly archive?: Archive;
  /** Mission time, as the flight software last gave it. */
  time?: Instant;
  status?: Status;
  readonly scenario: ScenarioWatch;

  private readonly commandTracker: CommandTracker;
  private readonly models: ModelLibrary;
  private readonly uplink: Uplink;
  private readonly keeper: TableKeeper;
  private readonly desk: UploadDesk;
  private readonly alarmList: Alarms;
  private readonly listeners = new Set<(message: Message) => void>();
  private outgoing: Message[] = [];
  private isUnsaved = false;
  /** The time at which a lockstep flight is waiting for the ground. */
  private heldAt?: Time;
  private radiusKm = GEOSTATIONARY_RADIUS_KM;
  private ids = 0;
  private refusals = 0;

  constructor(
    {
      epoch,
      pulsars,
      settings,
      ephemeris,
      vantage,
      scenario = UNKNOWN_SCENARIO,
      uncertaintyOf = (pulsar) => modelUncertainty(pulsar, epoch),
    }: StationSetup,
    private readonly host: StationHost = {},
  ) {
    const saved = host.store?.saved;
    const context: StationPorts = {
      now: () => this.now,
      newId: () => `${host.session ?? 'g'}-${++this.ids}`,
      send: (message) => this.outgoing.push(message),
      audit: (entry) => this.audit(entry),
      raise: (...event) => this.publishEvent(...event),
      clear: (code, pulsar) => this.alarmList.clear(code, pulsar),
    };
    this.epoch = epoch;
    this.archive = host.store?.archive;
    this.commandTracker = new CommandTracker(context, settings.commandTimeout, saved?.commands);
    this.models = new ModelLibrary(ephemeris, saved?.models);
    this.uplink = new Uplink(context, this.commandTracker, settings.chunkBytes, saved?.uploads);
    this.keeper = new TableKeeper(
      context,
      settings,
      this.models,
      this.uplink,
      this.commandTracker,
      uncertaintyOf,
      vantage,
    );
    this.desk = new UploadDesk(context, this.models, this.keeper, this.uplink);
    this.alarmList = new Alarms(context, saved?.alarms);
    this.scenario = new ScenarioWatch(context, scenario);
    for (const name of this.models.retireAllBut(pulsars))
      this.uplink.retire(name, 'the pulsar is no longer configured');
    for (const pulsar of pulsars) this.models.configure(pulsar);
  }

  handle(message: Message): Message[] {
    if (message.type === 'notice') {
      this.publishEvent(message.code, message.severity, message.text);
    } else if (isPlausible(message)) {
      this.hear(message);
      // What is in the archive is never sent again, so an alarm that it raised must be saved first.
      if (this.isUnsaved && message.type === 'event') this.save();
      this.publish(message);
    } else {
      this.refuse(`a ${message.type} message with an impossible time or state was dropped`, 'link');
    }
    return this.drain();
  }

  /** For a process to call as wall time passes: counts towards time-outs, and repeats what is unanswered. */
  poll(elapsedS: number, isLinkUp: boolean = true): Message[] {
    this.commandTracker.wait(elapsedS);
    if (isLinkUp) this.repeatUnanswered();
    const unlogged = this.refusals - MAX_LOGGED_REFUSALS;
    if (unlogged > 0) this.logRefusal(`${unlogged} more requests were refused`, BY_STATION);
    this.refusals = 0;
    return this.drain();
  }

  /** Saves the state, and then gives the messages that follow from it. */
  drain(): Message[] {
    if (this.heldAt && this.keeper.onBoard && !this.uplink.all().some(isUnderWay)) {
      this.outgoing.push({ type: 'groundResume', time: this.heldAt });
      this.heldAt = undefined;
    }
    if (this.isUnsaved) this.save();
    const messages = this.outgoing.splice(0);
    if (!this.host.store?.problem) return messages;
    return messages.map((message) => (message.type === 'command' ? this.commandTracker.markUnsaved(message) : message));
  }

  askForStatus(withOutlook: boolean): void {
    if (this.outgoing.some(({ type }) => type === 'statusRequest')) return;
    this.operate(() => this.outgoing.push({ type: 'statusRequest', withOutlook }));
  }

  /** Takes pulsars as their configured files now give them, and starts any upload that is due. */
  refresh(pulsars: readonly Pulsar[]): void {
    for (const pulsar of pulsars) if (this.models.configure(pulsar)) this.isUnsaved = true;
    this.operate(() => this.keeper.review());
  }

  /** Every message from the flight software, and the ground's own events. Gives the way to stop. */
  subscribe(listener: (message: Message) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Reports something that only the ground's process can know. */
  raise(code: EventCode, severity: Severity, text: string, pulsar?: string): void {
    this.operate(() => this.publishEvent(code, severity, text, pulsar));
  }

  /** Says that the cause of such a report has gone. */
  clear(code: EventCode, pulsar?: string): void {
    this.operate(() => this.alarmList.clear(code, pulsar));
  }

  /** @param request a command as operators write it; see `command-request.ts` */
  submit(request: unknown, by: string): CommandRecord {
    const { id, action } = readCommandRequest(request);
    if (id === undefined || !this.command(id)) this.uplink.checkNoneOvertakes(action);
    return this.operate(() => this.commandTracker.submit(action, by, id));
  }

  cancel(id: string, by: string): CommandRecord | undefined {
    return this.operate(() => this.commandTracker.cancel(id, by));
  }

  resend(id: string, by: string): CommandRecord | undefined {
    return this.operate(() => this.commandTracker.resend(id, by));
  }

  commands(): CommandRecord[] {
    return this.commandTracker.list();
  }

  command(id: string): CommandRecord | undefined {
    return this.commandTracker.find(id);
  }

  tables(): TableRow[] {
    return (this.keeper.onBoard ?? []).map(({ start, end, ...table }) => {
      const leftS = Math.max(0, instantOf(end).secondsSince(this.now));
      return { ...table, start: utcText(start), end: utcText(end), leftS };
    });
  }

  preview(file: OfferedFile): Preview {
    return this.desk.preview(file, this.radiusKm);
  }

  /** @param options `allowJump`, and `activate` or `at` to go on from validation to activation */
  upload(previewId: string, options: unknown, by: string): UploadRecord {
    return this.operate(() => recordOf(this.desk.upload(previewId, options, by)));
  }

  uploads(): UploadRecord[] {
    return this.uplink.all().map(recordOf);
  }

  findUpload(id: string): UploadRecord | undefined {
    const upload = this.uplink.find(id);
    return upload && recordOf(upload);
  }

  alarms(): Alarm[] {
    return this.alarmList.list();
  }

  acknowledge(id: string, by: string): Alarm | undefined {
    return this.operate(() => this.alarmList.acknowledge(id, by));
  }

  /** Logs a request that was turned away. */
  refuse(text: string, by: string): void {
    if (++this.refusals <= MAX_LOGGED_REFUSALS) this.operate(() => this.logRefusal(text, by));
  }

  private get now(): Instant {
    return this.time ?? this.epoch;
  }

  private hear(message: Message): void {
    switch (message.type) {
      case 'estimate':
        this.radiusKm = norm(message.state);
        if (instantOf(message.time).secondsSince(this.now) > 0) this.time = instantOf(message.time);
        return;
      case 'status':
        this.status = message;
        this.time = instantOf(message.time);
        this.scenario.hearStatus(message);
        this.alarmList.hearStatus(message);
        return this.keeper.hearTables(message.tables);
      case 'identity':
        this.commandTracker.keepsOrder = message.keepsOrder;
        return this.scenario.hearLabel(message.scenario);
      case 'tableList':
        return this.time && this.keeper.hearTables(message.tables);
      case 'groundSync':
        return this.hearSync(message.time);
      case 'uploadStatus':
        return this.uplink.hearLoad(message);
      case 'commandStatus': {
        const command = this.commandTracker.hear(message);
        if (command?.action.type === 'removePulsar' && command.state === 'completed')
          this.keeper.remove(command.action.pulsar);
        return command && this.uplink.hearCommand(command);
      }
      case 'tableDump':
        return this.hearDump(message);
      case 'event':
        return this.hearEvent(message);
      default:
        return;
    }
  }

  /** The flight software repeats this while it waits, which is the only prompt to repeat that lockstep needs. */
  private hearSync(time: Time): void {
    if (this.heldAt) this.repeatUnanswered();
    this.heldAt = this.keeper.syncedAt = time;
    this.time = instantOf(time);
    if (!this.keeper.onBoard && !this.commandTracker.isAwaiting('listTables')) {
      this.commandTracker.insist({ type: 'listTables' }, BY_STATION);
    }
    this.keeper.review();
  }

  private hearDump(dump: TableDump): void {
    const table = this.commandTracker.hearDump(dump);
    if (table) this.keeper.foreign.hearDump(table, dump.table);
  }

  private hearEvent(event: Event): void {
    this.alarmList.hearEvent(event);
    if (event.command) this.commandTracker.recover(event.command);
    if (event.code === 'coldStart') this.commandTracker.abandonAccepted();
    if (event.code !== 'coldStart' && event.code !== 'warmRestart') return;
    this.keeper.onBoard = undefined;
    // It may be another release now.
    this.commandTracker.keepsOrder = false;
  }

  private repeatUnanswered(): void {
    this.commandTracker.repeatUnanswered();
    this.uplink.askWhereToResume();
  }

  private publishEvent(code: EventCode, severity: Severity, text: string, pulsar: string = ''): void {
    const event = { type: 'event', time: this.now, code, severity, pulsar, text: FROM_GROUND + text } as const;
    this.hearEvent(event);
    this.publish(event);
  }

  private publish(message: Message): void {
    this.archive?.append(message);
    for (const listener of this.listeners) listener(message);
  }

  private logRefusal(text: string, by: string): void {
    this.audit({ kind: 'access', id: '', state: 'refused', by, detail: { text } });
    this.publishEvent('accessRefused', 'warning', text);
  }

  private audit(entry: AuditEntry): void {
    if (entry.kind !== 'access') this.isUnsaved = true;
    this.host.store?.audit(entry, utcText(this.now));
  }

  /** Whoever asked is answered only once the result is saved. */
  private operate<Result>(act: () => Result): Result {
    const result = act();
    if (this.isUnsaved) this.save();
    if (this.outgoing.length > 0) this.host.onOutgoing?.();
    return result;
  }

  private save(): void {
    this.isUnsaved = false;
    const uploads = this.uplink.all();
    this.models.keepOnly(uploads.filter((upload) => !isFinished(upload)).map(({ modelId }) => modelId));
    const snapshot: StationSnapshot = {
      commands: this.commandTracker.snapshot(),
      uploads,
      models: this.models.snapshot(),
      alarms: this.alarmList.list(),
    };
    this.host.store?.save(snapshot);
  }
}
