import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { FlightSoftware } from '#fsw/flight-software.js';
import { searchCharts } from '#ground/pages/charts.js';
import { flightConfigOf } from '#hil/process-configs.js';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { truthOf } from '#hil/world/truth.js';
import { scenarioWith } from '../../support/scenarios.js';
import { searched } from '../../support/searches.js';
import { UplinkRig } from '../../support/uplink-rig.js';
import { scratchFolder } from '../../support/xnav.js';

function expectFound(run) {
  const foundS = run.timeOf('acquired');
  expect(foundS, 'the time of the hand-over').to.be.above(0);
  const last = run.estimates.at(-1);
  expect(last).to.include({ trusted: true, search: undefined });
  expect(last.errorKm).to.be.below(Math.min(50, 3 * last.sigmaKm));
  expect(run.misled).to.eql([]);
  expect(run.estimates.filter(({ search, trusted }) => search && trusted)).to.eql([]);
}

describe('a search from a wide start', () => {
  it('finds a geostationary orbit from 5,000 km, untrusted and covering the truth until it is confirmed', async () => {
    const run = await searched('lost-geo', { duration: '8h' });
    expectFound(run);
    expect(run.estimates.find(({ trusted }) => trusted).tS).to.be.at.least(run.timeOf('acquired'));
    expect(run.uncovered).to.eql([]);
    const searches = run.estimates.flatMap(({ search }) => search ?? []);
    expect(Math.max(...searches.map(({ candidates }) => candidates))).to.be.above(100);
    expect(searches.at(-1).stage).to.equal('confirming');
    expect(run.summary.alarms).to.equal(0);
    const [chart] = searchCharts(run.estimates, { label: 'Time' });
    expect(chart.series.map(({ label }) => label)).to.eql(['Searching', 'Confirming']);
  });

  it('counts its windows as neither used nor rejected, in the report as in the summary', async () => {
    const out = scratchFolder();
    const { measurements } = await runScenario(withSettings(loadScenario('lost-geo'), { duration: '1h' }), { out });
    const textOf = (file) => readFileSync(join(out, file), 'utf8');
    expect(textOf('measurements.csv')).to.include('used in the search');
    expect(measurements).to.include({ accepted: 0, rejected: 0 });
    expect(textOf('report.html')).to.include('"0 rejected"').and.not.include('only coasted');
  });

  it("finds a low orbit although the start's own perigee is below the surface", async () => {
    const orbit = { positionKm: [7078, 0, 0], velocityKmS: [0, 5.306, 5.306] };
    const estimate = { positionKm: [6890, 0, 0], velocityKmS: [0, 5.27, 5.27], sigmaKm: 120, sigmaKmS: 0.03 };
    expectFound(await searched('lost-geo', { duration: '8h', orbit, estimate }));
    const sure = { ...estimate, sigmaKm: 1, sigmaKmS: 0.001 };
    expect(() => scenarioWith({ orbit, estimate: sure })).to.throw(/perigee .* below the surface/);
  });

  it('goes on through a restart, a planned burn and a clock of its own, on old models', async () => {
    const run = await searched('lost-geo', {
      duration: '9h',
      modelAge: '365d',
      'detector.oscillator': 'uso',
      manoeuvres: [{ at: '1h', inTrackKmS: 0.02 }],
      faults: [{ kind: 'kill', at: '100min' }],
    });
    expectFound(run);
    expect(run.events.filter(({ code }) => code === 'acquisitionStarted')).to.have.length(1);
  });

  it('says that three pulsars cannot decide a cruise, and trusts nothing', async () => {
    const run = await searched('lost-cruise', { duration: '16h', pulsars: ['B1937+21', 'B1821-24', 'J0437-4715'] });
    expect(run.events.find(({ code }) => code === 'acquisitionAmbiguous').text).to.match(
      /cannot decide among about \d{4,} orbits/,
    );
    expect(run.estimates.at(-1).search.stage).to.equal('ambiguous');
    expect(run.estimates.filter(({ trusted }) => trusted)).to.eql([]);
    expect(run.uncovered).to.eql([]);
  });

  it('takes neither a scrap of the Crab nor its own want of measurements for a dead detector', async () => {
    const run = await searched('lost-cruise', { duration: '9h' }, 3);
    expect(run.summary).to.include({ alarms: 0, mode: 'navigate' });
  });

  it("is not started by the thesis's estimator, which goes safe", () => {
    const estimate = { positionErrorKm: 5000 };
    const flight = new FlightSoftware(flightConfigOf(scenarioWith({ estimate, flight: { estimator: 'thesis' } })));
    expect(flight.checkpoint().mode).to.equal('safe');
  });
});

describe('a search by command', () => {
  it('starts from the radius given, and is refused outside navigate or for a radius beyond the orbit', () => {
    const rig = new UplinkRig({ pulsars: ['B1937+21', 'B1821-24', 'J0437-4715'] }).flyTo(0.2);
    expect(rig.command({ type: 'acquire', radiusKm: 1e6 }).reason).to.match(/at most 42\d\d\d km/);
    expect(rig.command({ type: 'acquire', radiusKm: 900, speedKmS: 0.001 }).state).to.equal('completed');
    const estimate = rig.telemetry.findLast(({ type }) => type === 'estimate');
    expect(estimate.trusted).to.equal(false);
    expect(Math.sqrt(3 * estimate.covariance[0])).to.be.closeTo(900, 10);
    rig.command({ type: 'setMode', mode: 'idle' });
    expect(rig.command({ type: 'acquire', radiusKm: 900 }).reason).to.match(/mode is idle/);
  });
});

describe('a search that meets something else', () => {
  const rigOf = (name, changes) => new UplinkRig({ ...loadScenario(name).written, level: 'measurement', ...changes });
  const lastEstimate = (rig) => rig.telemetry.findLast(({ type }) => type === 'estimate');

  it('never trusts one pulsar, covers what it cannot see, and takes no occultation for a dead detector', async () => {
    const run = await searched('lost-geo', { level: 'measurement', duration: '30h', pulsars: ['B1821-24'] });
    expect(run.events.find(({ code }) => code === 'acquisitionAmbiguous').text).to.match(/B1821-24 alone/);
    expect(run.estimates.filter(({ trusted }) => trusted)).to.eql([]);
    expect(run.uncovered).to.eql([]);
    expect(run.summary).to.include({ mode: 'navigate', alarms: 1 });
  });

  it('waits through idle hours without an alarm, and flies a burn that a command plans', () => {
    const rig = rigOf('lost-geo').flyTo(0.1);
    rig.command({ type: 'planBurn', time: '2017-02-25T00:30:00Z', deltaVKmS: [0, 0.5, 0] });
    rig.command({ type: 'setMode', mode: 'idle' });
    const speedAt = (hours) => Math.hypot(...lastEstimate(rig.flyTo(hours)).state.slice(3));
    expect(-speedAt(0.45) + speedAt(0.55)).to.be.closeTo(0.5, 0.02);
    expect(rig.flyTo(13).events('acquisitionAmbiguous')).to.eql([]);
  });

  it('leaves no trusted estimate when it fails', () => {
    const changes = { orbit: { smaKm: 7078, incDeg: 45 }, estimate: { smaErrorKm: 1 }, detector: { offsetS: 7e-4 } };
    const rig = rigOf('lost-geo', changes);
    rig.command({ type: 'acquire', radiusKm: 150 });
    rig.until(() => rig.events('navigationLost').length > 0 || rig.nowS > 12 * 3600);
    expect(rig.events('navigationLost')[0].text).to.match(/the search has failed/);
    rig.command({ type: 'setMode', mode: 'navigate' });
    const since = rig.telemetry.slice(rig.telemetry.findIndex(({ code }) => code === 'navigationLost'));
    expect(since.filter(({ trusted }) => trusted)).to.have.length(0);
  });

  it('starts between the two minutes of a long tick', () => {
    const rig = rigOf('lost-cruise', { tick: '120s', estimate: { positionErrorKm: 1 }, pulsars: ['B1937+21'] });
    const state = [...truthOf(rig.scenario).stateAt(rig.flyTo(0.2).nowS)];
    const [positionKm, velocityKmS] = [state.slice(0, 3), state.slice(3)];
    rig.command({ type: 'setState', positionKm, velocityKmS, sigmaKm: 5000, sigmaKmS: 0.002 });
    expect(lastEstimate(rig).search.stage).to.equal('searching');
  });
});
