// The ways in which one candidate may account for a look, or for its open counts.
import { SPEED_OF_LIGHT_KM_S, TWO_PI } from '../../core/constants.js';
import { Lattice } from '../../core/math/lattice.js';
import { cholesky, solveSymmetric } from '../../core/math/matrix.js';
import { logAdd } from '../../core/math/statistics.js';
import { norm } from '../../core/math/vec3.js';
import type { Candidate, Claim } from './candidate.js';
import type { Geometry } from './look.js';
import type { Sighting } from './pulse-search.js';

export interface Branch {
  readonly claims: readonly Claim[];
  readonly open: readonly string[];
  /** The photons' likelihood if the claims are true. */
  readonly logPhotons: number;
  /** The claims' density under a linear model, with room for its error. The fit gives the exact one. */
  readonly logGuess: number;
}

/** A Gaussian over a look's terms. */
export interface Forecast {
  readonly means: readonly number[];
  readonly covariance: Float64Array;
}

/** A phase that is uncertain by more than this many cycles leaves its count open, where a narrower one tries each. */
const WIDEST_COUNTED = 0.8;
const COUNT_REACH = 4.5;
/** The share of looks in which the pulse is not where the true orbit puts it. */
const OUTLIER_SHARE = 0.002;
/** Open counts are closed once all that are within this much of the likeliest, in natural logarithm, are few. */
const LATTICE_REACH = 13;
const MOST_POINTS = 12;
const MOST_LISTED = 100;
const MOST_LATTICE_STEPS = 20_000;

export function forecastOf(candidate: Candidate, geometry: Geometry, count: number): Forecast {
  const { belief } = candidate;
  const { nodes } = geometry;
  const terms = candidate.termsOf(geometry, count);
  const [firstS, lastS] = [Math.min, Math.max].map((pick) => pick(...nodes.map(({ tS }) => tS)));
  const bend = candidate.bendKm(lastS) * norm(nodes[0].gradient);
  const turn = Math.min(1, (lastS - firstS) / candidate.turnS(lastS));
  const covariance = new Float64Array(count * count);
  terms.forEach(({ row }, m) => {
    const reach = belief.reach(row);
    terms.forEach((other, n) => (covariance[m * count + n] = other.row.reduce((sum, x, i) => sum + x * reach[i], 0)));
    covariance[m * (count + 1)] += (bend * (turn / 3) ** m) ** 2;
  });
  return { means: terms.map(({ value, row }) => value + belief.predict(row).mean), covariance };
}

/** Of the terms from `first` on. */
function logDensity({ means, covariance }: Forecast, terms: number[], variances: number[], first: number): number {
  const size = terms.length - first;
  const apart = terms.map((term, m) => term - means[m]).slice(first);
  const total = new Float64Array(size * size).map((_, k) => {
    const [m, n] = [first + Math.floor(k / size), first + (k % size)];
    return covariance[m * means.length + n] + (m === n ? variances[m] : 0);
  });
  const [lower, weighed] = [cholesky(total, size), solveSymmetric(total, apart)];
  if (!lower || !weighed) return -Infinity;
  return apart.reduce(
    (log, x, m) => log - (x * weighed[m] + Math.log(TWO_PI)) / 2 - Math.log(lower[m * (size + 1)]),
    0,
  );
}

/**
 * One branch for each peak at each count within reach, and one for the pulse being at none of them.
 * @param wander the variance of the phase that the candidate's states leave out
 */
export function branchesOn(
  candidate: Candidate,
  forecast: Forecast,
  geometry: Geometry,
  { peaks, logElsewhere, logAnywhere }: Sighting,
  wander: number,
): Branch[] {
  const { name } = geometry.pulsar;
  const { open, isSceptic } = candidate.story;
  const spread = Math.sqrt(forecast.covariance[0] + wander);
  const opensCount = spread > WIDEST_COUNTED || (isSceptic && !open.includes(name));
  const logMissed = Math.log(Math.exp(logElsewhere - logAnywhere) + OUTLIER_SHARE) + logAnywhere;
  const branches: Branch[] = [{ claims: [], open, logPhotons: logMissed, logGuess: 0 }];
  for (const peak of peaks) {
    const variances = peak.sigmas.map((sigma, m) => sigma ** 2 + (m === 0 ? wander : 0));
    const nearest = Math.round(forecast.means[0] - peak.terms[0]);
    const reach = opensCount ? 0 : Math.round(COUNT_REACH * spread);
    for (let count = nearest - reach; count <= nearest + reach; count++) {
      const terms = peak.terms.with(0, peak.terms[0] + count);
      branches.push({
        claims: [{ kind: 'pulse', geometry, terms, variances, opensCount }],
        open: opensCount && !open.includes(name) ? [...open, name] : open,
        logPhotons: peak.logMass,
        logGuess: logDensity(forecast, terms, variances, opensCount ? 1 : 0),
      });
    }
  }
  return branches;
}

/** The whole numbers that a candidate's open counts may be. */
export function latticeOf(
  candidate: Candidate,
  spinHzOf: (pulsar: string) => number,
  nowS: number,
): Lattice | undefined {
  const { belief, story } = candidate;
  const places = story.open.map((pulsar) => candidate.countState(pulsar));
  const bendS = candidate.bendKm(nowS) / SPEED_OF_LIGHT_KM_S;
  const covariance = places.flatMap((row, i) =>
    places.map(
      (column, j) =>
        belief.covariance[row * belief.size + column] + (i === j ? (bendS * spinHzOf(story.open[i])) ** 2 : 0),
    ),
  );
  const lower = cholesky(covariance, places.length);
  return (
    lower &&
    new Lattice(
      places.map((place) => belief.mean[place]),
      lower,
    )
  );
}

/** How many sets of whole counts are likely, in effect, and a branch for each once they are few. */
export function closings({ story }: Candidate, lattice: Lattice): { count: number; branches?: Branch[] } {
  const points = lattice.count <= MOST_LISTED ? lattice.likeliest(LATTICE_REACH, MOST_LATTICE_STEPS) : undefined;
  if (!points) return { count: lattice.count };
  const total = points.map(({ logDensity: log }) => log).reduce(logAdd);
  const entropy = points.reduce((sum, { logDensity: log }) => sum + Math.exp(log - total) * (total - log), 0);
  if (points.length > MOST_POINTS || story.isSceptic) return { count: Math.exp(entropy) };
  const branches = points.map(({ values, logDensity: logGuess }): Branch => ({
    claims: values.map((sum, i) => ({ kind: 'counts', pulsars: story.open, factors: lattice.combinations[i], sum })),
    open: [],
    logPhotons: 0,
    logGuess,
  }));
  return { count: 1, branches };
}
