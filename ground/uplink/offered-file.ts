import { InputError, quote } from '../../core/input/input-error.js';
import { MIB, decodeText } from '../../core/input/text.js';
import { canonicalPulsarName, samePulsar } from '../../core/pulsar/names.js';
import type { Pulsar } from '../timing/pulsar.js';
import type { ModelLibrary } from './model-library.js';

export const MAX_OFFERED_BYTES = 4 * MIB;

/** A par file, polyco, predictor or profile, as an operator sends it. */
export interface OfferedFile {
  readonly fileName: string;
  readonly bytes: Uint8Array;
  /** Needed only for a file that names no pulsar. */
  readonly pulsar?: string;
}

/** By content, since people name these files in every way. */
function kindOf(text: string): 'par' | 'polyco' | 'profile' {
  if (/^[ \t]*(F0|P0)[ \t;,=]/im.test(text)) return 'par';
  if (/ChebyModel|[ \t]\d\d?-[a-z]{3}-\d\d\b/i.test(text)) return 'polyco';
  return /\b(components|bins)"?[ \t]*:/i.test(text) ? 'profile' : 'par';
}

/** The pulsar as it would be with this file in place of its like. What the file does not give is kept. */
export function pulsarWith({ fileName, bytes, pulsar }: OfferedFile, models: ModelLibrary): Pulsar {
  const path = fileName.replace(/^.*[\\/]/s, '').slice(0, 100) || 'the file';
  if (bytes.length > MAX_OFFERED_BYTES) {
    throw new InputError(
      path,
      `the file is above the limit of ${MAX_OFFERED_BYTES / MIB} MiB`,
      'check that it is the right file',
    );
  }
  const text = decodeText(bytes);
  const kind = kindOf(text);
  const file = { [kind]: { path, text } };
  const wanted = pulsar ? canonicalPulsarName(pulsar) : undefined;
  const name = kind === 'profile' ? wanted : models.load(file).name;
  if (!name) throw new InputError(path, 'a profile does not say which pulsar it is for', 'name the pulsar');
  if (wanted && !samePulsar(name, wanted)) {
    throw new InputError(path, `this is a model of ${quote(name)}, not ${quote(wanted)}`, 'choose the right file');
  }
  const choice = models.choiceFor(name);
  const kept = choice ? models.sourceOf(choice.inUse) : { name };
  // A polyco would win over the par file that is meant to replace it.
  return models.load({ ...kept, ...(kind === 'par' && { polyco: undefined }), ...file });
}
