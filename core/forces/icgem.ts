// Gravity fields in the text format of the International Centre for Global Earth Models.
import { unpackWhole } from '../input/byte-source.js';
import { InputError, quote } from '../input/input-error.js';
import { MIB, decodeText, parseNumber, readBytes } from '../input/text.js';

/** A gravity field as plain JSON. */
export interface Harmonics {
  readonly gmKm3S2: number;
  readonly radiusKm: number;
  readonly degree: number;
  /** Fully normalised C and S, at `harmonicIndex`. */
  readonly coefficients: readonly number[];
}

const MAX_BYTES = 400 * MIB;
const GET_ANOTHER = 'give a static field in ICGEM format, as a .gfc file';
/** How a time-variable field departs from its `gfct` values: parts in 10¹⁰, which are left out. */
const VARIATIONS = ['trnd', 'dot', 'acos', 'asin'];

export function harmonicIndex(degree: number, order: number): number {
  return degree * (degree + 1) + 2 * order;
}

/** √((n + m)! / ((n − m)!·(2n + 1)·(2 − δₘ₀))), which makes an unnormalised coefficient a fully normalised one. */
function normalising(n: number, m: number): number {
  let factor = 1 / Math.sqrt((2 * n + 1) * (m === 0 ? 1 : 2));
  for (let k = n - m + 1; k <= n + m; k++) factor *= Math.sqrt(k);
  return factor;
}

function readHeader(text: string, place: string): { gmKm3S2: number; radiusKm: number; top?: number; raw: boolean } {
  // Free text may come first, and may use the same words.
  const keys = text.slice(Math.max(0, text.search(/^\s*begin_of_head/im)));
  const word = (key: string): string | undefined =>
    [...keys.matchAll(new RegExp(`^[ \\t]*${key}[ \\t]+(\\S+)`, 'gim'))].at(-1)?.[1];
  const positive = (key: string, name: string): number => {
    const value = parseNumber(word(key) ?? '');
    if (value !== undefined && value > 0) return value;
    throw new InputError(place, `the header gives no ${name} as a positive number`, 'add it, in metres and seconds');
  };
  const product = word('product_type')?.toLowerCase() ?? 'gravity_field';
  if (product !== 'gravity_field') throw new InputError(place, `its product_type is ${quote(product)}`, GET_ANOTHER);
  const norm = word('norm')?.toLowerCase() ?? 'fully_normalized';
  if (!/^(fully_|un)normali[sz]ed$/.test(norm))
    throw new InputError(place, `norm ${quote(norm)} is not known`, 'give fully_normalized or unnormalized');
  return {
    gmKm3S2: positive('(?:[a-z]+_)?gravity_constant', 'gravity_constant') / 1e9,
    radiusKm: positive('radius', 'radius') / 1e3,
    top: parseNumber(word('max_degree') ?? ''),
    raw: norm.startsWith('un'),
  };
}

/** The field up to `mostDegree`, or as far as it goes. */
export function parseIcgem(text: string, place: string, mostDegree: number): Harmonics {
  const headEnd = /^[ \t]*end_of_head.*$/im.exec(text);
  if (!headEnd) throw new InputError(place, 'there is no end_of_head line, so this is not an ICGEM file', GET_ANOTHER);
  const { gmKm3S2, radiusKm, top, raw } = readHeader(text.slice(0, headEnd.index), place);
  const coefficients = new Array<number>(harmonicIndex(mostDegree + 1, 0)).fill(0);
  let highest = -1;
  let highestOrder = -1;
  const rows = /^[ \t]*(\S+)[ \t]*(\S*)(.*)$/gm;
  rows.lastIndex = headEnd.index + headEnd[0].length;
  for (let row; (row = rows.exec(text));) {
    const [key, n] = [row[1].toLowerCase(), Number(row[2])];
    if (/^[#%]/.test(key) || VARIATIONS.includes(key)) continue;
    const [m, c, s] = row[3].trim().split(/\s+/, 3).map(parseNumber);
    const isTerm = /^gfct?$/.test(key) && Number.isInteger(n) && m !== undefined && Number.isInteger(m) && m >= 0;
    if (!isTerm || m > n || c === undefined || s === undefined || Math.abs(c) > 1 || Math.abs(s) > 1) {
      const line = text.slice(0, row.index).split('\n').length;
      const cure = 'write gfc, degree, order, C and S';
      throw new InputError(`${place}:${line}`, `${quote(row[0].trim())} is not a term of a gravity field`, cure);
    }
    highest = Math.max(highest, n);
    highestOrder = Math.max(highestOrder, m);
    if (n > mostDegree) continue;
    const factor = raw ? normalising(n, m) : 1;
    coefficients[harmonicIndex(n, m)] = factor * c;
    coefficients[harmonicIndex(n, m) + 1] = factor * s;
  }
  if (highest < 0) throw new InputError(place, 'it holds no terms', GET_ANOTHER);
  // Files run by degree or by order, so a cut one lacks the top of one or the other. A zonal field has order 0 alone.
  const wanted = Math.min(mostDegree, top ?? 0);
  if (highest < wanted || (highestOrder > 0 && highestOrder < wanted)) {
    const problem = `its terms stop short of degree and order ${wanted}, which its header promises`;
    throw new InputError(place, problem, 'fetch the whole file, or lower gravityDegree');
  }
  const degree = Math.min(mostDegree, highest);
  return { gmKm3S2, radiusKm, degree, coefficients: coefficients.slice(0, harmonicIndex(degree + 1, 0)) };
}

/** Plain or gzip. */
export function readIcgem(path: string, mostDegree: number): Harmonics {
  return parseIcgem(decodeText(unpackWhole(readBytes(path, MAX_BYTES), path, MAX_BYTES)), path, mostDegree);
}
