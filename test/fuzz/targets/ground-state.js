import { decodeState, encodeState } from '#ground/archive/state-file.js';

export const seeds = [
  Buffer.from(encodeState({ commands: [], uploads: [], models: { choices: [], sources: {} }, alarms: [] })),
];

export const parse = (bytes) => decodeState(Buffer.from(bytes), 'state.jsonl');
