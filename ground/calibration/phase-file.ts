import { closeSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { explainFileError } from '../../core/input/input-error.js';
import { draftPathOf } from '../../core/output/drafts.js';
import type { PhaseListener } from './fold-observation.js';

/** Nine digits are the most that integer arithmetic holds. */
const DIGITS = 9;
const BILLION = 1e9;
const MAX_LINE_BYTES = 32;
const [ZERO, COMMA, POINT, NEWLINE] = Buffer.from('0,.\n');
/** `000` to `999`. */
const TRIPLES = Buffer.from(Array.from({ length: 1000 }, (_, i) => String(i).padStart(3, '0')).join(''));

/** Writes a whole number in exactly `digits` digits, at most nine, and returns the offset after them. */
function putDigits(bytes: Uint8Array, offset: number, value: number, digits: number): number {
  let end = offset + digits;
  let rest = value | 0;
  for (; end - offset >= 3; end -= 3) {
    const higher = (rest / 1000) | 0;
    const triple = 3 * (rest - 1000 * higher);
    bytes[end - 3] = TRIPLES[triple];
    bytes[end - 2] = TRIPLES[triple + 1];
    bytes[end - 1] = TRIPLES[triple + 2];
    rest = higher;
  }
  for (; end > offset; rest = (rest / 10) | 0) bytes[--end] = ZERO + (rest % 10);
  return offset + digits;
}

/** Digit by digit, since making strings takes many times as long as computing the phases. */
function formatLines(phases: Float64Array, firstRow: number, kept?: Uint32Array): Uint8Array {
  const bytes = Buffer.allocUnsafe(MAX_LINE_BYTES * phases.length);
  let offset = 0;
  for (let i = 0, rowDigits = 1, nextPower = 10; i < phases.length; i++) {
    const row = firstRow + (kept ? kept[i] : i);
    for (; row >= nextPower; nextPower *= 10) rowDigits++;
    if (rowDigits <= DIGITS) offset = putDigits(bytes, offset, row, rowDigits);
    else offset += bytes.write(String(row), offset);
    bytes[offset++] = COMMA;
    if (Number.isNaN(phases[i])) offset += bytes.write('nan', offset);
    else {
      bytes[offset++] = ZERO;
      bytes[offset++] = POINT;
      offset = putDigits(bytes, offset, phases[i] * BILLION, DIGITS);
    }
    bytes[offset++] = NEWLINE;
  }
  return bytes.subarray(0, offset);
}

/** Runs a fold that writes `row,phase` lines. The file appears, or is replaced, only if the fold succeeds. */
export async function withPhaseFile<Result>(
  path: string,
  fold: (listener: PhaseListener) => Promise<Result>,
): Promise<Result> {
  const draft = draftPathOf(path);
  let file: number | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true });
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
