import { DAY_S, EARTH_RADIUS_KM } from '../../core/constants.js';
import { type Encounter, tidePerS2 } from '../../core/forces/third-bodies.js';
import { norm } from '../../core/math/vec3.js';
import type { FlightConfig } from '../settings.js';
import { type Belief, DRAG } from './belief.js';

/** Small, since corrections are linear in energy. Low orbits started 5 to 100 km off are consistent from 0 to 0.02. */
const CURVATURE_GAIN = 0.005;
/** Past this the linear covariance means little, and noise that feeds on it would overflow. */
const LARGEST_SIGMA_KM = 300;
/** An orbit low enough to need drag also feels winds, tides and attitude changes; in km/s^1.5 at 400 km. */
const LOW_ORBIT_NOISE = 1e-8;
/** The drag scale wanders with the Sun's activity by this share of its starting sigma in a day. */
const DRAG_WANDER = 0.15;

/**
 * A linear covariance leaves out gravity's second-order term, about 3μ·δr²/r⁴, which acts for a radian of orbit at a
 * time. It matters in low orbit, while the errors are still large.
 */
function curvatureDensity(belief: Belief, dominant: Encounter): number {
  const variance = Math.min(LARGEST_SIGMA_KM ** 2, belief.positionVariance);
  const tide = tidePerS2(dominant);
  const acceleration = (3 * tide * variance) / dominant.rangeKm;
  return (CURVATURE_GAIN * acceleration * acceleration) / Math.sqrt(tide);
}

/** Widens a belief by what the force model may have missed over `spanS`, ending at `state` near `dominant`. */
export function addProcessNoise(
  belief: Belief,
  state: Float64Array,
  dominant: Encounter,
  spanS: number,
  config: FlightConfig,
): void {
  const { settings, forces } = config;
  let density = settings.accelerationNoise ** 2;
  if (settings.estimator === 'default') density += curvatureDensity(belief, dominant);
  if (forces.drag) {
    density += (LOW_ORBIT_NOISE * ((EARTH_RADIUS_KM + 400) / norm(state)) ** 4) ** 2;
    belief.widen(DRAG, ((DRAG_WANDER * settings.dragSigma) ** 2 * spanS) / DAY_S);
  }
  belief.addAccelerationNoise(density, spanS);
}
