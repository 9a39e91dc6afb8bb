// A model is one solution, or one for each month.
import { DAY_S } from '../../../core/constants.js';
import { dd, ddSubtract } from '../../../core/math/double-double.js';
import { Instant, J2000_MJD } from '../../../core/time/instant.js';
import type { MonthlyRow } from '../par/monthly-table.js';
import { ParFile } from '../par/par-file.js';
import { Rotation } from './rotation.js';
import { ORIGIN, type SolarSystem } from './solar-system.js';

export interface Solution {
  readonly rotation: Rotation;
  /** It serves the wavefronts that pass the barycentre from this date until the next solution's. */
  readonly fromMjd: number;
  /** The dates that it was fitted to. */
  readonly startMjd: number;
  readonly finishMjd: number;
  /** Whole turns, added so that the count carries on from the solution before. */
  readonly turns: number;
}

export function mjdOf(time: Instant): number {
  return time.roughTtS / DAY_S + J2000_MJD;
}

export function solutionOf(par: ParFile, solarSystem: SolarSystem): Solution {
  const rotation = new Rotation(par, solarSystem);
  const [startMjd, finishMjd] = [par.number('START'), par.number('FINISH') || Infinity];
  return { rotation, fromMjd: -Infinity, startMjd, finishMjd, turns: 0 };
}

/** A row's phase zero is at the geocentre, so a row that no ephemeris reaches is of no use, and is left out. */
export function monthlySolutions(rows: readonly MonthlyRow[], solarSystem: SolarSystem): Solution[] {
  const solutions: Solution[] = [];
  for (const { par: file, fromMjd } of rows) {
    const par = new ParFile(file);
    if (!solarSystem.covering(par.epoch('TZRMJD'))) continue;
    const solution = solutionOf(par, solarSystem);
    const before = solutions.at(-1);
    if (!before) solutions.push(solution);
    else {
      const join = Instant.fromTtMjd(dd(fromMjd));
      const step = ddSubtract(before.rotation.cyclesAt(join, ORIGIN), solution.rotation.cyclesAt(join, ORIGIN));
      solutions.push({ ...solution, fromMjd, turns: before.turns + Math.round(step.hi) });
    }
  }
  return solutions;
}

/** Warnings for any of the dates that lie outside those that were fitted. */
export function datesOutside(solutions: readonly Solution[], path: string, start: Instant, end: Instant): string[] {
  const [firstMjd, lastMjd] = [mjdOf(start), mjdOf(end)];
  const [{ startMjd }, { finishMjd }] = [solutions[0], solutions[solutions.length - 1]];
  const overruns = [
    { days: startMjd - firstMjd, edge: `before START (MJD ${startMjd.toFixed(1)})` },
    { days: lastMjd - finishMjd, edge: `after FINISH (MJD ${finishMjd.toFixed(1)})` },
  ]
    .filter(({ days }) => days > 0)
    .map(({ days, edge }) => `${path}: used up to ${days.toFixed(1)} days ${edge}, where its phase may drift`);
  const gaps = solutions.slice(1).flatMap(({ startMjd: toMjd }, i) => {
    const fromMjd = solutions[i].finishMjd;
    const isUsed = Math.max(fromMjd, firstMjd) < Math.min(toMjd, lastMjd);
    return isUsed ? [`${path}: no row covers MJD ${fromMjd} to ${toMjd}, so the nearest is used, and may drift`] : [];
  });
  return [...overruns, ...gaps.slice(0, 3)];
}
