import { BODIES } from '../core/bodies.js';
import { norm } from '../core/math/vec3.js';
import { OrbitDecayed } from '../core/orbit/propagator.js';
import type { Instant } from '../core/time/instant.js';
import type { Sky } from '../core/visibility/sky.js';
import { ESTIMATE_PERIOD_S } from '../proto/periods.js';
import type { Belief } from './filter/belief.js';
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
import type { FlightConfig } from './settings.js';
import type { Target } from './targets/target.js';

export interface NavigatorSnapshot {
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
/** Beyond this, even the slowest of the millisecond pulsars cannot be counted. */
const LOST_SIGMA_KM = 2000;

export interface NavigatorPorts extends DetectorPorts, DivergencePorts {
  readonly config: FlightConfig;
  readonly epoch: Instant;
  readonly sky: Sky;
  readonly roster: DetectorPorts['roster'] & DivergencePorts['roster'];
  readonly send: Send;
  onFinding(finding: Finding): void;
  isSafe(): boolean;
}

/** Carries the estimate through time: photons in, measurements and a state each minute out. */
export class Navigator {
  nowS: number;
  readonly filter: OrbitFilter;
  readonly estimator: Estimator;
  readonly detector: DetectorMonitor;
  readonly divergence: DivergenceMonitor;
  /** The estimated orbit has met a body, so there is no estimate until a state is set. */
  decayed: boolean;
  private readonly exposures: ExposureFinder;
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
    this.estimator =
      config.settings.estimator === 'thesis'
        ? new ThesisEstimator(epoch, this.filter, report)
        : new WindowEstimator(epoch, this.filter, config.settings, report, snapshot.pulses);
    this.adopt([]);
  }

  /** Takes up the roster's pulsars. Those that are `remodelled` start afresh. */
  adopt(remodelled: readonly Target[]): void {
    for (const target of this.ports.roster.targets) this.filter.adopt(target, remodelled.includes(target));
    for (const { name } of remodelled) {
      this.estimator.forget(name);
      this.detector.forget(name);
    }
  }

  /** The board has started its clock again, and has said what time it is. */
  resetClock(): void {
    this.estimator.discard();
    this.filter.resetClock();
  }

  /** Moves time to the block's end, using the photons that fall within `stares`. */
  advance(block: PhotonBlock, stares: readonly Stare[]): void {
    this.guarded(() => {
      while (this.nowS < block.endS) {
        const fromS = Math.max(this.nowS, block.startS);
        const toS = Math.min(block.endS, (Math.floor(this.nowS / STEP_S) + 1) * STEP_S);
        for (const { target, viewIsClear, ...span } of stares) {
          const stare = { target, viewIsClear, startS: Math.max(span.startS, fromS), endS: Math.min(span.endS, toS) };
          const exposure = stare.endS > stare.startS && this.exposures.find(stare, block, this.filter.reference);
          if (exposure) this.estimator.add(exposure);
        }
        this.reach(toS);
      }
    });
    this.nowS = Math.max(this.nowS, block.endS);
  }

  /** The estimate now; undefined once it has met a body. */
  knowledge(atAnchor?: Belief): Knowledge | undefined {
    return this.guarded(() => this.filter.knowledgeAt(this.nowS, atAnchor));
  }

  sendEstimate(): void {
    const knowledge = this.knowledge();
    if (!knowledge) return;
    const { belief } = knowledge;
    if (belief.positionVariance > LOST_SIGMA_KM ** 2) {
      this.ports.goSafe(`the position is uncertain by over ${LOST_SIGMA_KM} km; set the state`);
    }
    const { epoch, roster, send } = this.ports;
    const trusted = !this.ports.isSafe() && this.divergence.trusted;
    send(
      'ground',
      estimateMessage(knowledge, this.filter.states, {
        time: epoch.plus(knowledge.tS),
        targets: roster.targets,
        trusted,
      }),
    );
  }

  snapshot(): NavigatorSnapshot {
    const { nowS, decayed } = this;
    return {
      nowS,
      decayed,
      filter: this.filter.snapshot(),
      divergence: this.divergence.snapshot(),
      pulses: this.estimator.snapshot?.(),
    };
  }

  private reach(tS: number): void {
    this.nowS = tS;
    const burns = this.filter.burnsUntil(tS);
    for (const { deltaVKmS } of burns) {
      this.estimator.discard();
      this.ports.raise('plannedBurn', 'info', `a burn of ${(1000 * norm(deltaVKmS)).toPrecision(4)} m/s, as planned`);
    }
    this.estimator.advance(tS);
    if (!this.estimator.isFolding && (this.corrected || burns.length > 0 || tS - this.filter.anchorS >= COAST_S)) {
      const move = this.filter.moveAnchor(tS);
      this.estimator.follow?.(move);
      this.corrected = false;
    }
    if (tS % ESTIMATE_PERIOD_S === 0) this.sendEstimate();
  }

  private take(finding: Finding): void {
    this.corrected = true;
    this.ports.onFinding(finding);
    this.detector.observe(finding, this.nowS);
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
