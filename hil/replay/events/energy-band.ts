import type { EventFile } from '../../../core/events/events.js';
import type { Scenario } from '../../scenario/scenario.js';

/** The most that `flight.minKev` and `flight.maxKev` allow. */
export const EVERY_ENERGY = { 'flight.minKev': 0, 'flight.maxKev': 1e9 };

/** Judged by the first rows of each file, so that nothing is read twice in full. */
async function isMostlyOutside(files: readonly EventFile[], minKev: number, maxKev: number): Promise<boolean> {
  let [outside, seen] = [0, 0];
  for (const file of files) {
    for await (const { timesS, energiesKev = [] } of file.chunks()) {
      for (const kev of energiesKev) outside += Number(kev < minKev || kev > maxKev);
      seen += timesS.length;
      break;
    }
  }
  return outside > seen / 2;
}

/** The default band is that of a soft X-ray detector. It would cut all of Fermi's events, for one. */
export async function outgrowsDefaultBand(files: readonly EventFile[], scenario: Scenario): Promise<boolean> {
  const written = (scenario.written.flight ?? {}) as Record<string, unknown>;
  if ('minKev' in written || 'maxKev' in written) return false;
  return isMostlyOutside(files, scenario.flight.minKev, scenario.flight.maxKev);
}
