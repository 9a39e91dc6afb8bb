import type { Mode } from '../../proto/messages.js';
import type { Knowledge, OrbitFilter } from '../filter/orbit-filter.js';
import type { DivergenceMonitor } from '../health/divergence-monitor.js';
import type { GoSafe } from '../ports.js';
import { Acquisition, type AcquisitionPorts, type AcquisitionSnapshot } from './acquisition.js';
import { type Fix, type Origin, isTooWide, originAfterDivergence, originOf } from './origin.js';

/** Beyond this, even the slowest of the millisecond pulsars cannot be counted. */
const LOST_SIGMA_KM = 2000;
/** Within this, the pulses of any millisecond pulsar can. */
const SURE_SIGMA_KM = 100;

export interface SupervisorSnapshot {
  readonly acquisition?: AcquisitionSnapshot;
  readonly lastTrusted?: Fix;
}

export interface SupervisorPorts extends AcquisitionPorts {
  readonly filter: OrbitFilter;
  readonly divergence: Pick<DivergenceMonitor, 'lost' | 'found' | 'withholdTrust'>;
  readonly goSafe: GoSafe;
  mode(): Mode;
  /** A search is about to start, so the photons in hand are of no use. */
  onStart(): void;
  /** The filter has taken over the orbit that a search found. */
  onFound(): void;
}

/** Decides when a search must stand in for the filter, and hands its result back. */
export class SearchSupervisor {
  /** Present while the orbit is too uncertain for the filter. */
  acquisition?: Acquisition;
  private lastTrusted?: Fix;

  constructor(
    private readonly ports: SupervisorPorts,
    { acquisition, lastTrusted }: SupervisorSnapshot,
    nowS: number,
  ) {
    this.lastTrusted = lastTrusted;
    this.acquisition = acquisition && new Acquisition(ports, ports.filter, acquisition, nowS);
  }

  /** In place of any search that is under way. */
  start(origin: Origin, reason: string, nowS: number): void {
    this.ports.onStart();
    this.acquisition = new Acquisition(this.ports, this.ports.filter, { origin }, nowS);
    this.acquisition.announce(reason);
  }

  noteTrusted(fix: Fix): void {
    if (!this.ports.filter.hypotheses.suspicious) this.lastTrusted = fix;
  }

  /** Starts a search if the fault filters have given up. */
  watchDivergence(nowS: number): void {
    const { filter, divergence, mode } = this.ports;
    if (divergence.lost && mode() !== 'safe')
      this.start(originAfterDivergence(filter.knowledgeAt(nowS), this.lastTrusted), divergence.lost, nowS);
  }

  /**
   * Whether the filter may be unable to count pulses. If it surely is, a search starts.
   * @param nowS the time up to which photons have been used, which a long tick's estimates run ahead of
   */
  watchWidth({ belief }: Knowledge, nowS: number): boolean {
    if (belief.positionVariance < SURE_SIGMA_KM ** 2) return false;
    const { config, filter, roster, mode, goSafe } = this.ports;
    const isLost = belief.positionVariance > LOST_SIGMA_KM ** 2;
    if (config.settings.estimator === 'thesis') {
      if (isLost) goSafe(`the position is uncertain by over ${LOST_SIGMA_KM} km; set the state`);
      return isLost;
    }
    const usable = roster.targets.filter((target) => roster.isUsable(target));
    if (usable.length === 0) return belief.positionVariance > 3 * SURE_SIGMA_KM ** 2;
    // The fault filters' own doubt is theirs to settle.
    const own = filter.knowledgeAt(nowS, filter.hypotheses.beliefs[0]);
    if (!isLost && !isTooWide(own.belief, filter.states, usable)) return false;
    if (mode() !== 'safe') this.start(originOf(own), 'the estimate is too wide to count pulses', nowS);
    return true;
  }

  /** Takes the search on to `nowS`, and ends it if it has won or failed. */
  advance(nowS: number, hasBurned: boolean): void {
    const { acquisition, ports } = this;
    if (!acquisition) return;
    acquisition.advance(nowS, { hasBurned, isObserving: ports.mode() === 'navigate' });
    const { outcome } = acquisition.search;
    if (acquisition.failure) this.giveUp(acquisition, nowS);
    else if (outcome && 'witnesses' in outcome) this.handOver(acquisition, outcome.witnesses, nowS);
  }

  snapshot(): SupervisorSnapshot {
    return { acquisition: this.acquisition?.snapshot(), lastTrusted: this.lastTrusted };
  }

  private giveUp(acquisition: Acquisition, nowS: number): void {
    const { filter, divergence, goSafe } = this.ports;
    if (!acquisition.upholdsFilter()) filter.resume(acquisition.knowledgeAt(nowS));
    this.acquisition = undefined;
    divergence.withholdTrust(nowS);
    const cure = "check the pointing, the board's time and the timing models, and set the state";
    goSafe(`the search has failed: ${acquisition.failure}; ${cure}`);
  }

  private handOver(acquisition: Acquisition, witnesses: readonly string[], nowS: number): void {
    const { filter, divergence, raise, onFound } = this.ports;
    filter.resume(acquisition.winnerAt(nowS));
    this.acquisition = undefined;
    onFound();
    raise('acquired', 'info', `one orbit has won, and fresh photons of ${witnesses.join(', ')} confirm it`);
    divergence.found(witnesses, nowS);
  }
}
