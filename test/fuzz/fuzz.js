// A file in targets/ exports `seeds`, which are good inputs, and `parse(bytes)`, which may throw only an InputError.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '#core/input/input-error.js';
import { Random } from '#core/math/random.js';
import { mutate } from './mutate.js';

export const TARGETS = readdirSync(join(import.meta.dirname, 'targets')).map((file) => file.replace(/\.js$/, ''));

export const loadTarget = (name) => import(`./targets/${name}.js`);

/** True if the input was read, and false if it was cleanly refused. Any other error is thrown. */
export async function isAccepted(parse, bytes) {
  try {
    await parse(bytes);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Tries `count` mutated inputs, the same ones every time. */
export async function fuzz(name, count) {
  const { seeds, parse } = await loadTarget(name);
  const random = new Random(1, name);
  const crashes = [];
  let slowestMs = 0;
  for (let trial = 0; trial < count; trial++) {
    const bytes = mutate(seeds, random);
    const startMs = performance.now();
    await isAccepted(parse, bytes).catch((error) => crashes.push({ trial, bytes, error }));
    slowestMs = Math.max(slowestMs, performance.now() - startMs);
  }
  return { crashes, slowestMs };
}
