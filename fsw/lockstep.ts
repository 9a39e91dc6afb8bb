import { type Time, instantOf } from '../proto/messages.js';
import { SYNC_PERIOD_S } from '../proto/periods.js';
import type { FlightContext } from './context.js';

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

  constructor(
    private readonly context: FlightContext,
    private readonly flight: { sendStatus(): void; steer(): number },
  ) {}

  get isInUse(): boolean {
    return this.nextSyncS > 0;
  }

  /** The board waits at `endTick`. */
  request(endTick: bigint, nowS: number): void {
    const { config, epoch, raise, send } = this.context;
    if (!this.held && nowS < this.nextSyncS) return this.proceed(endTick, nowS);
    this.nextSyncS = (Math.floor(nowS / SYNC_PERIOD_S) + 1) * SYNC_PERIOD_S;
    const polls = this.held ? this.held.polls + 1 : 0;
    if (polls >= config.groundPatience && !this.groundIsSilent) {
      this.groundIsSilent = true;
      raise('groundSilent', 'warning', 'the ground does not answer; time moves on without it');
    }
    this.flight.sendStatus();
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
    if (held && Math.abs(instantOf(time).secondsSince(this.context.epoch) - held.atS) < 1)
      this.proceed(held.endTick, held.atS);
  }

  private proceed(endTick: bigint, nowS: number): void {
    this.held = undefined;
    if (nowS >= this.quietUntilS - 1e-3) this.quietUntilS = Math.min(this.flight.steer(), this.nextSyncS);
    const quietS = Math.max(0, this.quietUntilS - nowS);
    this.context.send('board', { type: 'proceed', endTick, time: this.context.epoch.plus(nowS), quietS });
  }
}
