import type { Instant } from '../core/time/instant.js';
import { type Time, instantOf } from '../proto/messages.js';
import { SYNC_PERIOD_S } from '../proto/periods.js';
import type { Raise, Send } from './ports.js';

export interface LockstepPorts {
  readonly epoch: Instant;
  readonly groundPatience: number;
  readonly raise: Raise;
  readonly send: Send;
  sendStatus(): void;
  /** Just ahead of Proceed, so that the answer cannot race the ground's. */
  askForHelloIfNeeded(): void;
  /** Returns the mission time at which there will next be something to decide. */
  steer(): number;
}

/**
 * Holds a lockstep board each hour until the ground has caught up, so that uploads land at the same mission time on
 * any link and at any speed. The board's repeated requests are its only clock.
 */
export class Lockstep {
  private nextSyncS = 0;
  private groundIsSilent = false;
  /** No steering is done before this, so results are the same whether or not the board stops to ask. */
  private quietUntilS = 0;
  private held?: { endTick: bigint; atS: number; polls: number };

  constructor(private readonly ports: LockstepPorts) {}

  get isInUse(): boolean {
    return this.nextSyncS > 0;
  }

  /** The board waits at `endTick`. */
  request(endTick: bigint, nowS: number): void {
    const { groundPatience, epoch, raise, send } = this.ports;
    if (!this.held && nowS < this.nextSyncS) return this.proceed(endTick, nowS);
    this.nextSyncS = (Math.floor(nowS / SYNC_PERIOD_S) + 1) * SYNC_PERIOD_S;
    const polls = this.held ? this.held.polls + 1 : 0;
    if (polls >= groundPatience && !this.groundIsSilent) {
      this.groundIsSilent = true;
      raise('groundSilent', 'warning', 'the ground does not answer; time moves on without it');
    }
    this.ports.sendStatus();
    send('ground', { type: 'groundSync', time: epoch.plus(nowS) });
    if (this.groundIsSilent) this.proceed(endTick, nowS);
    else this.held = { endTick, atS: nowS, polls };
  }

  /** Any word from the ground shows that it is there, and at work. */
  hearGround(): void {
    this.groundIsSilent = false;
    if (this.held) this.held.polls = 0;
  }

  /** A command may call for a slew at once. */
  endQuiet(): void {
    this.quietUntilS = 0;
  }

  resume(time: Time): void {
    const { held } = this;
    if (held && Math.abs(instantOf(time).secondsSince(this.ports.epoch) - held.atS) < 1)
      this.proceed(held.endTick, held.atS);
  }

  private proceed(endTick: bigint, nowS: number): void {
    this.held = undefined;
    if (nowS >= this.quietUntilS - 1e-3) this.quietUntilS = Math.min(this.ports.steer(), this.nextSyncS);
    const quietS = Math.max(0, this.quietUntilS - nowS);
    this.ports.askForHelloIfNeeded();
    this.ports.send('board', { type: 'proceed', endTick, time: this.ports.epoch.plus(nowS), quietS });
  }
}
