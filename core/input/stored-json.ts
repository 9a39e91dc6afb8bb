import { InputError } from './input-error.js';

/** An object with no keys, if the text is not JSON. */
export function parseJson(text: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(text)) as Record<string, unknown>;
  } catch {
    return {};
  }
}

export function refuseNewer(version: number, known: number, path: string): void {
  if (version > known) {
    throw new InputError(path, `it has version ${version}, and this release reads ${known}`, 'upgrade xnav-hil');
  }
}
