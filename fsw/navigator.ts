import { BODIES } from '../core/bodies.js';
import { ProperTime } from '../core/ephemeris/proper-time.js';
import type { Burn } from '../core/forces/impulse.js';
import { norm } from '../core/math/vec3.js';
import { OrbitDecayed } from '../core/orbit/propagator.js';
import type { Instant } from '../core/time/instant.js';
import type { Sky } from '../core/visibility/sky.js';
import type { Mode } from '../proto/messages.js';
import { ESTIMATE_PERIOD_S } from '../proto/periods.js';
import type { Acquisition } from './acquisition/acquisition.js';
import type { Origin } from './acquisition/origin.js';
import { SearchSupervisor, type SupervisorSnapshot } from './acquisition/supervisor.js';
import type { Belief } from './filter/belief.js';
import { burnsBetween } from './filter/burn-noise.js';
import { type FilterSnapshot, type Knowledge, OrbitFilter } from './filter/orbit-filter.js';
import { estimateMessage } from './filter/telemetry.js';
import { DetectorMonitor, type DetectorPorts } from './health/detector-monitor.js';
import { DivergenceMonitor, type DivergencePorts, type DivergenceSnapshot } from './health/divergence-monitor.js';
import type { PhotonBlock } from './intake/photon-block.js';
import type { Estimator, EstimatorSnapshot, Finding } from './measurement/estimator.js';
import { ExposureFinder, type Stare } from './measurement/exposures.js';
import { ThesisEstimator } from './measurement/thesis-estimator.js';
import { WindowEstimator } from './measurement/window-estimator.js';
import type { Send } from './ports.js';
import { type FlightConfig, centreOf } from './settings.js';
import type { Target } from './targets/target.js';

export interface NavigatorSnapshot extends SupervisorSnapshot {
  readonly nowS: number;
  readonly filter: FilterSnapshot;
  readonly divergence?: DivergenceSnapshot;
  readonly pulses?: EstimatorSnapshot;
  readonly decayed?: boolean;
}

/** Time moves in steps that end on multiples of this, which is short enough for phase to be a parabola. */
const STEP_S = 30;
/** With no measurement to prompt it, the anchor still moves this often, to take on process noise. */
const COAST_S = 300;

export interface NavigatorPorts extends DetectorPorts, DivergencePorts {
  readonly config: FlightConfig;
  readonly epoch: Instant;
  readonly sky: Sky;
  readonly roster: DetectorPorts['roster'] & DivergencePorts['roster'];
  readonly send: Send;
  onFinding(finding: Finding): void;
  mode(): Mode;
}

/** Carries the estimate through time: photons in, measurements and a state each minute out. */
export class Navigator {
  nowS: number;
  readonly filter: OrbitFilter;
  readonly detector: DetectorMonitor;
  readonly divergence: DivergenceMonitor;
  /** The estimated orbit has met a body, so there is no estimate until a state is set. */
  decayed: boolean;
  private readonly supervisor: SearchSupervisor;
  private readonly tracker: Estimator;
  private readonly exposures: ExposureFinder;
  private properTime?: ProperTime;
  /** Each minute's estimate is worked out in this. With ten pulsars a new one would be 20 kB of garbage. */
  private spare?: Belief;
  private corrected = false;

  constructor(
    private readonly ports: NavigatorPorts,
    snapshot: NavigatorSnapshot,
  ) {
    const { config, epoch, sky } = ports;
    this.nowS = snapshot.nowS;
    this.decayed = snapshot.decayed ?? false;
    this.filter = new OrbitFilter(config, snapshot.filter);
    this.exposures = new ExposureFinder(sky);
    this.detector = new DetectorMonitor(ports);
    this.divergence = new DivergenceMonitor(ports, this.filter, snapshot.divergence);
    const report = (finding: Finding): void => this.take(finding);
    this.tracker =
      config.settings.estimator === 'thesis'
        ? new ThesisEstimator(epoch, this.filter, report)
        : new WindowEstimator(epoch, this.filter, config.settings, report, snapshot.pulses);
    const { filter, divergence } = this;
    const onStart = (): void => this.estimator.discard();
    const onFound = (): void => ports.roster.targets.forEach(({ name }) => this.forgetPulse(name));
    const supervised = { ...ports, filter, divergence, report, onStart, onFound };
    this.supervisor = new SearchSupervisor(supervised, snapshot, this.nowS);
    this.adopt([]);
  }

  /** Present while the orbit is too uncertain for the filter. */
  get acquisition(): Acquisition | undefined {
    return this.supervisor.acquisition;
  }

  get estimator(): Omit<Estimator, 'snapshot' | 'forget'> {
    return this.acquisition ?? this.tracker;
  }

  /** Takes up the roster's pulsars. Those that are `remodelled` start afresh. */
  adopt(remodelled: readonly Target[]): void {
    const { filter } = this;
    this.amendFilter(remodelled.length > 0, () => {
      for (const target of this.ports.roster.targets) filter.adopt(target, remodelled.includes(target));
    });
    for (const { name } of remodelled) this.forgetPulse(name);
  }

  /** What was learned of a removed pulsar must neither count as a fault, nor pass to another of its name. */
  forget(target: Target): void {
    this.amendFilter(false, () => this.filter.adopt(target, true));
    this.detector.forget(target.name);
  }

  /** The board has started its clock again, and has said what time it is. */
  resetClock(): void {
    this.estimator.discard();
    this.amendFilter(true, () => this.filter.resetClock());
  }

  /** Takes these as all the planned burns. */
  expect(burns: readonly Burn[]): void {
    this.estimator.discard();
    if (this.decayed) return;
    this.filter.expect(burns);
    this.acquisition?.followBurns();
  }

  /** Searches for the orbit, in place of any search that is under way. */
  acquire(origin: Origin, reason: string): void {
    this.supervisor.start(origin, reason, this.nowS);
  }

  /** Moves time to the block's end, using the photons that fall within `stares`. */
  advance(block: PhotonBlock, stares: readonly Stare[]): void {
    // A sample speaks for its whole tick, so a long tick is one step.
    const isOneStep = block.samples.length > 0 && block.endS - block.startS > 1.5 * STEP_S;
    this.guarded(() => {
      while (this.nowS < block.endS) {
        const fromS = Math.max(this.nowS, block.startS);
        const isWhole = isOneStep && this.nowS >= block.startS;
        const toS = isWhole ? block.endS : Math.min(block.endS, (Math.floor(this.nowS / STEP_S) + 1) * STEP_S);
        if (isWhole) this.sendEstimatesBefore(toS);
        const orbit = this.acquisition?.search.orbit ?? this.filter.reference;
        for (const { target, viewIsClear, startS, endS } of stares) {
          const stare = { target, viewIsClear, startS: Math.max(startS, fromS), endS: Math.min(endS, toS) };
          const exposure = stare.endS > stare.startS && this.exposures.find(stare, block, orbit);
          if (exposure) this.estimator.add(exposure);
        }
        this.reach(toS);
      }
    });
    this.nowS = Math.max(this.nowS, block.endS);
  }

  /** The estimate now; undefined once it has met a body. */
  knowledge(atAnchor?: Belief): Knowledge | undefined {
    return this.knowledgeAt(this.nowS, atAnchor);
  }

  /** What a clock that keeps proper time gains on mission time, along the estimated path. */
  properGainS(fromS: number, toS: number): number {
    const { epoch, config } = this.ports;
    const leader = this.acquisition?.search.candidates.leader;
    const { reference, anchorS } = leader ? { reference: leader.orbit, anchorS: leader.story.anchorS } : this.filter;
    const clock = (this.properTime ??= new ProperTime(epoch, centreOf(config)));
    const state = new Float64Array(6);
    const gainAlong = (latestS: number): number =>
      clock.gainS(fromS, toS, (tS) => reference.stateAt(Math.max(anchorS, Math.min(tS, latestS)), state));
    // With no path left, the last state still gives the rate far better than none.
    return this.guarded(() => gainAlong(Infinity)) ?? gainAlong(anchorS);
  }

  sendEstimate(tS: number = this.nowS): void {
    const knowledge = this.knowledgeAt(tS, undefined, this.spare);
    if (!knowledge) return;
    if (!this.acquisition) this.spare = knowledge.belief;
    const isUncounted = !this.acquisition && this.supervisor.watchWidth(knowledge, this.nowS);
    const { epoch, roster, send } = this.ports;
    const trusted = this.ports.mode() !== 'safe' && !this.acquisition && !isUncounted && this.divergence.trusted;
    const estimate = estimateMessage(knowledge, this.filter.states, {
      time: epoch.plus(knowledge.tS),
      targets: roster.targets,
      trusted,
    });
    if (trusted) this.supervisor.noteTrusted({ tS, state: estimate.state });
    send('ground', this.acquisition ? { ...estimate, search: this.acquisition.search.progress } : estimate);
  }

  snapshot(): NavigatorSnapshot {
    const { nowS, decayed } = this;
    return {
      nowS,
      decayed,
      filter: this.filter.snapshot(),
      divergence: this.divergence.snapshot(),
      pulses: this.tracker.snapshot?.(),
      ...this.supervisor.snapshot(),
    };
  }

  private knowledgeAt(tS: number, atAnchor?: Belief, spare?: Belief): Knowledge | undefined {
    return this.guarded(() => this.acquisition?.knowledgeAt(tS) ?? this.filter.knowledgeAt(tS, atAnchor, spare));
  }

  /** Those that fall within a step, before any of its samples is used. */
  private sendEstimatesBefore(endS: number): void {
    for (let minute = Math.floor(this.nowS / ESTIMATE_PERIOD_S) + 1; minute * ESTIMATE_PERIOD_S < endS; minute++)
      this.sendEstimate(minute * ESTIMATE_PERIOD_S);
  }

  private reach(tS: number): void {
    const burns = burnsBetween(this.filter.burns, this.nowS, tS);
    this.nowS = tS;
    for (const { deltaVKmS } of burns) {
      this.estimator.discard();
      this.ports.raise('plannedBurn', 'info', `a burn of ${(1000 * norm(deltaVKmS)).toPrecision(4)} m/s, as planned`);
    }
    if (this.acquisition) this.supervisor.advance(tS, burns.length > 0);
    else this.track(burns.length > 0);
    if (tS % ESTIMATE_PERIOD_S === 0) this.sendEstimate();
  }

  private track(hasBurned: boolean): void {
    const { tracker, filter, nowS } = this;
    tracker.advance(nowS);
    if (!tracker.isFolding && (this.corrected || hasBurned || nowS - filter.anchorS >= COAST_S)) {
      const move = filter.moveAnchor(nowS);
      tracker.follow?.(move);
      this.corrected = false;
    }
    this.supervisor.watchDivergence(nowS);
  }

  private forgetPulse(pulsar: string): void {
    this.tracker.forget(pulsar);
    this.detector.forget(pulsar);
  }

  /** The candidates of a search hold the filter's states, so it starts again when those are reset or added to. */
  private amendFilter(resets: boolean, amend: () => void): void {
    const cover = this.acquisition && this.knowledge();
    const { size } = this.filter.states;
    amend();
    if (cover && (resets || this.filter.states.size !== size)) this.acquisition?.startAgain(cover);
  }

  private take(finding: Finding): void {
    this.corrected = true;
    this.ports.onFinding(finding);
    this.detector.observe(finding, this.nowS, this.acquisition !== undefined);
    const { folds, evidence } = finding;
    if (evidence) this.divergence.observe(folds[0].target.name, evidence, this.detector.lacksPulse, this.nowS);
  }

  private guarded<Result>(work: () => Result): Result | undefined {
    try {
      return this.decayed ? undefined : work();
    } catch (error) {
      if (!(error instanceof OrbitDecayed)) throw error;
      this.decayed = true;
      this.ports.goSafe(`the estimated orbit has met ${BODIES[error.body].label}; set the state`);
      return undefined;
    }
  }
}
