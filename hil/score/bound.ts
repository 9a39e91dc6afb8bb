import { SPEED_OF_LIGHT_KM_S } from '../../core/constants.js';
import { ForceModel } from '../../core/forces/force-model.js';
import { diagonal, sandwich } from '../../core/math/matrix.js';
import type { Vec3 } from '../../core/math/vec3.js';
import { TRANSITION_COLUMNS } from '../../core/orbit/orbit-step.js';
import { Propagator } from '../../core/orbit/propagator.js';
import { Profile } from '../../core/pulsar/profile.js';
import type { Instant } from '../../core/time/instant.js';
import type { Pulsar } from '../../ground/timing/pulsar.js';
import type { TrueExposure } from '../board/exposure-log.js';
import { quickFisherPerS } from '../world/fisher-table.js';
import type { StartEstimate } from '../world/start-estimate.js';

/** The linearisation is tied to the true state again this often. Between, J₂ alone keeps within a kilometre of it. */
const ANCHOR_S = 1800;
const LINEARISING_FORCES = { gravityDegree: 2, sunAndMoon: false };
/** An exposure is one measurement at its middle. Longer ones are cut up, so that the orbit's turning counts. */
const LONGEST_PIECE_S = 30;
const AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

interface Piece {
  readonly middleS: number;
  readonly direction: Vec3;
  /** Of the distance along the line of sight. */
  readonly varianceKm2: number;
}

/**
 * The posterior Cramér-Rao bound on position (Tichavský, Muravchik and Nehorai 1998). With no process noise it is the
 * Kalman covariance along the true orbit, with each exposure's Fisher information in place of a measurement. It takes
 * the forces, the clock and the timing models as known.
 */
export class PosteriorBound {
  private readonly forces: ForceModel;
  private readonly stars: Map<string, { readonly direction: Vec3; readonly profile: Profile }>;
  private readonly transition = new Float64Array(6 * TRANSITION_COLUMNS);
  private readonly row = new Float64Array(6);
  private readonly spread = new Float64Array(6);
  private readonly pieces: Piece[] = [];
  /** Of the state at the anchor. */
  private covariance: Float64Array;
  private anchor?: { readonly tS: number; readonly orbit: Propagator };

  constructor(
    epoch: Instant,
    pulsars: readonly Pick<Pulsar, 'name' | 'direction' | 'profile'>[],
    prior: Omit<StartEstimate, 'state'>,
  ) {
    this.forces = new ForceModel(LINEARISING_FORCES, epoch);
    this.stars = new Map(
      pulsars.map(({ name, direction, profile }) => [name, { direction, profile: new Profile(profile) }]),
    );
    this.covariance = diagonal([0, 1, 2, 3, 4, 5].map((i) => (i < 3 ? prior.sigmaKm : prior.sigmaKmS) ** 2));
  }

  /** Exposures come in order of time. */
  add({ pulsar, startS, endS, pulsedCps, backgroundCps, spinHz }: TrueExposure): void {
    const star = this.stars.get(pulsar);
    if (!star) return;
    const perKm2S = quickFisherPerS(star.profile, pulsedCps, backgroundCps) * (spinHz / SPEED_OF_LIGHT_KM_S) ** 2;
    const count = Math.ceil((endS - startS) / LONGEST_PIECE_S);
    const lengthS = (endS - startS) / count;
    for (let i = 0; i < count && perKm2S > 0; i++) {
      const middleS = startS + (i + 0.5) * lengthS;
      this.pieces.push({ middleS, direction: star.direction, varianceKm2: 1 / (perKm2S * lengthS) });
    }
  }

  /** The least RMS position error at this time, from all exposures before it. Times must rise. */
  positionKmAt(tS: number, trueState: ArrayLike<number>): number {
    const anchor = (this.anchor ??= this.anchorAt(tS, trueState));
    let used = 0;
    for (; used < this.pieces.length && this.pieces[used].middleS <= tS; used++) {
      const piece = this.pieces[used];
      if (piece.middleS >= anchor.tS) this.update(anchor.orbit.transitionAt(piece.middleS, this.transition), piece);
    }
    this.pieces.splice(0, used);
    const transition = anchor.orbit.transitionAt(tS, this.transition);
    let varianceKm2 = 0;
    for (const axis of AXES) varianceKm2 += this.spreadAlong(axis, transition);
    if (tS >= anchor.tS + ANCHOR_S) {
      this.covariance = sandwich(withoutDrag(transition), this.covariance, 6);
      this.anchor = this.anchorAt(tS, trueState);
    }
    return Math.sqrt(varianceKm2);
  }

  private anchorAt(tS: number, state: ArrayLike<number>): { tS: number; orbit: Propagator } {
    return { tS, orbit: new Propagator(this.forces, tS, state, { transition: true, tolerance: 1e-7 }) };
  }

  /** hᵀ·P·h for h = Φᵀ·n: the variance of the position along n. It leaves P·h in `spread`. */
  private spreadAlong(n: Vec3, transition: Float64Array): number {
    const { covariance, row, spread } = this;
    for (let j = 0; j < 6; j++) {
      row[j] =
        n[0] * transition[j] +
        n[1] * transition[TRANSITION_COLUMNS + j] +
        n[2] * transition[2 * TRANSITION_COLUMNS + j];
    }
    let varianceKm2 = 0;
    for (let i = 0; i < 6; i++) {
      spread[i] = 0;
      for (let j = 0; j < 6; j++) spread[i] += covariance[6 * i + j] * row[j];
      varianceKm2 += row[i] * spread[i];
    }
    return varianceKm2;
  }

  /** P ← P − (P·h)(P·h)ᵀ / (hᵀ·P·h + R). */
  private update(transition: Float64Array, { direction, varianceKm2 }: Piece): void {
    const { covariance, spread } = this;
    const innovationKm2 = this.spreadAlong(direction, transition) + varianceKm2;
    for (let i = 0; i < 6; i++)
      for (let j = 0; j < 6; j++) covariance[6 * i + j] -= (spread[i] * spread[j]) / innovationKm2;
  }
}

function withoutDrag(transition: Float64Array): Float64Array {
  return transition.filter((_, i) => i % TRANSITION_COLUMNS < 6);
}
