/** Events in columns. Unlike a file's chunk, a block is in order of time unless it is said not to be. */
export interface EventBlock {
  readonly timesS: Float64Array;
  readonly channels?: Uint32Array;
  readonly detectors?: Uint32Array;
}

export function sliceBlock({ timesS, channels, detectors }: EventBlock, from: number, to?: number): EventBlock {
  return {
    timesS: timesS.subarray(from, to),
    channels: channels?.subarray(from, to),
    detectors: detectors?.subarray(from, to),
  };
}

/** The events at these indices, in this order. */
export function pickEvents({ timesS, channels, detectors }: EventBlock, indices: Uint32Array): EventBlock {
  const picked = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) picked[i] = timesS[indices[i]];
  return {
    timesS: picked,
    channels: channels && indices.map((index) => channels[index]),
    detectors: detectors && indices.map((index) => detectors[index]),
  };
}

/** Events at one time keep their order. */
export function sortBlock(block: EventBlock): EventBlock {
  const { timesS } = block;
  let sorted = 1;
  while (sorted < timesS.length && timesS[sorted - 1] <= timesS[sorted]) sorted++;
  if (sorted >= timesS.length) return block;
  // An array's sort finds runs that are already in order, which makes it a merge; a typed array's does not.
  const order = Array.from(timesS.keys()).sort((a, b) => timesS[a] - timesS[b]);
  return pickEvents(block, Uint32Array.from(order));
}

/** One block in order of time. It has a column only if every part has it. */
export function mergeBlocks(blocks: readonly EventBlock[]): EventBlock {
  const parts = blocks.filter(({ timesS }) => timesS.length > 0);
  if (parts.length === 1) return parts[0];
  const count = parts.reduce((sum, { timesS }) => sum + timesS.length, 0);
  const timesS = new Float64Array(count);
  const channels = parts.every((part) => part.channels) ? new Uint32Array(count) : undefined;
  const detectors = parts.every((part) => part.detectors) ? new Uint32Array(count) : undefined;
  let filled = 0;
  for (const part of parts) {
    timesS.set(part.timesS, filled);
    channels?.set(part.channels ?? [], filled);
    detectors?.set(part.detectors ?? [], filled);
    filled += part.timesS.length;
  }
  return sortBlock({ timesS, channels, detectors });
}
