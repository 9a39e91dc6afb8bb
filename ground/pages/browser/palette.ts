import type { Colour } from '../spec.js';

/** From Okabe and Ito's and Paul Tol's colour-blind-safe sets, the most distinct first. */
const PALETTE = [
  '#0072b2',
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#332288',
  '#56b4e9',
  '#d55e00',
  '#999933',
  '#882255',
  '#44aa99',
  '#6b4f2a',
];

/** The thesis's four keep their colours on every page. Others take the next as they appear. */
const pulsarOrder = ['B1937+21', 'B1821-24', 'J0218+4232', 'J0437-4715'];

const themeColours = new Map<string, string>();

/** A colour named in page.css. */
export function themeColour(name: string): string {
  const colour = themeColours.get(name) ?? getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
  themeColours.set(name, colour);
  return colour;
}

export function cssColour(colour: Colour): string {
  if (typeof colour === 'string') return themeColour(colour);
  if (typeof colour === 'number') return PALETTE[colour % PALETTE.length];
  if ('share' in colour) return `oklch(${0.3 + 0.5 * colour.share} 0.14 ${300 - 200 * colour.share})`;
  if (!pulsarOrder.includes(colour.pulsar)) pulsarOrder.push(colour.pulsar);
  return cssColour(pulsarOrder.indexOf(colour.pulsar));
}
