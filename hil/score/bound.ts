import { SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import { barycentricKm } from '../../core/ephemeris/centre-track.js';
import type { ForceModel } from '../../core/forces/force-model.js';
import type { Burn } from '../../core/forces/impulse.js';
import { tidePerS2 } from '../../core/forces/third-bodies.js';
import { diagonal } from '../../core/math/matrix.js';
import type { Vec3 } from '../../core/math/vec3.js';
import { zeros } from '../../core/math/zeros.js';
import { TRANSITION_COLUMNS } from '../../core/orbit/orbit-step.js';
import { Propagator } from '../../core/orbit/propagator.js';
import type { PositionUncertainty } from '../../core/pulsar/position-error.js';
import { Profile } from '../../core/pulsar/profile.js';
import type { TimingUncertainty } from '../../core/pulsar/wander.js';
import { Belief, FIXED_STATES } from '../../fsw/filter/belief.js';
import { addBurnNoise, burnsBetween } from '../../fsw/filter/burn-noise.js';
import { type Declared, clockPriorOf, positionPriorsOf, pulsarPriorOf } from '../../fsw/filter/priors.js';
import { StateModel } from '../../fsw/filter/state-model.js';
import { addLineOfSight } from '../../fsw/filter/transition.js';
import { flightSettingsSchema } from '../../fsw/settings.js';
import type { Pulsar } from '../../ground/timing/pulsar.js';
import type { TrueExposure } from '../board/exposure-log.js';
import { quickFisherPerS } from '../world/fisher-table.js';
import type { StartEstimate } from '../world/start-estimate.js';

/** The linearisation is tied to the true state again this often. Between, coarse forces keep within a kilometre of it. */
const ANCHOR_S = 1800;
/** An exposure is one measurement at its middle. Longer ones are cut up, so that the orbit's turning counts. */
const LONGEST_PIECE_S = 30;
/** A slow orbit joins pieces up again while it turns by less than this: none about the Earth, and ten minutes of cruise. */
const JOINED_RAD = 1e-4;
const LONGEST_JOIN_S = 600;

type Star = Pick<Pulsar, 'name' | 'direction' | 'profile'> & {
  readonly uncertainty?: TimingUncertainty & PositionUncertainty;
  /** It is seen from beyond the Earth, where the error in its position counts. */
  readonly isFar?: boolean;
};

interface Anchor {
  readonly tS: number;
  readonly orbit: Propagator;
  /** For how long pieces are joined. */
  readonly joinS: number;
  /** The pulsars whose position errors have been weighed from here. */
  readonly located: Set<string>;
}

interface Piece {
  readonly middleS: number;
  readonly name: string;
  readonly direction: Vec3;
  readonly spinHz: number;
  /** Of the pulse's phase, in cycles². */
  readonly variance: number;
}

/**
 * The posterior Cramér-Rao bound on position (Tichavský, Muravchik and Nehorai 1998): the Kalman covariance along the
 * true orbit, with each exposure's Fisher information in place of a measurement. It takes the forces as known, and the
 * clock and the timing models as no better known than is declared of them.
 */
export class PosteriorBound {
  private readonly stars: Map<string, Omit<Star, 'profile'> & { readonly profile: Profile }>;
  private readonly transition = new Float64Array(6 * TRANSITION_COLUMNS);
  private readonly pieces: Piece[] = [];
  private readonly states: StateModel;
  /** At the anchor. */
  private readonly belief: Belief;
  private burns: readonly Burn[] = [];
  private anchor?: Anchor;
  private joined?: { piece: Piece; readonly untilS: number };

  constructor(
    private readonly forces: ForceModel,
    pulsars: readonly Star[],
    prior: Omit<StartEstimate, 'state'>,
    private readonly declared: Declared = { epoch: forces.epoch, settings: flightSettingsSchema.parse({}) },
  ) {
    this.stars = new Map(pulsars.map((star) => [star.name, { ...star, profile: new Profile(star.profile) }]));
    const variances = zeros(FIXED_STATES)
      .fill(prior.sigmaKmS ** 2, 3, 6)
      .fill(prior.sigmaKm ** 2, 0, 3);
    this.belief = new Belief({ mean: zeros(FIXED_STATES), covariance: diagonal(variances) });
    this.states = new StateModel(clockPriorOf(declared));
    this.states.startClock(this.belief, 0);
  }

  /** The planned burns, whose execution errors no filter can know beforehand. */
  expect(burns: readonly Burn[]): void {
    this.forces.impulses = this.burns = burns;
  }

  /** Exposures come in order of time. */
  add({ pulsar, startS, endS, pulsedCps, backgroundCps, spinHz }: TrueExposure): void {
    const star = this.stars.get(pulsar);
    if (!star) return;
    const perS = quickFisherPerS(star.profile, pulsedCps, backgroundCps);
    const count = Math.ceil((endS - startS) / LONGEST_PIECE_S);
    const lengthS = (endS - startS) / count;
    for (let i = 0; i < count && perS > 0; i++) {
      const middleS = startS + (i + 0.5) * lengthS;
      this.pieces.push({ middleS, name: pulsar, direction: star.direction, spinHz, variance: 1 / (perS * lengthS) });
    }
  }

  /** The least RMS position error at this time, from all exposures before it. Times must rise. */
  positionKmAt(tS: number, trueState: ArrayLike<number>): number {
    const anchor = (this.anchor ??= this.anchorAt(tS, trueState));
    let used = 0;
    for (; used < this.pieces.length && this.pieces[used].middleS <= tS; used++) {
      const piece = this.pieces[used];
      if (piece.middleS >= anchor.tS) this.gather(anchor, piece);
    }
    this.pieces.splice(0, used);
    const burns = burnsBetween(this.burns, anchor.tS, tS);
    const isLast = tS >= anchor.tS + ANCHOR_S || burns.length > 0;
    if (this.joined && (isLast || tS >= this.joined.untilS)) this.flush(anchor);
    const transition = anchor.orbit.transitionAt(tS, this.transition);
    for (const burn of burns) addBurnNoise(this.belief, anchor.orbit, burn);
    const varianceKm2 = this.positionVariance(transition);
    if (isLast) {
      this.states.propagate(this.belief, transition, tS - anchor.tS);
      this.states.addWander(this.belief, tS, tS - anchor.tS);
      this.anchor = this.anchorAt(tS, trueState);
    }
    return Math.sqrt(varianceKm2);
  }

  private anchorAt(tS: number, state: ArrayLike<number>): Anchor {
    const turningS = 1 / Math.sqrt(tidePerS2(this.forces.dominant(tS, state)));
    return {
      tS,
      joinS: Math.min(LONGEST_JOIN_S, JOINED_RAD * turningS),
      located: new Set(),
      orbit: new Propagator(this.forces.coarse(tS, state), tS, state, {
        transition: true,
        tolerance: 1e-7,
        firstStepS: ANCHOR_S,
      }),
    };
  }

  /** The trace of Φ·P·Φᵀ over position. */
  private positionVariance(transition: Float64Array): number {
    const { size, covariance } = this.belief;
    let varianceKm2 = 0;
    for (let row = 0; row < 3 * TRANSITION_COLUMNS; row += TRANSITION_COLUMNS)
      for (let i = 0; i < 6; i++)
        for (let j = 0; j < 6; j++) varianceKm2 += transition[row + i] * covariance[i * size + j] * transition[row + j];
    return varianceKm2;
  }

  /** Successive pieces of one pulsar become one measurement, at their weighted middle. */
  private gather(anchor: Anchor, piece: Piece): void {
    if (this.joined && (this.joined.piece.name !== piece.name || piece.middleS > this.joined.untilS))
      this.flush(anchor);
    if (!this.joined) {
      this.joined = { piece, untilS: piece.middleS + anchor.joinS };
      return;
    }
    const { middleS, variance } = this.joined.piece;
    const share = variance / (variance + piece.variance);
    this.joined.piece = {
      ...piece,
      middleS: middleS + share * (piece.middleS - middleS),
      variance: share * piece.variance,
    };
  }

  private flush(anchor: Anchor): void {
    if (this.joined) this.update(anchor, this.joined.piece);
    this.joined = undefined;
  }

  private update(anchor: Anchor, piece: Piece): void {
    const { states, belief } = this;
    const { name, middleS, direction, spinHz } = piece;
    if (!states.has(name))
      states.startPulsar(
        [belief],
        name,
        pulsarPriorOf(this.declared, spinHz, this.stars.get(name)?.uncertainty, anchor.tS),
      );
    const { isFar, uncertainty } = this.stars.get(name) ?? {};
    if (isFar && uncertainty && !anchor.located.has(name)) {
      states.barycentricKm = barycentricKm(
        this.forces.centre,
        this.forces.epoch.plus(anchor.tS),
        anchor.orbit.stateAt(anchor.tS),
      );
      states.allowForPosition([belief], name, positionPriorsOf(piece, uncertainty));
      anchor.located.add(name);
    }
    const orbitRow = zeros(TRANSITION_COLUMNS);
    addLineOfSight(
      orbitRow,
      anchor.orbit.transitionAt(middleS, this.transition),
      direction,
      spinHz / SPEED_OF_LIGHT_KM_S,
    );
    belief.expect(states.phaseRow(piece, middleS - anchor.tS, orbitRow), piece.variance);
  }
}
