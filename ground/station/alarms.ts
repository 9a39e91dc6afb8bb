import { isDeepStrictEqual } from 'node:util';
import { trim } from '../../core/maps.js';
import type { Event, EventCode, Status } from '../../proto/messages.js';
import { BY_STATION, FROM_GROUND, type StationPorts, utcText } from '../station-ports.js';
import { type Cause, isEndedByEvent, isEndedByStatus, isFollowed } from './alarm-causes.js';

const MAX_ALARMS = 200;

export interface Alarm {
  readonly id: string;
  readonly code: EventCode;
  readonly pulsar: string;
  /** Of the latest occurrence. */
  time: string;
  text: string;
  count: number;
  acknowledgedBy?: string;
  /** Left out if nothing would show that it has gone. */
  cause?: 'present' | 'cleared';
  clearedAt?: string;
}

function causeOf({ code, pulsar, text }: Pick<Alarm, 'code' | 'pulsar' | 'text'>): Cause {
  return { code, pulsar, isOnGround: text.startsWith(FROM_GROUND) };
}

/** Alarms stay until an operator acknowledges them. One that recurs meanwhile is counted, not listed again. */
export class Alarms {
  private readonly alarms: Map<string, Alarm>;

  constructor(
    private readonly context: StationPorts,
    saved: readonly Alarm[] = [],
  ) {
    this.alarms = new Map(saved.map((alarm) => [alarm.id, alarm]));
  }

  list(): Alarm[] {
    return [...this.alarms.values()];
  }

  hearEvent(event: Event): void {
    this.clearWhere((cause) => isEndedByEvent(cause, event, causeOf(event).isOnGround));
    if (event.severity === 'alarm') this.add(event);
  }

  hearStatus(status: Status): void {
    this.clearWhere((cause) => isEndedByStatus(cause, status));
  }

  /** For the ground's own alarms. */
  clear(code: EventCode, pulsar: string = ''): void {
    this.clearWhere((cause) => cause.isOnGround && cause.code === code && cause.pulsar === pulsar);
  }

  acknowledge(id: string, by: string): Alarm | undefined {
    const alarm = this.alarms.get(id);
    if (!alarm || alarm.acknowledgedBy) return alarm;
    alarm.acknowledgedBy = by;
    this.audit(alarm, 'acknowledged', by);
    return alarm;
  }

  private add(event: Event): void {
    const { code, pulsar, text, time } = event;
    const alike = this.list().filter((alarm) => isDeepStrictEqual(causeOf(alarm), causeOf(event)));
    const open = alike.find(({ acknowledgedBy }) => !acknowledgedBy);
    // The cause is followed in the newest alarm alone.
    for (const alarm of alike) if (alarm.cause === 'present') alarm.cause = undefined;
    const alarm: Alarm = open ?? { id: this.context.newId(), code, pulsar, time: '', text: '', count: 0 };
    Object.assign(alarm, { time: utcText(time), text, count: alarm.count + 1, clearedAt: undefined });
    alarm.cause = isFollowed(code) ? 'present' : undefined;
    this.alarms.set(alarm.id, alarm);
    trim(this.alarms, MAX_ALARMS, ({ acknowledgedBy }) => acknowledgedBy !== undefined);
    trim(this.alarms, MAX_ALARMS);
    this.audit(alarm, open ? 'recurred' : 'raised', BY_STATION);
  }

  private clearWhere(isEnded: (cause: Cause) => boolean): void {
    for (const alarm of this.alarms.values()) {
      if (alarm.cause !== 'present' || !isEnded(causeOf(alarm))) continue;
      Object.assign(alarm, { cause: 'cleared', clearedAt: utcText(this.context.now()) });
      this.audit(alarm, 'cleared', BY_STATION);
    }
  }

  private audit({ id, code, pulsar, text }: Alarm, state: string, by: string): void {
    this.context.audit({ kind: 'alarm', id, state, by, detail: { code, pulsar, text } });
  }
}
