import { InputError, quote } from '../input/input-error.js';
import { type DoubleDouble, ddParse } from '../math/double-double.js';

export const BLOCK_BYTES = 2880;
export const CARD_BYTES = 80;

/** A quoted string, in which '' is one quote, or anything up to the comment (FITS standard 4.0, section 4.2). */
function valueOf(field: string): string {
  const quoted = /^\s*'((?:[^']|'')*)'/.exec(field);
  return (quoted ? quoted[1].replaceAll("''", "'") : field.split('/', 1)[0]).trim();
}

/** The keywords of one header-and-data unit. Values stay text until asked for, so that long numbers lose no digit. */
export class Header {
  private readonly values = new Map<string, string>();

  constructor(
    private readonly fileName: string,
    private readonly index: number,
  ) {}

  /** Takes in one block of cards; true if it held the END card. */
  addBlock(block: Buffer): boolean {
    for (let start = 0; start < block.length; start += CARD_BYTES) {
      const key = block.toString('latin1', start, start + 8).trim();
      if (key === 'END') return true;
      if (block.toString('latin1', start + 8, start + 9) !== '=') continue;
      const value = valueOf(block.toString('latin1', start + 9, start + CARD_BYTES));
      if (value !== '') this.values.set(key.toUpperCase(), value);
    }
    return false;
  }

  /** As HEASoft writes it: `events.fits[GTI]`. */
  get place(): string {
    return `${this.fileName}[${this.text('EXTNAME')?.replace(/[^ -~]/g, '?') ?? this.index}]`;
  }

  text(key: string): string | undefined {
    return this.values.get(key);
  }

  /** In capitals, and empty if absent: for keywords that choose among names. */
  word(key: string): string {
    return this.text(key)?.toUpperCase() ?? '';
  }

  /** Some missions quote their numbers; those are read too. */
  precise(key: string): DoubleDouble | undefined {
    const text = this.text(key);
    if (text === undefined) return undefined;
    return ddParse(text) ?? this.refuse(`${key} is ${quote(text)}, which is not a number`);
  }

  number(key: string): number | undefined {
    return this.precise(key)?.hi;
  }

  /** A size or count that the layout of the file depends on. */
  count(key: string, fallback?: number): number {
    const value = this.number(key) ?? fallback ?? this.refuse(`the keyword ${key} is missing`);
    return Number.isSafeInteger(value) && value >= 0 ? value : this.refuse(`${key} is ${value}, which is not a count`);
  }

  refuse(problem: string, cure: string = 'check the file with fitsverify'): never {
    throw new InputError(this.place, problem, cure);
  }
}
