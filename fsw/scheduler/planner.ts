import type { Vec3 } from '../../core/math/vec3.js';
import type { Knowledge } from '../filter/orbit-filter.js';
import { reversed } from '../filter/transition.js';
import type { Navigator } from '../navigator.js';
import type { FlightSettings } from '../settings.js';
import type { Roster } from '../targets/roster.js';
import { Forecast, type ForecastPorts } from './forecast.js';
import { scheduleByInformation } from './information-scheduler.js';
import type { Leg, Schedule, Scheduler } from './scheduler.js';
import { scheduleSearch } from './search-scheduler.js';
import { scheduleAsThesis } from './thesis-scheduler.js';

const SCHEDULERS: Record<'default' | 'thesis', Scheduler> = {
  default: scheduleByInformation,
  thesis: scheduleAsThesis,
};

/** What a plan must know of the gimbal. */
export interface Attitude {
  readonly target: string;
  readonly direction?: Vec3;
  readonly isSlewing: boolean;
}

export interface PlannerPorts extends ForecastPorts {
  readonly settings: Pick<FlightSettings, 'scheduler' | 'slewRateDegS'>;
  readonly roster: Pick<Roster, 'revision' | 'candidates'>;
}

/** Keeps the onboard plan current: decides when to plan again, and gives the scheduler what it needs. */
export class Planner {
  private forecast?: Forecast;
  private schedule?: Schedule;
  private rosterRevision = -1;

  constructor(private readonly ports: PlannerPorts) {}

  reconsider(): void {
    this.schedule = undefined;
  }

  /** @param isNews it has changed what the filter knows; otherwise the plan stands until its review */
  hearMeasurement(pulsar: string, isNews: boolean): void {
    const awaited = this.schedule?.awaits;
    if (awaited === undefined ? isNews : awaited === pulsar) this.reconsider();
  }

  forecastFrom(knowledge: Knowledge): Forecast {
    if (!this.forecast || this.forecast.isStale(knowledge)) this.forecast = new Forecast(this.ports, knowledge);
    return this.forecast;
  }

  /** One that no plan is made from, so that to look ahead changes nothing in the flight. */
  spareForecast(knowledge: Knowledge): Forecast {
    return new Forecast(this.ports, knowledge);
  }

  legs(navigator: Navigator, gimbal: Attitude): readonly Leg[] {
    const { roster, settings } = this.ports;
    const { nowS } = navigator;
    const standing = this.rosterRevision === roster.revision ? this.schedule : undefined;
    if (standing && (nowS < standing.reviewS || gimbal.isSlewing)) return standing.legs;
    const knowledge = navigator.knowledge(navigator.filter.hypotheses.wary);
    if (!knowledge) return [];

    const forecast = this.forecastFrom(knowledge);
    const { belief } = knowledge;
    navigator.filter.states.propagate(belief, reversed(forecast.transitionAt(nowS)), forecast.startS - nowS);
    const candidates = roster.candidates(nowS);
    const current = candidates.find((target) => target.name === gimbal.target);
    this.rosterRevision = roster.revision;
    const search = navigator.acquisition?.search;
    const scheduler: Scheduler = search
      ? (situation) => scheduleSearch(situation, search)
      : SCHEDULERS[settings.scheduler];
    this.schedule = scheduler({
      nowS,
      forecast,
      belief,
      states: navigator.filter.states,
      candidates,
      current,
      direction: current?.direction ?? gimbal.direction,
      backgroundScale: navigator.detector.backgroundScale,
      collectedS: (pulsar) => navigator.estimator.collectedS?.(pulsar) ?? 0,
      hasConfirmed: (pulsar) => navigator.divergence.isConfirmedBy(pulsar),
    });
    return this.schedule.legs;
  }
}
