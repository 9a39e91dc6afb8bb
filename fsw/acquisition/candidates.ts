import { SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import { sandwich } from '../../core/math/matrix.js';
import { logAdd } from '../../core/math/statistics.js';
import { wrapCycles } from '../../core/pulsar/phase.js';
import { Belief, DYNAMIC_STATES, type Moments } from '../filter/belief.js';
import type { Target } from '../targets/target.js';
import { type Branch, type Forecast, branchesOn, closings, forecastOf, latticeOf } from './branching.js';
import { Candidate, type Expectation, type SearchModel, type Story } from './candidate.js';
import type { Geometry } from './look.js';
import type { Reach, Sighting } from './pulse-search.js';

interface Entry {
  readonly candidate: Candidate;
  /** The logarithm of its probability. */
  log: number;
  /** How many sets of whole counts it stands for. */
  count: number;
  /** It counts the same pulses as the leader, and differs only in some weak look. */
  isKin?: boolean;
}

export type CandidatesSnapshot = readonly (Omit<Entry, 'candidate'> & { readonly story: Story })[];

/** How widely the candidates disagree about a pulsar: 1σ in cycles and in Hz. */
export interface Spread {
  readonly phase: number;
  readonly rateHz: number;
}

export const MOST_CANDIDATES = 128;
/** A candidate this far behind the leader, in natural logarithm, is dropped. */
const DROPPED_LOG = 15;
/** The prior odds that the start, the clock or the tables are so wrong that no whole counts are the true ones. */
const SCEPTIC_ODDS = 0.01;
const MOST_CLAIMS = 16;
/** A candidate whose linear model is this good needs no more fitting. */
const LINEAR_KM = 0.5;
const MOST_LATTICES = 16;
const REACH_SIGMAS = 4;
/** What the search's coarser forces and its linear steps may add to a range. */
const MODEL_KM = 0.5;
/** A candidate counts in the spread and in the estimate's σ while it is this probable. */
const POSSIBLE = 1e-4;
const KIN_CYCLES = 0.15;

function agree(a: Moments, b: Moments, isPhase: boolean): boolean {
  const apart = isPhase ? wrapCycles(a.mean - b.mean) : a.mean - b.mean;
  return apart ** 2 <= 4 * (a.variance + b.variance) && b.variance <= 4 * a.variance && a.variance <= 16 * b.variance;
}

/** Two accounts may differ in a weak look, and still have come to the same orbit. */
function isRepeat(kept: readonly Expectation[], other: readonly Expectation[]): boolean {
  return kept.every(
    ({ range, phase, rate }, i) =>
      agree(range, other[i].range, false) && agree(rate, other[i].rate, false) && agree(phase, other[i].phase, true),
  );
}

function isCounted({ candidate: { story } }: Entry): boolean {
  return !story.isSceptic && story.open.length === 0;
}

function countsAlike(lead: readonly Expectation[], other: readonly Expectation[]): boolean {
  return other.every(({ range }, i) => (range.mean - lead[i].range.mean) ** 2 + range.variance < KIN_CYCLES ** 2);
}

/** The Gaussian sum: every account of the photons that is still possible, with its probability, the likeliest first. */
export class Candidates {
  private entries: Entry[];

  constructor(
    private readonly model: SearchModel,
    snapshot: CandidatesSnapshot,
  ) {
    this.entries = snapshot.map(({ story, ...rest }) => ({ ...rest, candidate: new Candidate(model, story) }));
  }

  /** @param belief over the filter's states, with its orbit a deviation from each of `states` in turn */
  static startingFrom(
    model: SearchModel,
    anchorS: number,
    states: readonly (readonly number[])[],
    belief: Belief,
  ): CandidatesSnapshot {
    const prior = new Belief(belief);
    model.states.pulsars.forEach(() => prior.extend());
    return [false, true].flatMap((isSceptic) =>
      states.map((state) => ({
        story: { anchorS, priorState: state, prior, claims: [], state, open: [], isSceptic },
        log: Math.log((isSceptic ? SCEPTIC_ODDS : 1 - SCEPTIC_ODDS) / states.length),
        count: 1,
      })),
    );
  }

  get leader(): Candidate {
    return this.entries[0].candidate;
  }

  get leaderProbability(): number {
    return this.entries.reduce(
      (sum, { log, count, isKin }, i) => sum + (i === 0 || isKin ? Math.exp(log) / count : 0),
      0,
    );
  }

  /** The probability that no whole counts fit. */
  get scepticism(): number {
    return this.entries.reduce((sum, { candidate, log }) => sum + (candidate.story.isSceptic ? Math.exp(log) : 0), 0);
  }

  /** How many orbits are still possible, in effect: e to the power of the entropy. */
  get count(): number {
    return Math.exp(this.entries.reduce((sum, { log, count }) => sum + Math.exp(log) * (Math.log(count) - log), 0));
  }

  /** Drops the candidates whose orbits are impossible before `tS`. False, and none is dropped, if all are. */
  keepLasting(tS: number): boolean {
    const lasting = this.entries.filter(({ candidate }) => candidate.lastsUntil(tS));
    if (lasting.length > 0 && lasting.length < this.entries.length) this.rank(lasting);
    return lasting.length > 0;
  }

  moveTo(anchorS: number): void {
    this.entries = this.entries.map((entry) => ({ ...entry, candidate: entry.candidate.movedTo(anchorS) }));
  }

  /** The leader's state, with a covariance that covers the others. An unlikely one counts for more than its odds. */
  coverAt(tS: number): { state: Float64Array; covariance: Float64Array } {
    const state = this.leader.stateAt(tS);
    const covariance = new Float64Array(36);
    for (const { candidate, share } of this.tempered()) {
      const dynamic = candidate.belief.leading(DYNAMIC_STATES);
      const own = sandwich(candidate.orbit.transitionAt(tS), dynamic, DYNAMIC_STATES);
      const apart = candidate.stateAt(tS).map((value, i) => value - state[i]);
      for (let k = 0; k < 36; k++) covariance[k] += share * (own[k] + apart[Math.floor(k / 6)] * apart[k % 6]);
    }
    return { state, covariance };
  }

  spreadOf(target: Target, tS: number): Spread {
    const lead = this.leader.expectation(target, tS);
    let [phase, rate] = [0, 0];
    for (const { candidate, share } of this.tempered()) {
      const own = candidate.expectation(target, tS);
      phase += share * (own.phase.variance + wrapCycles(own.phase.mean - lead.phase.mean) ** 2);
      rate += share * (own.rate.variance + (own.rate.mean - lead.rate.mean) ** 2);
    }
    return { phase: Math.sqrt(phase), rateHz: Math.sqrt(rate) };
  }

  forecasts(geometry: Geometry): Forecast[] {
    return this.entries.map(({ candidate }) => forecastOf(candidate, geometry, geometry.nodes[0].weights.length));
  }

  /** For each term after the phase, all that any candidate makes possible. */
  reaches(forecasts: readonly Forecast[]): Reach[] {
    const size = forecasts[0].means.length;
    return Array.from({ length: size - 1 }, (_, before) => {
      const edges = forecasts.flatMap(({ means, covariance }, i) => {
        const sigmas = Math.sqrt(Math.max(1, REACH_SIGMAS ** 2 + this.entries[i].log - this.entries[0].log));
        const width = sigmas * Math.sqrt(Math.max(0, covariance[(before + 1) * (size + 1)]));
        return [means[before + 1] - width, means[before + 1] + width];
      });
      return { least: Math.min(...edges), most: Math.max(...edges) };
    });
  }

  /** Takes in a look. Returns the logarithm of its likelihood under all the candidates together. */
  weigh(geometry: Geometry, forecasts: readonly Forecast[], sighting: Sighting, nowS: number): number {
    const wanders = new Map<number, number>();
    return this.grow(nowS, ({ candidate }, i) => {
      const { anchorS } = candidate.story;
      const wander = wanders.get(anchorS) ?? this.wanderOf(geometry, anchorS, nowS);
      wanders.set(anchorS, wander);
      return branchesOn(candidate, forecasts[i], geometry, sighting, wander);
    });
  }

  /** Closes the counts that have few choices left, merges repeats, and moves each linear candidate on to `anchorS`. */
  tidy(targets: readonly Target[], anchorS: number, nowS: number): void {
    const spinHzOf = (pulsar: string): number => targets.find(({ name }) => name === pulsar)?.spinHz ?? 0;
    this.merge(targets, nowS);
    this.grow(nowS, (entry, i) => {
      const { candidate } = entry;
      const { open } = candidate.story;
      const lattice = open.length > 0 && i < MOST_LATTICES ? latticeOf(candidate, spinHzOf, nowS) : undefined;
      const { count, branches } = lattice ? closings(candidate, lattice) : { count: entry.count };
      entry.count = count;
      return branches ?? [{ claims: [], open, logPhotons: 0, logGuess: 0 }];
    });
    this.merge(targets, nowS);
    this.entries = this.entries.map((entry) => {
      const { candidate } = entry;
      const isDone = candidate.story.claims.length >= MOST_CLAIMS || candidate.bendKm(nowS) < LINEAR_KM;
      return isDone && anchorS >= candidate.story.anchorS ? { ...entry, candidate: candidate.movedTo(anchorS) } : entry;
    });
  }

  snapshot(): CandidatesSnapshot {
    return this.entries.map(({ candidate: { story }, ...rest }) => ({
      story: { ...story, prior: new Belief(story.prior).snapshot() },
      ...rest,
    }));
  }

  /** Replaces each candidate by its branches. Only the likeliest are fitted. Returns the logarithm of their sum. */
  private grow(nowS: number, branchesOf: (entry: Entry, index: number) => Branch[]): number {
    const offers = this.entries
      .flatMap((entry, i) =>
        branchesOf(entry, i).map((branch) => ({
          entry,
          branch,
          guess: entry.log + branch.logPhotons + branch.logGuess,
        })),
      )
      .sort((a, b) => b.guess - a.guess);
    const grown: Entry[] = [];
    let best = -Infinity;
    for (const { entry, branch, guess } of offers.slice(0, MOST_CANDIDATES)) {
      if (guess < best - DROPPED_LOG) break;
      const parent = entry.candidate;
      const candidate = branch.claims.length === 0 ? parent : parent.claiming(branch.claims, branch.open, nowS);
      if (!candidate) continue;
      const log = entry.log + branch.logPhotons + candidate.logFit - parent.logFit;
      best = Math.max(best, log);
      grown.push({ candidate, log, count: branch.open.length > 0 ? entry.count : 1 });
    }
    if (grown.length === 0) return -Infinity;
    return this.rank(grown.filter(({ log }) => log >= best - DROPPED_LOG));
  }

  private merge(targets: readonly Target[], nowS: number): void {
    const kept: { entry: Entry; kind: string; expected: Expectation[] }[] = [];
    for (const entry of this.entries) {
      const { open, isSceptic } = entry.candidate.story;
      const kind = JSON.stringify([isSceptic, open.toSorted()]);
      const expected = targets.map((target) => entry.candidate.expectation(target, nowS));
      const same = kept.find((other) => other.kind === kind && isRepeat(other.expected, expected));
      if (same) same.entry.log = logAdd(same.entry.log, entry.log);
      else kept.push({ entry, kind, expected });
    }
    this.rank(kept.map(({ entry }) => entry));
    const [lead] = kept.filter(({ entry }) => entry === this.entries[0]);
    for (const { entry, expected } of kept)
      entry.isKin = isCounted(lead.entry) && isCounted(entry) && countsAlike(lead.expected, expected);
  }

  private rank(entries: Entry[]): number {
    const total = entries.map(({ log }) => log).reduce(logAdd);
    for (const entry of entries) entry.log -= total;
    this.entries = entries.sort((a, b) => b.log - a.log);
    return total;
  }

  /** The possible candidates, weighed by the square roots of their probabilities. */
  private tempered(): { candidate: Candidate; share: number }[] {
    const possible = this.entries.filter(({ log }) => log >= Math.log(POSSIBLE));
    const total = possible.reduce((sum, { log }) => sum + Math.exp(log / 2), 0);
    return possible.map(({ candidate, log }) => ({ candidate, share: Math.exp(log / 2) / total }));
  }

  /** A fit has no process noise, so what the clock and the pulsar may have done since the anchor counts as white. */
  private wanderOf({ pulsar }: Geometry, anchorS: number, nowS: number): number {
    const { states } = this.model;
    const gathered = new Belief({
      mean: new Float64Array(states.size),
      covariance: new Float64Array(states.size ** 2),
    });
    states.addWander(gathered, nowS, nowS - anchorS);
    const { variance } = gathered.predict(states.phaseRow(pulsar, 0, new Float64Array(DYNAMIC_STATES)));
    return variance + ((MODEL_KM * pulsar.spinHz) / SPEED_OF_LIGHT_KM_S) ** 2;
  }
}
