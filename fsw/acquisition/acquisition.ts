import { BODIES } from '../../core/bodies.js';
import type { ForceModel } from '../../core/forces/force-model.js';
import { identity } from '../../core/math/matrix.js';
import { norm, subtract } from '../../core/math/vec3.js';
import { OrbitDecayed } from '../../core/orbit/propagator.js';
import { BIAS_DRIFT, Belief, DYNAMIC_STATES } from '../filter/belief.js';
import type { Knowledge, OrbitFilter } from '../filter/orbit-filter.js';
import type { Estimator } from '../measurement/estimator.js';
import type { Exposure } from '../measurement/window-fold.js';
import type { Raise } from '../ports.js';
import { type FlightConfig, centreOf, forceModelOf } from '../settings.js';
import type { SearchModel } from './candidate.js';
import { Candidates } from './candidates.js';
import { type Origin, coverTurnAbout, sigmaOf, widened } from './origin.js';
import { Search, type SearchPorts, type SearchSnapshot } from './search.js';

export interface AcquisitionSnapshot {
  readonly origin: Origin;
  readonly search?: SearchSnapshot;
}

export interface AcquisitionPorts extends SearchPorts {
  readonly config: FlightConfig;
  readonly raise: Raise;
}

/** What is left out moves a low orbit by under a kilometre in a revolution. */
const GRAVITY_DEGREE = { earth: 8, moon: 24, sun: 0 };
/** A wide candidate's mean may pass below the surface while the truth is clear of it. */
const FLOOR_SHARE = 0.5;
const HANDOVER_KM = 1;
const NEXT_STEP_S = 30;
const LOCATE_S = 3600;
const STILL = identity(DYNAMIC_STATES).subarray(0, 6 * DYNAMIC_STATES);

/** The filter's states of a belief, with another covariance for the orbit. */
function withOrbit(belief: Belief, size: number, covariance?: ArrayLike<number>): Belief {
  const part = new Belief({ mean: belief.mean.subarray(0, size), covariance: belief.leading(size) });
  part.mean.fill(0, 0, 6);
  if (!covariance) return part;
  for (let i = 0; i < 6; i++) part.restart(i, 0);
  part.addToOrbit(covariance);
  return part;
}

/**
 * Stands in for the filter while the orbit is too uncertain to count pulses. The filter waits at its last anchor, and
 * lends its states of the clock and the pulsars. A search that fails starts again, wider, while its origin allows.
 */
export class Acquisition implements Omit<Estimator, 'snapshot' | 'forget'> {
  readonly isFolding = true;
  search: Search;
  /** Why it has given up, once it has. */
  failure?: string;
  private origin: Origin;
  private readonly forces: ForceModel;
  private readonly model: SearchModel;

  constructor(
    private readonly ports: AcquisitionPorts,
    private readonly filter: OrbitFilter,
    { origin, search }: AcquisitionSnapshot,
    private nowS: number,
  ) {
    const { config } = ports;
    const gravityDegree = Math.min(config.forces.gravityDegree, GRAVITY_DEGREE[centreOf(config)]);
    this.forces = forceModelOf({ ...config, forces: { ...config.forces, gravityDegree, drag: undefined } });
    this.forces.floorKm = FLOOR_SHARE * BODIES[this.forces.centre].radiusKm;
    this.forces.impulses = filter.burns;
    this.model = {
      forces: this.forces,
      states: filter.states,
      carry: (belief, reference, anchorS, tS) => filter.carryAlong(belief, { reference, anchorS }, tS),
    };
    this.origin = origin;
    // The saved candidates are fitted again, and a pulsar's position enters their claims through this.
    if (search) filter.locate(search.candidates[0].story.anchorS, Float64Array.from(search.candidates[0].story.state));
    this.search = search ? new Search(ports, this.model, search, nowS) : this.searchFrom(origin);
  }

  add(exposure: Exposure): void {
    this.search.looks.add(exposure);
  }

  advance(nowS: number, { hasBurned = false, isObserving = true } = {}): void {
    const { raise } = this.ports;
    const { search } = this;
    const wasAmbiguous = search.isAmbiguous;
    // The state before a burn cannot explain a photon that follows it.
    if (hasBurned) {
      search.looks.discard();
      search.candidates.moveTo(nowS);
    }
    if (!isObserving) search.idle(nowS - this.nowS);
    // A long tick need not end on the hour.
    const isNewHour = Math.floor(nowS / LOCATE_S) > Math.floor(this.nowS / LOCATE_S);
    const stepS = Math.max(NEXT_STEP_S, nowS - this.nowS);
    this.nowS = nowS;
    if (isNewHour) this.filter.locate(nowS, search.orbit.stateAt(nowS));
    search.advance(nowS, nowS + stepS);
    if (search.isAmbiguous && !wasAmbiguous) {
      const count = Math.max(2, Math.round(Number(search.candidates.count.toPrecision(2))));
      const text = search.lonePulsar
        ? `${search.lonePulsar.name} alone cannot fix an orbit`
        : `the pulsars at hand cannot decide among about ${count} orbits`;
      raise('acquisitionAmbiguous', 'alarm', `${text}; upload tables for more pulsars, or set a closer state`);
    }
    if (search.outcome && 'failure' in search.outcome)
      this.retry(search.outcome.failure, search.outcome.keptOrbit ?? false);
  }

  discard(): void {
    this.search.looks.discard();
  }

  /** The filter's states have changed under the candidates, so it starts again from all that they covered. */
  startAgain(cover: Pick<Knowledge, 'state' | 'belief'>): void {
    const covariance = cover.belief.leading();
    this.search = this.searchFrom({ ...this.origin, tS: this.nowS, states: [[...cover.state]], covariance });
  }

  /** The planned burns have changed. */
  followBurns(): void {
    this.forces.impulses = this.filter.burns;
    this.search = new Search(this.ports, this.model, this.search.snapshot(), this.nowS);
  }

  /** The likeliest orbit, with a covariance that covers all that is still possible. */
  knowledgeAt(tS: number): Knowledge {
    const { candidates, lonePulsar } = this.search;
    const { state, covariance } = candidates.coverAt(tS);
    if (lonePulsar) coverTurnAbout(lonePulsar.direction, this.origin, state, covariance);
    const belief = withOrbit(candidates.leader.knowledgeAt(tS).belief, this.filter.states.size, covariance);
    return { tS, state, dragScale: this.filter.dragScale, belief, forces: this.forces };
  }

  /** After a failure: whether the pulses' motion bore the filter's own orbit out, so that the time is what is wrong. */
  upholdsFilter(): boolean {
    if (!this.origin.keptOrbit) return false;
    const cover = this.search.candidates.coverAt(this.nowS);
    try {
      return norm(subtract(this.filter.knowledgeAt(this.nowS).state, cover.state)) < 5 * sigmaOf(cover.covariance, 0);
    } catch (error) {
      // A wide start's own orbit may pass below the surface.
      if (error instanceof OrbitDecayed) return false;
      throw error;
    }
  }

  /** For the filter: the winner alone, with room for the forces that the search left out. */
  winnerAt(tS: number): Pick<Knowledge, 'tS' | 'state' | 'belief'> {
    const { leader } = this.search.candidates;
    const { state, belief: whole } = leader.knowledgeAt(tS);
    const belief = withOrbit(whole, this.filter.states.size);
    // A peak of a few dozen photons has longer tails than the Gaussian that stood for it.
    belief.addToOrbit(belief.leading());
    belief.widenOrbit(HANDOVER_KM ** 2, (HANDOVER_KM / leader.turnS(tS)) ** 2);
    return { tS, state, belief };
  }

  snapshot(): AcquisitionSnapshot {
    return { origin: this.origin, search: this.search.snapshot() };
  }

  private searchFrom({ tS, states: centres, covariance, doubt = 1 }: Origin): Search {
    const { states, hypotheses, anchorS } = this.filter;
    const belief = withOrbit(hypotheses.beliefs[0], states.size);
    belief.covariance.forEach((value, k) => (belief.covariance[k] = doubt * value));
    states.propagate(belief, STILL, tS - anchorS);
    states.addWander(belief, tS, tS - anchorS);
    belief.restart(BIAS_DRIFT, 0);
    const candidates = Candidates.startingFrom(this.model, tS, centres, withOrbit(belief, states.size, covariance));
    return new Search(this.ports, this.model, { candidates }, this.nowS);
  }

  /** Starts from the origin again, since a failed search's candidates say nothing, unless they kept the orbit. */
  private retry(reason: string, keptOrbit: boolean): void {
    const { forces, nowS } = this;
    let { origin } = this;
    const isLast = origin.retries === 0;
    if (isLast) this.failure = reason;
    if (isLast && keptOrbit) return void (this.origin = { ...origin, keptOrbit });
    if (keptOrbit) {
      const { state, covariance } = this.search.candidates.coverAt(nowS);
      origin = { ...origin, tS: nowS, states: [[...state]], covariance: [...covariance], retries: 1, keptOrbit };
    }
    const next = widened(origin, nowS, forces);
    if (!next) return void (this.failure = reason);
    this.origin = next;
    this.search = this.searchFrom(this.origin);
    if (!isLast) this.announce(reason);
  }

  announce(reason: string): void {
    const [km, kmS] = [0, 3].map((first) => sigmaOf(this.origin.covariance, first));
    const size = `σ ${Number(km.toPrecision(3))} km and ${Number((1000 * kmS).toPrecision(3))} m/s on each axis`;
    this.ports.raise('acquisitionStarted', 'warning', `${reason}; searching from ${size}`);
  }
}
