import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { parseSettings } from '#core/input/yaml.js';
import { parseUtc } from '#core/time/parse-time.js';
import { Adapter } from '#proto/adapters/adapter.js';
import { boardConfigSchema, bundledBoardNames, loadBoardConfig, tickSOf } from '#proto/adapters/board-config.js';
import { Impersonator } from '#proto/adapters/impersonator.js';
import { Intake } from '#fsw/intake/intake.js';
import { intakeSettingsSchema } from '#fsw/intake/settings.js';
import { Detector } from '#hil/board/detector.js';
import { detectorSettingsSchema } from '#hil/scenario/detector-settings.js';

const epoch = parseUtc('2017-02-25T12:00:00Z', 'test');
const configFrom = (text) => parseSettings(text, 'board.yaml', boardConfigSchema);

/** An adapter in front of the flight software's intake. The board's counter read 0 at the epoch, unless GPS says. */
function rig(config, { snapshot, settings = config.gps ? {} : { counterZeroS: 0 } } = {}) {
  const seen = { timesS: [], detectors: [], channels: [], codes: [], endS: 0 };
  const intake = new Intake(epoch, intakeSettingsSchema.parse(settings), (code) => seen.codes.push(code), snapshot);
  const adapter = new Adapter(config, 0);
  let nowS = 0;
  function deliver(messages) {
    for (const message of messages) {
      if (message.type === 'boardHello') intake.hello(message);
      else if (message.type === 'pulsePerSecond') intake.pulse(message);
      else {
        seen.detectors.push(...message.detectors);
        seen.channels.push(...message.channels);
        for (const { timesS, endS } of intake.batch(message, { minKev: 0.2, maxKev: 12 })) {
          seen.timesS.push(...timesS);
          seen.endS = endS;
        }
      }
    }
  }
  return {
    seen,
    intake,
    adapter,
    /** A byte at a time, since a port may cut anywhere. */
    feed: (data) => Buffer.from(data).forEach((byte) => adapter.push(Uint8Array.of(byte), nowS)),
    wait(durationS) {
      for (let i = 0; i < durationS * 4; i++) deliver(adapter.poll((nowS += 0.25)));
    },
    finish() {
      deliver(adapter.finish(nowS));
      for (const { timesS } of intake.flush({ minKev: 0.2, maxKev: 12 })) seen.timesS.push(...timesS);
      return { ...seen, ...adapter.counts, counters: intake.counters };
    },
  };
}

function read(board, data) {
  const { feed, finish } = rig(typeof board === 'string' ? loadBoardConfig(board) : board);
  feed(data);
  return finish();
}

function expectTimes(actualS, expectedS, toleranceS = 1e-12) {
  expect(actualS).to.have.length(expectedS.length);
  actualS.forEach((tS, i) => expect(tS).to.be.closeTo(expectedS[i], toleranceS));
}

describe('bundled adapters, on their documented layouts', () => {
  it('TAPR TICC: sorts a pair that is printed A first, with 11 or 12 decimals', () => {
    const lines = '# TAPR TICC Timestamping Counter\r\n# timestamp (seconds)\r\n12.34567890123 chA\r\n';
    const result = read('tapr-ticc', `${lines}12.34500000001 chB\r\n13.000000000010 chA\r\n`);
    expectTimes(result.timesS, [12.34500000001, 12.34567890123, 13.00000000001]);
    expect(result).to.deep.include({ detectors: [1, 0, 0], damaged: 0 });
  });

  it('TAPR TICC set to wrap at 100 s, with a pair across the wrap', () => {
    const ticc = loadBoardConfig('tapr-ticc');
    const lines = '99.50000000000 chA\r\n00.10000000001 chA\r\n99.90000000000 chB\r\n01.00000000000 chB\r\n';
    expectTimes(
      read({ ...ticc, time: { ...ticc.time, wrapsAt: 100 } }, lines).timesS,
      [99.5, 99.9, 100.10000000001, 101],
    );
  });

  for (const [board, clockHz, laterCount, laterPulse] of [
    // The later pulse is 300 s after the first, by which time the counter has wrapped two or three more times.
    ['quarknet', 1 / 24e-9, 'E90EDE00', 'E90EDC00'],
    ['quarknet-25mhz', 25e6, 'BF08EC00', 'BF08EA00'],
  ]) {
    it(`${board}: follows the published formula through wraps`, () => {
      const lines = [
        '* a comment',
        '00000000 80 00 2E 00 00 00 00 00 00000000 000000.000 000000 V 00 8 +0000',
        'FFFFFFF0 80 01 00 01 38 01 3C 01 FFFFFF00 120009.242 250217 A 04 2 +0789',
        'FFFFFFF1 24 3D 25 01 00 01 00 01 FFFFFF00 120009.242 250217 A 04 2 +0789',
        '00000100 A1 01 00 01 00 01 00 01 FFFFFF00 120009.242 250217 A 04 2 +0789',
        `${laterCount} 80 01 20 01 00 01 00 01 ${laterPulse} 120510.242 250217 A 04 2 -0389`,
      ];
      const result = read(board, `${lines.join('\r\n')}\r\n`);
      const expectedS = [10 + (0xf0 + 24 / 32) / clockHz, 10 + (0x200 + 1 / 32) / clockHz, 310 + 0x200 / clockHz];
      expectTimes(result.timesS, expectedS);
      expect(result).to.deep.include({ detectors: [2, 0, 1], damaged: 0 });
    });
  }

  it('CosmicWatch v3X: reads both line lengths, and counts a missing event number as lost', () => {
    const lines = [
      '# CosmicWatch: The Desktop Muon Detector v3X',
      '1\t0.523417\t0\t320\t12.5\t0.000071\t24.1\t100812.0\tAxLab',
      '2\t1.900001\t1\t4095\t250.0\t0.000143\t24.1\t100811.5\t0.01:-0.02:1.00\t0.1:0.0:-0.3\tAx Lab',
      '5\t7.000250\t0\t77\t4.0\t0.000355\t24.2\t100811.9\tAxLab',
    ];
    const result = read('cosmicwatch-v3x', `${lines.join('\r\n')}\r\n`);
    expectTimes(result.timesS, [0.523417, 1.900001, 7.00025]);
    expect(result.channels).to.deep.equal([320, 4095, 77]);
    expect(result.counters.lost).to.equal(2);
  });

  it('Red Pitaya: gives an event for each input that has a height, past 32 bits of count', () => {
    const records = 'ffffffff00000000 e8030000 00000000 0100000001000000 2c010000 90010000';
    const result = read('red-pitaya', Buffer.from(records.replaceAll(' ', ''), 'hex'));
    expectTimes(result.timesS, [34.35973836, 34.359738376, 34.359738376]);
    expect(result).to.deep.include({ detectors: [0, 0, 1], channels: [1000, 300, 400] });
  });

  for (const [form, text] of Object.entries({
    bare: '1.000000001,1.5,3\n1.25,50,0\n2.5,2,1\n',
    'with a title and header':
      '\ufeffRun 7\r\nDetector,Energy (eV),time_ms\r\n3,1500,1000.000001\r\n0,5e4,1250\r\n1,2000,2.5e3\r\n',
    'with semicolons': 'time;energy;detector\n1,000000001;1,5;3\n\n1,25;50;0\n2,5;2;1\n;;\n',
  })) {
    it(`CSV, ${form}: cuts on energy`, () => {
      const result = read('csv', text);
      expectTimes(result.timesS, [1.000000001, 2.5]);
      expect(result).to.deep.include({ detectors: [3, 0, 1], channels: [150, 5000, 200], damaged: 0 });
    });
  }

  for (const name of bundledBoardNames()) {
    it(`${name}: the emulator speaks it, through 400 s`, () => {
      const config = loadBoardConfig(name);
      const detector = new Detector(detectorSettingsSchema.parse({ pps: 'timed', counterBits: 32 }), epoch, 1);
      const impersonator = new Impersonator(config);
      const arrivalsS = Float64Array.from({ length: 200 }, (_, i) => 0.7 + i * 1.987654321);
      const messages = [detector.hello(), ...detector.detect(0, 400, arrivalsS)];
      const result = read(config, Buffer.concat(messages.map((message) => impersonator.bytesOf(message))));
      expectTimes(result.timesS, arrivalsS, Math.max(6e-8, 0.6 * tickSOf(config)));
      expect(result.damaged).to.equal(0);
    });
  }

  it('the emulator counts from the zero that a format fixes', () => {
    const time = 'time: { column: 1, unitS: 1e-6, counterZero: 2017-02-25T00:00:00Z }';
    const impersonator = new Impersonator(configFrom(`name: dated\nlines: { example: '0' }\n${time}`));
    const detector = new Detector(detectorSettingsSchema.parse({}), epoch, 1);
    const messages = [detector.hello(), ...detector.detect(0, 2, Float64Array.of(1.5))];
    expect(Buffer.concat(messages.map((each) => impersonator.bytesOf(each))).toString()).to.include('\n43201500000\r');
  });
});

describe('Adapter', () => {
  const MILLISECONDS = 'name: t\nlines: { example: "5" }\ntime: { column: 1, unitS: 0.001, counterBits: 16 }';

  it('moves time on through silence, before the first event and after it, and never past one to come', () => {
    const { feed, wait, seen, finish } = rig(loadBoardConfig('csv'), { settings: {} });
    wait(10);
    expect(seen.endS).to.be.closeTo(9.9, 1e-6);
    feed('500.0\n');
    wait(100);
    expect(seen.endS).to.be.within(108, 110);
    feed('599.5\n');
    expectTimes(finish().timesS, [10, 109.5], 1e-9);
    expect(seen.codes).to.deep.equal(['boardConnected']);
  });

  it("counts the wraps in a long silence by the host's clock", () => {
    const { feed, wait, finish } = rig(configFrom(MILLISECONDS));
    feed('1000\n');
    wait(200);
    feed(`${201_000 % 65_536}\n`);
    expectTimes(finish().timesS, [1, 201]);
  });

  it('drops and counts garbled, overlong, repeated and late lines', () => {
    const { feed, wait, finish } = rig(loadBoardConfig('csv'));
    feed(`10.0\n910.1\n10.2\n10.2\n1#.3\n${'1'.repeat(5000)}\n11.0\n`);
    wait(0.25);
    feed('10.5\n11.1\n');
    const result = finish();
    expectTimes(result.timesS, [10, 10.2, 11, 11.1]);
    expect(result.damaged).to.equal(3);
    expect(result.counters).to.include({ duplicates: 1, late: 1 });
  });

  it('disciplines the clock by a pulse per second on one input', () => {
    const config = { ...loadBoardConfig('tapr-ticc'), ppsDetector: 1 };
    const detector = new Detector(detectorSettingsSchema.parse({ pps: 'plain', driftPpm: 90 }), epoch, 1);
    const impersonator = new Impersonator(config);
    const { feed, wait, finish } = rig(config);
    feed(impersonator.bytesOf(detector.hello()));
    const arrivalsS = [5.25, 6.25, 7.25, 8.25, 9.25];
    for (let tS = 0; tS < 10; tS++) {
      const messages = detector.detect(tS, tS + 1, Float64Array.from(tS < 5 ? [] : [tS + 0.25]));
      for (const message of messages) feed(impersonator.bytesOf(message));
      wait(1);
    }
    expectTimes(finish().timesS, arrivalsS, 1e-7);
  });

  it('reports a reset, from the banner or from the counter alone', () => {
    for (const banner of ['# TAPR TICC\n', '']) {
      const result = read('tapr-ticc', `50.0 chA\n${banner}1.0 chA\n1.5 chA\n2.0 chA\n`);
      expect(result.codes).to.include('boardReset');
      expectTimes(result.timesS, [50, 51, 51.5, 52], 1e-9);
    }
  });

  it("keeps the board's time across a restart of the flight software", () => {
    const before = rig(loadBoardConfig('csv'), { settings: {} });
    before.feed('500.1\n');
    before.finish();
    const after = rig(loadBoardConfig('csv'), { settings: {}, snapshot: before.intake.snapshot() });
    after.wait(3);
    after.feed('530.0\n');
    after.wait(5);
    expectTimes(after.finish().timesS, [30], 1e-9);
  });

  it('finds its place again in big-endian records with a marker', () => {
    const records = "records: { bytes: 5, byteOrder: big, marker: 'AA 55' }";
    const config = configFrom(`name: t\n${records}\ntime: { offset: 2, bytes: 3, unitS: 1e-6, counterBits: 24 }`);
    const result = read(config, Buffer.from('aa55fffff0' + '550001' + 'aa55000010', 'hex'));
    expectTimes(result.timesS, [0xfffff0 * 1e-6, 0x1000010 * 1e-6]);
    expect(result.damaged).to.equal(1);
  });

  it('names the mistake in a board file', () => {
    for (const [text, message] of [
      [`${MILLISECONDS}\nenergy: { offset: 2 }`, /board.yaml:4: energy: .*give its column/],
      ['name: t\nrecords: { bytes: 4 }\ntime: { offset: 2 }', /past the end of the record/],
      ['name: t\ntime: { column: 1 }', /either lines or records/],
      [MILLISECONDS.replace('16', '1e308'), /counterBits/],
      [`${MILLISECONDS}\nversion: 2`, /upgrade/],
    ]) {
      expect(() => configFrom(text)).to.throw(InputError, message);
    }
    expect(() => loadBoardConfig('quarknt')).to.throw(InputError, /did you mean quarknet\?/);
  });
});
