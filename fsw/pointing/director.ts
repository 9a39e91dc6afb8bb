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

export interface DirectorPorts extends GimbalPorts, PlannerPorts {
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

  get isAutonomous(): boolean {
    return this.orders.kind === 'autonomy';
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

  /** The last window on the old target closes during a slew, which is no time to change one's mind. */
  hearMeasurement(pulsar: string): void {
    if (pulsar === this.gimbal.target) this.planner.reconsider(pulsar);
  }

  /** Returns the time until which the gimbal can be left alone. */
  steer(navigator: Navigator, hasGimbal: boolean): number {
    const { nowS } = navigator;
    const { gimbal } = this;
    gimbal.watch(nowS);
    if (this.orders.kind === 'schedule' && this.orders.legs.every(({ endS }) => endS <= nowS))
      this.give({ kind: 'autonomy' });
    if (this.isAutonomous && !hasGimbal) return nowS;

    const legs = this.legs(navigator);
    this.announce(legs, nowS);
    // Between legs the gimbal goes ahead to the next one.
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

  private legs(navigator: Navigator): readonly Leg[] {
    const { orders } = this;
    if (orders.kind === 'autonomy') return this.planner.legs(navigator, this.gimbal);
    if (orders.kind === 'schedule') return orders.legs;
    return [{ pulsar: orders.pulsar, startS: navigator.nowS, endS: navigator.nowS + HOLD_SHOWN_S }];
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
