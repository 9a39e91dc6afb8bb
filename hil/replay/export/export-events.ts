import type { EventFile, GoodTime } from '../../../core/events/events.js';
import { InputError } from '../../../core/input/input-error.js';
import { countBefore } from '../../../core/math/search.js';
import { refuseOverwriting } from '../../../core/output/overwriting.js';
import type { Instant } from '../../../core/time/instant.js';
import { openInputs } from '../inputs.js';
import { exportRecording } from './export-recording.js';
import { type ExportedFile, TargetFiles, sliceEvents } from './target-files.js';

/** Writes every row again, in the file's own frame. A row belongs to the target of the last good time before it. */
async function exportEventFile(file: EventFile, files: TargetFiles): Promise<void> {
  const { frame, epoch, goodTimes } = file;
  const startsS = Float64Array.from(goodTimes, ({ startS }) => startS);
  const targetOf = (span?: GoodTime): string => span?.object ?? file.object ?? '';
  const targetAt = (tS: number): string => {
    const before = countBefore(startsS, tS);
    return targetOf(goodTimes[startsS[before] === tS ? before : Math.max(0, before - 1)]);
  };
  const isMixed = goodTimes.some(({ object }) => object);
  let layout = { frame, epoch, hasEnergies: false, hasDetectors: false };
  for await (const chunk of file.chunks()) {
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
 * @param board the format of a saved capture
 */
export async function exportEvents(
  path: string,
  folder: string,
  epoch?: Instant,
  board?: string,
): Promise<{ files: ExportedFile[]; warnings: readonly string[] }> {
  const input = await openInputs([path], { epoch, board });
  const targets = new TargetFiles(folder, (output) => refuseOverwriting([output], [path]));
  const files = await targets.write(() =>
    Array.isArray(input) ? exportEventFile(input[0], targets) : exportRecording(input.recording, input.survey, targets),
  );
  if (files.length === 0) throw new InputError(path, 'it holds no events', 'check that it is the right file');
  return { files, warnings: (Array.isArray(input) ? input[0] : input).warnings };
}
