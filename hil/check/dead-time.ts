import { mean } from '../../core/math/statistics.js';

const FEWEST_INTERVALS = 200;
const MOST_FITTED = 600;
const GRID = 24;
const BLURS_TO_LEVEL = 16;
/** The gain in log likelihood that chance gives a board with no dead time about once in ten thousand. */
const SIGNIFICANT = 9;

export interface DeadTime {
  /** 0 if none shows. */
  readonly valueS: number;
  readonly sigmaS: number;
  /** The least that so many events could have shown. */
  readonly floorS: number;
}

/** The short intervals, and how many longer ones there are for each of them. */
interface Edge {
  readonly intervalsS: Float64Array;
  readonly longerEach: number;
}

/** The times from each event to the next on the same detector, ascending. */
export function intervalsOf(timesS: readonly number[], detectors: readonly number[]): Float64Array {
  const lastS = new Map<number, number>();
  const intervalsS = new Float64Array(timesS.length);
  let count = 0;
  timesS.forEach((tS, i) => {
    const previousS = lastS.get(detectors[i]);
    if (previousS !== undefined) intervalsS[count++] = tS - previousS;
    lastS.set(detectors[i], tS);
  });
  return intervalsS.subarray(0, count).sort();
}

function edgeOf(intervalsS: Float64Array, reachS: number): Edge {
  const count = Math.min(intervalsS.length >> 1, intervalsS.findLastIndex((intervalS) => intervalS <= reachS) + 1);
  const fitted = Math.min(count, MOST_FITTED);
  return {
    intervalsS: Float64Array.from({ length: fitted }, (_, i) => intervalsS[Math.floor(((i + 0.5) * count) / fitted)]),
    longerEach: intervalsS.length / count - 1,
  };
}

function softplus(x: number): number {
  return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
}

/** The chance of the next event rises from 0 to a steady rate λ along a logistic step; λ takes its likeliest value. */
function logLikelihood({ intervalsS, longerEach }: Edge, deadS: number, blurS: number): number {
  const awakeS = (tS: number): number => blurS * (softplus((tS - deadS) / blurS) - softplus(-deadS / blurS));
  const count = intervalsS.length;
  let [logRise, exposureS] = [0, count * longerEach * awakeS(intervalsS[count - 1])];
  for (const tS of intervalsS) {
    logRise -= softplus((deadS - tS) / blurS);
    exposureS += awakeS(tS);
  }
  return logRise - count * Math.log(exposureS);
}

/** The likeliest step, on a grid that closes in on it, and its gain in log likelihood over no step at all. */
function fitStep(edge: Edge, isBlurred: boolean): { deadS: number; blurS: number; gain: number } {
  const middleS = edge.intervalsS[edge.intervalsS.length >> 1];
  const flat = logLikelihood(edge, -middleS, middleS / 100);
  let best = { deadS: 0, blurS: 0, gain: -Infinity };
  for (let stepS = middleS / GRID, fromS = 0; stepS > middleS / GRID / 1000; stepS /= GRID / 3) {
    for (let i = 0; i <= GRID; i++) {
      for (let blurS = middleS / 4; blurS > stepS / 4; blurS /= 1.5) {
        const deadS = fromS + i * stepS;
        const gain = logLikelihood(edge, deadS, blurS) - flat;
        if (gain > best.gain) best = { deadS, blurS, gain };
      }
    }
    fromS = Math.max(0, best.deadS - 1.5 * stepS);
  }
  // Chance often makes a sharp step look blurred, and a sharp one is placed far more precisely.
  const [shortestS] = edge.intervalsS;
  const sharpGain = logLikelihood(edge, shortestS - middleS * 1e-7, middleS * 1e-9) - flat;
  return isBlurred || best.gain - sharpGain > SIGNIFICANT / 2 ? best : { deadS: shortestS, blurS: 0, gain: sharpGain };
}

/** A maximum-likelihood fit of where intervals begin. The shortest alone would be biased low by jitter. */
export function measureDeadTime(intervalsS: Float64Array, knownJitterS: number): DeadTime | undefined {
  if (intervalsS.length < FEWEST_INTERVALS) return undefined;
  const spacingS = (mean(intervalsS) - intervalsS[0]) / intervalsS.length;
  const reachS = intervalsS[MOST_FITTED] ?? Infinity;
  const isBlurred = knownJitterS > 2 * spacingS;
  let step = fitStep(edgeOf(intervalsS, reachS), isBlurred);
  if (step.gain <= SIGNIFICANT) return { valueS: 0, sigmaS: spacingS, floorS: SIGNIFICANT * spacingS };
  // With many events the shortest all lie on the rise, and the fit must reach the level beyond it.
  for (let pass = 0; pass < 2 && step.deadS + BLURS_TO_LEVEL * step.blurS > reachS; pass++) {
    step = fitStep(edgeOf(intervalsS, step.deadS + BLURS_TO_LEVEL * step.blurS), isBlurred);
  }
  return {
    // Even with no jitter, the first interval lies one mean spacing past the edge.
    valueS: Math.max(0, step.deadS - spacingS),
    // A known logistic step would add 2·blur·spacing; fitting its height and blur too about doubles that.
    sigmaS: Math.sqrt(spacingS * (spacingS + 4 * step.blurS)),
    floorS: SIGNIFICANT * spacingS,
  };
}
