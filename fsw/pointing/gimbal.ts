import { RAD_PER_DEG } from '../../core/constants.js';
import { type Vec3, angleRad, norm, vec3 } from '../../core/math/vec3.js';
import { pathLengthRad } from '../../core/visibility/slew-path.js';
import type { GimbalState, MessageOf, SlewAck } from '../../proto/messages.js';
import type { Stare } from '../measurement/exposures.js';
import type { Raise, Send } from '../ports.js';
import type { FlightSettings } from '../settings.js';
import type { Roster } from '../targets/roster.js';
import type { Target } from '../targets/target.js';

/** An unanswered or overdue slew is sent again after this long, and has failed when that is in vain twice. */
const PATIENCE_S = 60;
const MOST_RESENDS = 2;
const STUCK_FAILURES = 3;
/** A stuck gimbal is tried, and a target that could not be reached is left alone, for this long. */
const RETRY_S = 600;
/** NICER's half response. A gimbal that names no target is on the pulsar within this angle. */
const ON_TARGET_RAD = (3.1 / 60) * RAD_PER_DEG;
const MOST_CHANGES = 4096;

interface Aim {
  readonly sinceS: number;
  /** Empty while on no target. */
  readonly pulsar: string;
  readonly viewIsClear: boolean;
}

interface SlewUnderWay {
  readonly message: MessageOf<'slew'>;
  readonly arrivalS: number;
  deadlineS: number;
  resends: number;
}

export interface GimbalPorts {
  readonly settings: Pick<FlightSettings, 'slewRateDegS'>;
  readonly roster: Pick<Roster, 'targets' | 'find' | 'isUsable' | 'amend'>;
  readonly raise: Raise;
  readonly send: Send;
}

/**
 * The flight software's side of the gimbal: commands slews, sees them through, and knows when it was on target.
 * None of this is checkpointed: after a restart, only the gimbal can say where it is.
 */
export class Gimbal {
  /** Also the id of the last one. */
  slews = 0;
  /** Where it was last known to point. */
  direction?: Vec3;
  private readonly aims: Aim[] = [{ sinceS: 0, pulsar: '', viewIsClear: false }];
  private slew?: SlewUnderWay;
  private failures = 0;
  private retryAtS = 0;
  /** Until when to wait for word that it is at rest. Missing until it has been heard or asked. */
  private unsureUntilS?: number;

  constructor(
    private readonly ports: GimbalPorts,
    private readonly onFailure: (pulsar: string, reason: string) => void,
  ) {}

  /** The pulsar that it is on, or heading for; empty if none. */
  get target(): string {
    return this.slew?.message.target ?? this.aim.pulsar;
  }

  get isSlewing(): boolean {
    return this.slew !== undefined;
  }

  get isStuck(): boolean {
    return this.failures >= STUCK_FAILURES;
  }

  isSettledOn(target: Target): boolean {
    return !this.slew && this.ports.roster.find(this.aim.pulsar) === target;
  }

  /** A path is only clear of the Sun from where it starts, so no slew is ordered while the gimbal may be moving. */
  canSlew(nowS: number): boolean {
    return !this.slew && nowS >= this.retryAtS && nowS >= (this.unsureUntilS ?? Infinity);
  }

  slewTo(target: Target, path: readonly Vec3[], nowS: number): void {
    const message = { type: 'slew', id: ++this.slews, target: target.name, path: path.flat() } as const;
    const lengthRad = this.direction ? pathLengthRad(this.direction, path) : Math.PI;
    const arrivalS = nowS + lengthRad / RAD_PER_DEG / this.ports.settings.slewRateDegS;
    this.slew = { message, arrivalS, deadlineS: nowS + PATIENCE_S, resends: 0 };
    // Photons stop counting now, even if the gimbal's own word of the slew is lost.
    this.assume('', nowS);
    this.ports.send('board', message);
  }

  /** Takes the detector to be on a pulsar from `sinceS`, or on none. */
  assume(pulsar: string, sinceS: number, viewIsClear: boolean = false): void {
    const { aim } = this;
    if (pulsar === aim.pulsar && viewIsClear === aim.viewIsClear) return;
    if (this.aims.length >= MOST_CHANGES) this.aims.shift();
    this.aims.push({ sinceS: Math.max(sinceS, aim.sinceS), pulsar, viewIsClear });
  }

  acknowledge({ id, accepted, reason }: SlewAck, nowS: number): void {
    if (id !== this.slew?.message.id) return;
    if (accepted) this.slew.deadlineS = Math.max(this.slew.arrivalS, nowS) + PATIENCE_S;
    else this.fail(this.slew, `the gimbal refused: ${reason}`, nowS);
  }

  observe(state: GimbalState, sinceS: number): void {
    if (state.direction.length === 3 && Math.abs(norm(state.direction) - 1) < 0.01)
      this.direction = vec3(state.direction);
    const pulsar = state.motion === 'settled' ? state.target || this.pulsarAt(state.direction) : '';
    // Ids go on from the gimbal's own, or after a restart it would take new slews for repeats.
    this.slews = Math.max(this.slews, state.slewId);
    this.unsureUntilS = state.motion === 'slewing' ? sinceS + RETRY_S : 0;
    if (this.slew) {
      if (state.slewId !== this.slew.message.id || state.motion !== 'settled') return;
      if (this.isStuck) this.ports.raise('gimbalRecovered', 'info', 'the gimbal has completed a slew');
      this.slew = undefined;
      this.failures = 0;
    }
    this.assume(pulsar, sinceS, pulsar !== '' && state.viewIsClear);
  }

  /** Asks after a gimbal that has not been heard since the start, and chases a slew that is unanswered or overdue. */
  watch(nowS: number): void {
    if (this.unsureUntilS === undefined) {
      this.unsureUntilS = nowS + PATIENCE_S;
      this.ports.send('board', { type: 'helloRequest' });
    }
    const { slew } = this;
    if (!slew || nowS < slew.deadlineS) return;
    if (slew.resends++ === MOST_RESENDS) return this.fail(slew, 'the gimbal did not settle in time', nowS);
    slew.deadlineS = nowS + PATIENCE_S;
    this.ports.send('board', slew.message);
    this.ports.send('board', { type: 'helloRequest' });
  }

  /** The times on usable targets up to `endS`. Earlier history is then forgotten. */
  takeStares(endS: number): Stare[] {
    const { roster } = this.ports;
    const stares: Stare[] = [];
    while (this.aims[0].sinceS < endS) {
      const { sinceS: startS, pulsar, viewIsClear } = this.aims[0];
      const untilS = this.aims[1]?.sinceS ?? Infinity;
      const target = pulsar === '' ? undefined : roster.find(pulsar);
      if (target && roster.isUsable(target)) stares.push({ target, startS, endS: untilS, viewIsClear });
      if (untilS > endS) break;
      this.aims.shift();
    }
    return stares;
  }

  private get aim(): Aim {
    return this.aims[this.aims.length - 1];
  }

  private pulsarAt(direction: readonly number[]): string {
    return (
      this.ports.roster.targets.find((target) => angleRad(target.direction, direction) < ON_TARGET_RAD)?.name ?? ''
    );
  }

  private fail({ message }: SlewUnderWay, reason: string, nowS: number): void {
    const { raise, roster, send } = this.ports;
    this.slew = undefined;
    if (++this.failures <= STUCK_FAILURES) raise('slewFailed', 'warning', reason, message.target);
    if (this.failures === STUCK_FAILURES) raise('gimbalStuck', 'alarm', `${STUCK_FAILURES} slews in a row have failed`);
    if (this.isStuck) this.retryAtS = nowS + RETRY_S;
    roster.amend(message.target, { restUntilS: nowS + RETRY_S });
    // It may still be on its old target, whose photons are worth having.
    send('board', { type: 'helloRequest' });
    this.onFailure(message.target, reason);
  }
}
