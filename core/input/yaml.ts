import { type Document, Lexer, LineCounter, Parser, isMap, isNode, isScalar, isSeq, parseDocument, visit } from 'yaml';
import type { z } from 'zod';
import { InputError, messageOf, quote } from './input-error.js';
import { type KeyPath, type PlaceOf, checkSettings, formatKey } from './settings.js';
import { MIB, readText } from './text.js';

const MAX_SETTINGS_BYTES = MIB / 4;
const MAX_NESTING = 32;
const MAX_ALIASES = 100;
const SYNTAX_CURE = 'write "key: value", and check the indentation and brackets';

/** A YAML file as plain data, and the way from any of its keys back to a line. */
export interface YamlFile {
  readonly value: unknown;
  readonly placeOf: PlaceOf;
}

/** Blanks the lines above the first key, unless they could be settings with a mistake in them. */
function withoutTitle(text: string, name: string): string {
  const firstKey = text.search(/^[ \t]*(?:[{[]|- |--- *$|["']?[\w.+-]+["']?[ \t]*:(?:\s|$))/m);
  const lines = text.slice(0, Math.max(0, firstKey)).split('\n');
  const kept = lines.map((line, index) => {
    if (/^\s*[a-z]\w*\s+(?:\S+\s*$|[{[])/.test(line) && !/[:=]\s/.test(line)) {
      throw new InputError(
        `${name}:${index + 1}`,
        `${quote(line)} looks like a setting`,
        'write "key: value", or start it with #',
      );
    }
    return /^\s*(?:%|[\w.]+\s*[:=])/.test(line) ? line : '';
  });
  return kept.join('\n') + text.slice(Math.max(0, firstKey));
}

/** Undoes what editors and word processors do, and keeps every line's number. */
function tidy(text: string, name: string): string {
  return withoutTitle(text, name)
    .replace(/^[ \t]+/gm, (indent) => indent.replaceAll('\t', '    '))
    .replace(/[\u201c\u201d\u201e]/g, '"')
    .replace(/[\u2018\u2019]/g, "'");
}

/** Building a document recurses, so its depth is checked first, on the parser's own stack. */
function refuseDeepNesting(text: string, name: string): void {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    const isBroken = [...parser.next(lexeme)].some(({ type }) => type === 'error');
    const isTooDeep = parser.stack.length > MAX_NESTING;
    if (!isBroken && !isTooDeep) continue;
    const place = `${name}:${text.slice(0, parser.offset - lexeme.length).split('\n').length}`;
    if (isTooDeep) throw new InputError(place, `nested more than ${MAX_NESTING} deep`, 'close or flatten it');
    throw new InputError(place, `not valid YAML (${quote(lexeme)} is out of place)`, SYNTAX_CURE);
  }
}

/** The library's own check takes a time that grows as the square of the number of keys. */
function refuseRepeatedKeys(document: Document, lineAt: (offset?: number) => string): void {
  visit(document, {
    Map(_, { items }) {
      const seen = new Set<unknown>();
      for (const key of items.map((item) => item.key).filter((key) => isScalar(key))) {
        if (seen.has(key.value)) throw new InputError(lineAt(key.range?.[0]), 'this key is set twice', 'keep one');
        seen.add(key.value);
      }
    },
  });
}

/** Where the key starts in the text; for a key that is not there, where its nearest parent does. */
function offsetOf(document: Document, path: KeyPath): number | undefined {
  let node: unknown = document.contents;
  let offset: number | undefined;
  for (const key of path) {
    const named = (item: { key: unknown }): boolean =>
      isScalar(item.key) && String(item.key.value).toLowerCase() === String(key).toLowerCase();
    const pair = isMap(node) ? node.items.find(named) : undefined;
    node = isSeq(node) ? node.items[Number(key)] : pair?.value;
    const marker = pair?.key ?? node;
    if (isNode(marker)) offset = marker.range?.[0];
  }
  return offset;
}

export function parseYaml(text: string, name: string): YamlFile {
  if (text.length > MAX_SETTINGS_BYTES) {
    throw new InputError(name, `the text is longer than ${MAX_SETTINGS_BYTES} characters`, 'shorten it');
  }
  const tidied = tidy(text, name);
  refuseDeepNesting(tidied, name);
  const lines = new LineCounter();
  const document = parseDocument(tidied, {
    lineCounter: lines,
    prettyErrors: false,
    logLevel: 'error',
    merge: true,
    uniqueKeys: false,
  });
  const lineAt = (offset?: number): string => (offset === undefined ? name : `${name}:${lines.linePos(offset).line}`);
  const [error] = document.errors;
  if (error) {
    const mixesTabs = /^ *\t/m.test(text) && /^\t* +\S/m.test(text);
    const cure = mixesTabs ? 'the indentation mixes tabs and spaces, so use one or the other' : SYNTAX_CURE;
    throw new InputError(lineAt(error.pos[0]), `not valid YAML (${error.message.slice(0, 120)})`, cure);
  }
  refuseRepeatedKeys(document, lineAt);
  const placeOf: PlaceOf = (path) => [lineAt(offsetOf(document, path)), formatKey(path)].filter(Boolean).join(': ');
  try {
    // An alias can make a structure that holds itself, which JSON refuses.
    const value: unknown = document.toJS({ maxAliasCount: MAX_ALIASES }) ?? {};
    JSON.stringify(value);
    return { value, placeOf };
  } catch (cause) {
    const problem = `its aliases cannot be expanded (${messageOf(cause).split('\n')[0].slice(0, 120)})`;
    throw new InputError(name, problem, 'write the values out');
  }
}

export function readYaml(path: string): YamlFile {
  return parseYaml(readText(path, MAX_SETTINGS_BYTES), path);
}

/** As `readSettings`, for text that `decodeText` has read. `name` starts every message. */
export function parseSettings<Schema extends z.ZodType>(text: string, name: string, schema: Schema): z.output<Schema> {
  const { value, placeOf } = parseYaml(text, name);
  return checkSettings(value, schema, placeOf);
}

/** Reads a YAML or JSON file of settings. A mistake is an `InputError` with the file, line, key, cause and cure. */
export function readSettings<Schema extends z.ZodType>(path: string, schema: Schema): z.output<Schema> {
  return parseSettings(readText(path, MAX_SETTINGS_BYTES), path, schema);
}
