import { formatCheckpoint, parseCheckpoint } from '#fsw/shell/checkpoint-store.js';

export const seeds = [Buffer.from(formatCheckpoint({ config: { version: 1 }, checkpoint: { state: [1, 2.5, -3] } }))];

export function parse(bytes) {
  parseCheckpoint(Buffer.from(bytes), 'checkpoint');
}
