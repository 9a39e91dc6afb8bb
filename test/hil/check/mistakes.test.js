import { createServer } from 'node:net';
import { once } from 'node:events';
import { expect } from 'chai';
import { bufferSource } from '#core/input/byte-source.js';
import { parseUtc } from '#core/time/parse-time.js';
import { fromUnixMs } from '#core/time/utc.js';
import { Capture } from '#hil/check/capture.js';
import { listen, readSavedOutput } from '#hil/check/listen.js';
import { measure } from '#hil/check/measure.js';
import { findingsOf } from '#hil/check/verdict.js';
import { openSavedCapture } from '#proto/adapters/saved-capture.js';
import { openLink } from '#proto/links/open-link.js';
import { arrivalsPs, compassFile, framed, plainBoard } from '../../support/captures.js';

const LIMITS = { minRateCps: 0, maxDeadPercent: 5, maxDriftPpm: 50, maxTimingUs: 2, maxLossPercent: 0 };
const zero = parseUtc('2026-01-01T00:00:00Z', 'test');

const byName = (hearing) =>
  Object.fromEntries(
    findingsOf(measure(hearing), LIMITS).map(({ name, result, text }) => [name, `${result}: ${text}`]),
  );
const check = async (data, board) =>
  byName(await readSavedOutput(await openSavedCapture(bufferSource('saved', Buffer.from(data)), board)));

describe('xnav check names the mistake', () => {
  it('of a board that ignores hello requests', async () => {
    const server = createServer((socket) => socket.resume().write(framed(plainBoard().slice(1)))).listen(
      0,
      '127.0.0.1',
    );
    await once(server, 'listening');
    const link = openLink(`tcp://127.0.0.1:${server.address().port}`, 'flightToBoard');
    // Listening lasts until the board has been asked twice, however busy the machine is.
    let turnsAfterHearing = 0;
    const heard = await listen(link, {
      leftS: () => (link.report().received > 0 && ++turnsAfterHearing > 2 ? 0 : 0.01),
    });
    server.close();
    expect(byName(heard).rate).to.match(
      /^fail: 10 frames came, 10 of them batches, but no hello: the board ignored 2 hello/,
    );
  });

  it('of a sequence number that never advances, or wraps early', async () => {
    expect((await check(framed(plainBoard(), () => 0))).rate).to.include('does not advance its sequence number');
    expect((await check(framed(plainBoard(), (i) => i % 3))).ordering).to.match(/^fail: the sequence number stopped/);
  });

  it('of a hello with no batch, and of a count that stays at 0', async () => {
    expect((await check(framed(plainBoard().slice(0, 1)))).rate).to.include('but no batch');
    const uncounted = plainBoard().map((message) => ({ ...message, eventsBefore: 0 }));
    expect((await check(framed(uncounted))).loss).to.match(/^not measured: the board leaves events_before at 0/);
  });

  for (const counterBits of [64, 24]) {
    it(`of a counter_zero in another time scale than the timed pulse, on ${counterBits} bits`, async () => {
      const dateOf = async (offS) =>
        (await check(framed(plainBoard({ counterZero: zero.plus(offS), pulseZero: zero, counterBits })))).date;
      expect(await dateOf(0)).to.match(/^pass: 2026-01-01T00:00:00Z; counter_zero agrees/);
      expect(await dateOf(-69.184)).to.match(/^fail: counter_zero is 69.184 s behind .* is TT − UTC;/);
      expect(await dateOf(18)).to.match(/^fail: counter_zero is 18.000 s ahead of .* GPS time − UTC;/);
      expect(await dateOf(1)).to.match(/^fail: counter_zero is 1.000 s ahead/);
    });
  }

  it('of timed pulses that stand still, and of a date beyond belief', async () => {
    const dated = (time) =>
      plainBoard({ pulseZero: zero }).map((message) => (message.time ? { ...message, time } : message));
    expect((await check(framed(dated(zero)))).date).to.match(/^fail: .* do not advance alike/);
    expect((await check(framed(dated({ seconds: 1e15, fraction: 0 })))).date).to.match(/^fail: .* not between 1970/);
  });

  it("of UTC taken for TT throughout, which only the computer's clock shows", () => {
    const [hello, ...batches] = plainBoard({ counterZero: fromUnixMs(Date.now()).plus(-10 - 69.184) });
    const capture = new Capture();
    for (const message of [hello, batches.at(-1)]) capture.add(message, 0);
    expect(byName({ capture, frames: { received: 2, damaged: 0 } }).date).to.match(
      /^fail: .* behind this computer's clock; 69.184 s/,
    );
  });

  it('of missing pulses on a steady input, beside random events on another', async () => {
    const steady = Array.from({ length: 400 }, (_, i) => [i + 0.25, 'chB']).filter((_, i) => i % 100 !== 50);
    const lines = [...steady, [7.6, 'chB'], ...arrivalsPs(2000, 5).map((ps) => [ps / 1e12, 'chA'])].sort(
      ([a], [b]) => a - b,
    );
    const found = await check(lines.map(([tS, input]) => `${tS.toFixed(11)} ${input}\n`).join(''), 'tapr-ticc');
    expect(found['steady input']).to.match(/^fail: input 1 is a steady 1 Hz: 396 pulses, 4 missing, 1 events between/);
    expect([found['dead time'], found['Poisson statistics']].map((text) => text.slice(0, 4))).to.deep.equal([
      'pass',
      'pass',
    ]);
  });

  it('of a binary file that has lost a byte, and of the wrong format', async () => {
    const whole = compassFile(
      5,
      arrivalsPs(100, 20).map((ps) => ({ ps })),
    );
    expect((await check(whole)).alignment).to.match(/^pass/);
    expect((await check(Buffer.concat([whole.subarray(0, 1000), whole.subarray(1001)]))).alignment).to.match(/^fail/);
    expect((await check('1.0 chA\n2.0 chA\n', 'quarknet')).rate).to.include('2 lines of text came, but no event');
  });
});
