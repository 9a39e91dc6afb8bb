import { normaliseText } from '../input/text.js';
import { trim } from '../maps.js';

/** Each well-known X-ray pulsar's usual name, then its others. */
const KNOWN_NAMES = [
  ['B0531+21', 'J0534+2200', 'Crab', 'Crab pulsar', 'Crab PSR', 'PSR Crab', 'Crab Nebula'],
  ['B0540-69', 'J0540-6919'],
  ['B0833-45', 'J0835-4510', 'Vela', 'Vela pulsar', 'Vela PSR'],
  ['B1509-58', 'J1513-5908'],
  ['B1821-24', 'B1821-24A', 'J1824-2452', 'J1824-2452A', 'M28A'],
  ['B1937+21', 'J1939+2134'],
  ['B1957+20', 'J1959+2048'],
  ['J0030+0451'],
  ['J0218+4232'],
  ['J0437-4715'],
  ['J0751+1807'],
  ['J1012+5307'],
  ['J1024-0719'],
  ['J2124-3358'],
  ['J2214+3000'],
];

/** Archives that allow no sign in a name write a letter. */
const SIGNS: Record<string, string> = { p: '+', m: '-' };

function withoutPrefix(text: string): string {
  return normaliseText(text)
    .trim()
    .replace(
      /^((?:PSR)?[\s_-]*[BJ]?[\s_]?\d{4})([pm])(?=\d\d)/i,
      (_, ahead: string, sign: string) => ahead + SIGNS[sign.toLowerCase()],
    )
    .replace(/^PSR[\s_-]*(?=[BJ]?[\s_]?\d{4}[+-])/i, '');
}

/** Polycos drop the B or J, and mission archives write underscores for spaces. */
function keyOf(text: string): string {
  return withoutPrefix(text)
    .toUpperCase()
    .replace(/[\s_]/g, '')
    .replace(/^[BJ](?=\d{4}[+-])/, '');
}

/** Some archives write a space or an underscore for the sign as well. Among these few names that is not ambiguous. */
function signless(key: string): string {
  return key.replace(/^(?:PSR)?[BJ]?(\d{4})[+-]?/, '$1');
}

const USUAL_NAMES = new Map(
  KNOWN_NAMES.flatMap((names) =>
    names.flatMap((name) => [keyOf(name), signless(keyOf(name))].map((key) => [key, names[0]])),
  ),
);

/** `PSR J1939+2134`, `PSR_B1937p21` and `1937+21` all give `B1937+21`. An unknown name loses only its `PSR`. */
export function canonicalPulsarName(text: string): string {
  const key = keyOf(text);
  return USUAL_NAMES.get(/[+-]/.test(key) ? key : signless(key)) ?? withoutPrefix(text);
}

/** A ground station compares the same few names at every status. */
const identities = new Map<string, string>();

function identityOf(text: string): string {
  let identity = identities.get(text);
  if (identity === undefined) trim(identities.set(text, (identity = keyOf(canonicalPulsarName(text)))), 256);
  return identity;
}

export function samePulsar(a: string, b: string): boolean {
  return identityOf(a) === identityOf(b);
}
