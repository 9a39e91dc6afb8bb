import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { mean } from '#core/math/statistics.js';
import { norm, subtract } from '#core/math/vec3.js';
import { loadScenario } from '#hil/scenario/scenario.js';
import { scratchFile, scratchFolder, xnav } from '../support/xnav.js';

const SHORT = 'epoch: 2017-02-25T00:00:00Z\nduration: 2h\norbit: { smaKm: 42158 }\n';
const read = (folder, name) => readFileSync(join(folder, name), 'utf8');

function oemRows(folder, name) {
  const rows = read(folder, name)
    .match(/^\d{4}-.*/gm)
    .map((line) => line.split(' '));
  return rows.map(([time, ...state]) => ({ time, state: state.map(Number) }));
}

describe('xnav run', () => {
  it('writes the files of the contract, and they agree with the summary', async () => {
    const out = scratchFolder();
    const record = join(out, 'run.mcap');
    const args = [
      '--link',
      'memory',
      '--seed',
      '3',
      '--set',
      'duration=2h',
      '--record',
      record,
      '--out',
      out,
      '--json',
    ];
    const { code, json } = await xnav(['run', 'thesis-geo', ...args]);
    expect(code).to.equal(0);
    expect(json)
      .to.eql(JSON.parse(read(out, 'summary.json')))
      .and.include({ seed: 3, version: 1 });
    expect(readdirSync(out)).to.include.members(['report.html', 'events.csv', 'run.mcap']).and.not.include('junit.xml');

    const [estimates, truths] = [oemRows(out, 'estimate.oem'), oemRows(out, 'truth.oem')];
    const minutes = Array.from({ length: 121 }, (_, i) =>
      new Date(Date.UTC(2017, 1, 25, 0, i)).toISOString().slice(0, -1),
    );
    for (const rows of [estimates, truths]) expect(rows.map(({ time }) => time)).to.eql(minutes);
    expect(mean(estimates.map(({ state }, i) => norm(subtract(state, truths[i].state))))).to.be.closeTo(
      json.lastDayMeanKm,
      1e-6,
    );
    expect(read(out, 'measurements.csv').trim().split('\n')).to.have.length(1 + json.measurements.made);
  });

  it('exits with 1 and writes JUnit XML when an expectation is not met', async () => {
    const cwd = scratchFolder();
    const scenario = scratchFile('gate.yaml', `${SHORT}expect: { events: [clockJump], maxFinalErrorKm: 100 }`);
    const { code, stdout } = await xnav(['run', scenario, '--link', 'memory'], { cwd });
    expect(code).to.equal(1);
    expect(stdout).to.match(/NOT MET +event clockJump: not raised/);
    expect(stdout).to.match(/rejected, from [\d,]+ events/);
    expect(read(cwd, 'out/gate/junit.xml')).to.include('tests="2" failures="1"');
  });

  it('speaks of no count of events at the measurement level, which has none', async () => {
    const scenario = scratchFile('quick.yaml', `${SHORT}level: measurement`);
    const { stdout } = await xnav(['run', scenario, '--link', 'memory', '--out', scratchFolder()]);
    expect(stdout).to.match(/\d+ accepted, \d+ rejected$/m);
  });

  it("exits with 2 on bad input, and leaves an earlier run's files alone", async () => {
    const out = scratchFolder();
    writeFileSync(join(out, 'summary.json'), 'earlier');
    const { code, stderr } = await xnav([
      'run',
      scratchFile('bad.yaml', `${SHORT}gimbal: { startOn: Crab }`),
      '--out',
      out,
    ]);
    expect([code, read(out, 'summary.json')]).to.eql([2, 'earlier']);
    expect(stderr).to.match(/^xnav: .*bad.yaml:4: gimbal.startOn: "Crab" is not one of the scenario's pulsars; .*\n$/);
  });

  it('injects faults across processes', async () => {
    const scenario = scratchFile(
      'faults.yaml',
      `${SHORT}faults:
  - { kind: kill, at: 2min, process: flight }
  - { kind: linkOutage, at: 90min, for: 10min }
  - { kind: bitErrors, at: 105min, for: 10min, rate: 0.001 }
expect: { events: [warmRestart, framesLost, framesDamaged, { code: dataGap, after: 90min }], minAccepted: 10 }`,
    );
    // Paced, so that the kill has landed long before the link's faults begin.
    const { code, json } = await xnav(['run', scenario, '--speed', '1800', '--json']);
    expect(json.expectations.filter(({ passed }) => !passed)).to.eql([]);
    expect([code, json.link, json.flownS, json.processes.restarts.flight]).to.eql([0, 'mqtt', 7200, 1]);
  });
});

describe('xnav init', () => {
  it('writes a scenario that is valid with and without its commented settings, and never overwrites one', async () => {
    const cwd = scratchFolder();
    expect((await xnav(['init'], { cwd })).code).to.equal(0);
    expect(existsSync(join(cwd, /\$schema=(.*)/.exec(read(cwd, 'scenario.yaml'))[1]))).to.equal(true);
    expect(loadScenario(join(cwd, 'scenario.yaml')).faults).to.eql([]);

    const edited = read(cwd, 'scenario.yaml').replace(/^#(?=\w)/gm, '');
    writeFileSync(join(cwd, 'scenario.yaml'), edited);
    expect(loadScenario(join(cwd, 'scenario.yaml')).faults).to.have.length(1);
    expect((await xnav(['init'], { cwd })).code).to.equal(2);
    expect(read(cwd, 'scenario.yaml')).to.equal(edited);
  });
});
