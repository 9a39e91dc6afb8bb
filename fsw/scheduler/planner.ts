import { ForceModel } from '../../core/forces/force-model.js';
import type { FlightContext } from '../context.js';
import type { Knowledge } from '../filter/orbit-filter.js';
import { reversed } from '../filter/transition.js';
import type { Navigator } from '../navigator.js';
import type { Gimbal } from '../pointing/gimbal.js';
import { Forecast } from './forecast.js';
import { scheduleByInformation } from './information-scheduler.js';
import type { Leg, Schedule, Scheduler } from './scheduler.js';
import { scheduleAsThesis } from './thesis-scheduler.js';

const SCHEDULERS: Record<'default' | 'thesis', Scheduler> = {
  default: scheduleByInformation,
  thesis: scheduleAsThesis,
};

/** Keeps the onboard plan current: decides when to plan again, and gives the scheduler what it needs. */
export class Planner {
  private readonly forces: ForceModel;
  private forecast?: Forecast;
  private schedule?: Schedule;
  private rosterRevision = -1;

  constructor(private readonly context: FlightContext) {
    const gravityDegree = Math.min(2, context.config.forces.gravityDegree);
    this.forces = new ForceModel({ gravityDegree, sunAndMoon: false }, context.epoch);
  }

  /** A measurement has moved the estimate; with no pulsar, something else has. */
  reconsider(pulsar?: string): void {
    const awaited = this.schedule?.awaits;
    if (pulsar === undefined || awaited === undefined || awaited === pulsar) this.schedule = undefined;
  }

  forecastFrom(knowledge: Knowledge): Forecast {
    if (!this.forecast || this.forecast.isStale(knowledge))
      this.forecast = new Forecast(this.context, this.forces, knowledge);
    return this.forecast;
  }

  legs(navigator: Navigator, gimbal: Gimbal): readonly Leg[] {
    const { roster, config } = this.context;
    const { nowS } = navigator;
    const standing = this.rosterRevision === roster.revision ? this.schedule : undefined;
    if (standing && (nowS < standing.reviewS || gimbal.isSlewing)) return standing.legs;
    const knowledge = navigator.knowledge(navigator.filter.hypotheses.wary);
    if (!knowledge) return [];

    const forecast = this.forecastFrom(knowledge);
    const { belief } = knowledge;
    belief.propagate(reversed(forecast.transitionAt(nowS)), forecast.startS - nowS);
    const candidates = roster.candidates(nowS);
    const current = candidates.find((target) => target.name === gimbal.target);
    this.rosterRevision = roster.revision;
    this.schedule = SCHEDULERS[config.settings.scheduler]({
      nowS,
      forecast,
      belief,
      rows: navigator.filter,
      candidates,
      current,
      direction: current?.direction ?? gimbal.direction,
      backgroundScale: navigator.detector.backgroundScale,
      collectedS: (pulsar) => navigator.estimator.collectedS?.(pulsar) ?? 0,
    });
    return this.schedule.legs;
  }
}
