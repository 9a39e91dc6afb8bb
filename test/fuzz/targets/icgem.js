import { readFileSync } from 'node:fs';
import { bundledPath } from '#core/bundled.js';
import { GravityField } from '#core/forces/gravity-field.js';
import { parseIcgem } from '#core/forces/icgem.js';
import { decodeText } from '#core/input/text.js';

export const seeds = [readFileSync(bundledPath('configs', 'data', 'moon-de405-4.gfc'))];

export function parse(bytes) {
  const harmonics = parseIcgem(decodeText(bytes), 'fuzz.gfc', 8);
  if (![...harmonics.coefficients, GravityField.of('moon', harmonics).j2].every(Number.isFinite))
    throw new Error('a coefficient is not finite');
}
