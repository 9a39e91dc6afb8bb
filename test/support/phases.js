import { readFileSync } from 'node:fs';
import { wrapCycles } from '#core/pulsar/phase.js';
import { Instant, J2000_MJD } from '#core/time/instant.js';

/** The rows of a plain CSV file, as objects keyed by its header. */
export function readRows(path) {
  const [header, ...rows] = readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .filter((line) => !line.startsWith('#'))
    .map((line) => line.trim().split(','));
  return rows.map((cells) =>
    Object.fromEntries(header.map((key, i) => [key, key === 'pulsar' ? cells[i] : +cells[i]])),
  );
}

export function timeOfMjd(day, second = 0) {
  return Instant.fromTt((day - J2000_MJD) * 86_400, second);
}

/** The largest of some phase differences, in nanoseconds. */
export function worstNs(cycles, frequencyHz) {
  if (cycles.length === 0) throw new Error('there is nothing to compare');
  return (1e9 * Math.max(...cycles.map((difference) => Math.abs(wrapCycles(difference))))) / frequencyHz;
}

/** The same, with their mean removed. */
export function worstAboutMeanNs(cycles, frequencyHz) {
  const near = cycles.map((difference) => wrapCycles(difference - cycles[0]));
  const mean = near.reduce((sum, difference) => sum + difference, 0) / near.length;
  return worstNs(
    near.map((difference) => difference - mean),
    frequencyHz,
  );
}
