import { InputError, quote } from '../core/input/input-error.js';
import { normaliseText, parseNumber } from '../core/input/text.js';

export interface NumberRule {
  readonly min?: number;
  readonly max?: number;
  readonly whole?: boolean;
}

/** A commander argument parser for a numeric flag. */
export function numberFlag(flag: string, rule: NumberRule = {}): (text: string) => number {
  const { min = -Infinity, max = Infinity, whole = false } = rule;
  return (text) => {
    const value = parseNumber(normaliseText(text));
    if (value !== undefined && value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    const range = (min > -Infinity ? ` from ${min}` : '') + (max < Infinity ? ` up to ${max}` : '');
    throw new InputError(flag, `${quote(text)} is not allowed`, `give a ${whole ? 'whole ' : ''}number${range}`);
  };
}

/** `--speed N|max`: mission seconds for each second of wall time. */
export function speedFlag(text: string): number | 'max' {
  return text === 'max' ? 'max' : numberFlag('--speed', { min: 0.001 })(text);
}

export const portFlag = numberFlag('--port', { min: 0, max: 65_535, whole: true });
