import { closeSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { explainFileError } from '../../core/input/input-error.js';
import type { PhaseListener } from './fold.js';

const DECIMALS = 9;
const MAX_LINE_BYTES = 32;
const [ZERO, COMMA, POINT, NEWLINE] = Buffer.from('0,.\n');

/** Writes the last `digits` digits of a whole number, and returns the offset after them. */
function putDigits(bytes: Buffer, offset: number, value: number, digits: number): number {
  for (let i = offset + digits - 1, rest = value; i >= offset; i--) {
    const higher = Math.floor(rest / 10);
    bytes[i] = ZERO + rest - 10 * higher;
    rest = higher;
  }
  return offset + digits;
}

/** Strings would take five times as long as computing the phases does. */
function formatLines(phases: Float64Array, firstRow: number, kept?: Uint32Array): Buffer {
  const bytes = Buffer.allocUnsafe(MAX_LINE_BYTES * phases.length);
  let offset = 0;
  for (let i = 0, rowDigits = 1, nextPower = 10; i < phases.length; i++) {
    const row = firstRow + (kept ? kept[i] : i);
    for (; row >= nextPower; nextPower *= 10) rowDigits++;
    offset = putDigits(bytes, offset, row, rowDigits);
    bytes[offset++] = COMMA;
    bytes[offset++] = ZERO;
    bytes[offset++] = POINT;
    offset = putDigits(bytes, offset, Math.round(phases[i] * 10 ** DECIMALS), DECIMALS);
    bytes[offset++] = NEWLINE;
  }
  return bytes.subarray(0, offset);
}

/** Runs a fold that writes `row,phase` lines. The file appears, or is replaced, only if the fold succeeds. */
export async function withPhaseFile<Result>(
  path: string,
  fold: (listener: PhaseListener) => Promise<Result>,
): Promise<Result> {
  const draft = `${path}.${process.pid}.tmp`;
  let file: number | undefined;
  try {
    const opened = (file = openSync(draft, 'w'));
    writeFileSync(opened, 'row,phase\n');
    const result = await fold((...lines) => writeFileSync(opened, formatLines(...lines)));
    renameSync(draft, path);
    return result;
  } catch (error) {
    throw explainFileError(error, path);
  } finally {
    if (file !== undefined) {
      closeSync(file);
      rmSync(draft, { force: true });
    }
  }
}
