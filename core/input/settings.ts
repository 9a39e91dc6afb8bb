// Checks settings against a zod schema, after mending what was plainly meant: letter case, a quoted number, `yes`.
import { z } from 'zod';
import { InputError } from './input-error.js';
import { type Explanation, explainIssue, explainUnknownKey, hasAmbiguousComma } from './setting-errors.js';
import { parseNumber } from './text.js';

export type KeyPath = readonly PropertyKey[];
/** Names a setting for a message: `scenario.yaml:3: orbit.ecc`. */
export type PlaceOf = (path: KeyPath) => string;

type Schema = z.core.$ZodType;
type Keyed = Record<PropertyKey, unknown>;

const SWITCHES = new Map(Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }));

export function formatKey(path: KeyPath): string {
  const parts = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key).slice(0, 60)}`));
  return parts.join('').replace(/^\./, '');
}

function isKeyed(value: unknown): value is Keyed {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function sameWord(typed: string, choices: readonly string[]): string | undefined {
  return choices.includes(typed) ? typed : choices.find((choice) => choice.toLowerCase() === typed.toLowerCase());
}

/** What is written, under any default or transform. */
function bare(schema: Schema): Schema {
  const def = schema._zod.def as { innerType?: Schema; in?: Schema };
  const inner = def.innerType ?? def.in;
  return inner ? bare(inner) : schema;
}

function keysOf(schema: Schema): string[] {
  const form = bare(schema);
  return form instanceof z.ZodObject ? Object.keys(form.shape) : [];
}

function respellText(text: string, schema: Schema): unknown {
  if (schema instanceof z.ZodBoolean) return SWITCHES.get(text.toLowerCase());
  if (schema instanceof z.ZodNumber) {
    return hasAmbiguousComma(text) ? undefined : parseNumber(text.replace(/[ _](?=\d{3})/g, '').replace(',', '.'));
  }
  return sameWord(
    text,
    [...(schema._zod.values ?? [])].filter((choice) => typeof choice === 'string'),
  );
}

/** How likely it is that the value was meant as this form of a union. */
function fit(value: unknown, option: Schema): number {
  const form = bare(option);
  if (form instanceof z.ZodUnion) return Math.max(...form.options.map((inner) => fit(value, inner)));
  const isList = form instanceof z.ZodArray || form instanceof z.ZodTuple;
  const hasKeys = form instanceof z.ZodObject || form instanceof z.ZodRecord;
  if (isList !== Array.isArray(value) || hasKeys !== isKeyed(value)) return -1;
  const known = keysOf(form);
  return isKeyed(value) ? Object.keys(value).filter((key) => sameWord(key, known)).length : 0;
}

function explainStrayKey(
  key: string,
  holder: Keyed,
  known: readonly string[],
  rivalKeys: readonly string[],
): Explanation {
  const companion = Object.keys(holder).find((other) => sameWord(other, known) && !sameWord(other, rivalKeys));
  if (companion && sameWord(key, rivalKeys)) return [`it does not go with ${companion}`, 'keep one of the two'];
  return explainUnknownKey(key, [...new Set([...known, ...rivalKeys])]);
}

class Checker {
  constructor(private readonly placeOf: PlaceOf) {}

  parse<Type extends Schema>(value: unknown, schema: Type, path: KeyPath): z.output<Type> {
    const result = z.safeParse(schema, value);
    if (result.success) return result.data;
    const [issue] = result.error.issues;
    const culprit = issue.path.reduce((holder, key) => (holder as Keyed | undefined)?.[key], value);
    throw new InputError(this.placeOf([...path, ...issue.path]), ...explainIssue(issue, culprit));
  }

  /** A copy, spelled as the schema wants it. @param rivalKeys those of a union's other forms */
  respell(value: unknown, wrapped: Schema, path: KeyPath, rivalKeys: readonly string[] = []): unknown {
    const schema = bare(wrapped);
    if (schema instanceof z.ZodDiscriminatedUnion)
      return isKeyed(value) ? this.respellTagged(value, schema, path) : value;
    if (schema instanceof z.ZodUnion) return this.respellUnion(value, schema, path);
    if (typeof value === 'string') return respellText(value.trim(), schema) ?? value;
    if (schema instanceof z.ZodObject && isKeyed(value)) return this.respellKeys(value, schema, path, rivalKeys);
    if (schema instanceof z.ZodRecord && isKeyed(value)) {
      const entries = Object.entries(value);
      return Object.fromEntries(
        entries.map(([key, item]) => [key, this.respell(item, schema.valueType, [...path, key])]),
      );
    }
    if (!Array.isArray(value)) return value;
    const itemSchema = (index: number): Schema | undefined =>
      schema instanceof z.ZodArray
        ? schema.element
        : schema instanceof z.ZodTuple
          ? schema.def.items[index]
          : undefined;
    return value.map((item, index) => this.respell(item, itemSchema(index) ?? z.unknown(), [...path, index]));
  }

  private respellKeys(value: Keyed, schema: z.ZodObject, path: KeyPath, rivalKeys: readonly string[]): Keyed {
    const known = Object.keys(schema.shape);
    // A newer format explains every other mistake.
    if (known.includes('version') && 'version' in value) {
      const at = [...path, 'version'];
      this.parse(this.respell(value.version, schema.shape.version, at), schema.shape.version, at);
    }
    const respelled = new Map<string, unknown>();
    for (const [typed, item] of Object.entries(value)) {
      if (item === undefined) continue;
      const key = sameWord(typed, known);
      const at = [...path, key ?? typed];
      if (key === undefined && schema.def.catchall instanceof z.ZodNever) {
        throw new InputError(this.placeOf(at), ...explainStrayKey(typed, value, known, rivalKeys));
      }
      if (key === undefined) respelled.set(typed, item);
      else if (respelled.has(key)) {
        throw new InputError(this.placeOf(at), 'this key is set twice, in different letter case', 'keep one');
      } else if (!isEmptiedSection(item, schema.shape[key]))
        respelled.set(key, this.respell(item, schema.shape[key], at));
    }
    return Object.fromEntries(respelled);
  }

  /** Without a tag that is known, the value is left for the schema to refuse. */
  private respellTagged(value: Keyed, schema: z.ZodDiscriminatedUnion, path: KeyPath): unknown {
    const { discriminator } = schema.def;
    const tag = value[sameWord(discriminator, Object.keys(value)) ?? discriminator];
    const form = schema.options.find((option) => {
      const tagSchema = (bare(option) as z.ZodObject).shape[discriminator] as Schema;
      return z.safeParse(tagSchema, this.respell(tag, tagSchema, path)).success;
    });
    return form ? this.respell(value, form, path) : { ...value, [discriminator]: tag };
  }

  /** Takes the first form that the value can be; if there is none, the error is that of the likeliest. */
  private respellUnion(value: unknown, schema: z.ZodUnion, path: KeyPath): unknown {
    if (z.safeParse(schema, value).success) return value;
    let firstError: unknown;
    for (const form of schema.options.toSorted((a, b) => fit(value, b) - fit(value, a))) {
      try {
        const respelled = this.respell(
          value,
          form,
          path,
          schema.options.filter((other) => other !== form).flatMap(keysOf),
        );
        this.parse(respelled, form, path);
        return respelled;
      } catch (error) {
        firstError ??= error;
      }
    }
    throw firstError;
  }
}

/** A heading with all its lines commented out reads as null, and means that the section is left out. */
function isEmptiedSection(value: unknown, schema: Schema): boolean {
  const isSection = bare(schema) instanceof z.ZodObject || bare(schema) instanceof z.ZodArray;
  return value === null && isSection && !z.safeParse(schema, null).success && z.safeParse(schema, undefined).success;
}

/** A copy of the settings, spelled as the schema wants them, together with what the schema makes of them. */
export function respellSettings<Type extends z.ZodType>(
  value: unknown,
  schema: Type,
  placeOf: PlaceOf,
): { written: unknown; settings: z.output<Type> } {
  const checker = new Checker(placeOf);
  const written = checker.respell(structuredClone(value), schema, []);
  return { written, settings: checker.parse(written, schema, []) };
}

/** Checks plain data against a schema. A refinement's message should read "problem; cure". */
export function checkSettings<Type extends z.ZodType>(value: unknown, schema: Type, placeOf: PlaceOf): z.output<Type> {
  return respellSettings(value, schema, placeOf).settings;
}
