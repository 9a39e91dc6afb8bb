// What a pulsar adds to its steady spin: glitches, and timing noise as WAVE sinusoids or an IFUNC table.
import { DAY_S, TWO_PI } from '../../../core/constants.js';
import { taylorAt } from '../../../core/math/polynomial.js';
import type { Instant } from '../../../core/time/instant.js';
import type { ParFile } from '../par/par-file.js';
import type { Spin } from './spin.js';

/** Cycles to add, at a time at the pulsar. */
export type PhaseTerm = (time: Instant) => number;

const MAX_GLITCHES = 200;
const MAX_WAVES = 1000;
const MAX_IFUNC_POINTS = 10_000;

/** After GLEP: GLPH + GLF0·Δ + GLF1·Δ²/2 + GLF2·Δ³/6 + Σ GLF0D·τ·(1 − exp(−Δ/τ)), with τ = GLTD. */
function readGlitch(par: ParFile, index: number): PhaseTerm {
  const epoch = par.epoch(`GLEP_${index}`);
  const steps = ['GLPH', 'GLF0', 'GLF1', 'GLF2'].map((name) => par.number(`${name}_${index}`));
  const decays = ['', '2', '3']
    .map((which) => {
      const [stepName, timeName] = [`GLF0D${which}_${index}`, `GLTD${which}_${index}`];
      const decay = { stepHz: par.number(stepName), timeS: par.number(timeName) * DAY_S };
      if (decay.stepHz === 0 || decay.timeS > 0) return decay;
      throw par.error(stepName, 'a decaying step needs a decay time', `give ${timeName} in days, above 0`);
    })
    .filter(({ stepHz }) => stepHz !== 0);
  return (time) => {
    const elapsedS = time.secondsSince(epoch);
    if (elapsedS <= 0) return 0;
    let cycles = taylorAt(steps, elapsedS);
    for (const { stepHz, timeS } of decays) cycles -= stepHz * timeS * Math.expm1(-elapsedS / timeS);
    return cycles;
  };
}

/** F0·Σ (Aₖ·sin kωΔ + Bₖ·cos kωΔ), with Δ from WAVEEPOCH (Hobbs et al. 2004). */
function readWaves(par: ParFile, spin: Spin): PhaseTerm[] {
  const waves = par.indices('WAVE', MAX_WAVES).map((harmonic) => {
    const [sineS, cosineS] = [0, 1].map((field) => par.number(`WAVE${harmonic}`, undefined, field));
    return { harmonic, sineS, cosineS };
  });
  const epoch = par.epoch('WAVEEPOCH', spin.epoch);
  const radPerDay = par.number('WAVE_OM') || (par.number('WAVE_FREQ') * TWO_PI) / 365.25;
  if (waves.length === 0) return [];
  if (radPerDay === 0) throw par.error(`WAVE${waves[0].harmonic}`, 'WAVE_OM is missing', 'add it, in radians a day');
  const term: PhaseTerm = (time) => {
    const angle = (radPerDay * time.secondsSince(epoch)) / DAY_S;
    let sumS = 0;
    for (const { harmonic, sineS, cosineS } of waves) {
      sumS += sineS * Math.sin(harmonic * angle) + cosineS * Math.cos(harmonic * angle);
    }
    return spin.frequencyHz * sumS;
  };
  return [term];
}

interface IfuncPoint {
  readonly atS: number;
  readonly valueS: number;
}

/** By SIFUNC: 0 holds each value until the next, 1 sums sinc functions, 2 joins the points with lines. */
const INTERPOLATIONS: ((points: IfuncPoint[], atS: number) => number)[] = [
  (points, atS) => (points.findLast((point) => point.atS <= atS) ?? points[0]).valueS,
  (points, atS) =>
    points.reduce((sumS, point) => {
      const angle = (Math.PI * (atS - point.atS)) / (points[1].atS - points[0].atS);
      return sumS + point.valueS * (angle === 0 ? 1 : Math.sin(angle) / angle);
    }, 0),
  (points, atS) => {
    const next = points.findIndex((point) => point.atS > atS);
    if (next <= 0) return points[next === 0 ? 0 : points.length - 1].valueS;
    const [before, after] = [points[next - 1], points[next]];
    return before.valueS + ((after.valueS - before.valueS) * (atS - before.atS)) / (after.atS - before.atS);
  },
];

/** F0 times a table of offsets in seconds. */
export function readIfunc(par: ParFile, spin: Spin): PhaseTerm | undefined {
  const names = par.indices('IFUNC', MAX_IFUNC_POINTS).map((index) => `IFUNC${index}`);
  const interpolate = INTERPOLATIONS.at(par.number('SIFUNC', [0, 2]));
  if (names.length === 0 || !interpolate) return undefined;
  par.require('SIFUNC');
  const points = names.map((name) => ({ atS: par.epoch(name).roughTtS, valueS: par.number(name, undefined, 1) }));
  const misplaced = points.findIndex((point, i) => i > 0 && point.atS <= points[i - 1].atS);
  if (misplaced > 0) throw par.error(names[misplaced], 'its date is not after the one before', 'put them in order');
  if (points.length === 1) return () => spin.frequencyHz * points[0].valueS;
  return (time) => spin.frequencyHz * interpolate(points, time.roughTtS);
}

/** Glitches and waves. */
export function readIrregularities(par: ParFile, spin: Spin): PhaseTerm[] {
  const glitches = par.indices('GLEP_', MAX_GLITCHES).map((index) => readGlitch(par, index));
  return [...glitches, ...readWaves(par, spin)];
}
