import { statSync } from 'node:fs';
import { type EventFile, openEvents } from '../../core/events/event-file.js';
import { fileSource } from '../../core/input/byte-source.js';
import { InputError } from '../../core/input/input-error.js';
import type { Instant } from '../../core/time/instant.js';
import { Recording, isRecording } from '../../proto/recording/recording.js';
import { type Survey, surveyRecording } from './recording-survey.js';

export interface RecordingInput {
  readonly recording: Recording;
  readonly survey: Survey;
  readonly warnings: readonly string[];
}

/** Whether two paths lead to one file that exists, by whatever links. */
function isSameFile(a: string, b: string): boolean {
  const [first, second] = [a, b].map((path) => statSync(path, { throwIfNoEntry: false, bigint: true }));
  return first !== undefined && first.ino === second?.ino && first.dev === second.dev;
}

export function refuseOverwrite(output: string, inputs: readonly string[]): void {
  if (!inputs.some((input) => isSameFile(input, output))) return;
  throw new InputError(output, 'this is an input, and writing would replace it', 'choose another place for the output');
}

/**
 * One recording, or any number of event files. Their content decides which.
 * @param epoch what plain seconds count from, in a CSV file that does not say
 */
export async function openInputs(paths: readonly string[], epoch?: Instant): Promise<RecordingInput | EventFile[]> {
  const files: EventFile[] = [];
  for (const [index, path] of paths.entries()) {
    const source = await fileSource(path);
    if (paths.slice(0, index).some((earlier) => isSameFile(earlier, path))) {
      throw new InputError(path, 'it is named twice, which would count each photon twice', 'name it once');
    }
    if (!(await isRecording(source))) files.push(await openEvents(source, { epoch }));
    else if (paths.length > 1)
      throw new InputError(path, 'a recording cannot be mixed with other files', 'name it alone');
    else {
      const recording = new Recording(source);
      const survey = await surveyRecording(recording);
      const cutShort = `${path} was not closed by its recorder; it is whole up to ${survey.endS.toFixed(1)} s`;
      return { recording, survey, warnings: recording.wasCutShort ? [cutShort] : [] };
    }
  }
  return files;
}
