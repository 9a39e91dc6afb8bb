import { BURN_LIMITS, type Burn, USUAL_BURN_ERRORS } from '../../core/forces/impulse.js';
import { norm } from '../../core/math/vec3.js';
import type { Instant } from '../../core/time/instant.js';
import { formatUtc } from '../../core/time/utc.js';
import { plannedBurnOf } from '../../proto/burns.js';
import { type CancelBurn, type PlanBurn, type Time, instantOf } from '../../proto/messages.js';
import type { Send } from '../ports.js';
import { refuseUnless } from '../refusal.js';

/** The plan is fixed this far ahead: a board in lockstep may have flown seven minutes beyond the flight software. */
const NOTICE_S = 600;
/** Through that time the board is told again this often, in case it missed the change. */
const REPEAT_S = 60;
/** Times closer than this name the same burn. */
const SAME_BURN_S = 1;

export interface BurnsSnapshot {
  readonly burns: readonly Burn[];
  /** The time of each burn that a command has added or taken away. */
  readonly changedS: readonly number[];
}

export interface BurnPorts {
  readonly epoch: Instant;
  readonly send: Send;
  /** The plan has changed. */
  expect(burns: readonly Burn[]): void;
}

/** Keeps the plan of burns, and tells the board, whose thrusters fly it, and the ground. */
export class BurnDesk {
  private plan: BurnsSnapshot;
  private toldBoardS = -Infinity;

  /** @param planned those of the flight's settings, which the board knows already */
  constructor(
    private readonly ports: BurnPorts,
    planned: readonly Burn[],
    saved?: BurnsSnapshot,
  ) {
    this.plan = saved ?? { burns: planned, changedS: [] };
  }

  get burns(): readonly Burn[] {
    return this.plan.burns;
  }

  add(command: PlanBurn, nowS: number): void {
    const { deltaVKmS, sizeError = USUAL_BURN_ERRORS.sizeError } = command;
    const { pointingErrorDeg = USUAL_BURN_ERRORS.pointingErrorDeg } = command;
    const atS = this.timeOf(command.time, nowS);
    refuseUnless(
      deltaVKmS.length === 3 && norm(deltaVKmS) > 0 && norm(deltaVKmS) <= BURN_LIMITS.deltaVKmS,
      `give three numbers in km/s, whose size is above 0 and at most ${BURN_LIMITS.deltaVKmS}`,
    );
    refuseUnless(
      sizeError >= 0 && sizeError <= BURN_LIMITS.sizeError,
      `the size error is a share, from 0 to ${BURN_LIMITS.sizeError}`,
    );
    refuseUnless(
      pointingErrorDeg >= 0 && pointingErrorDeg <= BURN_LIMITS.pointingErrorDeg,
      `the pointing error must be from 0 to ${BURN_LIMITS.pointingErrorDeg}°`,
    );
    refuseUnless(!this.burnAt(atS), 'a burn is planned for that time already; cancel it first');
    refuseUnless(this.burns.length < BURN_LIMITS.count, `a flight holds at most ${BURN_LIMITS.count} burns`);
    const burn: Burn = { atS, axes: command.inertial ? 'icrf' : 'ric', deltaVKmS, sizeError, pointingErrorDeg };
    this.change(
      [...this.burns, burn].sort((a, b) => a.atS - b.atS),
      atS,
      nowS,
    );
  }

  cancel({ time }: CancelBurn, nowS: number): void {
    const burn = this.burnAt(this.timeOf(time, nowS));
    refuseUnless(burn, 'no burn is planned for that time');
    this.change(
      this.burns.filter((other) => other !== burn),
      burn.atS,
      nowS,
    );
  }

  /** At each start of the flight software. */
  tellGround(nowS: number): void {
    if (this.burns.length > 0 || this.plan.changedS.length > 0) this.tell('ground', nowS);
  }

  /** A board that has just started knows only the burns of the settings. */
  greetBoard(nowS: number): void {
    if (this.plan.changedS.length > 0) this.tell('board', nowS);
  }

  advance(nowS: number): void {
    if (nowS < this.toldBoardS + REPEAT_S) return;
    if (this.plan.changedS.some((atS) => atS > nowS && atS <= nowS + NOTICE_S + REPEAT_S)) this.tell('board', nowS);
  }

  /** Undefined while the plan is that of the settings. */
  snapshot(): BurnsSnapshot | undefined {
    return this.plan.changedS.length > 0 ? this.plan : undefined;
  }

  private timeOf(time: Time, nowS: number): number {
    const { epoch } = this.ports;
    const atS = Math.round(1000 * instantOf(time).secondsSince(epoch)) / 1000;
    const earliest = `${formatUtc(epoch.plus(Math.ceil(nowS + NOTICE_S)), 0)}Z`;
    refuseUnless(
      Number.isFinite(atS) && atS >= nowS + NOTICE_S,
      `the plan is fixed ${NOTICE_S / 60} minutes ahead; the earliest time that can change is ${earliest}`,
    );
    return atS;
  }

  private burnAt(atS: number): Burn | undefined {
    return this.burns.find((burn) => Math.abs(burn.atS - atS) < SAME_BURN_S);
  }

  private change(burns: readonly Burn[], atS: number, nowS: number): void {
    const changedS = [...new Set(this.plan.changedS).add(atS)].slice(-2 * BURN_LIMITS.count);
    this.plan = { burns, changedS };
    this.ports.expect(burns);
    this.tell('board', nowS);
    this.tell('ground', nowS);
  }

  private tell(to: 'board' | 'ground', nowS: number): void {
    if (to === 'board') this.toldBoardS = nowS;
    this.ports.send(to, { type: 'burnPlan', time: this.ports.epoch.plus(nowS), burns: this.burns.map(plannedBurnOf) });
  }
}
