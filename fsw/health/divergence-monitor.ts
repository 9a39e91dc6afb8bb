import { DAY_S } from '../../core/constants.js';
import { clamp } from '../../core/math/statistics.js';
import { CLOCK } from '../filter/belief.js';
import type { Cause } from '../filter/faults.js';
import type { OrbitFilter } from '../filter/orbit-filter.js';
import type { GoSafe, Raise } from '../ports.js';
import type { Roster } from '../targets/roster.js';

export interface DivergenceSnapshot {
  /** Missing while all is well. */
  divergedAtS?: number;
  /** Page's cumulative sum on the log odds that no hypothesis explains the pulses. */
  surprise: number;
  /** When a pulsar was last blamed. */
  blamedAtS?: number;
  /** The divergences of the last day. */
  declaredAtS: number[];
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
const MOST_IN_A_DAY = 4;
const SEARCH_KM = 150;
const SEARCH_KM_S = 0.02;

export interface DivergencePorts {
  readonly roster: Pick<Roster, 'targets' | 'amend'>;
  readonly raise: Raise;
  readonly goSafe: GoSafe;
}

/** Turns the filter's fault probabilities into events and actions. */
export class DivergenceMonitor {
  private readonly state: DivergenceSnapshot;

  constructor(
    private readonly ports: DivergencePorts,
    private readonly filter: OrbitFilter,
    snapshot: DivergenceSnapshot = { surprise: 0, declaredAtS: [] },
  ) {
    this.state = structuredClone(snapshot);
  }

  get diverged(): boolean {
    return this.state.divergedAtS !== undefined;
  }

  observe(surprise: number, nowS: number): void {
    const { state } = this;
    const { hypotheses } = this.filter;
    state.surprise = Math.max(0, state.surprise + clamp(surprise, -WINDOW_SURPRISE, WINDOW_SURPRISE));
    if (state.surprise > LOST_SURPRISE) return this.widenSearch(nowS);
    if (!this.diverged && hypotheses.faultProbability > DIVERGED)
      this.declare('the photons contradict the estimate', nowS);
    if (state.divergedAtS === undefined) return;
    const { cause, probability } = hypotheses.diagnosis;
    const sinceS = nowS - state.divergedAtS;
    // On a slow orbit, an error of hundreds of kilometres looks for some hours like a fixed offset on each pulsar.
    const leastS = cause === 'clockLost' ? PATIENCE_S : LEAST_DIAGNOSIS_S;
    const isSure = sinceS >= leastS && probability > (sinceS < PATIENCE_S ? DIAGNOSED : DIVERGED);
    // After a widening, the fault-free filter has first to find the pulses again.
    if (isSure && (cause !== 'none' || (surprise < 0 && this.isLocked()))) this.resolve(cause, nowS);
  }

  snapshot(): DivergenceSnapshot {
    return structuredClone(this.state);
  }

  private isLocked(): boolean {
    return this.filter.hypotheses.consensus.positionVariance < (SEARCH_KM / 10) ** 2;
  }

  private declare(reason: string, nowS: number): void {
    const { state } = this;
    const { raise, goSafe } = this.ports;
    state.divergedAtS = nowS;
    state.declaredAtS = [...state.declaredAtS.filter((tS) => nowS - tS < DAY_S), nowS];
    raise('divergence', 'alarm', `${reason}; its covariance is widened while the cause is sought`);
    if (state.declaredAtS.length < MOST_IN_A_DAY) return;
    state.declaredAtS = [];
    goSafe('the estimate keeps diverging; check the clock, the forces and the timing models, and set the state');
  }

  private resolve(cause: Cause, nowS: number): void {
    const { raise, roster, goSafe } = this.ports;
    if (typeof cause === 'number') {
      // Two timing models rarely fail together: it is likelier that the estimate has slipped a pulse.
      if (nowS - (this.state.blamedAtS ?? -Infinity) < DAY_S) return this.widenSearch(nowS);
      this.state.blamedAtS = nowS;
      const pulsar = this.filter.pulsarOf(cause);
      roster.amend(pulsar, { suspect: true });
      const text = 'its phase disagrees with the other pulsars, so it is out of use; upload a fresh timing model';
      raise('timingModelSuspect', 'alarm', text, pulsar);
    } else if (cause === 'clockJump') {
      const biasUs = this.filter.hypotheses.consensus.mean[CLOCK] * 1e6;
      raise('clockJump', 'warning', `all pulsars moved together: the clock is now ${biasUs.toFixed(1)} µs ahead`);
    } else if (cause === 'orbit') {
      raise(
        'orbitCorrected',
        'warning',
        'the orbit was not the one predicted, as after a manoeuvre, and has been corrected',
      );
    }
    this.filter.settle();
    Object.assign(this.state, { divergedAtS: undefined, surprise: 0 });
    if (cause !== 'clockLost') return raise('recovered', 'info', 'the estimate agrees with the photons again');
    raise('clockJump', 'alarm', 'each pulsar is off by a phase of its own, as after a jump of over a pulse period');
    goSafe("the board's time, or every timing model, is wrong; put that right, and set the state");
  }

  private widenSearch(nowS: number): void {
    const { roster } = this.ports;
    this.filter.settle((belief) => belief.widenOrbit(SEARCH_KM ** 2, SEARCH_KM_S ** 2));
    for (const { name } of roster.targets) roster.amend(name, { suspect: false });
    Object.assign(this.state, { surprise: 0, blamedAtS: undefined });
    this.declare('no single fault explains the photons', nowS);
  }
}
