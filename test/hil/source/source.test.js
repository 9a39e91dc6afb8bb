import { expect } from 'chai';
import { Profile } from '#core/pulsar/profile.js';
import { parseUtc } from '#core/time/parse-time.js';
import { detectorSettingsSchema } from '#hil/scenario/detector-settings.js';
import { Drive } from '#hil/source/drive.js';
import { EmulatedSource } from '#hil/source/emulated-source.js';

const epoch = parseUtc('2017-02-25T00:00:00Z', 'test');
const profile = new Profile({ components: [{ phase: 0.3, sigma: 0.02, weight: 1 }], bins: [] });
/** The Doppler shift of a low orbit: 22 ms of light time, once in 90 minutes. */
const ORBIT_RAD_S = 1.16e-3;
const phaseAt = (tS) => 640 * (tS + 0.022 * Math.sin(ORBIT_RAD_S * tS + 0.7));
const frequencyHz = (tS) => 640 * (1 + 0.022 * ORBIT_RAD_S * Math.cos(ORBIT_RAD_S * tS + 0.7));

function light(startS, endS, backgroundCps = 0) {
  return [{ startS, endS, backgroundCps, source: { pulsar: 'p', pulsedCps: 500, profile, phaseAt, frequencyHz } }];
}

function bench() {
  const drive = new Drive(epoch, 7);
  const source = new EmulatedSource(detectorSettingsSchema.parse({}), 1);
  function deliver(messages, hostS = 0) {
    return messages.flatMap((message) => {
      const { toDrive, fromDetector } = source.handle(message, hostS);
      toDrive.forEach((status) => drive.hear(status));
      return fromDetector;
    });
  }
  return { drive, source, deliver };
}

function timesOf(messages) {
  return messages.flatMap(({ startTick, deltaTicks = [] }) => {
    let tick = Number(startTick);
    return Array.from(deltaTicks, (delta) => (tick += delta) * 40e-9);
  });
}

describe('the drive and the emulated source', () => {
  it('sends the phase to 5 ns', () => {
    const drive = new Drive(epoch, 1);
    drive.add([...light(0, 60), ...light(60, 60.05)]);
    for (const span of drive.messages(0, false).at(-1).spans) {
      const u = 0.8 * (span.endS - span.startS);
      const error =
        span.phaseCycles + span.frequencyHz * u + (span.frequencyRateHzS * u * u) / 2 - phaseAt(span.startS + u);
      expect(Math.abs(error - Math.round(error)) / 640).to.be.below(5e-9);
    }
  });

  it('gives photons at the rate and phase that were asked for', () => {
    const { drive, deliver } = bench();
    drive.add(light(0, 60));
    const timesS = timesOf(deliver(drive.messages(60, true)));
    expect(timesS.length).to.be.closeTo(30_000, 700);
    const offsets = timesS.map((tS) => ((phaseAt(tS) + 0.2) % 1) - 0.5);
    // The standard error is 0.02/√30000 = 0.00012 cycles; a profile half a bin out would be 0.0005.
    expect(offsets.reduce((a, b) => a + b) / offsets.length).to.be.closeTo(0, 0.0004);
  });

  it('recovers a lost profile, a lost rate and a lost answer', () => {
    const { drive, deliver } = bench();
    drive.add(light(0, 1));
    expect(timesOf(deliver(drive.messages(1, true).slice(1)))).to.deep.equal([]);
    drive.repeat(-Infinity);
    drive.messages(1, true);
    drive.repeat(-Infinity);
    const answer = deliver(drive.messages(1, true));
    expect(timesOf(answer).length).to.be.closeTo(500, 100);
    drive.repeat(-Infinity);
    expect(deliver(drive.messages(1, true))).to.deep.equal(answer);
  });

  it('plays by its own clock in real time, goes dark when starved, and comes back', () => {
    const { drive, source, deliver } = bench();
    drive.add(light(0, 2));
    expect(timesOf(deliver(drive.messages(0, false), 100))).to.deep.equal([]);
    expect(Math.max(...timesOf(source.advance(103)))).to.be.within(1.9, 2);
    drive.add(light(2, 5));
    deliver(drive.messages(3, false), 103);
    expect(Math.min(...timesOf(source.advance(104)))).to.be.within(3, 3.1);
    expect(source.totals).to.deep.equal({ playedS: 4, starvedS: 1 });
  });

  it('refuses a rate that it could never play', () => {
    for (const backgroundCps of [1e12, NaN, -1]) {
      const { drive, deliver } = bench();
      drive.add(light(0, 1, backgroundCps));
      deliver(drive.messages(0, false));
      expect(drive.status.heldUntilS).to.equal(0);
    }
  });
});
