import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'chai';
import { fileSource } from '#core/input/byte-source.js';
import { Recorder } from '#proto/recording/recorder.js';
import { Recording } from '#proto/recording/recording.js';
import { exportEvents } from '#hil/replay/export/export-events.js';
import { replay } from '#hil/replay/replay.js';
import { readAllEvents } from '../../support/fits.js';
import { needProgram } from '../../support/needs.js';
import { EPOCH } from '../../support/orbits.js';
import { refusalOf } from '../../support/refusal.js';
import { eventsIn, heard, recordedRun, scenarioWith } from '../../support/replay.js';
import { scratchFile, scratchFolder } from '../../support/xnav.js';

const replayed = (scenario, paths, options) => heard((hooks) => replay(scenario, paths, { ...hooks, ...options }));

async function entriesOf(path) {
  const entries = [];
  for await (const chunk of new Recording(await fileSource(path)).chunks()) entries.push(...chunk);
  return entries;
}

describe('a recorded run', () => {
  const scenario = scenarioWith();
  let run;
  before(async () => {
    run = await recordedRun(scenario);
    expect(run.summary.measurements.accepted).to.be.above(5);
  });

  it('replays to the same estimates, digit for digit', async () => {
    const { states, summary, warnings } = await replayed(scenario, [run.path]);
    expect(states).to.deep.equal(run.states);
    expect(summary.replay.agreement).to.include({ differing: 0 });
    expect(summary.replay.agreement.compared).to.be.above(run.states.length);
    expect(warnings).to.deep.equal([]);
  });

  it('is refused with a scenario about another centre', async () => {
    const lunar = scenarioWith({ centre: 'moon', orbit: { smaKm: 3000 } });
    const error = await replay(lunar, [run.path]).then(expect.fail, (thrown) => thrown);
    expect(error.message).to.match(/flown about the Earth.*centre: earth/);
  });

  it('replays digit for digit through lost frames and a restart from a checkpoint', async () => {
    const faults = [
      { kind: 'lostFrames', at: '10min', for: '20min' },
      { kind: 'kill', at: '65min', process: 'flight' },
    ];
    const troubled = await recordedRun(scenarioWith({ faults }));
    expect(troubled.summary.events).to.include.keys('warmRestart', 'framesLost');
    const gated = scenarioWith({ faults, expect: { events: ['warmRestart'], maxSunEntries: 0 } });
    const { states, summary } = await replayed(gated, [troubled.path]);
    expect(summary.expectations.map(({ passed }) => passed)).to.deep.equal([true]);
    expect(states).to.deep.equal(troubled.states);
    expect(summary.replay.agreement.differing).to.equal(0);
  });

  it('shows where the flight software departs from what was recorded', async () => {
    const [start, ...entries] = await entriesOf(run.path);
    const path = join(scratchFolder(), 'changed.mcap');
    const config = { ...start.config, estimate: { ...start.config.estimate, sigmaKm: 3 } };
    const recorder = new Recorder(path, { config });
    for (const { kind, message, time } of entries) {
      if (kind === 'input') recorder.input(message, time);
      else recorder.outputs([{ to: kind, message }], time);
    }
    recorder.close();
    const { summary, warnings } = await replayed(scenario, [path]);
    expect(summary.replay.agreement.firstDifference).to.equal('the recorded estimate at 2017-02-25T00:00:00.000Z');
    expect(warnings[0]).to.include('--reprocess');
  });

  it('replays as far as it goes when it was cut short', async () => {
    const crab = scenarioWith({
      duration: '2min',
      pulsars: ['Crab'],
      orbit: { smaKm: 42_158 },
      gimbal: { startOn: 'Crab' },
    });
    const whole = await recordedRun(crab);
    const bytes = readFileSync(whole.path);
    const { states, warnings } = await replayed(crab, [scratchFile('cut.mcap', bytes.subarray(0, bytes.length * 0.9))]);
    expect(warnings[0]).to.include('not closed by its recorder');
    expect(states).to.deep.equal(whole.states.slice(0, 2));
  });

  it("is flown again with the scenario's own settings when asked", async () => {
    const changed = scenarioWith({ flight: { windowS: 100 } });
    const { summary } = await replayed(changed, [run.path], { reprocess: true });
    expect(summary.intake).to.deep.equal(run.summary.intake);
    expect(summary.measurements.made).to.be.above(1.5 * run.summary.measurements.made);
    expect(summary.measurements.exposureS).to.be.closeTo(run.summary.measurements.exposureS, 300);
    expect(summary.alarms).to.equal(0);
  });

  for (const counterBits of [64, 32]) {
    it(`starts late with no loss reported, on a counter of ${counterBits} bits`, async () => {
      const wrapping = scenarioWith({ detector: { counterBits } });
      const { path, summary: whole } = await recordedRun(wrapping);
      const { summary, measurements, states } = await replayed(wrapping, [path], { start: '1h' });
      expect(summary.intake).to.include({ lost: 0, gaps: 0, received: summary.replay.eventsSent });
      expect(summary.intake.received).to.be.within(1, whole.intake.received - 1);
      expect(summary.events).to.have.all.keys('boardConnected', 'tableActivated');
      expect(measurements[0].exposures[0].start.seconds - EPOCH.seconds).to.be.at.least(3600);
      expect(states).to.have.length(121);
    });
  }

  describe('exported as FITS', () => {
    let files;
    before(async () => ({ files } = await exportEvents(run.path, scratchFolder())));

    it('holds every event at its time and energy, by target', async () => {
      const inputs = (await entriesOf(run.path)).filter(({ kind }) => kind === 'input').map(({ message }) => message);
      const sent = eventsIn(inputs);
      const { kevPerChannel } = inputs.find(({ type }) => type === 'boardHello');
      const read = await Promise.all(files.map(({ path }) => readAllEvents(path)));
      const written = read
        .flatMap(({ epoch, timesS, energiesKev }) =>
          timesS.map((tS, i) => [epoch.secondsSince(EPOCH) + tS, energiesKev[i]]),
        )
        .sort(([a], [b]) => a - b);
      expect(files.map(({ path }) => basename(path))).to.include.members(['B1937%2B21.evt', 'B1821-24.evt']);
      expect(written).to.have.length(sent.length);
      written.forEach(([tS, kev], i) => {
        expect(tS).to.be.closeTo(sent[i].tS, 1e-9);
        expect(kev).to.be.closeTo(sent[i].channel * kevPerChannel, 1e-6);
      });
    });

    it('passes fitsverify', function () {
      const report = execFileSync(needProgram(this, 'fitsverify'), ['-q', ...files.map(({ path }) => path)]).toString();
      expect(report.match(/verification OK/g)).to.have.length(files.length);
    });

    it('navigates again, on the same exposure', async () => {
      const { summary } = await replayed(
        scenario,
        files.map(({ path }) => path),
      );
      expect(summary.measurements.exposureS).to.be.closeTo(run.summary.measurements.exposureS, 300);
      expect(summary.final.sigmaKm / run.summary.final.sigmaKm).to.be.within(0.8, 1.25);
      expect(summary.finalErrorKm).to.be.below(3 * summary.final.sigmaKm);
    });
  });
});

describe('a CSV file exported as FITS', () => {
  it('is split by target, with names that stay inside the folder', async () => {
    const folder = scratchFolder();
    const path = scratchFile('a.csv', 'time,pulsar\n1,../x\n2,../x\n3,PSR J1939+2134\n4,B1937+21\n5,../x\n');
    const { files } = await exportEvents(path, folder, EPOCH);
    expect(files.map(({ path, object, events }) => [path, object, events])).to.deep.equal([
      [join(folder, '%2E%2E%2Fx.evt'), '../x', 3],
      [join(folder, 'B1937%2B21.evt'), 'B1937+21', 2],
    ]);
    expect(await refusalOf(exportEvents(files[1].path, folder))).to.include('uses that file');
  });
});
