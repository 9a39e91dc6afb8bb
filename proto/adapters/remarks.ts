import { scaledCell } from './cells.js';

/** Noise on a line gives control characters, and bytes that are no text. */
const NOISE = /[^\t\P{Cc}]|\ufffd/gu;

/**
 * Whether a line that is no event is the board's own talk, such as help text or a reply. It is not if it is noise,
 * or looks like the remains of an event: many numbers, or nothing but numbers and one end like the example's.
 */
export function isRemark(cells: readonly string[], example: readonly string[], radix: number): boolean {
  const text = cells.join(' ');
  if ((text.match(NOISE)?.length ?? 0) > text.length / 10) return false;
  const isNumber = (cell: string): boolean => /^[+-]?[\d.]+$/.test(cell) || scaledCell(cell, radix) !== undefined;
  const numbers = cells.filter(isNumber).length;
  if (2 * numbers >= Math.max(example.length, cells.length)) return false;
  const shapeOf = (cell: string = ''): string => cell.replace(/[\da-f]/gi, '0').replace('-', '+');
  const endsAlike = (end: number): boolean => shapeOf(cells.at(end)) === shapeOf(example.at(end));
  // One cell may be a flag, as a receiver's V is.
  const isAllNumbers = numbers === cells.length || (cells.length > 3 && numbers === cells.length - 1);
  return !(isAllNumbers && (endsAlike(0) || endsAlike(-1)));
}
