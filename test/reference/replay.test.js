import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { SPEED_OF_LIGHT_KM_S } from '#core/constants.js';
import { add, dot, norm, scale, subtract } from '#core/math/vec3.js';
import { readOrbit } from '#core/orbit-files/orbit-file.js';
import { parseUtc } from '#core/time/parse-time.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { replay } from '#hil/replay/replay.js';
import { scenarioFrom } from '#hil/scenario/scenario.js';
import { truthOf } from '#hil/world/truth.js';
import { eventFile, readAllEvents } from '../support/fits.js';
import { flown } from '../support/flights.js';
import { needReference } from '../support/needs.js';
import { apartKm } from '../support/orbits.js';
import { scenarioFile } from '../support/replay.js';
import { scratchFile, scratchFolder, xnav } from '../support/xnav.js';

async function calibrated(events, par, ...flags) {
  const profile = join(scratchFolder(), 'profile.yaml');
  const { json } = await xnav(['calibrate', events, '--model', par, '--out', profile, '--json', ...flags]);
  return { profile, offsetSigma: json.offsetSigma };
}

describe('xnav replay on photons simulated with PINT', () => {
  for (const [set, days, limitKm] of [
    ['geo', 3, 1.5],
    ['leo', 2, 3.5],
    ['iss', 2, 3.5],
    ['rough-geo', 3, 3],
    ['rough-leo', 3, 5.5],
  ]) {
    it(`navigates ${set} to ${limitKm} km, in a folder that holds no truth`, async function () {
      const source = needReference(this, 'photons', set);
      const cwd = scratchFolder();
      const events = readdirSync(source).filter((name) => name.endsWith('.evt'));
      for (const name of ['scenario.yaml', ...events]) copyFileSync(join(source, name), join(cwd, name));
      const { json } = await xnav(['replay', 'scenario.yaml', ...events, '--out', 'out', '--json'], { cwd });
      expect(json.replay.eventsSent).to.equal(json.replay.events);

      const [estimate, truth] = [join(cwd, 'out', 'estimate.oem'), join(source, 'truth.oem')].map(readOrbit);
      expect(estimate.epoch.secondsSince(truth.epoch)).to.equal(0);
      const lastDayS = Array.from({ length: 1441 }, (_, minute) => (days - 1) * 86_400 + minute * 60);
      const meanKm = lastDayS.reduce((sum, tS) => sum + apartKm(estimate.stateAt(tS), truth.stateAt(tS)), 0) / 1441;
      console.log(`\n  ${set}: last-day mean ${meanKm.toFixed(2)} km; last σ ${json.final.sigmaKm.toFixed(2)} km`);
      expect(meanKm).to.be.at.most(limitKm);
      expect([json.alarms, json.final.trusted]).to.eql([0, true]);
      // The last σ is about the day's least.
      const endS = days * 86_400;
      const finalKm = apartKm(estimate.stateAt(endS), truth.stateAt(endS));
      expect(Math.max(meanKm, finalKm)).to.be.below(2 * json.final.sigmaKm);
    });
  }
});

describe('a true orbit from a file, with forces that the filter lacks', () => {
  it('is followed honestly, where a filter that is told to allow for none is misled', async function () {
    const orbit = { file: needReference(this, 'orbits', 'geo-sun-moon.oem') };
    const settings = { orbit, duration: '2d', level: 'measurement' };
    const [allowing, denying] = [await flown(settings), await flown({ ...settings, flight: { accelerationNoise: 0 } })];
    expect(allowing.alarms).to.equal(0);
    expect(allowing.consistency.meanNees).to.be.below(12);
    expect(denying.consistency.meanNees).to.be.above(24);
  });
});

describe('real photons', () => {
  const OFFSET_KM = 100;

  /** How far the filter moves an estimate that starts too near the Crab, and the σ that it gives for that. */
  async function measureOffset(events, par, profile) {
    const pulsars = [{ name: 'Crab', par, profile }];
    const settings = { epoch: '2017-08-09T17:15:00Z', duration: '12min', orbit: { smaKm: 42_158 }, pulsars };
    const truth = truthOf(scenarioFrom(settings));
    const { direction, model } = loadPulsar(pulsars[0]);
    const state = [...truth.stateAt(0)];
    // So wide a prior that the answer is the photons' alone.
    const estimate = {
      positionKm: add(state, scale(direction, OFFSET_KM)),
      velocityKmS: state.slice(3),
      sigmaKm: 300,
      sigmaKmS: 1e-6,
    };
    let last;
    const onTelemetry = (message) => (last = message.type === 'estimate' ? message : last);
    await replay(scenarioFrom({ ...settings, estimate }), [events], { onTelemetry });
    const rows = [0, 1, 2].map((row) => dot(last.covariance.slice(6 * row), direction));
    return {
      measuredKm: OFFSET_KM - dot(subtract(last.state, truth.stateAt(720)), direction),
      sigmaKm: Math.sqrt(dot(rows, direction)),
      kmPerCycle: SPEED_OF_LIGHT_KM_S / model.frequencyHz,
    };
  }

  function expectOffset(name, measuredKm, sigmaKm) {
    console.log(`\n  ${name}: ${measuredKm.toFixed(1)} ± ${sigmaKm.toFixed(1)} km`);
    expect(measuredKm).to.be.closeTo(OFFSET_KM, 3 * sigmaKm);
    expect(3 * sigmaKm, 'a filter that measured nothing must fail').to.be.below(OFFSET_KM);
  }

  // Calibration works at the barycentre and sees neither orbit nor estimate, so it cannot absorb the offset.
  it("measure a 100 km offset from NICER's Crab, moved on to an orbit", async function () {
    const [events, par] = [
      needReference(this, 'events', 'nicer-crab.evt'),
      needReference(this, 'timing', 'crab-tcb.par'),
    ];
    const { measuredKm, sigmaKm } = await measureOffset(events, par, (await calibrated(events, par)).profile);
    expectOffset('calibrated and flown on all photons', measuredKm, sigmaKm);
  });

  it('measure it also when calibration and flight share no photon', async function () {
    const [events, par] = [
      needReference(this, 'events', 'nicer-crab.evt'),
      needReference(this, 'timing', 'crab-tcb.par'),
    ];
    const { epoch, timesS, goodTimes } = await readAllEvents(events);
    const dayS = epoch.secondsSince(parseUtc('2017-08-09', 'test').plus(-69.184));
    const keywords = { MJDREF: 57_974, TIMEZERO: dayS, TIMESYS: 'TDB', TIMEREF: 'SOLARSYSTEM', OBJECT: 'Crab' };
    const seen = goodTimes.filter(({ startS, endS }) => timesS.some((tS) => tS >= startS && tS < endS));
    const [calibration, flight] = [0, 1].map((parity) => {
      const spans = seen.filter((_, i) => i % 2 === parity).map(({ startS, endS }) => [startS, endS]);
      const times = timesS.filter((tS) => spans.some(([startS, endS]) => tS >= startS && tS < endS));
      return scratchFile('half.evt', eventFile(keywords, times, spans));
    });
    const { profile, offsetSigma } = await calibrated(calibration, par);
    const { measuredKm, sigmaKm, kmPerCycle } = await measureOffset(flight, par, profile);
    expect(sigmaKm, "the filter's σ holds the calibration's").to.be.above(offsetSigma * kmPerCycle);
    expectOffset('on alternate good times', measuredKm, sigmaKm);
  });

  it("fly RXTE's own orbit, from its event and orbit files", async function () {
    const [events, orbit] = ['evt', 'orb'].map((kind) => needReference(this, 'events', `rxte-B1509.${kind}`));
    const par = needReference(this, 'timing', 'B1509-waves.par');
    const { profile } = await calibrated(events, par, '--orbit', orbit);
    const scenario = scenarioFile({ pulsars: [{ name: 'B1509-58', par, profile }], forces: { gravityDegree: 20 } });
    const { json } = await xnav(['replay', scenario, events, '--orbit', orbit, '--fit-epoch', '--json']);
    expect(json.replay).to.deep.equal({ events: 25_828, eventsSent: 25_765 });
    expect(json.measurements.accepted).to.be.at.least(10);
    expect(json.consistency.meanNis).to.be.below(3);
  });

  it("read NICER's gzip orbit file as the space station's orbit", function () {
    const orbit = readOrbit(needReference(this, 'events', 'nicer-iss.orb.gz'));
    expect(orbit.endS - orbit.startS).to.be.closeTo(2630, 1e-3);
    for (let tS = orbit.startS; tS < orbit.endS; tS += 7) expect(norm(orbit.stateAt(tS))).to.be.within(6770, 6800);
  });
});
