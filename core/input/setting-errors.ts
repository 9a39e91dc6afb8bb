// What to tell someone about a setting that a schema refuses.
import type { z } from 'zod';
import { quote } from './input-error.js';
import { suggest } from './nearest.js';

type Issue = z.core.$ZodIssue;
export type Explanation = [problem: string, cure: string];

const KINDS: Record<string, string> = {
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  object: 'a set of "key: value" settings',
  record: 'a set of "key: value" settings',
  array: 'a list such as [a, b]',
  tuple: 'a list such as [x, y, z]',
};

/** `42,158` is 42.158 to some people and 42158 to others. */
export function hasAmbiguousComma(text: string): boolean {
  return /^[+-]?[1-9]\d{0,2},\d{3}$/.test(text);
}

function show(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  return typeof value !== 'object' ? String(value) : Array.isArray(value) ? 'a list' : 'a set of keys';
}

export function explainUnknownKey(key: string, choices: readonly string[]): Explanation {
  if (/^\d+$/.test(key)) return ['a decimal comma has split a number in two', 'write it with a point, as in 0.3'];
  if (/\w:\S/.test(key)) return ['the colon has no space after it', 'write "key: value"'];
  return ['unknown key', suggest(key, choices)];
}

function explainLimit(issue: z.core.$ZodIssueTooBig | z.core.$ZodIssueTooSmall, value: unknown): Explanation {
  const isOpen = issue.inclusive === false;
  const allowed =
    issue.code === 'too_big'
      ? `${isOpen ? 'less than' : 'at most'} ${issue.maximum}`
      : `${isOpen ? 'more than' : 'at least'} ${issue.minimum}`;
  if (Array.isArray(value)) return [`the list has ${value.length} entries`, `give ${allowed}`];
  const unit = issue.origin === 'string' ? ' characters' : '';
  return [`${show(value)} is out of range`, `give ${allowed}${unit}`];
}

function choicesOf(issue: Issue): string[] {
  return (issue.code === 'invalid_value' ? issue.values : ((issue as { options?: unknown[] }).options ?? [])).map(
    String,
  );
}

export function explainIssue(issue: Issue, value: unknown): Explanation {
  if (issue.code === 'too_big' || issue.code === 'too_small') return explainLimit(issue, value);
  const choices = choicesOf(issue);
  if (issue.code !== 'invalid_type' && issue.code !== 'invalid_union' && choices.length === 0) {
    const split = issue.message.lastIndexOf('; ');
    return split < 0 ? [issue.message, 'correct it'] : [issue.message.slice(0, split), issue.message.slice(split + 2)];
  }
  const kind = (issue.code === 'invalid_type' && KINDS[issue.expected]) || 'a value';
  const wanted = choices.length > 0 ? `one of ${choices.join(', ')}` : kind;
  if (value === undefined || value === null) return [value === null ? 'it has no value' : 'missing', `give ${wanted}`];
  if (choices.length > 0) return [`${show(value)} is not a choice`, suggest(String(value), choices)];
  if (typeof value === 'string' && hasAmbiguousComma(value)) {
    return [`the comma in ${quote(value)} could mark decimals or thousands`, 'use a decimal point, and no separators'];
  }
  return [
    `${show(value)} is not allowed here`,
    kind === 'a value' ? 'give text, in quotes if need be' : `give ${kind}`,
  ];
}
