// CCSDS orbit mean-elements messages as text, and as the JSON and CSV that CelesTrak and Space-Track serve.
import { detectDelimiter, splitCells } from '../input/delimited.js';
import { InputError } from '../input/input-error.js';
import type { ElementSet } from './element-sets.js';
import { bareLine } from './oem.js';

/** `MEAN_MOTION` and `Mean motion` are one key. */
function keyOf(text: string): string {
  return text.trim().toUpperCase().replace(/[ -]+/g, '_');
}

export function hasOmmKeys(head: string): boolean {
  return /CCSDS_OMM_VERS|^(?!\s*COMMENT).{0,400}\bRA[_ ]OF[_ ]ASC[_ ]NODE\b/im.test(head);
}

/** Each message starts with its version. Without that line, a second EPOCH would be a second message run into the first. */
function parseKeyValues(lines: readonly string[], source: string): ElementSet[] {
  const sets: { place: string; fields: Map<string, string> }[] = [];
  for (const [i, line] of lines.entries()) {
    const [, name, value] = /^(?!COMMENT)(\w+)[\s;]*=[\s;]*([^[]*)/i.exec(bareLine(line)) ?? [];
    if (!name) continue;
    const [key, text, place] = [keyOf(name), value.trim(), `${source}:${i + 1}`];
    if (sets.length === 0 || key === 'CCSDS_OMM_VERS') sets.push({ place, fields: new Map() });
    const { fields } = sets[sets.length - 1];
    if ((fields.get(key) ?? text) !== text)
      throw new InputError(place, `${key} is given twice`, 'keep one, or start each message with CCSDS_OMM_VERS');
    fields.set(key, text);
  }
  return sets;
}

function parseTable(lines: readonly string[], headerIndex: number, source: string): ElementSet[] {
  const header = lines[headerIndex];
  const delimiter = detectDelimiter(header) ?? ' ';
  const keys = splitCells(header, delimiter).map(keyOf);
  return lines.flatMap((line, i) => {
    if (i <= headerIndex || line === header || bareLine(line) === '') return [];
    const [cells, place] = [splitCells(line, delimiter), `${source}:${i + 1}`];
    const isUnits = i === headerIndex + 1 && !/\d{4}/.test(line);
    if (isUnits) return [];
    if (cells.slice(keys.length).some(Boolean) || cells.length < keys.findLastIndex(Boolean) + 1)
      throw new InputError(
        place,
        `the line has ${cells.length} cells where ${keys.length} belong`,
        'mend or remove it',
      );
    return { place, fields: new Map(keys.map((key, k) => [key, cells[k]])) };
  });
}

export function parseOmmText(text: string, source: string): ElementSet[] {
  const lines = text.split('\n');
  const headerIndex = lines.findIndex((line) => /RA.OF.ASC.NODE/i.test(line) && /MEAN.ANOMALY/i.test(line));
  return headerIndex >= 0 ? parseTable(lines, headerIndex, source) : parseKeyValues(lines, source);
}

/** One object, or a list of them. Numbers may be quoted. */
export function elementSetsOfJson(json: unknown, source: string): ElementSet[] {
  return [json].flat().map((item, i) => {
    const entries = Object.entries(item ?? {}).filter(([, value]) => ['string', 'number'].includes(typeof value));
    const fields = new Map(entries.map(([key, value]) => [keyOf(key), String(value).trim()]));
    return { place: `${source}: element set ${i + 1}`, fields };
  });
}
