import { exportNames, exportText } from '#ground/archive/export.js';
import { headerOf } from '#ground/archive/file-header.js';
import { parseArchive } from '#ground/archive/telemetry-archive.js';
import { encodeEnvelope } from '#proto/codec.js';
import { frame } from '#proto/framing.js';
import { estimateAt } from '../../support/uplink-rig.js';

const frames = [0, 1, 20].map((minute) =>
  frame(encodeEnvelope({ version: 1, source: '', session: 0, sequence: 0, body: estimateAt(minute) })),
);

export const seeds = [Buffer.concat([Buffer.from(headerOf('xnav-telemetry')), ...frames])];

export function parse(bytes) {
  const messages = [...parseArchive([Buffer.from(bytes)], 'archive', { damaged: 0, repeated: 0 })];
  for (const name of exportNames) Array.from(exportText(name, messages));
}
