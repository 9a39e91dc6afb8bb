import { z } from 'zod';
import { InputError, quote } from './input-error.js';
import { suggest } from './nearest.js';
import { parseNumber } from './text.js';

export type KeyPath = readonly PropertyKey[];
/** Names a setting for a message: `scenario.yaml:3: orbit.ecc`. */
export type PlaceOf = (path: KeyPath) => string;

type Issue = z.core.$ZodIssue;
type Holder = Record<PropertyKey, unknown>;

const MAX_RESPELLING_PASSES = 16;
const SWITCHES = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));
const KINDS: Record<string, string> = {
  number: 'a number',
  int: 'a whole number',
  string: 'a value',
  boolean: 'true or false',
  object: 'a set of "key: value" settings',
  record: 'a set of "key: value" settings',
  array: 'a list such as [a, b]',
  tuple: 'a list such as [x, y, z]',
};

export function formatKey(path: KeyPath): string {
  const parts = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key).slice(0, 60)}`));
  return parts.join('').replace(/^\./, '');
}

function valueAt(root: unknown, path: KeyPath): unknown {
  return path.reduce((value, key) => (value as Holder | undefined)?.[key], root);
}

/** An issue does not say which keys its object allows, so they travel in its message. */
function listAllowedKeys(issue: z.core.$ZodRawIssue): string | undefined {
  const isUnknownKey = issue.code === 'unrecognized_keys' && issue.inst instanceof z.ZodObject;
  return isUnknownKey ? Object.keys((issue.inst as z.ZodObject).shape).join(' ') : undefined;
}

/** How unlikely it is that the user meant the form of a union that gave these issues. */
function misfit(issues: readonly Issue[]): number {
  const weigh = (issue: Issue): number => {
    if (issue.path.length > 0) return 1;
    if (issue.code === 'unrecognized_keys') return 10 * issue.keys.length;
    return issue.code === 'invalid_type' ? 1e6 : 1e3;
  };
  return issues.reduce((sum, issue) => sum + weigh(issue), 0);
}

/** Replaces each union's issue by those of its likeliest form. */
function flatten(issues: readonly Issue[], parent: KeyPath = []): Issue[] {
  return issues.flatMap((issue) => {
    const path = [...parent, ...issue.path];
    if (issue.code !== 'invalid_union' || issue.errors.length === 0) return [{ ...issue, path }];
    return flatten(issue.errors.toSorted((a, b) => misfit(a) - misfit(b))[0], path);
  });
}

function choicesOf(issue: Issue): string[] {
  if (issue.code === 'unrecognized_keys') return issue.message.split(' ');
  if (issue.code === 'invalid_value') return issue.values.map(String);
  return (issue as { options?: unknown[] }).options?.map(String) ?? [];
}

function sameWord(typed: string, choices: readonly string[]): string | undefined {
  return choices.find((choice) => choice.toLowerCase() === typed.toLowerCase());
}

/** `42,158` is 42.158 to some people and 42158 to others. */
function hasAmbiguousComma(text: string): boolean {
  return /^[+-]?[1-9]\d{0,2},\d{3}$/.test(text);
}

/** What a value was plainly meant to be: a quoted number, a decimal comma, yes for true, other letter case. */
function respellValue(issue: Issue, value: unknown): unknown {
  if (typeof value !== 'string') return undefined;
  const text = value.trim();
  if (issue.code !== 'invalid_type') return sameWord(text, choicesOf(issue));
  if (issue.expected === 'boolean') return SWITCHES.get(text.toLowerCase());
  if (issue.expected !== 'number' || hasAmbiguousComma(text)) return undefined;
  return parseNumber(text.replace(/[ _](?=\d{3})/g, '').replace(',', '.'));
}

/** Mends the issue in place if its meaning is plain, and says whether it did. */
function respell(root: unknown, issue: Issue): boolean {
  const value = valueAt(root, issue.path);
  if (issue.code === 'unrecognized_keys') return respellKeys(value as Holder, issue.keys, choicesOf(issue));
  const holder = valueAt(root, issue.path.slice(0, -1)) as Holder | undefined;
  const key = issue.path.at(-1);
  if (key === undefined || typeof holder !== 'object' || holder === null) return false;
  if (value === undefined) {
    const others = Object.keys(holder).filter((other) => other !== key);
    return respellKeys(holder, others, [String(key)]);
  }
  const meant = respellValue(issue, value);
  if (meant === undefined || meant === value) return false;
  holder[key] = meant;
  return true;
}

function respellKeys(holder: Holder | undefined, typedKeys: readonly string[], choices: readonly string[]): boolean {
  let changed = false;
  for (const typed of typedKeys) {
    const meant = sameWord(typed, choices);
    if (!holder || meant === undefined || meant in holder || !(typed in holder)) continue;
    holder[meant] = holder[typed];
    changed = Reflect.deleteProperty(holder, typed);
  }
  return changed;
}

function show(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  return typeof value !== 'object' ? String(value) : Array.isArray(value) ? 'a list' : 'a set of keys';
}

function explainUnknownKey(key: string, choices: readonly string[]): [problem: string, cure: string] {
  if (/^\d+$/.test(key)) return ['a decimal comma has split a number in two', 'write it with a point, as in 0.3'];
  if (/\w:\S/.test(key)) return ['the colon has no space after it', 'write "key: value"'];
  if (sameWord(key, choices)) return ['this key is set twice, in different letter case', 'keep one'];
  return ['unknown key', suggest(key, choices)];
}

function explainLimit(issue: z.core.$ZodIssueTooBig | z.core.$ZodIssueTooSmall, value: unknown): [string, string] {
  const isOpen = issue.inclusive === false;
  const allowed =
    issue.code === 'too_big'
      ? `${isOpen ? 'less than' : 'at most'} ${issue.maximum}`
      : `${isOpen ? 'more than' : 'at least'} ${issue.minimum}`;
  if (Array.isArray(value)) return [`the list has ${value.length} entries`, `give ${allowed}`];
  const unit = issue.origin === 'string' ? ' characters' : '';
  return [`${show(value)} is out of range`, `give ${allowed}${unit}`];
}

function explainValue(issue: Issue, value: unknown): [problem: string, cure: string] {
  if (issue.code === 'too_big' || issue.code === 'too_small') return explainLimit(issue, value);
  const choices = choicesOf(issue);
  if (issue.code !== 'invalid_type' && choices.length === 0) {
    const split = issue.message.lastIndexOf('; ');
    return split < 0 ? [issue.message, 'correct it'] : [issue.message.slice(0, split), issue.message.slice(split + 2)];
  }
  const wanted = issue.code === 'invalid_type' ? (KINDS[issue.expected] ?? 'a value') : `one of ${choices.join(', ')}`;
  if (value === undefined || value === null) return [value === null ? 'it has no value' : 'missing', `give ${wanted}`];
  if (choices.length > 0) return [`${show(value)} is not a choice`, suggest(String(value), choices)];
  if (typeof value === 'string' && hasAmbiguousComma(value)) {
    return [`the comma in ${quote(value)} could mark decimals or thousands`, 'use a decimal point, and no separators'];
  }
  return [`${show(value)} is not allowed here`, `give ${wanted}`];
}

function explain(root: unknown, issues: readonly Issue[], placeOf: PlaceOf): InputError {
  // A newer format explains every other issue, and a mistyped key explains a missing one.
  const issue =
    issues.find(({ path }) => formatKey(path) === 'version') ??
    issues.find(({ code }) => code === 'unrecognized_keys') ??
    issues[0];
  if (issue.code !== 'unrecognized_keys') {
    return new InputError(placeOf(issue.path), ...explainValue(issue, valueAt(root, issue.path)));
  }
  const [key] = issue.keys;
  return new InputError(placeOf([...issue.path, key]), ...explainUnknownKey(key, choicesOf(issue)));
}

/** A copy of the settings, spelled as the schema wants them, together with what the schema makes of them. */
export function respellSettings<Schema extends z.ZodType>(
  value: unknown,
  schema: Schema,
  placeOf: PlaceOf,
): { written: unknown; settings: z.output<Schema> } {
  const written = structuredClone(value);
  for (let pass = 0; ; pass++) {
    const result = schema.safeParse(written, { error: listAllowedKeys });
    if (result.success) return { written, settings: result.data };
    const issues = flatten(result.error.issues);
    const mended = pass < MAX_RESPELLING_PASSES && issues.filter((issue) => respell(written, issue)).length > 0;
    if (!mended) throw explain(written, issues, placeOf);
  }
}

/** Checks plain data against a schema. A refinement's message should read "problem; cure". */
export function checkSettings<Schema extends z.ZodType>(
  value: unknown,
  schema: Schema,
  placeOf: PlaceOf,
): z.output<Schema> {
  return respellSettings(value, schema, placeOf).settings;
}
