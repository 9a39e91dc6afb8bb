import { normaliseText } from '../input/text.js';

/** Each well-known X-ray pulsar's usual name, then its others. */
const KNOWN_NAMES = [
  ['B0531+21', 'J0534+2200', 'Crab', 'Crab pulsar'],
  ['B0540-69', 'J0540-6919'],
  ['B0833-45', 'J0835-4510', 'Vela', 'Vela pulsar'],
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

function withoutPrefix(text: string): string {
  return normaliseText(text)
    .trim()
    .replace(/^PSR[\s_-]*(?=[BJ]?\s?\d{4}[+-])/i, '');
}

/** Polycos drop the B or J, and mission archives write underscores for spaces. */
function keyOf(text: string): string {
  return withoutPrefix(text)
    .toUpperCase()
    .replace(/[\s_]/g, '')
    .replace(/^[BJ](?=\d{4}[+-])/, '');
}

const USUAL_NAMES = new Map(KNOWN_NAMES.flatMap((names) => names.map((name) => [keyOf(name), names[0]])));

/** `PSR J1939+2134`, `PSR_B1937+21` and `1937+21` all give `B1937+21`. An unknown name loses only its `PSR`. */
export function canonicalPulsarName(text: string): string {
  return USUAL_NAMES.get(keyOf(text)) ?? withoutPrefix(text);
}

export function samePulsar(a: string, b: string): boolean {
  return keyOf(canonicalPulsarName(a)) === keyOf(canonicalPulsarName(b));
}
