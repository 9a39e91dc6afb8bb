import { expect } from 'chai';
import fc from 'fast-check';
import { parseUtc } from '#core/time/parse-time.js';
import { Intake } from '#fsw/intake/intake.js';
import { intakeSettingsSchema } from '#fsw/intake/settings.js';
import { Detector } from '#hil/board/detector.js';
import { detectorSettingsSchema } from '#hil/scenario/detector-settings.js';

const epoch = parseUtc('2017-02-25T00:00:00Z', 'test');
const BAND = { minKev: 0.2, maxKev: 12 };
const HELLO = {
  name: 'test',
  tickS: 1e-3,
  counterBits: 64,
  kevPerChannel: 0.01,
  kevAtChannelZero: 0,
  detectors: 1,
  hasGimbal: false,
  resolutionS: 0,
  bootId: 1,
};

function batch(start, end, deltas, eventsBefore, more = {}) {
  const [channels, detectors] = [new Uint32Array(0), new Uint32Array(0)];
  const ticks = { startTick: BigInt(start), endTick: BigInt(end), deltaTicks: Uint32Array.from(deltas) };
  return { ...ticks, channels, detectors, eventsBefore, overflowed: 0, awaitsProceed: false, samples: [], ...more };
}

/** The nth second of a board with two events a second, at 0.1 s and 0.3 s. */
const second = (n, more) => batch(n * 1000, (n + 1) * 1000, [100, 200], 2 * n, more);

function rig({ hello = HELLO, settings = {}, snapshot } = {}) {
  const events = [];
  const blocks = [];
  const raise = (code, severity, text) => events.push({ code, severity, text });
  const intake = new Intake(epoch, intakeSettingsSchema.parse(settings), raise, snapshot);
  if (hello) intake.hello(hello);
  const feed = (...messages) => {
    for (const message of messages) {
      if (message.type === 'pulsePerSecond') intake.pulse(message);
      else blocks.push(...intake.batch(message, BAND));
    }
  };
  const timesS = () => blocks.flatMap((block) => [...block.timesS]);
  return { intake, events, blocks, feed, timesS, codes: () => events.map(({ code }) => code).slice(1) };
}

function expectTimes(actualS, expectedS, toleranceS = 1e-9) {
  expect(actualS).to.have.length(expectedS.length);
  actualS.forEach((tS, i) => expect(tS).to.be.closeTo(expectedS[i], toleranceS));
}

describe('Intake', () => {
  describe('board time to mission time', () => {
    it('starts a board that gives no date at the present', () => {
      const { feed, timesS } = rig();
      feed(second(500));
      expectTimes(timesS(), [0.1, 0.3]);
    });

    it("uses the board's date, or the one in the settings", () => {
      const hello = { ...HELLO, counterZero: epoch.plus(-490) };
      for (const [settings, expectedS] of [
        [{}, [10.1, 10.3]],
        [{ counterZeroS: -480 }, [20.1, 20.3]],
        [{ offsetS: 0.05 }, [10.05, 10.25]],
        [{ driftPpm: 100 }, [500.1 / 1.0001 - 490, 500.3 / 1.0001 - 490]],
      ]) {
        const { feed, timesS } = rig({ hello, settings });
        feed(second(500));
        expectTimes(timesS(), expectedS);
      }
    });

    it('does not follow a date that is years from the epoch', () => {
      const { feed, timesS, events } = rig({ hello: { ...HELLO, counterZero: epoch.plus(3e8) } });
      feed(second(0));
      expectTimes(timesS(), [0.1, 0.3]);
      expect(events[1]).to.include({ code: 'clockJump', severity: 'alarm' });
    });

    it('follows a wrap, even inside an outage of most of one', () => {
      const { feed, timesS, intake } = rig({ hello: { ...HELLO, counterBits: 16 } });
      feed(batch(65_000, 464, [500, 100], 0), batch(50_464, 51_464, [100], 9, { awaitsProceed: true }));
      expectTimes(timesS(), [0.5, 0.6, 51.1]);
      expect(intake.counters).to.include({ lost: 7, gaps: 1, gapS: 50 });
    });

    it('keeps picoseconds apart on a 64-bit counter near its end', () => {
      const { feed, timesS } = rig({ hello: { ...HELLO, tickS: 1e-12 } });
      feed(batch(2n ** 64n - 5n, 5n, [1, 6], 0));
      expectTimes(timesS(), [1e-12, 7e-12], 1e-20);
    });

    it('carries on through a reset, announced or not', () => {
      const { feed, timesS, codes, intake } = rig();
      feed(second(50));
      intake.hello(HELLO);
      intake.hello({ ...HELLO, bootId: 2 });
      feed(second(20), second(0), second(1), second(2));
      expectTimes(timesS(), [0.1, 0.3, 1.1, 1.3, 2.1, 2.3, 3.1, 3.3, 4.1, 4.3]);
      expect(codes().filter((code) => code === 'boardReset')).to.have.length(2);
      expect(intake.needsHello).to.equal(true);
    });

    for (const [name, wild] of [
      ['start, by days', second(5e5)],
      ['start, by hours', second(2e4)],
      ['end', batch(1000, 5e8, [], 2)],
    ]) {
      it(`drops a batch with a wild ${name}`, () => {
        const { feed, blocks, codes } = rig();
        feed(second(0), wild, second(1), second(2));
        expect(blocks.map(({ endS }) => endS)).to.deep.equal([1, 2, 3]);
        expect(codes()).to.deep.equal(['badBoardMessage']);
      });
    }

    it('wants a hello after a gap, but not for ever from a board that cannot hear', () => {
      const { intake, feed } = rig();
      feed(second(0), second(1));
      expect(intake.needsHello).to.equal(false);
      feed(second(5, { awaitsProceed: true }));
      expect(intake.needsHello).to.equal(true);
      intake.hello(HELLO);
      expect(intake.needsHello).to.equal(false);
      for (let n = 10; n < 40; n++) feed(second(n));
      expect([intake.counters.gaps, intake.needsHello]).to.eql([2, false]);
    });

    it('raises the alarm if named pulses do not come back after a reset, and clears it when they do', () => {
      const { intake, feed, events } = rig();
      const pulse = (tick, tS) => ({ type: 'pulsePerSecond', tick: BigInt(tick), time: epoch.plus(tS) });
      feed(pulse(0, 0), second(0));
      intake.hello({ ...HELLO, bootId: 2 });
      for (let n = 0; n < 8; n++) feed(second(n));
      feed(pulse(8000, 9));
      expect(events.slice(1).map(({ severity }) => severity)).to.eql(['warning', 'alarm', 'info']);
    });

    it('holds mission time when the counter jumps by days and stays there', () => {
      const { feed, blocks, codes } = rig();
      feed(second(0), ...[0, 1, 2].map((n) => second(5e5 + n, { eventsBefore: 2 + 2 * n })));
      expect(blocks.map(({ endS }) => endS)).to.deep.equal([1, 2, 3, 4]);
      expect(codes()).to.deep.equal(['clockJump']);
    });
  });

  describe('with a pulse per second', () => {
    function fly(settings, fault = () => {}) {
      const detector = new Detector(detectorSettingsSchema.parse(settings), epoch, 1);
      const bench = rig({ hello: detector.hello() });
      for (let tS = 0; tS < 400; tS += 10) {
        if (tS === 200) fault(detector, bench);
        bench.feed(...detector.detect(tS, tS + 10, Float64Array.of(tS + 5.5)));
      }
      return { ...bench, errorsS: bench.timesS().map((tS) => tS - 5.5 - 10 * Math.round((tS - 5.5) / 10)) };
    }
    const POOR = { driftPpm: 50, walkNoise: 1e-10, counterBits: 32 };

    it('takes out drift that would otherwise reach milliseconds', () => {
      expect(fly(POOR).errorsS.at(-1)).to.be.closeTo(395.5 * 50e-6, 1e-5);
      for (const more of [{ pps: 'plain' }, { pps: 'timed', knowsTime: false }]) {
        const { errorsS, codes } = fly({ ...POOR, ...more });
        expectTimes(errorsS, Array(40).fill(0), 1e-7);
        expect(codes()).to.deep.equal([]);
      }
    });

    for (const jumpS of [1e-4, -1e-4, 7, -7]) {
      it(`reports and corrects a jump of ${jumpS} s`, () => {
        const { timesS, codes } = fly({ ...POOR, pps: 'timed' }, (detector) => detector.jumpClock(jumpS));
        expect(codes()).to.include('clockJump');
        expectTimes(timesS().slice(-2), [385.5, 395.5], 1e-7);
      });
    }

    it('ignores one false pulse', () => {
      const { errorsS, codes } = fly({ pps: 'timed' }, (detector, { intake }) =>
        intake.pulse({ tick: detector.tickAt(199.7), time: epoch.plus(5000) }),
      );
      expectTimes(errorsS, Array(40).fill(0), 1e-7);
      expect(codes()).to.deep.equal([]);
    });
  });

  describe('accounting', () => {
    it('cuts on energy, keeping both edges', () => {
      const { feed, timesS, intake } = rig();
      feed(batch(0, 10, [1, 1, 1, 1], 0, { channels: Uint32Array.of(19, 20, 1200, 1201), overflowed: 3 }));
      expectTimes(timesS(), [0.002, 0.003]);
      expect(intake.counters).to.include({ received: 4, cut: 2, overflowed: 3 });
    });

    it('restores the order of batches inside the window, and counts one outside it as late', () => {
      const { feed, blocks, intake } = rig({ settings: { reorderWindowS: 2 } });
      feed(...[0, 2, 3, 1, 5, 6, 7, 8, 4, 4].map((n) => second(n)));
      expect(blocks.map(({ startS }) => startS)).to.deep.equal([0, 1, 2, 3, 5, 6, 7, 8]);
      expect(intake.counters).to.include({ received: 18, late: 2, lost: 0, duplicates: 2, gaps: 1 });
    });

    for (const [name, order] of [
      ['a missing batch', [0, 2, 3, 1, 4]],
      ['a jump of the counter to be believed', [0, 1, 900_000, 900_001, 900_002, 900_003]],
    ]) {
      it(`lets its caller use a batch's storage again while it waits for ${name}`, () => {
        const [kept, reused] = [rig(), rig()];
        const made = (n) => second(n, { channels: Uint32Array.of(100, 100) });
        kept.feed(...order.map(made));
        for (const sent of order.map(made)) {
          reused.feed(sent);
          sent.deltaTicks.fill(1);
          sent.channels.fill(0);
        }
        expect(kept.timesS()).to.have.length(2 * order.length);
        expect(reused.timesS()).to.deep.equal(kept.timesS());
      });
    }

    it('accounts for every event, whatever is lost, repeated or overtaken', () => {
      const fates = fc.array(fc.array(fc.nat(8), { maxLength: 2 }), { minLength: 1, maxLength: 60 });
      const property = fc.property(fates, (delays) => {
        const { feed, blocks, timesS, intake } = rig({ settings: { reorderWindowS: 3 } });
        const arrivals = delays.flatMap((copies, i) => copies.map((delay) => ({ n: i + 1, at: i + delay })));
        feed(second(0), ...arrivals.sort((a, b) => a.at - b.at).map(({ n }) => second(n)));
        feed(second(delays.length + 1, { awaitsProceed: true }));
        const { received, lost, late, duplicates } = intake.counters;
        expect(lost).to.equal(2 * delays.filter((copies) => copies.length === 0).length);
        expect(duplicates).to.equal(2 * delays.filter((copies) => copies.length === 2).length);
        expect(received + lost).to.equal(2 * (delays.length + 2));
        expect(timesS()).to.have.length(received - late);
        blocks.slice(1).forEach(({ startS }, i) => expect(startS).to.be.at.least(blocks[i].endS));
      });
      fc.assert(property, { seed: 1, numRuns: 200 });
    });

    it('refuses messages that make no sense', () => {
      for (const bad of [batch(0, 10, [11], 0), batch(0, 10, [1], 0, { channels: Uint32Array.of(1, 2) })]) {
        const { feed, blocks, codes } = rig();
        feed(bad);
        expect([blocks, codes()]).to.deep.equal([[], ['badBoardMessage']]);
      }
      const { intake, events } = rig({ hello: { ...HELLO, tickS: NaN } });
      expect([intake.board, events[0].code]).to.deep.equal([undefined, 'badBoardMessage']);
    });

    it('resumes from a snapshot, and counts what it missed', () => {
      const before = rig();
      before.feed(second(100), second(101));
      const { feed, timesS, intake } = rig({ snapshot: JSON.parse(JSON.stringify(before.intake.snapshot())) });
      feed(second(105, { awaitsProceed: true }));
      expectTimes(timesS(), [5.1, 5.3]);
      expect(intake.counters).to.include({ received: 6, lost: 6, gapS: 3 });
    });
  });
});
