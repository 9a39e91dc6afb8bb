import { DAY_S } from '../../core/constants.js';
import { clamp } from '../../core/math/statistics.js';
import type { Sky } from '../../core/visibility/sky.js';
import { CLOCK, CLOCK_DRIFT } from '../filter/belief.js';
import { type Cause, STRAY_DRIFT_DENSITY } from '../filter/faults.js';
import type { OrbitFilter } from '../filter/orbit-filter.js';
import type { Evidence } from '../measurement/estimator.js';
import type { GoSafe, Raise } from '../ports.js';
import type { Roster } from '../targets/roster.js';
import { Confirmation, type ConfirmationSnapshot } from './confirmation.js';

export interface DivergenceSnapshot {
  /** Missing while all is well. */
  divergedAtS?: number;
  /** Page's cumulative sum on the log odds that no hypothesis explains the pulses. */
  surprise: number;
  /** When a pulsar was last blamed. */
  blamedAtS?: number;
  /** Why the fault filters cannot mend the estimate, from when that is plain until a search has found it. */
  lost?: string;
  /** When trust last lapsed for want of pulses. */
  doubtedAtS?: number;
  /** The divergences and searches of the last day. */
  declaredAtS: number[];
  /** The evidence of late for pulses where they were predicted, against none. Trust lapses when it runs out. */
  credit?: number;
  /** Present from the end of a diagnosis, or a lapse of trust, until pulsars have confirmed the estimate. */
  confirmation?: ConfirmationSnapshot;
}

const DIVERGED = 0.95;
/** A cause is named at this probability, or after `PATIENCE_S` at the lower one. */
const DIAGNOSED = 0.9999;
const PATIENCE_S = 8 * 3600;
/** Naming a cause drops its rivals for good, whereas waiting costs nothing: the estimate already allows for them all. */
const LEAST_DIAGNOSIS_S = 2 * 3600;
const LOST_SURPRISE = 35;
/** One window, however bright, counts for no more than this. */
const WINDOW_SURPRISE = 7;
/** An estimate starts on its author's word, which is worth this much evidence, and may earn up to the second. */
const FIRST_CREDIT = 4;
const MOST_CREDIT = 25;
/** So many divergences and searches in a day are too many: after a divergence it searches, and after a search goes safe. */
const MOST_IN_A_DAY = 4;
const KEEPS_DIVERGING = 'the estimate keeps diverging';
/** One pulsar can be fitted by a wrong orbit. */
const LEAST_WITNESSES = 2;
/** A pulse that has been missing for this long, with the estimate in doubt, may be smeared by a wrong orbit. */
const PULSELESS_S = 2 * 3600;

export interface DivergencePorts {
  readonly roster: Pick<Roster, 'targets' | 'amend' | 'isUsable'>;
  readonly sky: Pick<Sky, 'viewFrom'>;
  readonly raise: Raise;
  readonly goSafe: GoSafe;
}

/** Turns the filter's fault probabilities into events and actions, and says whether the estimate may be trusted. */
export class DivergenceMonitor {
  private readonly state: Omit<DivergenceSnapshot, 'confirmation'>;
  private confirmation?: Confirmation;

  constructor(
    private readonly ports: DivergencePorts,
    private readonly filter: OrbitFilter,
    { confirmation, ...state }: DivergenceSnapshot = { surprise: 0, declaredAtS: [], credit: FIRST_CREDIT },
  ) {
    this.state = structuredClone(state);
    this.confirmation = confirmation && new Confirmation(confirmation);
  }

  get diverged(): boolean {
    return this.state.divergedAtS !== undefined;
  }

  get trusted(): boolean {
    return !this.diverged && !this.confirmation;
  }

  get lost(): string | undefined {
    return this.state.lost;
  }

  /** A search has found the orbit, and fresh photons have confirmed it. */
  found(witnesses: readonly string[], nowS: number): void {
    const wasDoubted = !this.trusted;
    this.confirmation = undefined;
    Object.assign(this.state, {
      divergedAtS: undefined,
      doubtedAtS: undefined,
      lost: undefined,
      surprise: 0,
      credit: MOST_CREDIT,
    });
    if (wasDoubted) this.recover(witnesses);
    if (wasDoubted && this.isFrequent(nowS))
      this.ports.goSafe(`${KEEPS_DIVERGING}; check the clock, the forces and the timing models, and set the state`);
  }

  /** From now on the estimate is not trusted until pulsars confirm it. */
  withholdTrust(nowS: number): void {
    if (!this.trusted) return;
    const { roster } = this.ports;
    const usable = roster.targets.filter((target) => roster.isUsable(target));
    this.state.doubtedAtS = nowS;
    this.confirmation = new Confirmation({ least: clamp(usable.length, 1, LEAST_WITNESSES), atS: nowS, support: [] });
  }

  /** Whether the estimate awaits confirmation, and already has this pulsar's. */
  isConfirmedBy(pulsar: string): boolean {
    return this.confirmation?.has(pulsar) ?? false;
  }

  /** @param lacksPulse some pulsar's pulse is missing, so it cannot be waited for */
  observe(pulsar: string, evidence: Evidence, lacksPulse: boolean, nowS: number): void {
    const { surprise } = evidence;
    const { state } = this;
    const { hypotheses } = this.filter;
    state.surprise = Math.max(0, state.surprise + clamp(surprise, -WINDOW_SURPRISE, WINDOW_SURPRISE));
    if (state.surprise > LOST_SURPRISE) return this.giveUp('no single fault explains the photons', nowS);
    if (!this.diverged && hypotheses.faultProbability > DIVERGED)
      this.declare('the photons contradict the estimate', nowS);
    if (this.trusted) return this.account(evidence, nowS);
    if (state.divergedAtS === undefined) return this.confirm(pulsar, evidence, lacksPulse, nowS);
    const { cause, probability } = hypotheses.diagnosis;
    const sinceS = nowS - state.divergedAtS;
    // On a slow orbit, an error of hundreds of kilometres looks for some hours like a fixed offset on each pulsar.
    const leastS = cause === 'clockLost' ? PATIENCE_S : LEAST_DIAGNOSIS_S;
    const isSure = sinceS >= leastS && probability > (sinceS < PATIENCE_S ? DIAGNOSED : DIVERGED);
    if (isSure) this.resolve(cause, nowS);
  }

  snapshot(): DivergenceSnapshot {
    return { ...structuredClone(this.state), ...(this.confirmation && { confirmation: this.confirmation.snapshot() }) };
  }

  /** On an orbit that is wrong enough no pulse shows at all, so that there is nothing for the filter to be surprised by. */
  private account({ support }: Evidence, nowS: number): void {
    const { state } = this;
    state.credit = Math.min(MOST_CREDIT, (state.credit ?? MOST_CREDIT) + Math.max(support, -WINDOW_SURPRISE));
    if (state.credit > 0) return;
    this.withholdTrust(nowS);
    this.ports.raise(
      'estimateDoubted',
      'warning',
      'the pulses are not where the estimate puts them; it is not trusted until they confirm it',
    );
  }

  private confirm(pulsar: string, evidence: Evidence, lacksPulse: boolean, nowS: number): void {
    if (!this.confirmation) return;
    if (lacksPulse && nowS > (this.state.doubtedAtS ?? Infinity) + PULSELESS_S)
      return this.giveUp('the pulses do not show on this orbit', nowS);
    const { roster, sky } = this.ports;
    const view = sky.viewFrom(nowS, this.filter.reference.stateAt(nowS));
    // An occultation passes in minutes, but the Sun hides a pulsar for months.
    const available = roster.targets.filter(
      (target) => roster.isUsable(target) && view.obstruction(target.direction) !== 'sun',
    );
    if (available.some(({ name }) => name === pulsar)) this.confirmation.add(pulsar, evidence, nowS);
    const witnesses = this.confirmation.witnesses(available.length - Number(lacksPulse));
    if (!witnesses || this.filter.hypotheses.suspicious) return;
    this.confirmation = undefined;
    Object.assign(this.state, { credit: MOST_CREDIT, doubtedAtS: undefined });
    this.recover(witnesses);
  }

  private recover(witnesses: readonly string[]): void {
    this.ports.raise('recovered', 'info', `the estimate is confirmed by ${witnesses.join(', ')}, and is trusted again`);
  }

  private declare(reason: string, nowS: number): void {
    this.state.divergedAtS = nowS;
    this.confirmation = undefined;
    this.ports.raise('divergence', 'alarm', `${reason}; its covariance is widened while the cause is sought`);
    if (this.isFrequent(nowS)) this.giveUp(KEEPS_DIVERGING, nowS);
  }

  /** Counts one more. Each time that they are too many, the count starts again from half. */
  private isFrequent(nowS: number): boolean {
    const { state } = this;
    state.declaredAtS = [...state.declaredAtS.filter((tS) => nowS - tS < DAY_S), nowS];
    if (state.declaredAtS.length < MOST_IN_A_DAY) return false;
    state.declaredAtS = state.declaredAtS.slice(-MOST_IN_A_DAY / 2);
    return true;
  }

  private resolve(cause: Cause, nowS: number): void {
    const { raise, roster } = this.ports;
    if (cause === 'clockLost') {
      raise('clockJump', 'alarm', 'each pulsar is off by a phase of its own, as after a jump of over a pulse period');
      return this.giveUp("the orbit, the board's time or every timing model is wrong", nowS);
    }
    if (typeof cause === 'number') {
      // Two timing models rarely fail together: it is likelier that the estimate has slipped a pulse.
      if (nowS - (this.state.blamedAtS ?? -Infinity) < DAY_S)
        return this.giveUp('a second pulsar disagrees with the others', nowS);
      this.state.blamedAtS = nowS;
      const [{ name: pulsar }] = this.filter.states.pulsars.filter(({ offset }) => offset === cause);
      roster.amend(pulsar, { suspect: true });
      const text = 'its phase disagrees with the other pulsars, so it is out of use; upload a fresh timing model';
      raise('timingModelSuspect', 'alarm', text, pulsar);
    } else if (cause === 'clock') {
      this.blameClock();
    } else if (cause === 'orbit') {
      raise(
        'orbitCorrected',
        'warning',
        'the orbit was not the one predicted, as after a manoeuvre, and has been corrected',
      );
    }
    this.filter.settle();
    Object.assign(this.state, { divergedAtS: undefined, surprise: 0 });
    this.confirmation = new Confirmation({ least: LEAST_WITNESSES, atS: nowS, support: [] });
  }

  private blameClock(): void {
    const { hypotheses } = this.filter;
    const { mean } = hypotheses.consensus;
    const drifts = hypotheses.probabilityOf('clockDrift') > DIVERGED;
    const ahead = `is now ${(mean[CLOCK] * 1e6).toFixed(1)} µs ahead`;
    if (!drifts) return this.ports.raise('clockJump', 'warning', `all pulsars moved together: the clock ${ahead}`);
    this.filter.states.allowStrayDrift(STRAY_DRIFT_DENSITY);
    const text = `all pulsars drift together: the clock gains ${mean[CLOCK_DRIFT].toExponential(1)} s a second, and ${ahead}`;
    this.ports.raise('clockDrift', 'warning', `${text}; it is estimated from now on, but name detector.oscillator`);
  }

  /** No single fault will do, so every pulsar is given another chance. */
  private giveUp(reason: string, nowS: number): void {
    const { roster, raise } = this.ports;
    if (!this.diverged) raise('divergence', 'alarm', `${reason}; the orbit is sought afresh`);
    for (const { name } of roster.targets) roster.amend(name, { suspect: false });
    this.confirmation = undefined;
    Object.assign(this.state, { divergedAtS: nowS, surprise: 0, blamedAtS: undefined, lost: reason });
  }
}
