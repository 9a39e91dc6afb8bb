import { DAY_S, SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import type { Propagator } from '../../core/orbit/propagator.js';
import type { Instant } from '../../core/time/instant.js';
import type { Sky } from '../../core/visibility/sky.js';
import type { SearchProgress } from '../../proto/messages.js';
import { Confirmation, type ConfirmationSnapshot } from '../health/confirmation.js';
import type { Finding } from '../measurement/estimator.js';
import type { Roster } from '../targets/roster.js';
import type { Target } from '../targets/target.js';
import type { SearchModel } from './candidate.js';
import { Candidates, type CandidatesSnapshot } from './candidates.js';
import type { Look } from './look.js';
import { Looks } from './looks.js';
import { MOST_SLICES, type Prospect, prospectOf } from './prospect.js';
import { searchForPulse } from './pulse-search.js';

interface Tally {
  /** Each pulsar's exposure. */
  exposedS: [string, number][];
  /** When a pulsar was last seen for the first time, or the leader's rivals fell tenfold; and their count then. */
  progress: { atS: number; count: number };
  /** Page's cumulative sum on the log odds that no candidate explains the photons. */
  surprise: number;
  isAmbiguous: boolean;
}

export interface SearchSnapshot {
  readonly candidates: CandidatesSnapshot;
  readonly tally?: Tally;
  readonly confirmation?: ConfirmationSnapshot;
}

export interface SearchPorts {
  readonly epoch: Instant;
  readonly sky: Pick<Sky, 'viewFrom'>;
  readonly roster: Pick<Roster, 'targets' | 'isUsable'>;
  report(finding: Finding): void;
}

export type Outcome =
  | { readonly witnesses: readonly string[] }
  | {
      readonly failure: string;
      /** The orbit was followed all the same, by the pulses' motion alone. */ readonly keptOrbit?: boolean;
    };

/** A candidate has won at this probability, and the search has failed when no whole counts fit at this one. */
const SURE = 0.999;
/** An orbit may be turned about one pulsar's line of sight, and its pulses arrive just the same. */
const LEAST_PULSARS = 2;
/** The filter takes over only an orbit that is known to this share of each pulse. */
const COUNTABLE_CYCLES = 0.1;
/** A look goes on until its pulse is this plain, in natural logarithm, or it has no more room. */
const PLAIN = 5;
/** One whose pulse should be this much plainer than it is has missed it. */
const MISSED = 25;
const LOST_SURPRISE = 25;
const LOOK_SURPRISE = 6;
const STALLED_S = DAY_S / 2;
/** A pulsar whose own phase is uncertain by this much says little of where the spacecraft is. */
const OWN_CYCLES = 0.03;
/** The spread of the candidates is worked out again this often. */
const SPREAD_S = 120;

/** One attempt to find the orbit within one prior: photons in, and in the end a winner or a reason for none. */
export class Search {
  readonly candidates: Candidates;
  readonly looks: Looks;
  outcome?: Outcome;
  private readonly tally: Tally;
  private confirmation?: Confirmation;
  private readonly prospects = new Map<Target, Prospect>();

  constructor(
    private readonly ports: SearchPorts,
    private readonly model: SearchModel,
    { candidates, tally, confirmation }: SearchSnapshot,
    private nowS: number,
  ) {
    this.candidates = new Candidates(model, candidates);
    this.tally = structuredClone(tally) ?? {
      exposedS: [],
      progress: { atS: nowS, count: 0 },
      surprise: 0,
      isAmbiguous: false,
    };
    this.confirmation = confirmation && new Confirmation(confirmation);
    this.looks = new Looks({
      epoch: ports.epoch,
      report: ports.report,
      orbit: () => this.orbit,
      prospect: (target) => this.prospect(target),
    });
  }

  get orbit(): Propagator {
    return this.candidates.leader.orbit;
  }

  get isAmbiguous(): boolean {
    return this.tally.isAmbiguous;
  }

  /** The pulsar that all its looks have been at, if there is only one. */
  get lonePulsar(): Target | undefined {
    const { exposedS } = this.tally;
    return exposedS.length === 1 ? this.ports.roster.targets.find(({ name }) => name === exposedS[0][0]) : undefined;
  }

  get progress(): SearchProgress {
    const { count, leaderProbability } = this.candidates;
    const stage = this.confirmation ? 'confirming' : this.tally.isAmbiguous ? 'ambiguous' : 'searching';
    return { stage, candidates: count, leaderProbability };
  }

  /** What a look at the pulsar is worth to the scheduler, beside other pulsars, for each second of it. */
  worth(target: Target): { readonly gain: number; readonly neededS: number } {
    const { gain, neededS } = this.prospect(target);
    const { states } = this.model;
    const own = this.candidates.leader.belief.variance(states.of(target.name).offset) / OWN_CYCLES ** 2;
    const share = this.exposedS(target.name) === 0 ? 1 : 1 / (1 + own);
    const isWanted = this.confirmation !== undefined && !this.confirmation.has(target.name);
    return { gain: share * gain + (isWanted ? 10 * share : 0), neededS: this.looks.lackingS(target) ?? neededS };
  }

  hasSeen(pulsar: string): boolean {
    return this.exposedS(pulsar) > 0;
  }

  /** Time has reached `nowS`, and will next reach `nextS`. */
  advance(nowS: number, nextS: number): void {
    if (Math.floor(nowS / SPREAD_S) > Math.floor(this.nowS / SPREAD_S)) this.prospects.clear();
    this.nowS = nowS;
    for (const look of this.looks.due(nowS)) if (!this.outcome) this.take(look);
    if (!this.outcome && !this.candidates.keepLasting(nextS))
      this.outcome = { failure: 'no orbit is left that could be flown' };
    if (nowS - this.tally.progress.atS > STALLED_S && !this.confirmation && this.tally.exposedS.length > 0)
      this.tally.isAmbiguous = true;
  }

  /** Time in which no photons were taken is no sign that the pulsars cannot decide. */
  idle(spanS: number): void {
    this.tally.progress.atS += spanS;
  }

  snapshot(): SearchSnapshot {
    const { candidates, tally, confirmation } = this;
    return { candidates: candidates.snapshot(), tally: structuredClone(tally), confirmation: confirmation?.snapshot() };
  }

  private exposedS(pulsar: string): number {
    return this.tally.exposedS.find(([name]) => name === pulsar)?.[1] ?? 0;
  }

  private prospect(target: Target): Prospect {
    const { candidates, nowS } = this;
    const prospect =
      this.prospects.get(target) ??
      prospectOf(target, {
        spread: candidates.spreadOf(target, nowS),
        turnS: candidates.leader.turnS(nowS),
        backgroundFactor: this.ports.sky.viewFrom(nowS, this.orbit.stateAt(nowS)).backgroundFactor,
        // Confirmation wants several pulsars soon.
        exposedS: this.confirmation ? 0 : this.exposedS(target.name),
      });
    this.prospects.set(target, prospect);
    return prospect;
  }

  private take(look: Look): void {
    const { candidates, looks, nowS } = this;
    const { target, sigma, exposureS } = look;
    if (look.sliceCount === 0) return looks.close(look);
    const { geometry, slices } = look.against(candidates.leader);
    const forecasts = candidates.forecasts(geometry);
    const reaches = candidates.reaches(forecasts);
    // A term that every candidate knows to be nothing is not searched.
    const searched = reaches.findLastIndex(({ least, most }) => Math.max(-least, most) > sigma) + 1;
    const sighting = searchForPulse(slices, reaches.slice(0, searched), target.pulseWidth, sigma);
    const isMissed = sighting.logAnywhere < 0 && (target.pulseWidth / sigma) ** 2 > MISSED;
    const hasRoom = nowS < look.latestS && look.sliceCount < MOST_SLICES && looks.isOn(look, nowS);
    if (sighting.logAnywhere < PLAIN && hasRoom && !isMissed) return void (look.neededS = 1.4 * exposureS);

    looks.close(look);
    const support = candidates.weigh(geometry, forecasts, sighting, nowS);
    const surprise = isMissed ? LOOK_SURPRISE : sighting.logAnywhere - support;
    candidates.tidy(this.ports.roster.targets, looks.earliestS(nowS), nowS);
    this.prospects.clear();
    this.note(target.name, exposureS, surprise);
    this.confirmation?.add(target.name, { support, surprise }, nowS);
    this.judge();
  }

  private note(pulsar: string, exposureS: number, surprise: number): void {
    const { tally, nowS } = this;
    const count = Math.max(1 - SURE, this.candidates.count - 1);
    if (!this.hasSeen(pulsar) || count < tally.progress.count / 10) tally.progress = { atS: nowS, count };
    tally.progress.count = Math.max(tally.progress.count, count);
    tally.exposedS = [...new Map(tally.exposedS).set(pulsar, this.exposedS(pulsar) + exposureS)];
    tally.surprise = Math.max(0, tally.surprise + Math.min(LOOK_SURPRISE, surprise));
  }

  private judge(): void {
    const { candidates, nowS } = this;
    const { roster, sky } = this.ports;
    if (this.tally.surprise > LOST_SURPRISE)
      return void (this.outcome = { failure: 'no candidate explains the photons' });
    if (candidates.scepticism > SURE)
      return void (this.outcome = { failure: 'no whole counts of pulses fit', keptOrbit: true });
    const { leader } = candidates;
    const view = sky.viewFrom(nowS, leader.stateAt(nowS));
    const usable = roster.targets.filter(
      (target) => roster.isUsable(target) && view.obstruction(target.direction) !== 'sun',
    );
    const sigmaS = leader.sigmaKm(nowS) / SPEED_OF_LIGHT_KM_S;
    const hasWon =
      Math.min(usable.length, this.tally.exposedS.length) >= LEAST_PULSARS &&
      candidates.leaderProbability > SURE &&
      !leader.story.isSceptic &&
      leader.story.open.length === 0 &&
      usable.every(({ spinHz }) => sigmaS * spinHz < COUNTABLE_CYCLES);
    // Only photons that come after the win can confirm it.
    this.confirmation = hasWon
      ? (this.confirmation ?? new Confirmation({ least: LEAST_PULSARS, atS: nowS, support: [] }))
      : undefined;
    const witnesses = this.confirmation?.witnesses(usable.length);
    if (witnesses) this.outcome = { witnesses };
  }
}
