import type { Instant } from '../core/time/instant.js';
import type { Sky } from '../core/visibility/sky.js';
import { type Message, type Mode, type Observation, fateOf } from '../proto/messages.js';
import { PARAMETER_NAMES } from './commands/checks.js';
import type { LinkMonitor } from './health/link-monitor.js';
import type { Intake } from './intake/intake.js';
import type { Finding } from './measurement/estimator.js';
import { ProfileStacks, measurementMessage } from './measurement/telemetry.js';
import type { Navigator } from './navigator.js';
import type { Director } from './pointing/director.js';
import type { Send } from './ports.js';
import { NODE_S } from './scheduler/forecast.js';
import type { Leg } from './scheduler/scheduler.js';
import { visibleLegs } from './scheduler/visible-legs.js';
import type { FlightSettings } from './settings.js';
import type { TableStore } from './tables/table-store.js';
import type { Roster } from './targets/roster.js';

const OUTLOOK_S = 6 * 3600;
const MOST_SCHEDULED = 100;

/** The components that a status describes. */
export interface Reporting {
  readonly mode: Mode;
  readonly navigator: Navigator;
  readonly director: Director;
  readonly intake: Intake;
  readonly tables: TableStore;
  readonly links: LinkMonitor;
}

export interface HousekeepingPorts {
  readonly epoch: Instant;
  readonly settings: Readonly<FlightSettings>;
  readonly sky: Sky;
  readonly roster: Pick<Roster, 'targets' | 'standing' | 'count'>;
  readonly send: Send;
}

/** Sends the telemetry that describes the flight software itself: measurements, profiles and status. */
export class Housekeeping {
  private readonly profiles = new ProfileStacks();
  private eventsUsed = 0;
  private last = { atS: -Infinity, events: 0, countRateCps: 0 };

  constructor(private readonly ports: HousekeepingPorts) {}

  get lastStatusS(): number {
    return this.last.atS;
  }

  sendFinding(finding: Finding, nowS: number): void {
    const { epoch, roster, send } = this.ports;
    const fate = fateOf(finding);
    if (fate !== 'searched') roster.count(finding.folds[0].target.name, fate === 'accepted');
    if (fate === 'accepted') for (const { events } of finding.folds) this.eventsUsed += events;
    this.profiles.add(finding);
    send('ground', measurementMessage(finding, epoch, nowS));
  }

  sendStatus(parts: Reporting): void {
    const { epoch, send } = this.ports;
    const { nowS } = parts.navigator;
    const { received, cut } = parts.intake.counters;
    const { atS, events } = this.last;
    if (nowS > atS)
      this.last = { atS: nowS, events: received - cut, countRateCps: (received - cut - events) / (nowS - atS) };
    for (const profile of this.profiles.takeMessages(epoch.plus(nowS))) send('ground', profile);
    send('ground', this.status(parts));
  }

  sendOutlook({ navigator, director }: Pick<Reporting, 'navigator' | 'director'>): void {
    const { epoch, roster, send } = this.ports;
    const { nowS } = navigator;
    const knowledge = navigator.knowledge();
    const endS = knowledge ? NODE_S * Math.ceil((nowS + OUTLOOK_S) / NODE_S) : nowS;
    const visible = knowledge ? visibleLegs(director.planner.spareForecast(knowledge), roster.targets, endS) : [];
    const scheduled = director.schedule.filter((leg) => leg.endS > nowS).slice(0, MOST_SCHEDULED);
    const observed = ({ pulsar, startS, endS }: Leg): Observation => ({
      pulsar,
      start: epoch.plus(startS),
      end: epoch.plus(endS),
    });
    send('ground', {
      type: 'outlook',
      time: epoch.plus(nowS),
      end: epoch.plus(endS),
      visible: visible.map(observed),
      scheduled: scheduled.map(observed),
    });
  }

  private status({ mode, navigator, director, intake, tables, links }: Reporting): Message {
    const { settings, epoch, roster, sky } = this.ports;
    const { gimbal } = director;
    const knowledge = navigator.knowledge();
    const view = knowledge && sky.viewFrom(knowledge.tS, knowledge.state);
    const pulsars = roster.targets.map(({ name, direction }) => {
      const { enabled, suspect, accepted, rejected } = roster.standing(name);
      const visible = view !== undefined && !view.obstruction(direction);
      const phaseBiasCycles = knowledge?.belief.mean[navigator.filter.states.of(name).offset] ?? 0;
      return { pulsar: name, enabled, visible, suspect, accepted, rejected, phaseBiasCycles };
    });
    return {
      type: 'status',
      time: epoch.plus(navigator.nowS),
      epoch,
      mode,
      autonomous: director.isAutonomous(navigator.nowS),
      target: gimbal.target,
      settled: gimbal.target !== '' && !gimbal.isSlewing,
      countRateCps: this.last.countRateCps,
      intake: intake.counters,
      eventsUsed: this.eventsUsed,
      slews: gimbal.slews,
      pulsars,
      tables: tables.list(),
      links: links.reports,
      parameters: PARAMETER_NAMES.map((name) => ({ name, value: settings[name] })),
    };
  }
}
