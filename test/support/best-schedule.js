// The least error that any schedule could leave, as a yardstick for the onboard scheduler.
import { DAY_S, SPEED_OF_LIGHT_KM_S } from '#core/constants.js';
import { ForceModel } from '#core/forces/force-model.js';
import { diagonal, identity, multiply, sandwich, solveSymmetric, transpose } from '#core/math/matrix.js';
import { mean } from '#core/math/statistics.js';
import { Propagator } from '#core/orbit/propagator.js';
import { Profile } from '#core/pulsar/profile.js';
import { Sky } from '#core/visibility/sky.js';
import { flightConfigOf } from '#hil/process-configs.js';
import { pulsarsOf } from '#hil/world/pulsars.js';

const STEP_S = 60;
const ROUNDS = 40;

const inverse = (matrix) =>
  Array.from({ length: 7 }, (_, i) => [...solveSymmetric(matrix, identity(7).subarray(7 * i, 7 * i + 7))]).flat();

/** For each minute, the position's sensitivity to the seven starting states, and what each visible pulsar would teach. */
function minutesOf(scenario, { estimate, forces, visibility }) {
  const orbit = new Propagator(new ForceModel(forces, scenario.epoch), 0, estimate.state, { transition: true });
  const sky = new Sky(visibility, scenario.epoch);
  const pulsars = pulsarsOf(scenario).map(({ direction, profile, model, pulsedRateCps, backgroundRateCps }) => {
    const fisherPerS = new Profile(profile).fisherPerS(pulsedRateCps, backgroundRateCps);
    return { direction, root: (Math.sqrt(fisherPerS * STEP_S) * model.frequencyHz) / SPEED_OF_LIGHT_KM_S };
  });
  return Array.from({ length: scenario.durationS / STEP_S }, (_, k) => {
    const tS = (k + 0.5) * STEP_S;
    const position = orbit.transitionAt(tS).subarray(0, 21);
    const view = sky.viewFrom(tS, orbit.stateAt(tS));
    const visible = pulsars.filter(({ direction }) => !view.obstruction(direction));
    const rows = visible.map(({ direction, root }) => multiply(direction, position, 3).map((entry) => entry * root));
    const weight = tS > scenario.durationS - DAY_S ? multiply(transpose(position, 7), position, 3) : undefined;
    return { rows, weight, shares: rows.map(() => 1 / rows.length) };
  });
}

/**
 * The last day's RMS position bound under the best split of every minute among the visible pulsars, with free slews,
 * no belts and the drag scale unknown. The problem is convex, and Frank and Wolfe's method solves it.
 */
export function bestScheduleBoundKm(scenario) {
  const config = flightConfigOf(scenario);
  const { sigmaKm, sigmaKmS } = config.estimate;
  const sigmas = [sigmaKm, sigmaKm, sigmaKm, sigmaKmS, sigmaKmS, sigmaKmS, config.settings.dragSigma];
  const minutes = minutesOf(scenario, config);
  for (let round = 0; ; round++) {
    const information = diagonal(sigmas.map((sigma) => sigma ** -2));
    const covariances = minutes.map(({ rows, shares, weight }) => {
      rows.forEach((row, i) => multiply(row, row, 1).forEach((entry, j) => (information[j] += shares[i] * entry)));
      return weight && inverse(information);
    });
    const variances = covariances.flatMap((p, k) =>
      p ? p.reduce((sum, entry, j) => sum + entry * minutes[k].weight[j], 0) : [],
    );
    if (round === ROUNDS) return Math.sqrt(mean(variances));
    const slope = new Float64Array(49);
    for (let k = minutes.length - 1; k >= 0; k--) {
      const { rows, shares, weight } = minutes[k];
      if (weight) sandwich(covariances[k], weight, 7).forEach((entry, j) => (slope[j] += entry));
      const gains = rows.map((row) => multiply(row, multiply(slope, row, 7), 7)[0]);
      const best = gains.indexOf(Math.max(...gains));
      shares.forEach((share, i) => (shares[i] += (2 / (round + 3)) * (Number(i === best) - share)));
    }
  }
}
