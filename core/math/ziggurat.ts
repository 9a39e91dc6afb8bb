// Exponential draws in bulk, by the ziggurat method (Marsaglia and Tsang 2000). The area under e⁻ˣ is covered by equal
// layers. One word picks a layer and a place along it, and 98 times in 100 that place lies under the curve for certain.
import type { Random } from './random.js';

const EXPONENTIALS_AT_ONCE = 1024;
const LAYERS = 256;
/** The rest of the word. A draw is therefore a multiple of at most 5e-7. */
const PLACES = 2 ** 24;
/** Where the tail begins, for this many layers, and the area of each. */
const TAIL = 7.69711747013105;
const AREA = (TAIL + 1) * Math.exp(-TAIL);

/** The length of each layer, from the lowest, which takes in the tail's area too. The last entry is the apex. */
const LENGTH = new Float64Array(LAYERS + 1);
LENGTH.set([TAIL + 1, TAIL]);
for (let i = 2; i < LAYERS; i++) LENGTH[i] = -Math.log(Math.exp(-LENGTH[i - 1]) + AREA / LENGTH[i - 1]);
const HEIGHT = LENGTH.map((x) => Math.exp(-x));

/** For each layer, the width of one place, and how many of them lie under the layer above. */
const STEP = LENGTH.map((x) => x / PLACES);
const SURE = Int32Array.from({ length: LAYERS }, (_, layer) => Math.floor(LENGTH[layer + 1] / STEP[layer]));

/** The draw for a word whose place is not sure. One that proves to be above the curve is made afresh. */
function atEdge(word: number, random: Random): number {
  const layer = word & (LAYERS - 1);
  const x = ((word >>> 8) + 0.5) * STEP[layer];
  if (layer === 0) return TAIL + random.exponential();
  const height = HEIGHT[layer] + random.uniform() * (HEIGHT[layer + 1] - HEIGHT[layer]);
  return height < Math.exp(-x) ? x : random.exponential();
}

const words = new Uint32Array(EXPONENTIALS_AT_ONCE);
const draws = new Float64Array(EXPONENTIALS_AT_ONCE);
const edges = new Int32Array(EXPONENTIALS_AT_ONCE);

/** Takes every word as if its place were sure, and gives how many were not. They are listed in `edges`. */
function drawSure(): number {
  let edgeCount = 0;
  for (let i = 0; i < EXPONENTIALS_AT_ONCE; i++) {
    const layer = words[i] & (LAYERS - 1);
    const place = (words[i] >>> 8) | 0;
    draws[i] = (place + 0.5) * STEP[layer];
    if (place >= SURE[layer]) edges[edgeCount++] = i;
  }
  return edgeCount;
}

function drawEdges(count: number, random: Random): void {
  for (let k = 0; k < count; k++) draws[edges[k]] = atEdge(words[edges[k]], random);
}

/** Draws of mean 1. The next call writes over them. */
export function manyExponentials(random: Random): Float64Array {
  random.fill(words, 0, EXPONENTIALS_AT_ONCE);
  // The edges wait until afterwards, since a call in the first loop would keep its values out of registers.
  drawEdges(drawSure(), random);
  return draws;
}
