import { InputError } from '../../core/input/input-error.js';
import { decodeText } from '../../core/input/text.js';
import { canonicalPulsarName } from '../../core/pulsar/names.js';
import { type ModelFile, kindOfModelFile, readModelFile } from '../timing/model-file.js';
import { Predictor } from '../timing/predictors/predictor.js';
import { parseProfileFile } from '../timing/profile-file.js';
import type { Pulsar } from '../timing/pulsar.js';
import type { ModelLibrary } from './model-library.js';

/** A par file, polyco, predictor or profile, as an operator sends it. */
export interface OfferedFile {
  readonly fileName: string;
  readonly bytes: Uint8Array;
  /** Needed only if the file does not name one pulsar. */
  readonly pulsar?: string;
}

/** Without its folders. */
export function nameOf({ fileName }: OfferedFile): string {
  return fileName.slice(-100).replace(/^.*[\\/]/s, '') || 'the file';
}

function nameIn(file: ModelFile, kind: 'par' | 'polyco' | 'profile', models: ModelLibrary): string {
  if (kind === 'par') return models.load({ par: file }).name;
  const name = kind === 'polyco' ? new Predictor(file).name : parseProfileFile(file).pulsar;
  if (!name) throw new InputError(file.path, 'it does not say which pulsar it is for', 'name the pulsar');
  return name;
}

/** The pulsar as it would be with this file in place of its like. What the file does not give is kept. */
export function pulsarWith(offered: OfferedFile, models: ModelLibrary): Pulsar {
  const { bytes, pulsar } = offered;
  const file = readModelFile({ path: nameOf(offered), text: decodeText(bytes) });
  const kind = kindOfModelFile(file);
  const name = canonicalPulsarName(pulsar || nameIn(file, kind, models));
  const choice = models.choiceFor(name);
  const kept = choice ? models.sourceOf(choice.inUse) : { name };
  // A polyco would win over the par file that is meant to replace it.
  return models.load({ ...kept, ...(kind === 'par' && { polyco: undefined }), [kind]: file });
}
