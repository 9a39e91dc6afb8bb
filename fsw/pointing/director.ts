import type { Instant } from '../../core/time/instant.js';
import type { Navigator } from '../navigator.js';
import { Planner, type PlannerPorts } from '../scheduler/planner.js';
import type { Leg } from '../scheduler/scheduler.js';
import type { FlightSettings } from '../settings.js';
import type { Target } from '../targets/target.js';
import { Gimbal, type GimbalPorts } from './gimbal.js';

/** Who chooses the target. A hold carries the id of its command until the gimbal has settled. */
export type Orders =
  | { readonly kind: 'autonomy' }
  | { readonly kind: 'hold'; readonly pulsar: string; readonly commandId?: string }
  | { readonly kind: 'schedule'; readonly legs: readonly Leg[] };

/** An unchanged sequence of targets is sent again this often, with its times brought up to date. */
const PLAN_REFRESH_S = 900;
/** A hold has no end; the plan shows this much of it. */
const HOLD_SHOWN_S = 3600;
/** For the gimbal to settle, and for the tick in which the handover falls. */
const HANDOVER_MARGIN_S = 60;

export interface DirectorPorts extends GimbalPorts, PlannerPorts {
  readonly epoch: Instant;
  readonly settings: Pick<FlightSettings, 'pointAt' | 'windowS' | 'scheduler' | 'slewRateDegS'>;
  readonly roster: GimbalPorts['roster'] & PlannerPorts['roster'];
  /** Ends a Point command: completed, or failed if there is a reason. */
  finishPoint(commandId: string, failure?: string): void;
}

/** Decides where the detector should point, from the ground's orders or the onboard plan, and has it slewed there. */
export class Director {
  readonly gimbal: Gimbal;
  readonly planner: Planner;
  private orders: Orders;
  private announced = { legs: [] as readonly Leg[], sequence: '', atS: -Infinity };

  constructor(
    private readonly ports: DirectorPorts,
    saved?: Orders,
  ) {
    const { pointAt } = ports.settings;
    this.orders = saved ?? (pointAt ? { kind: 'hold', pulsar: pointAt } : { kind: 'autonomy' });
    this.planner = new Planner(ports);
    this.gimbal = new Gimbal(ports, (pulsar, reason) => this.slewFailed(pulsar, reason));
  }

  /** The ground's fixed schedule; empty if there is none. */
  get schedule(): readonly Leg[] {
    return this.orders.kind === 'schedule' ? this.orders.legs : [];
  }

  /** Whether the onboard plan chooses the target, as it also does while no scheduled observation is near. */
  isAutonomous(nowS: number): boolean {
    return nowS < this.handoverS(nowS);
  }

  give(orders: Orders): void {
    this.endCommand('replaced by later orders');
    this.orders = orders;
    this.planner.reconsider();
    this.announced.atS = -Infinity;
  }

  /** Fails a Point that is still waiting, and returns to autonomy. */
  abandonPoint(reason: string): void {
    if (this.endCommand(reason)) this.give({ kind: 'autonomy' });
  }

  /** Drops the orders that name a pulsar. */
  forget(pulsar: string): void {
    const { orders } = this;
    if (orders.kind === 'schedule') this.give({ ...orders, legs: orders.legs.filter((leg) => leg.pulsar !== pulsar) });
    if (orders.kind !== 'hold' || orders.pulsar !== pulsar) return;
    this.endCommand('the pulsar was removed');
    this.give({ kind: 'autonomy' });
  }

  /** The last window on the old target closes during a slew, which is no time to change one's mind. */
  hearMeasurement(pulsar: string, isNews: boolean): void {
    if (pulsar === this.gimbal.target) this.planner.hearMeasurement(pulsar, isNews);
  }

  /** Returns the time until which the gimbal can be left alone. */
  steer(navigator: Navigator, hasGimbal: boolean): number {
    const { nowS } = navigator;
    const { gimbal } = this;
    gimbal.watch(nowS);
    if (this.orders.kind === 'schedule' && this.orders.legs.every(({ endS }) => endS <= nowS))
      this.give({ kind: 'autonomy' });
    const handoverS = this.handoverS(nowS);
    if (nowS < handoverS && !hasGimbal) return nowS;

    const legs = this.legs(navigator, handoverS);
    this.announce(legs, nowS);
    // Ahead of a leg, the gimbal goes to its target.
    const leg = legs.find(({ endS }) => endS > nowS);
    const target = leg && this.ports.roster.find(leg.pulsar);
    if (!target) {
      this.abandonPoint('its table has expired');
      return nowS;
    }
    if (!hasGimbal) gimbal.assume(target.name, Math.max(nowS, leg.startS));
    else if (gimbal.canSlew(nowS) && !gimbal.isSettledOn(target)) this.slew(target, navigator);
    if (!gimbal.isSettledOn(target)) return nowS;
    this.endCommand();
    return Math.min(leg.endS, navigator.estimator.dueS ?? nowS + this.ports.settings.windowS);
  }

  snapshot(): Orders {
    return this.orders;
  }

  /** When the ground's orders take over from the onboard plan: in time to end one half turn and to make another. */
  private handoverS(nowS: number): number {
    if (this.orders.kind === 'hold') return -Infinity;
    const nextS = this.schedule.find(({ endS }) => endS > nowS)?.startS ?? Infinity;
    return nextS - 360 / this.ports.settings.slewRateDegS - HANDOVER_MARGIN_S;
  }

  private legs(navigator: Navigator, handoverS: number): readonly Leg[] {
    const { orders } = this;
    if (orders.kind === 'autonomy') return this.planner.legs(navigator, this.gimbal);
    if (orders.kind === 'schedule') return this.scheduledLegs(navigator, handoverS);
    return [{ pulsar: orders.pulsar, startS: navigator.nowS, endS: navigator.nowS + HOLD_SHOWN_S }];
  }

  private scheduledLegs(navigator: Navigator, handoverS: number): readonly Leg[] {
    if (navigator.nowS >= handoverS) {
      // The plan will be stale by the time that it is next wanted.
      this.planner.reconsider();
      return this.schedule;
    }
    const planned = this.planner.legs(navigator, this.gimbal).filter(({ startS }) => startS < handoverS);
    return [...planned.map((leg) => ({ ...leg, endS: Math.min(leg.endS, handoverS) })), ...this.schedule];
  }

  private slew(target: Target, navigator: Navigator): void {
    const knowledge = navigator.knowledge();
    if (!knowledge) return;
    const { tS, state } = knowledge;
    if (this.ports.sky.viewFrom(tS, state).obstruction(target.direction) === 'sun') {
      return this.abandonPoint('the target is in the Sun keep-out');
    }
    this.gimbal.slewTo(target, this.planner.forecastFrom(knowledge).path(this.gimbal.direction, target), tS);
  }

  private slewFailed(pulsar: string, reason: string): void {
    if (this.orders.kind === 'hold' && this.orders.pulsar === pulsar) this.abandonPoint(reason);
  }

  private endCommand(failure?: string): boolean {
    const { orders } = this;
    if (orders.kind !== 'hold' || orders.commandId === undefined) return false;
    this.orders = { kind: 'hold', pulsar: orders.pulsar };
    this.ports.finishPoint(orders.commandId, failure);
    return true;
  }

  private announce(legs: readonly Leg[], nowS: number): void {
    const isDue = nowS >= this.announced.atS + PLAN_REFRESH_S;
    if (legs === this.announced.legs && !isDue) return;
    const ahead = legs.filter(({ endS }) => endS > nowS);
    const sequence = ahead.map(({ pulsar }) => pulsar).join('\n');
    this.announced.legs = legs;
    if (sequence === this.announced.sequence && !isDue) return;
    this.announced = { legs, sequence, atS: nowS };
    const { epoch, send } = this.ports;
    const observations = ahead.map(({ pulsar, startS, endS }) => ({
      pulsar,
      start: epoch.plus(startS),
      end: epoch.plus(endS),
    }));
    send('ground', { type: 'plan', time: epoch.plus(nowS), observations });
  }
}
