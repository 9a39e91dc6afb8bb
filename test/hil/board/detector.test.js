import { expect } from 'chai';
import { RAD_PER_DEG } from '#core/constants.js';
import { Random } from '#core/math/random.js';
import { mean, median } from '#core/math/statistics.js';
import { parseUtc } from '#core/time/parse-time.js';
import { encodeEnvelope } from '#proto/codec.js';
import { frame } from '#proto/framing.js';
import { Detector } from '#hil/board/detector.js';
import { detectorSettingsSchema } from '#hil/scenario/detector-settings.js';
import { Oscillator } from '#hil/world/oscillator.js';

const epoch = parseUtc('2017-02-25T00:00:00Z', 'test');
const detectorWith = (settings) => new Detector(detectorSettingsSchema.parse(settings), epoch, 1);

function poisson(rateCps, startS, endS) {
  const random = new Random(1, `${startS}`);
  const timesS = [];
  for (let tS = startS; (tS += random.exponential() / rateCps) < endS;) timesS.push(tS);
  return Float64Array.from(timesS);
}

function tagsS(batches, tickS = 40e-9) {
  return batches.flatMap(({ startTick, deltaTicks }) => {
    let tick = Number(startTick);
    return Array.from(deltaTicks, (delta) => (tick += delta) * tickS);
  });
}

describe('Detector', () => {
  it("tags with the jitter of its type, and at least its tick's rounding", () => {
    const arrivalsS = poisson(100, 0, 100);
    for (const [type, expectedS] of [
      ['siliconDrift', 40e-9 / Math.sqrt(12)],
      ['proportionalCounter', 1e-6],
    ]) {
      const errorsS = tagsS(detectorWith({ type }).detect(0, 100, arrivalsS)).map((tS, i) => tS - arrivalsS[i]);
      expect(Math.sqrt(mean(errorsS.map((errorS) => errorS ** 2)))).to.be.closeTo(expectedS, 0.03 * expectedS);
      expect(mean(errorsS)).to.be.closeTo(0, 0.04 * expectedS);
    }
  });

  it('gives the same events with a buffer that never fills as with none, in batches that later ticks leave alone', () => {
    const [plain, buffered] = [{}, { buffer: { events: 100_000, drainCps: 1e6 } }].map((settings) => {
      const detector = detectorWith({ offsetS: 1e-3, ...settings });
      return [0, 1].map((tS) => detector.detect(tS, tS + 1, poisson(5000, tS, tS + 1)));
    });
    expect(plain).to.deep.equal(buffered);
    expect(plain[0]).to.deep.equal(detectorWith({ offsetS: 1e-3 }).detect(0, 1, poisson(5000, 0, 1)));
  });

  it('gives the same events when it is recycled, and in the same storage', () => {
    const [plain, recycled] = [detectorWith({}), detectorWith({})];
    const stores = [9000, 9000, 20, 9000, 50_000, 0].map((rateCps, tS) => {
      const tick = (detector) =>
        [0, 0.5].flatMap((lateS) =>
          detector.detect(tS + lateS, tS + lateS + 0.5, poisson(rateCps, tS + lateS, tS + lateS + 0.5)),
        );
      recycled.recycle();
      const batches = tick(recycled);
      expect(batches).to.deep.equal(tick(plain));
      return batches[0].deltaTicks.buffer;
    });
    expect(stores[3]).to.equal(stores[1]);
  });

  it('counts n/(1 + nτ) on each detector, as a non-paralysable counter does', () => {
    const batches = detectorWith({ detectors: 4, deadTimeS: 1e-4 }).detect(0, 2, poisson(20_000, 0, 2));
    expect(tagsS(batches).length / 2).to.be.closeTo(20_000 / 1.5, 250);
  });

  it('counts every event that a full buffer loses', () => {
    const arrivalsS = poisson(5000, 0, 1);
    const [batch] = detectorWith({ buffer: { events: 100, drainCps: 1000 } }).detect(0, 1, arrivalsS);
    expect(batch.deltaTicks.length).to.be.closeTo(1100, 5);
    expect(batch.deltaTicks.length + batch.overflowed).to.equal(arrivalsS.length);
  });

  it('draws energies from a power law', () => {
    const batches = detectorWith({ spectrum: { minKev: 1, maxKev: 9 } }).detect(0, 1, poisson(20_000, 0, 1));
    const kev = batches.flatMap(({ channels }) => Array.from(channels, (channel) => channel / 100));
    // Half of the integral of E⁻² from 1 to 9 lies below 1.8.
    expect(median(kev)).to.be.closeTo(1.8, 0.04);
    expect([Math.min(...kev), Math.max(...kev) <= 9]).to.deep.equal([1, true]);
  });

  it("has NICER's half response at 3.1′, and no events when switched off", () => {
    expect(detectorWith({}).response((3.1 / 60) * RAD_PER_DEG)).to.be.closeTo(0.5, 1e-12);
    expect(tagsS(detectorWith({ enabled: false }).detect(0, 1, poisson(100, 0, 1)))).to.deep.equal([]);
  });

  it('has an oscillator with the Allan deviation asked for, the same however it is read', () => {
    for (const [noise, expected] of [
      [{ whiteNoise: 1e-9 }, 1e-9 / Math.sqrt(20)],
      [{ walkNoise: 1e-11 }, 1e-11 * Math.sqrt(20)],
    ]) {
      const oscillator = new Oscillator(detectorSettingsSchema.parse(noise), 1);
      const x = Array.from({ length: 3000 }, (_, i) => oscillator.errorS(20 * i));
      const variance = mean(x.slice(2).map((_, i) => (x[i + 2] - 2 * x[i + 1] + x[i]) ** 2)) / (2 * 20 ** 2);
      expect(Math.sqrt(variance)).to.be.closeTo(expected, 0.06 * expected);
      expect(oscillator.errorS(100)).to.equal(x[5]);
    }
  });

  it('fits the Crab into 921,600 baud with room to spare, in 20 ms batches', () => {
    const detector = detectorWith({});
    let bytes = 0;
    for (let i = 0; i < 50; i++) {
      const [startS, endS] = [259_000 + i / 50, 259_000 + (i + 1) / 50];
      for (const body of detector.detect(startS, endS, poisson(14_520, startS, endS))) {
        bytes += frame(encodeEnvelope({ version: 1, source: 'board', session: 2 ** 31, sequence: 1e7, body })).length;
      }
    }
    expect(10 * bytes).to.be.below(0.75 * 921_600);
  });
});
