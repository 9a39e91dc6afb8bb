import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { readClaim } from '#core/output/folder-claim.js';
import { readArchive } from '#ground/archive/telemetry-archive.js';
import { GroundBench } from '../../support/ground-bench.js';
import { until } from '../../support/links.js';
import { needProgram } from '../../support/needs.js';
import { PULSAR, shiftedPar } from '../../support/uplink-rig.js';
import { scratchFile, xnav } from '../../support/xnav.js';

describe('xnav ground, through one shift on a real bench', function () {
  this.timeout(120_000).bail();
  const bench = new GroundBench();
  const outcomeOf = (id) =>
    until(async () => ({ completed: 'completed', failed: 'failed' })[(await bench.client.get(`commands/${id}`)).state]);
  const coldStartsIn = (path) => until(() => [...readArchive(path)].filter(({ code }) => code === 'coldStart').length);
  before(() => bench.open());
  after(() => bench.close());

  it('starts before the flight software, and loses no command to a kill', async () => {
    await bench.startGround();
    const sent = await bench.operate('command', 'mode', 'idle', '--id', 'early', '--wait', '0', '--json');
    expect([sent.code, sent.json.state]).to.deep.equal([0, 'sent']);
    await bench.ground.close('SIGKILL');
    bench.startFlight();
    await bench.startGround();
    expect(await outcomeOf('early')).to.equal('completed');
    expect(await bench.activeTable()).to.include({ pulsar: PULSAR, version: 1 });
    expect(await coldStartsIn(bench.folder)).to.equal(1);
  });

  it('keeps a second station out of its folder', async () => {
    const { code, stderr } = await xnav(bench.groundArguments);
    expect(code).to.equal(2);
    expect(stderr).to.contain(`process ${bench.ground.child.pid} is using this folder`);
  });

  it('previews, uploads, activates, dumps and rolls back from the command line', async () => {
    const uploaded = await bench.operate('table', 'upload', scratchFile('new.par', shiftedPar(10)));
    expect(uploaded.stderr).to.contain('10.000 µs, 2.998 km');
    expect(uploaded.stdout).to.contain(`xnav table activate ${PULSAR} 2`);
    expect((await bench.operate('table', 'activate', PULSAR, '2')).stdout).to.match(/sent\n.*accepted\n.*completed/);
    expect((await bench.operate('table', 'dump', 'J1939+2134', '--json')).json).to.include({ version: 2 });
    expect((await bench.operate('table', 'roll-back', PULSAR)).code).to.equal(0);
    expect((await bench.operate('table', 'list')).stdout).to.match(/1 +active .*\n.* 2 +validated/);
  });

  it('exits with 1 for what the flight software refuses, and with 2 for bad input', async () => {
    const [jump, unknown, misspelt, stranger] = await Promise.all([
      bench.operate('table', 'upload', scratchFile('far.par', shiftedPar(300)), '--json'),
      bench.operate('command', 'disable', 'J0437-4715'),
      bench.operate(
        'command',
        'schedule',
        scratchFile('plan.yaml', 'observations:\n  - { pulsar: Crab, start: noon }'),
      ),
      xnav(['command', 'resume', '--station', readClaim(bench.folder).origin]),
    ]);
    expect([jump, unknown, misspelt, stranger].map(({ code }) => code)).to.deep.equal([1, 1, 2, 2]);
    expect(jump.json.reason).to.contain('phase jump');
    expect(misspelt.stderr).to.contain('plan.yaml:2: observations[0].start');
    expect(bench.audit().filter(({ kind }) => kind === 'access')).to.have.length(1);
  });

  it('raises an alarm for a par file that has been spoilt, and uploads one that has changed', async () => {
    writeFileSync(bench.parPath, shiftedPar(0).replace('641.9', 'x'));
    const alarm = await until(async () =>
      (await bench.client.get('alarms')).find(({ code }) => code === 'tableRefused'),
    );
    expect(alarm.text).to.contain('watched.par');
    expect((await bench.operate('alarm', 'acknowledge', alarm.id, '--json')).json.acknowledgedBy).to.equal('cli');
    writeFileSync(bench.parPath, shiftedPar(5));
    await bench.activeTable(({ version }) => version > 1);
  });

  it('takes commands while its disk is full, and writes them down afterwards', async function () {
    const limit = (bytes) =>
      execFileSync(needProgram(this, 'prlimit'), [`--pid=${bench.ground.child.pid}`, `--fsize=${bytes}:`]);
    limit(10);
    await bench.client.post('commands', { id: 'full', type: 'resumeAutonomy' });
    expect(await outcomeOf('full')).to.equal('completed');
    await until(async () => (await bench.client.get('alarms')).some(({ text }) => text.includes('held in memory')));
    limit('unlimited');
    await until(() => bench.ground.output.stderr.includes('takes records again; 0 were shed'));
    expect(bench.audit().filter(({ id }) => id === 'full')).to.have.length(3);
  });

  it('puts the same table back after a cold start of the flight software', async () => {
    const { version, crc32 } = await bench.activeTable();
    await bench.flight.close('SIGKILL');
    rmSync(join(bench.root, 'flight'), { recursive: true });
    const activations = () => bench.audit().filter(({ state, detail }) => state === 'active' && detail.crc32 === crc32);
    bench.startFlight();
    await until(() => activations().length === 2);
    expect(await bench.activeTable()).to.include({ version, crc32 });
  });

  it('has begun a new archive for that start, which gives the same minutes again', async () => {
    await until(() => existsSync(join(bench.folder, 'telemetry-1.xnav')));
    for (const name of ['telemetry.xnav', 'telemetry-1.xnav']) {
      expect(await coldStartsIn(join(bench.folder, name))).to.equal(1);
    }
  });

  it('refuses the folder of a station from a later release', () => {
    const folder = dirname(scratchFile('running.json', '{ "version": 2 }'));
    expect(() => readClaim(folder)).to.throw(/version 2.*upgrade/);
  });

  it('stops cleanly, with the token in neither its log nor its audit', async () => {
    const { token } = readClaim(bench.folder);
    expect(await bench.ground.close('SIGINT')).to.equal(0);
    expect(bench.ground.output.stderr + readFileSync(join(bench.folder, 'audit.jsonl'))).not.to.contain(token);
    expect((await bench.operate('table', 'list')).stderr).to.contain('no ground station with a console runs');
  });
});
