import type { EventFile } from '../../core/events/events.js';
import { fileSource } from '../../core/input/byte-source.js';
import { InputError } from '../../core/input/input-error.js';
import { identityOf } from '../../core/output/overwriting.js';
import { Recording, isRecording } from '../../proto/recording/recording.js';
import { type PhotonOptions, openPhotons } from './events/open-photons.js';
import { type Survey, surveyRecording } from './recording/recording-survey.js';

export interface RecordingInput {
  readonly recording: Recording;
  readonly survey: Survey;
  readonly warnings: readonly string[];
}

/** One recording, or any number of event files and saved captures. Their content decides which. */
export async function openInputs(
  paths: readonly string[],
  options: PhotonOptions = {},
): Promise<RecordingInput | EventFile[]> {
  const files: EventFile[] = [];
  const identities = new Set<string>();
  for (const path of paths) {
    const source = await fileSource(path);
    if (identities.has(identityOf(path))) {
      throw new InputError(path, 'it is named twice, which would count each photon twice', 'name it once');
    }
    identities.add(identityOf(path));
    if (!(await isRecording(source))) files.push(await openPhotons(source, options));
    else if (paths.length > 1)
      throw new InputError(path, 'a recording cannot be mixed with other files', 'name it alone');
    else if (options.clockFile !== undefined)
      throw new InputError(
        '--clock-file',
        'a recording has its own clock',
        'export its photons with `xnav events` first',
      );
    else {
      const recording = new Recording(source);
      const survey = await surveyRecording(recording);
      const cutShort = `${path} was not closed by its recorder; it is whole up to ${survey.endS.toFixed(1)} s`;
      return { recording, survey, warnings: recording.wasCutShort ? [cutShort] : [] };
    }
  }
  return files;
}
