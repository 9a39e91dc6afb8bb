import type { EventChunk, EventFile, GoodTime } from '../../../core/events/events.js';
import { InputError } from '../../../core/input/input-error.js';
import { countBefore } from '../../../core/math/search.js';
import { refuseOverwriting } from '../../../core/output/overwriting.js';
import type { Instant } from '../../../core/time/instant.js';
import type { PhotonOptions } from '../events/open-photons.js';
import { openInputs } from '../inputs.js';
import { exportRecording } from './export-recording.js';
import { type ExportedFile, TargetFiles, sliceEvents } from './target-files.js';

/** The export has one GTI table, by which an event that came while its own chip was off would pass for good. */
function whileChipsWereOn(chunk: EventChunk): EventChunk {
  const { firstRow, timesS, energiesKev, detectors, chipWasOff } = chunk;
  if (!chipWasOff?.includes(1)) return chunk;
  const isOn = (_: number, i: number): boolean => !chipWasOff[i];
  return {
    firstRow,
    timesS: timesS.filter(isOn),
    energiesKev: energiesKev?.filter(isOn),
    detectors: detectors?.filter(isOn),
  };
}

/** Writes the rows again, in the file's own frame. A row belongs to the target of the last good time before it. */
async function exportEventFile(file: EventFile, files: TargetFiles): Promise<void> {
  const { frame, epoch, isTdb, goodTimes } = file;
  const startsS = Float64Array.from(goodTimes, ({ startS }) => startS);
  const targetOf = (span?: GoodTime): string => span?.object ?? file.object ?? '';
  const targetAt = (tS: number): string => {
    const before = countBefore(startsS, tS);
    return targetOf(goodTimes[startsS[before] === tS ? before : Math.max(0, before - 1)]);
  };
  const isMixed = goodTimes.some(({ object }) => object);
  let layout = { frame, epoch, isTdb, hasEnergies: false, hasDetectors: false };
  for await (const whole of file.chunks()) {
    const chunk = whileChipsWereOn(whole);
    const { timesS } = chunk;
    layout = { ...layout, hasEnergies: !!chunk.energiesKev, hasDetectors: !!chunk.detectors };
    for (let from = 0, to: number; from < timesS.length; from = to) {
      const target = targetAt(timesS[from]);
      for (to = isMixed ? from + 1 : timesS.length; to < timesS.length && targetAt(timesS[to]) === target;) to++;
      files.add(target, layout, sliceEvents(chunk, from, to));
    }
  }
  for (const span of goodTimes) files.add(targetOf(span), layout, undefined, span);
}

/**
 * Writes the events of a recording, an event file or a saved capture as OGIP FITS, one file for each target.
 * @param epoch what plain seconds count from, in a file that does not say
 */
export async function exportEvents(
  path: string,
  folder: string,
  epoch?: Instant,
  options: Pick<PhotonOptions, 'board' | 'clockFile'> = {},
): Promise<{ files: ExportedFile[]; warnings: readonly string[] }> {
  const input = await openInputs([path], { ...options, epoch });
  const targets = new TargetFiles(folder, (output) => refuseOverwriting([output], [path, options.clockFile]));
  const files = await targets.write(() =>
    Array.isArray(input) ? exportEventFile(input[0], targets) : exportRecording(input.recording, input.survey, targets),
  );
  if (files.length === 0) throw new InputError(path, 'it holds no events', 'check that it is the right file');
  if (!Array.isArray(input)) return { files, warnings: input.warnings };
  const leftOut = input[0].rows - files.reduce((sum, { events }) => sum + events, 0);
  const offChip =
    leftOut > 0 ? [`${path}: ${leftOut} events lie outside their own chip's good times, and are left out`] : [];
  return { files, warnings: [...input[0].warnings, ...offChip] };
}
