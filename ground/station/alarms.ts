import { trim } from '../../core/maps.js';
import type { Event, EventCode } from '../../proto/messages.js';
import { BY_STATION, type StationPorts, utcText } from '../station-ports.js';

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

  add({ code, pulsar, text, time }: Event): void {
    const open = this.list().find((alarm) => !alarm.acknowledgedBy && alarm.code === code && alarm.pulsar === pulsar);
    const alarm = open ?? { id: this.context.newId(), code, pulsar, time: '', text: '', count: 0 };
    this.alarms.set(alarm.id, Object.assign(alarm, { time: utcText(time), text, count: alarm.count + 1 }));
    trim(this.alarms, MAX_ALARMS, ({ acknowledgedBy }) => acknowledgedBy !== undefined);
    trim(this.alarms, MAX_ALARMS);
    this.audit(alarm, open ? 'recurred' : 'raised', BY_STATION);
  }

  acknowledge(id: string, by: string): Alarm | undefined {
    const alarm = this.alarms.get(id);
    if (!alarm || alarm.acknowledgedBy) return alarm;
    alarm.acknowledgedBy = by;
    this.audit(alarm, 'acknowledged', by);
    return alarm;
  }

  private audit({ id, code, pulsar, text }: Alarm, state: string, by: string): void {
    this.context.audit({ kind: 'alarm', id, state, by, detail: { code, pulsar, text } });
  }
}
