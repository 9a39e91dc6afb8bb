import { decodeText } from '#core/input/text.js';
import { Profile } from '#core/pulsar/profile.js';
import { parseProfileFile } from '#ground/timing/profile-file.js';

export const seeds = [
  'version: 1\npulsedRateCps: 0.1\ncomponents:\n  - { phase: 0.2, sigma: 0.03, weight: 1 }\n',
  'bins: [1, 2, 9, 3, 1.5]\n',
  'A title\nphase;counts\n0;1,5\n0,25;2\n0,5;7\n0,75;3\n',
].map((text) => Buffer.from(text));

export function parse(bytes) {
  const information = new Profile(parseProfileFile({ path: 'fuzz.yaml', text: decodeText(bytes) })).fisherPerS(1, 1);
  if (!(information > 0 && information < Infinity)) throw new Error(`the Fisher information is ${information}`);
}
