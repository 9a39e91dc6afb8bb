import { InputError } from '../../core/input/input-error.js';
import { crc32 } from '../../proto/crc32.js';
import type { StationSnapshot } from '../station/station-store.js';
import { headerOf, readHeader } from './file-header.js';

export function encodeState(snapshot: StationSnapshot): string {
  const body = `${JSON.stringify(snapshot)}\n`;
  return headerOf('xnav-ground-state', { crc32: crc32(Buffer.from(body)) }) + body;
}

export function decodeState(bytes: Buffer, path: string): StationSnapshot {
  const { fields, length } = readHeader(bytes, 'xnav-ground-state', path);
  const body = bytes.subarray(length);
  if (body.length === 0 || fields.crc32 !== crc32(body)) {
    throw new InputError(path, 'the file is damaged', 'move it away to start afresh from the configured timing models');
  }
  return JSON.parse(body.toString()) as StationSnapshot;
}
