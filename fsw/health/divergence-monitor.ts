import { DAY_S } from '../../core/constants.js';
import { clamp } from '../../core/math/statistics.js';
import type { FlightContext } from '../context.js';
import { CLOCK } from '../filter/belief.js';
import type { Fault } from '../filter/hypotheses.js';
import type { OrbitFilter } from '../filter/orbit-filter.js';

export interface DivergenceSnapshot {
  /** Missing while all is well. */
  divergedAtS?: number;
  /** Page's cumulative sum on the log odds that no hypothesis explains the pulses. */
  surprise: number;
  /** When, in the last day, a pulsar was blamed or the search was widened. */
  blamedAtS: number[];
  widenedAtS: number[];
}

const DIVERGED = 0.95;
/** A cause is named at this probability, or after `PATIENCE_S` at the lower one. */
const DIAGNOSED = 0.999;
const PATIENCE_S = 4 * 3600;
const LOST_SURPRISE = 35;
/** One window, however bright, counts for no more than this. */
const WINDOW_SURPRISE = 7;
const MOST_WIDENINGS = 3;
const SEARCH_KM = 150;
const SEARCH_KM_S = 0.02;

/** Turns the filter's fault probabilities into events and actions. */
export class DivergenceMonitor {
  private readonly state: DivergenceSnapshot;

  constructor(
    private readonly context: FlightContext,
    private readonly filter: OrbitFilter,
    snapshot: DivergenceSnapshot = { surprise: 0, blamedAtS: [], widenedAtS: [] },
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
    const { fault, probability } = hypotheses.diagnosis;
    const isSure = probability > (nowS - state.divergedAtS < PATIENCE_S ? DIAGNOSED : DIVERGED);
    // After a widening, the fault-free filter has first to find the pulses again.
    if (isSure && (fault !== 'none' || (surprise < 0 && this.isLocked()))) this.resolve(fault, nowS);
  }

  snapshot(): DivergenceSnapshot {
    return structuredClone(this.state);
  }

  private isLocked(): boolean {
    const belief = this.filter.hypotheses.consensus;
    return belief.variance(0) + belief.variance(1) + belief.variance(2) < (SEARCH_KM / 10) ** 2;
  }

  private declare(reason: string, nowS: number): void {
    this.state.divergedAtS = nowS;
    this.context.raise('divergence', 'alarm', `${reason}; its covariance is widened while the cause is sought`);
  }

  private resolve(fault: Fault, nowS: number): void {
    const { raise, roster } = this.context;
    if (typeof fault === 'number') {
      // Two timing models rarely fail together: it is likelier that the estimate has slipped a pulse.
      const recent = this.state.blamedAtS.filter((tS) => nowS - tS < DAY_S);
      if (recent.length > 0) return this.widenSearch(nowS);
      this.state.blamedAtS = [nowS];
      const pulsar = this.filter.pulsarOf(fault);
      roster.amend(pulsar, { suspect: true });
      const text = 'its phase disagrees with the other pulsars, so it is out of use; upload a fresh timing model';
      raise('timingModelSuspect', 'alarm', text, pulsar);
    } else if (fault === 'clockJump') {
      const biasUs = this.filter.hypotheses.consensus.mean[CLOCK] * 1e6;
      raise('clockJump', 'warning', `all pulsars moved together: the clock is now ${biasUs.toFixed(1)} µs ahead`);
    } else if (fault !== 'none') {
      raise(
        'orbitCorrected',
        'warning',
        'the orbit was not the one predicted, as after a manoeuvre, and has been corrected',
      );
    }
    this.filter.settle();
    Object.assign(this.state, { divergedAtS: undefined, surprise: 0 });
    raise('recovered', 'info', 'the estimate agrees with the photons again');
  }

  private widenSearch(nowS: number): void {
    const { state } = this;
    const { roster, goSafe } = this.context;
    this.filter.settle((belief) => belief.widenOrbit(SEARCH_KM ** 2, SEARCH_KM_S ** 2));
    for (const { name } of roster.targets) roster.amend(name, { suspect: false });
    state.widenedAtS = [...state.widenedAtS.filter((tS) => nowS - tS < DAY_S), nowS];
    Object.assign(state, { surprise: 0, blamedAtS: [] });
    this.declare('no single fault explains the photons', nowS);
    if (state.widenedAtS.length < MOST_WIDENINGS) return;
    goSafe('the pulses could not be found again; check the clock and the timing models, and set the state');
  }
}
