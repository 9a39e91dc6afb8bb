// Each of the ground's files starts with one line of JSON that says what it is.
import { InputError } from '../../core/input/input-error.js';
import { parseJson, refuseNewer } from '../../core/input/stored-json.js';

const VERSION = 1;
const MAX_HEADER_BYTES = 256;

export type FileFormat = 'xnav-telemetry' | 'xnav-audit' | 'xnav-ground-state';

export function headerOf(format: FileFormat, extra: object = {}): string {
  return `${JSON.stringify({ format, version: VERSION, ...extra })}\n`;
}

/** Checks the header at the start of `bytes`, and gives its fields and its length. */
export function readHeader(
  bytes: Buffer,
  format: FileFormat,
  path: string,
): { fields: Record<string, unknown>; length: number } {
  const length = bytes.subarray(0, MAX_HEADER_BYTES).indexOf('\n') + 1;
  const fields = parseJson(bytes.toString('utf8', 0, length));
  if (fields.format !== format || typeof fields.version !== 'number') {
    throw new InputError(path, `this is not an ${format} file`, 'check the path, or move the file away');
  }
  refuseNewer(fields.version, VERSION, path);
  return { fields, length };
}
