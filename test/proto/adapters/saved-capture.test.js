import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { bundledPath } from '#core/bundled.js';
import { bufferSource } from '#core/input/byte-source.js';
import { InputError } from '#core/input/input-error.js';
import { Adapter } from '#proto/adapters/adapter.js';
import { loadBoardConfig } from '#proto/adapters/board-config.js';
import { writerOf } from '#proto/adapters/formats.js';
import { misalignmentOf, openSavedCapture, warningsOf } from '#proto/adapters/saved-capture.js';
import { arrivalsPs, compassFile, eventsIn, packed, ptuFile } from '../../support/captures.js';
import { scratchFile } from '../../support/xnav.js';

const read = async (data, board) => eventsIn(await openSavedCapture(bufferSource('saved', Buffer.from(data)), board));
const refusalOf = (data, board) =>
  read(data, board).then(
    () => 'it was read',
    ({ message }) => message,
  );
const boardFile = (text) => scratchFile('board.yaml', `name: t\n${text}`);

describe('CoMPASS', () => {
  const events = [
    { channel: 1, ps: 5e12, energy: 7, samples: 0 },
    { channel: 0, ps: 1e9, energy: 8, samples: 2000 },
    { board: 1, channel: 3, ps: 9e12, energy: 9 },
  ];
  const expected = { ticks: [10n ** 9n, 5n * 10n ** 12n, 9n * 10n ** 12n], detectors: [0, 1, 67], damaged: 0 };

  it('is read under all 16 headers, with no --board, and sorted across channels', async () => {
    for (let flags = 0; flags < 16; flags++) {
      const channels = flags & 1 ? [8, 7, 9] : [];
      expect(await read(compassFile(flags, events)), `flags ${flags}`).to.deep.include({ ...expected, channels });
    }
  });

  it('is read a byte at a time, and from two files joined', async () => {
    const adapter = new Adapter(loadBoardConfig('caen-compass'), 0);
    for (const byte of compassFile(15, events)) adapter.push(Uint8Array.of(byte), 0);
    expect(adapter.counts).to.deep.equal({ received: 3, damaged: 0 });
    const joined = Buffer.concat([compassFile(13, events.slice(0, 2)), compassFile(1, events.slice(2))]);
    expect(await read(gzipSync(joined))).to.deep.include(expected);
  });

  it('is read as CSV, with waveforms of any length, by its headings or without them', async () => {
    const samples = ';1' + ';2745'.repeat(20_000);
    const rows = events.map(
      ({ board = 0, channel, ps, energy }) => `${board};${channel};${ps};${energy};3;0x4000${samples}`,
    );
    const text = `BOARD;CHANNEL;TIMETAG;ENERGY;ENERGYSHORT;FLAGS;PROBE_CODE;SAMPLES\r\n${rows.join('\r\n')}`;
    const whole = { ...expected, channels: [8, 7, 9] };
    expect(await read(text)).to.deep.include(whole);
    expect(await read(Buffer.from(`\ufeff${text}`, 'utf16le'), 'caen-compass')).to.deep.include(whole);
    expect(await read(rows.join('\n'), 'caen-compass')).to.deep.include(whole);
    const bare = await read('BOARD;CHANNEL;TIMETAG;FLAGS\n0;2;77;0x4000\n');
    expect(bare).to.deep.include({ ticks: [77n], detectors: [2], channels: [], damaged: 0 });
  });

  it('says when a file is cut short, or has no header', async () => {
    const { ticks, notes } = await read(compassFile(13, events).subarray(0, -9));
    expect([ticks.length, warningsOf(notes)]).to.deep.equal([2, ['it ends inside a record']]);
    expect(await refusalOf(compassFile(13, events).subarray(2), 'caen-compass')).to.include('0xCAEx');
  });

  it("is read in version 1 by the manual's board file", async () => {
    const [, text] = /```yaml\n(# CoMPASS 1[^`]*)```/.exec(
      readFileSync(bundledPath('docs', 'board-formats.md'), 'utf8'),
    );
    const record = (ps, samples) =>
      packed(
        ['u32', 2 << 16],
        ['u64', ps],
        ['u32', 55],
        ['u32', 0],
        ['u32', samples],
        ...Array(samples).fill(['u16', 1]),
      );
    const found = await read(Buffer.concat([record(10, 5), record(30, 0)]), scratchFile('v1.yaml', text));
    expect(found).to.deep.include({ ticks: [10n, 30n], detectors: [2, 2], channels: [55, 55], damaged: 0 });
  });
});

describe('PicoQuant T2', () => {
  const word = (channel, time) => channel * 2 ** 25 + time;
  const [SYNC, MARKER, OVERFLOW] = [64, 66, 127];
  const words = [
    word(0, 10),
    word(OVERFLOW, 3),
    word(MARKER, 5),
    word(SYNC, 6),
    word(2, 20),
    word(OVERFLOW, 0),
    word(0, 1),
  ];

  for (const [name, recordType, stepPs, units] of [
    ['HydraHarp 1', 0x00010204, 1, [10, 33_552_020, 67_104_001]],
    ['HydraHarp 2', 0x01010204, 1, [10, 3 * 2 ** 25 + 20, 4 * 2 ** 25 + 1]],
    ['TimeHarp 260 N', 0x00010205, 250, [10, 3 * 2 ** 25 + 20, 4 * 2 ** 25 + 1]],
    ['TimeHarp 260 P', 0x00010206, 25, [10, 3 * 2 ** 25 + 20, 4 * 2 ** 25 + 1]],
    ['MultiHarp', 0x00010207, 80, [10, 3 * 2 ** 25 + 20, 4 * 2 ** 25 + 1]],
    ['a step of no whole picosecond', 0x00010207, 2.5, [10, 3 * 2 ** 25 + 20, 4 * 2 ** 25 + 1]],
  ]) {
    it(name, async () => {
      const found = await read(ptuFile(recordType, stepPs * 1e-12, words));
      const ticks = units.map((each) => BigInt(Math.floor(each * stepPs)));
      expect(found).to.deep.include({ ticks, detectors: [0, 2, 0], damaged: 0 });
      expect(warningsOf(found.notes)).to.deep.equal(['1 events are on inputs that the board file says to ignore']);
    });
  }

  it('PicoHarp 300', async () => {
    const found = await read(ptuFile(0x00010203, 4e-12, [0x10000005, 0xf0000000, 0xf0000102, 0x00000007]));
    expect(found).to.deep.include({ ticks: [20n, 4n * 210_698_247n], detectors: [1, 0], damaged: 0 });
  });

  it('refuses T3 and unknown types, and says when records are missing', async () => {
    expect(await refusalOf(ptuFile(0x01010304, 1e-8, words))).to.include('record in T2 mode');
    expect(await refusalOf(ptuFile(0x00010299, 1e-12, words))).to.include('0x10299');
    const { notes } = await read(ptuFile(0x01010204, 1e-12, words).subarray(0, -8));
    expect(warningsOf(notes)).to.include('it has 2 records fewer than its header says');
  });
});

describe('records of your own', () => {
  it('Swabian: takes tags of either edge, counts missed events, and calls an error damage', async () => {
    const tag = (type, missed, channel, ps) =>
      packed(['u8', type], ['u8', 0xee], ['u16', missed], ['i32', channel], ['u64', ps]);
    const tags = [
      tag(0, 0, 1, 100),
      tag(2, 0, 0, 110),
      tag(4, 300, 1, 120),
      tag(3, 0, 0, 130),
      tag(0, 0, -2, 141),
      tag(1, 0, 0, 0),
    ];
    expect(await read(Buffer.concat(tags), 'swabian')).to.deep.include({
      ticks: [100n, 141n],
      detectors: [1, 514],
      overflowed: 300,
      damaged: 1,
    });
  });

  it("the manual's bit fields, header and overflows are read, and written", async () => {
    const [, text] = /```yaml\n(# A 16-byte header[^`]*)```/.exec(
      readFileSync(bundledPath('docs', 'board-formats.md'), 'utf8'),
    );
    const board = scratchFile('tagger.yaml', text);
    const bytes = Buffer.concat([
      Buffer.from('TAG1'.padEnd(16)),
      packed(['u32', 0x20000009], ['u32', 0xf0000002], ['u32', 0x10000001]),
    ]);
    const expected = { ticks: [9n, 2n ** 29n + 1n], detectors: [2, 1], damaged: 0 };
    expect(await read(bytes, board)).to.deep.include(expected);
    const writer = writerOf(loadBoardConfig(board));
    const written = [writer.banner(), writer.write(expected.ticks.map((tick, i) => ({ tick, detector: 2 - i })))];
    expect(Buffer.concat(written).subarray(16)).to.deep.equal(bytes.subarray(16));
    expect(await refusalOf(bytes.subarray(1), board)).to.include('marker');
  });

  it('names the mistake in such a board file', () => {
    const time = 'time: { offset: 0 }\n';
    for (const [text, message] of [
      ['records: { bytes: 4 }\ntime: { offset: 0, bits: [0, 32] }', /time.bits: .*within its 32 bits/],
      [`${time}records: { bytes: 4, types: [{ when: { offset: 0, is: 1 }, means: overflow }] }`, /give units/],
      [`${time}records: { bytes: 4, tail: { offset: 2 } }`, /records.tail: .*past the end/],
      [`${time}records: { header: ptu, bytes: 4 }`, /lays out the records itself/],
      [`${time}records: { header: { bytes: 4 } }`, /give bytes/],
    ]) {
      expect(() => loadBoardConfig(boardFile(text))).to.throw(InputError, message);
    }
  });
});

describe('misaligned records', () => {
  const problemOf = async (bytes, board) => misalignmentOf((await read(bytes, board)).notes)?.problem;
  const records = Buffer.concat(
    arrivalsPs(100, 20).map((ps, i) =>
      packed(['u64', Math.round(ps / 8000)], ['u32', 500 + ((i * 7919) % 997)], ['u32', 0]),
    ),
  );

  it('are found at every shift, with or without bytes left over', async () => {
    expect(await problemOf(records, 'red-pitaya')).to.equal(undefined);
    for (let shift = 1; shift < 16; shift++) {
      expect(await problemOf(records.subarray(shift), 'red-pitaya')).to.include('misaligned');
      const { ticks, notes } = await read(records.subarray(shift, shift - 16), 'red-pitaya');
      expect(ticks.length === 0 || misalignmentOf(notes) !== undefined, `shift ${shift}`).to.equal(true);
    }
  });

  it('are found where a narrow counter would unwrap any bytes into a steady rate', async () => {
    const board = boardFile(
      'reorderS: 0.001\nrecords: { bytes: 8 }\ntime: { offset: 0, unitS: 1e-12, counterBits: 32 }',
    );
    expect(await problemOf(packed(...arrivalsPs(100, 20).map((ps) => ['u64', ps])), board)).to.include('misaligned');
  });

  it('are not claimed of a board that was reset', async () => {
    expect(await problemOf(Buffer.concat([records, records]), 'red-pitaya')).to.equal(undefined);
  });
});

describe('text among the events', () => {
  const event = (count) => `${count} A4 00 00 00 00 00 00 00 00000002 000000.000 000000 V 00 8 +0000`;

  it("QuarkNet: passes over the board's talk, but not over a damaged event or noise", async () => {
    const talk = [
      'V3',
      'WC 00 3F',
      'BA 1620',
      'TH 22.5',
      ' 1  0  0',
      'Gate width: 100 ns (2 to 50 counts)',
      'DC C0=3F C1=71',
    ];
    const damage = [
      event('0000F0G0'),
      event('00002000').slice(0, 14),
      event('00002000').slice(45),
      '\x01\x02\xff7\x03',
    ];
    const { ticks, damaged } = await read(
      [event('00001000'), ...talk, ...damage, event('00003000')].join('\r\n'),
      'quarknet',
    );
    expect([ticks.length, damaged]).to.deep.equal([2, damage.length]);
  });

  it("CosmicWatch: v2 with a logger's stamps and after hours of quiet, and v3X with no sensors", async () => {
    const v2 =
      '\n\0### CosmicWatch\nDetector 2\n1 54840 675 317.99 10 18.00\n2026-01-01 12:00:00.5 2 9000000 696 307.7 128 19.6 Det2\n';
    expect(await read(v2, 'cosmicwatch-v2')).to.deep.include({ ticks: [54_840n, 9_000_000n], channels: [675, 696] });
    const v3 = await read(
      '\ufeff1\t0.5\t0\t320\t12.5\t0.000071\n2\t1.5\t1\t77\t4.0\t0.000143\tAxLab\n',
      'cosmicwatch-v3x',
    );
    expect(v3).to.deep.include({ ticks: [500_000n, 1_500_000n], channels: [320, 77], damaged: 0 });
  });
});
