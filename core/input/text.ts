import { readFileSync, statSync } from 'node:fs';
import { InputError, explainFileError } from './input-error.js';

export const MIB = 2 ** 20;

function formatSize(bytes: number): string {
  return bytes < MIB ? `${Math.ceil(bytes / 1024)} KiB` : `${Math.ceil((10 * bytes) / MIB) / 10} MiB`;
}

/** Reads a whole file, refusing one above `limitBytes` before any of it is read. */
export function readBytes(path: string, limitBytes: number): Buffer {
  try {
    const stats = statSync(path);
    if (stats.isCharacterDevice()) throw new InputError(path, 'this is a device', 'name a file');
    if (stats.size > limitBytes) {
      const problem = `the file has ${formatSize(stats.size)}, above the limit of ${formatSize(limitBytes)}`;
      throw new InputError(path, problem, 'check that it is the right file, or split it');
    }
    return readFileSync(path);
  } catch (error) {
    throw explainFileError(error, path);
  }
}

/** Names the encoding of text that starts with these bytes. What is not UTF-8 or UTF-16 is taken as Windows-1252. */
export function detectEncoding(head: Uint8Array): string {
  if ((head[0] === 0xff && head[1] === 0xfe) || (head[0] !== 0 && head[1] === 0)) return 'utf-16le';
  if ((head[0] === 0xfe && head[1] === 0xff) || (head[0] === 0 && head[1] > 0)) return 'utf-16be';
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(head, { stream: true });
    return 'utf-8';
  } catch {
    return 'windows-1252';
  }
}

/** How far the full-width forms of East Asian keyboards lie above ASCII. */
const FULL_WIDTH_OFFSET = 0xfee0;

function withoutTypography(text: string): string {
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET))
    .replace(/\u2212|[\u2010-\u2013](?=[\d.])/g, '-')
    .replace(/[\u00a0\u2009\u202f\u3000]/g, ' ')
    .replace(/[\ufeff\u200b]/g, '');
}

/**
 * Gives every line a `\n` ending, makes typographic minus signs, spaces and full-width forms plain, and blanks the
 * code fences of text that was copied from Markdown.
 */
export function normaliseText(text: string): string {
  let plain = text.includes('\r') ? text.replace(/\r{1,2}\n|\r/g, '\n') : text;
  if (Buffer.byteLength(plain) > plain.length) plain = withoutTypography(plain);
  plain = plain.replaceAll('\u001a', '');
  return plain.includes('```') ? plain.replace(/^```\w*$/gm, '') : plain;
}

/** The one way from a user's bytes to text, however the file was saved. */
export function decodeText(bytes: Uint8Array): string {
  return normaliseText(new TextDecoder(detectEncoding(bytes)).decode(bytes));
}

export function readText(path: string, limitBytes: number): string {
  return decodeText(readBytes(path, limitBytes));
}

/** Reads a plain decimal number, with an E or Fortran D exponent; undefined for anything else, blanks included. */
export function parseNumber(text: string): number | undefined {
  if (!/^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(text)) return undefined;
  const value = Number(text.replace(/d/i, 'e'));
  return Number.isFinite(value) ? value : undefined;
}
