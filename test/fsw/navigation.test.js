import { expect } from 'chai';
import { mean, median } from '#core/math/statistics.js';
import { bundledPulsarNames } from '#ground/timing/catalogue.js';
import { THESIS_METHOD, flown } from '../support/flights.js';
import { PULSAR, UplinkRig, shiftedPar } from '../support/uplink-rig.js';

const POOR_START = { positionErrorKm: 100, velocityErrorKmS: 0.01 };

async function seeds(count, settings) {
  const runs = [];
  for (let seed = 1; seed <= count; seed++) runs.push(await flown(settings, seed));
  return runs;
}

describe('navigation', () => {
  it('is within 2 km at geostationary radius, honest, and raises no false alarm', async () => {
    const runs = await seeds(10, { duration: '3d' });
    expect(median(runs.map((run) => run.lastDayMeanKm))).to.be.at.most(2);
    expect(mean(runs.map((run) => run.consistency.meanNees))).to.be.within(4, 9);
    expect(mean(runs.map((run) => run.consistency.meanNis))).to.be.within(0.9, 1.1);
    expect(runs.map((run) => run.alarms + run.sunEntries)).to.eql(runs.map(() => 0));
  });

  it("is within 5 km there by the thesis's method, with about its 250 measurements", async () => {
    const runs = await seeds(3, { duration: '3d', flight: THESIS_METHOD });
    expect(median(runs.map((run) => run.lastDayMeanKm))).to.be.at.most(5);
    expect(runs[0].measurements.made).to.be.within(200, 320);
  });

  it('converges in low orbit from 100 km off, without growing overconfident', async () => {
    const runs = await seeds(4, { duration: '2d', orbit: { smaKm: 7000, incDeg: 45 }, estimate: POOR_START });
    expect(Math.max(...runs.map((run) => run.lastDayMeanKm))).to.be.below(5);
    expect(mean(runs.map((run) => run.consistency.meanNees))).to.be.below(12);
  });

  it('uses the Crab when it is offered, and is the better for it', async () => {
    const run = await flown({ duration: '6h', pulsars: bundledPulsarNames(), level: 'measurement' });
    expect(run.pulsars.find(({ name }) => name === 'B0531+21').accepted).to.be.above(5);
    expect(run.final.sigmaKm).to.be.below((await flown({ duration: '6h', level: 'measurement' })).final.sigmaKm);
    expect(run.finalErrorKm).to.be.below(3 * run.final.sigmaKm);
  });

  it('raises no false alarm on pulsars too faint to show in one window', async () => {
    const runs = await seeds(3, { duration: '2d', pulsars: ['J0218+4232', 'J1012+5307', 'J0751+1807'] });
    expect(runs.map((run) => run.alarms)).to.eql([0, 0, 0]);
  });

  it('is causal: a longer run repeats every estimate of a shorter one', async () => {
    const states = async (duration) => (await flown({ duration })).sent('estimate').map(({ state }) => state);
    const shorter = await states('125min');
    expect(shorter).to.have.length(126);
    expect((await states('4h')).slice(0, 126)).to.eql(shorter);
  });

  it('estimates a clock bias', async () => {
    const run = await flown({ duration: '2d', detector: { offsetS: 40e-6 }, flight: { clockSigmaS: 50e-6 } });
    const { clockBiasS, clockSigmaS } = run.sent('estimate').at(-1);
    expect(clockSigmaS).to.be.below(3e-6);
    expect(clockBiasS).to.be.closeTo(40e-6, 3 * clockSigmaS);
    expect(run.alarms).to.equal(0);
  });

  it("absorbs a timing model that is 30 µs off in that pulsar's phase bias", () => {
    const rig = new UplinkRig({ pulsars: [PULSAR, 'B1821-24', 'J0218+4232'], flight: { phaseBiasSigmaS: 30e-6 } });
    rig.flyTo(0).upload(shiftedPar(30), { activate: true });
    const { pulsars } = rig.flyTo(48).telemetry.findLast(({ type }) => type === 'status');
    expect(pulsars.find(({ pulsar }) => pulsar === PULSAR).phaseBiasCycles / 641.9).to.be.closeTo(30e-6, 8e-6);
    expect(rig.events('divergence')).to.eql([]);
  });

  it('estimates the drag scale', async () => {
    const drag = { massKg: 800, areaM2: 8, cd: 2.2 };
    const forces = { forces: { drag }, filterForces: { drag: { ...drag, areaM2: 4 } } };
    const run = await flown({ duration: '2d', orbit: { smaKm: 6728, incDeg: 30 }, ...forces });
    expect(run.sent('estimate').at(-1).dragScale).to.be.closeTo(2, 0.3);
    expect(run.lastDayMeanKm).to.be.below(5);
  });
});

describe('a filter that is sure of a wrong state', () => {
  const wrongBy = (positionErrorKm) => ({ positionErrorKm, velocityErrorKmS: 0.002, sigmaKm: 1, sigmaKmS: 1e-4 });

  for (const [errorKm, smaKm] of [
    [150, 42_158],
    [50, 7000],
  ]) {
    it(`notices ${errorKm} km on an orbit of ${smaKm} km, says so, and recovers`, async () => {
      const run = await flown({ duration: '2d', orbit: { smaKm, incDeg: 30 }, estimate: wrongBy(errorKm) });
      expect(run.events).to.include.keys('divergence', 'recovered');
      expect(run.sent('estimate').some(({ trusted }) => !trusted)).to.equal(true);
      expect(run.final.trusted).to.equal(true);
      expect(run.finalErrorKm).to.be.below(5);
    });
  }

  it('searches for the orbit, when it is too wrong for the fault filters to mend', async () => {
    const run = await flown({ duration: '2d', estimate: wrongBy(5000) });
    expect(run.events).to.include.keys('divergence', 'acquisitionStarted', 'acquired');
    expect(run.final.trusted).to.equal(true);
    expect(run.finalErrorKm).to.be.below(10);
  });
});

describe('faults far larger than the bundled ones', () => {
  const after = (fault) => flown({ duration: '36h', faults: [{ at: '12h', ...fault }] });

  it('follow a 10 m/s manoeuvre', async () => {
    const run = await after({ kind: 'manoeuvre', inTrackKmS: 0.01 });
    expect(run.events).to.include.keys('divergence', 'orbitCorrected');
    expect(run.finalErrorKm).to.be.below(10);
  });

  it('go safe, with the orbit intact, when the clock jumps by more than a pulse period', async () => {
    const run = await after({ kind: 'clockJump', byUs: 12_345 });
    expect(run.events).to.include.keys('clockJump', 'navigationLost');
    expect(run.mode).to.equal('safe');
    expect(run.finalErrorKm).to.be.below(Math.min(50, 3 * run.final.sigmaKm));
  });
});

describe('a detector that is off', () => {
  it('is reported, and leads to safe mode', async () => {
    const run = await flown({ duration: '8h', detector: { enabled: false } });
    expect(run.events).to.include({ detectorSilent: 1, navigationLost: 1 });
    expect(run.mode).to.equal('safe');
  });
});

describe('a coarse board', () => {
  it('draws a warning for each pulsar whose pulse it blurs', async () => {
    const run = await flown({ pulsars: ['B1937+21', 'J0437-4715'], detector: { jitterS: 50e-6 } });
    const warnings = run.sent('event').filter(({ code }) => code === 'coarseResolution');
    expect(warnings.map(({ pulsar }) => pulsar)).to.eql(['B1937+21']);
  });
});
