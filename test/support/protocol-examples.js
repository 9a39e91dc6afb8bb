import { readFileSync } from 'node:fs';
import { bundledPath } from '#core/bundled.js';

/** The examples of the interface document: each envelope in protobuf's JSON form, and its frame. */
export const protocolExamples = [
  ...readFileSync(bundledPath('docs', 'protocol.md'), 'utf8').matchAll(/```json\n([^`]+)```\n\n```text\n([^`]+)```/g),
].map(([, json, hex]) => ({ json: JSON.parse(json), frame: Buffer.from(hex.replace(/\s/g, ''), 'hex') }));
