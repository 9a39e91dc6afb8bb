import { DAY_S } from '../../core/constants.js';
import type { Instant } from '../../core/time/instant.js';
import {
  type LinkReport,
  type Message,
  type MessageOf,
  type Observation,
  type Time,
  instantOf,
} from '../../proto/messages.js';
import { type EstimateSample, estimateSample } from '../pages/samples.js';

/** The true state, if a bench knows it, with the burns that the flight has planned. */
export type Truth = (time: Instant, burns?: MessageOf<'burnPlan'>) => ArrayLike<number> | undefined;

export const KEPT_S = 3 * DAY_S;
const MAX_ITEMS = 20_000;
/** Of each severity, so that routine events cannot crowd out an alarm. */
const MAX_EVENTS = 100;
/** A real-time run sends a status every few seconds, with too few events to give a rate. They add up to one of these. */
const RATE_STEP = { seconds: 60, events: 50_000 };

/** The last few days of something, in order of time. */
class Recent<Item extends { readonly tS: number }> {
  items: Item[] = [];

  add(item: Item): void {
    this.items.push(item);
    while (this.items.length > MAX_ITEMS || this.items[0].tS < item.tS - KEPT_S) this.items.shift();
  }

  since(tS: number): Item[] {
    return this.items.filter((item) => item.tS >= tS);
  }

  forgetAfter(tS: number): void {
    this.items = this.items.filter((item) => item.tS <= tS);
  }
}

type Timed<Type extends Message['type']> = { readonly tS: number; readonly message: MessageOf<Type> };

/** The recent telemetry that the console shows, in bounded memory. */
export class LiveHistory {
  readonly estimates = new Recent<EstimateSample & Timed<'estimate'>>();
  readonly measurements = new Recent<Timed<'measurement'>>();
  readonly rates = new Recent<{ readonly tS: number; readonly cps: number }>();
  readonly profiles = new Map<string, MessageOf<'foldedProfile'>>();
  readonly events: MessageOf<'event'>[] = [];
  plan: readonly Observation[] = [];
  burnPlan?: MessageOf<'burnPlan'>;
  status?: MessageOf<'status'>;
  outlook?: MessageOf<'outlook'>;
  /** The ground's own end of its link. */
  groundLink?: LinkReport;
  hasEnded = false;
  /** The latest mission time heard. */
  nowS = 0;
  private counted = { seconds: 0, events: 0 };

  constructor(
    readonly epoch: Instant,
    private readonly truth?: Truth,
  ) {}

  secondsOf(time: Time): number {
    return instantOf(time).secondsSince(this.epoch);
  }

  add(message: Message): void {
    if (message.type === 'estimate') this.addEstimate(message);
    else if (message.type === 'measurement') this.measurements.add({ tS: this.secondsOf(message.time), message });
    else if (message.type === 'status') this.addStatus(message);
    else if (message.type === 'event') this.addEvent(message);
    else if (message.type === 'foldedProfile') this.profiles.set(message.pulsar, message);
    else if (message.type === 'plan') this.plan = message.observations;
    else if (message.type === 'outlook') this.outlook = message;
    else if (message.type === 'burnPlan') this.burnPlan = message;
    else if (message.type === 'linkReport') this.groundLink = message;
    else if (message.type === 'endOfRun') this.hasEnded = true;
  }

  /** What there is to export from a station that has no archive. */
  messages(): Message[] {
    return [...[...this.estimates.items, ...this.measurements.items].map(({ message }) => message), ...this.events];
  }

  private addEstimate(message: MessageOf<'estimate'>): void {
    const sample = estimateSample(this.epoch, message, this.truth?.(instantOf(message.time), this.burnPlan));
    if (sample.tS <= (this.estimates.items.at(-1)?.tS ?? -Infinity)) this.rewindTo(sample.tS);
    this.estimates.add({ ...sample, message });
    this.nowS = Math.max(this.nowS, sample.tS);
    this.hasEnded = false;
  }

  /** A restarted flight process goes back to its checkpoint. What it says now replaces what it said then. */
  private rewindTo(tS: number): void {
    this.estimates.forgetAfter(tS - 1);
    this.measurements.forgetAfter(tS);
    this.rates.forgetAfter(tS);
    this.nowS = tS;
  }

  private addStatus(status: MessageOf<'status'>): void {
    const tS = this.secondsOf(status.time);
    this.addRate(tS, status.countRateCps);
    this.status = status;
    this.nowS = Math.max(this.nowS, tS);
  }

  /** @param cps since the last status */
  private addRate(tS: number, cps: number): void {
    const spanS = Math.max(0, tS - (this.status ? this.secondsOf(this.status.time) : tS));
    const [seconds, events] = [this.counted.seconds + spanS, this.counted.events + cps * spanS];
    const isEnough = seconds >= RATE_STEP.seconds || events >= RATE_STEP.events;
    if (isEnough) this.rates.add({ tS, cps: events / seconds });
    this.counted = isEnough ? { seconds: 0, events: 0 } : { seconds, events };
  }

  private addEvent(event: MessageOf<'event'>): void {
    this.events.push(event);
    const alike = this.events.filter(({ severity }) => severity === event.severity);
    if (alike.length > MAX_EVENTS) this.events.splice(this.events.indexOf(alike[0]), 1);
  }
}
