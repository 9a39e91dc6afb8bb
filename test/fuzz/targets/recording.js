import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bufferSource } from '#core/input/byte-source.js';
import { Recorder } from '#proto/recording/recorder.js';
import { Recording } from '#proto/recording/recording.js';
import { surveyRecording } from '#hil/replay/recording/recording-survey.js';
import { listTables, numberedBatch } from '../../support/links.js';
import { EPOCH } from '../../support/orbits.js';
import { scratchFolder } from '../../support/xnav.js';

const CHUNK = 0x06;
/** A chunk's checksum follows its opcode, its length, two times and a size. */
const CHECKSUM_OFFSET = 33;

const path = join(scratchFolder(), 'seed.mcap');
const recorder = new Recorder(path, { config: { version: 1, epoch: EPOCH } });
for (const message of [numberedBatch(0), listTables('a'), numberedBatch(1)]) recorder.input(message, EPOCH);
recorder.close();

/** A checksum of 0 means none, which lets a mutation reach the records inside. */
function withoutChecksums(bytes) {
  for (let start = 8; start < bytes.length - 8; start += 9 + Number(bytes.readBigUInt64LE(start + 1))) {
    if (bytes[start] === CHUNK) bytes.writeUInt32LE(0, start + CHECKSUM_OFFSET);
  }
  return bytes;
}

export const seeds = [readFileSync(path), withoutChecksums(readFileSync(path))];

export const parse = (bytes) => surveyRecording(new Recording(bufferSource('fuzz.mcap', bytes)));
