import { existsSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { McapIndexedReader, TempBuffer } from '@mcap/core';
import { expect } from 'chai';
import protobuf from 'protobufjs';
import descriptor from 'protobufjs/ext/descriptor.js';
import { bufferSource } from '#core/input/byte-source.js';
import { InputError } from '#core/input/input-error.js';
import { McapFile } from '#proto/recording/mcap-file.js';
import { Recorder } from '#proto/recording/recorder.js';
import { Recording } from '#proto/recording/recording.js';
import { closingAfterEach, numberedBatch, startProgram, until } from '../../support/links.js';
import { EPOCH } from '../../support/orbits.js';
import { scratchFile, scratchFolder } from '../../support/xnav.js';
import { refusalOf } from '../../support/refusal.js';

const newPath = () => join(scratchFolder(), 'run.mcap');
const PROCEED = { type: 'proceed', endTick: 2n ** 63n, time: { seconds: 5, fraction: 0.25 } };

function record(path, batches, options = {}, eventsEach = 3) {
  const recorder = new Recorder(path, { config: { name: 'test' }, ...options });
  for (let i = 0; i < batches; i++) {
    recorder.input(numberedBatch(i, eventsEach), EPOCH.plus(i));
    recorder.outputs([{ to: 'board', message: PROCEED }], EPOCH.plus(i + 1));
  }
  recorder.close();
  return readFileSync(path);
}

async function readBack(bytes) {
  const recording = new Recording(bufferSource('run.mcap', bytes));
  const entries = [];
  for await (const chunk of recording.chunks()) entries.push(...chunk);
  return { entries, wasCutShort: recording.wasCutShort };
}

const refusal = (bytes) => refusalOf(readBack(bytes));

describe('recordings', () => {
  const keep = closingAfterEach();

  it('give back the start and every message, in order', async () => {
    const { entries, wasCutShort } = await readBack(record(newPath(), 2, { checkpoint: { mode: 'idle' } }));
    expect(wasCutShort).to.equal(false);
    expect(entries.map(({ kind }) => kind)).to.deep.equal(['start', 'input', 'board', 'input', 'board']);
    expect(entries[0]).to.deep.include({ config: { name: 'test' }, checkpoint: { mode: 'idle' } });
    expect(entries[3].message).to.deep.equal(numberedBatch(1));
    expect(entries[4].message).to.deep.equal(PROCEED);
    expect(entries[4].time.secondsSince(EPOCH)).to.be.closeTo(2, 1e-9);
  });

  it("open in MCAP's own indexed reader, and decode with nothing but their embedded schema", async () => {
    const reader = await McapIndexedReader.Initialize({ readable: new TempBuffer(record(newPath(), 200, {}, 3000)) });
    expect(reader.chunkIndexes.length).to.be.above(2);
    expect(reader.statistics.messageCount).to.equal(401n);
    const channel = [...reader.channelsById.values()].find(({ topic }) => topic === '/input/photonBatch');
    const schema = reader.schemasById.get(channel.schemaId);
    const root = protobuf.Root.fromDescriptor(descriptor.FileDescriptorSet.decode(schema.data));
    const counts = [];
    for await (const { data } of reader.readMessages({ topics: [channel.topic] })) {
      const envelope = root.lookupType(schema.name).decode(data);
      counts.push(Number(envelope[envelope.body].eventsBefore));
    }
    expect(counts).to.deep.equal(Array.from({ length: 200 }, (_, i) => i * 3000));
  });

  for (const [state, rest] of [
    ['too busy for timers', 'for (;;) { add(); for (const end = Date.now() + 5; Date.now() < end; ); }'],
    ['fallen quiet', 'for (let i = 0; i < 50; i++) add(); setInterval(() => writeSync(1, `49 ${Date.now()}\\n`), 20);'],
  ]) {
    it(`lack at most the last second after SIGKILL of a process ${state}`, async () => {
      const path = newPath();
      const script = `
        import { writeSync } from 'node:fs';
        import { Recorder } from '${import.meta.resolve('#proto/recording/recorder.js')}';
        import { EPOCH } from '${import.meta.resolve('../../support/orbits.js')}';
        const recorder = new Recorder(${JSON.stringify(path)}, { config: {} });
        let count = 0;
        function add() {
          recorder.input({ type: 'helloRequest' }, EPOCH);
          writeSync(1, count++ + ' ' + Date.now() + '\\n');
        }
        ${rest}`;
      const child = keep(startProgram(process.execPath, [scratchFile('record.mjs', script)]));
      const stamps = () =>
        child.output.stdout
          .split('\n')
          .slice(0, -1)
          .map((line) => line.split(' ').map(Number));
      await until(() => stamps().at(-1)?.[1] - stamps()[0]?.[1] > 1300);
      await child.close('SIGKILL');
      const [lastOwed] = stamps().findLast(([, ms]) => ms < stamps().at(-1)[1] - 1000);
      const { entries, wasCutShort } = await readBack(readFileSync(path));
      expect(wasCutShort).to.equal(true);
      expect(entries.filter(({ kind }) => kind === 'input').length).to.be.above(lastOwed);
    });
  }

  it('hold an estimate before it can be sent', async () => {
    const path = newPath();
    const recorder = keep(new Recorder(path, { config: {} }));
    const estimate = { type: 'estimate', time: PROCEED.time, state: [1, 2, 3, 4, 5, 6], covariance: [] };
    recorder.input(numberedBatch(0), EPOCH);
    recorder.outputs([{ to: 'ground', message: estimate }], EPOCH);
    expect((await readBack(readFileSync(path))).entries.at(-1).message).to.deep.include(estimate);
  });

  it('are continued past a torn chunk, or past a summary, by a restarted process', async () => {
    for (const cutBytes of [0, 300_000]) {
      const path = newPath();
      truncateSync(path, record(path, 100, {}, 3000).length - cutBytes);
      const before = (await readBack(readFileSync(path))).entries.length;
      expect(before).to.be.within(...(cutBytes ? [50, 200] : [201, 201]));
      const { entries, wasCutShort } = await readBack(record(path, 1, { append: true, checkpoint: { n: 2 } }));
      expect(wasCutShort).to.equal(false);
      expect(entries.slice(before).map(({ kind }) => kind)).to.deep.equal(['start', 'input', 'board']);
    }
  });

  it('never continue a file that is something else', () => {
    const path = scratchFile('notes.txt', 'a week of notes');
    expect(() => new Recorder(path, { config: {}, append: true })).to.throw(InputError, 'not a recording');
    expect(readFileSync(path, 'utf8')).to.equal('a week of notes');
  });

  it('report a full disk once, and let the flight go on', function () {
    if (!existsSync('/dev/full')) this.skip();
    const failures = [];
    const recorder = new Recorder('/dev/full', { config: {}, onFailure: (error) => failures.push(error) });
    for (let i = 0; i < 3; i++) recorder.input(numberedBatch(i), EPOCH);
    expect(() => recorder.close()).to.throw(InputError, 'disk is full');
    expect(failures).to.have.length(1);
  });

  it('are refused when damaged, or of a newer format', async () => {
    const damaged = record(newPath(), 5);
    damaged[2000] ^= 1;
    expect(await refusal(damaged)).to.include('CRC');

    const path = newPath();
    const file = new McapFile(path, false);
    file.addChannel({ id: 0, schemaId: 0, topic: '/start', messageEncoding: 'json', metadata: new Map() });
    file.addMessage({
      channelId: 0,
      sequence: 0,
      logTime: 0n,
      publishTime: 0n,
      data: Buffer.from('{"format":2,"config":{}}'),
    });
    file.finish();
    file.close();
    expect(await refusal(readFileSync(path)))
      .to.include('format 2')
      .and.include('upgrade');
  });
});
