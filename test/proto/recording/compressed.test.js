import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { McapStreamReader, McapWriter, TempBuffer } from '@mcap/core';
import { expect } from 'chai';
import { bufferSource } from '#core/input/byte-source.js';
import { Recorder } from '#proto/recording/recorder.js';
import { Recording } from '#proto/recording/recording.js';
import { numberedBatch } from '../../support/links.js';
import { needProgram } from '../../support/needs.js';
import { EPOCH } from '../../support/orbits.js';
import { refusalOf } from '../../support/refusal.js';
import { scratchFolder } from '../../support/xnav.js';

function plainRecording() {
  const path = join(scratchFolder(), 'run.mcap');
  const recorder = new Recorder(path, { config: { name: 'test' } });
  for (let i = 0; i < 20; i++) recorder.input(numberedBatch(i, 300), EPOCH.plus(i));
  recorder.close();
  return readFileSync(path);
}

/** Written again by MCAP's own writer, as `mcap compress` would. */
async function compressed(bytes, compression, pack) {
  const [reader, writable] = [new McapStreamReader(), new TempBuffer()];
  const writer = new McapWriter({
    writable,
    chunkSize: 16_384,
    compressChunk: (data) => ({ compression, compressedData: pack(data) }),
  });
  await writer.start({ profile: '', library: 'test' });
  const ids = new Map();
  reader.append(bytes);
  for (let record = reader.nextRecord(); record && record.type !== 'DataEnd'; record = reader.nextRecord()) {
    if (record.type === 'Channel') ids.set(record.id, await writer.registerChannel({ ...record, schemaId: 0 }));
    if (record.type === 'Message') await writer.addMessage({ ...record, channelId: ids.get(record.channelId) });
  }
  await writer.end();
  return Buffer.from(writable.get());
}

async function entriesOf(bytes) {
  const entries = [];
  for await (const chunk of new Recording(bufferSource('run.mcap', bytes)).chunks()) entries.push(...chunk);
  return entries;
}

describe('recordings that another tool has compressed', () => {
  for (const name of ['zstd', 'lz4']) {
    it(`read the same from ${name}`, async function () {
      const program = needProgram(this, name);
      const plain = plainRecording();
      const packed = await compressed(plain, name, (input) => execFileSync(program, ['-c'], { input }));
      expect(packed.length).to.be.below(plain.length);
      expect(await entriesOf(packed)).to.deep.equal(await entriesOf(plain));
    });
  }

  it('are refused if the packing is damaged, is unknown, or would exhaust the reader', async () => {
    const refusal = async (name, change = (bytes) => bytes) =>
      refusalOf(entriesOf(change(await compressed(plainRecording(), name, (data) => data))));
    expect(await refusal('zstd')).to.include('cannot be read at byte');
    expect(await refusal('brotli')).to.include('brotli');
    const swollen = (bytes) => bytes.fill(0x7f, bytes.indexOf('zstd') - 16, bytes.indexOf('zstd') - 8);
    expect(await refusal('zstd', swollen)).to.include('unpacks to over 64 MiB');
  });
});
