import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { readArchive } from '#ground/archive/telemetry-archive.js';
import { startGround } from '#ground/shell/ground-process.js';
import { runBoardProcess } from '#hil/launch/board-process.js';
import { groundSetupOf } from '#hil/process-configs.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { openLink } from '#proto/links/open-link.js';
import { GroundBench } from '../../support/ground-bench.js';
import { closingAfterEach, listening, startProgram, startXnav, until } from '../../support/links.js';
import { needProgram } from '../../support/needs.js';
import { PULSAR, shiftedPar } from '../../support/uplink-rig.js';
import { XNAV, scratchFolder } from '../../support/xnav.js';

describe('a real bench on a bad day', function () {
  this.timeout(180_000).bail();
  const bench = new GroundBench();
  const keep = closingAfterEach();
  const give = (request) => bench.client.post('commands', request);
  const stateOf = async (id) => (await bench.client.get('commands')).find((command) => command.id === id)?.state;
  const ends = (id, state = 'completed') => until(async () => (await stateOf(id)) === state);
  const alarm = (code, cause = 'present') =>
    until(async () => (await bench.client.get('alarms')).find((each) => each.code === code && each.cause === cause));
  const archived = (type) => [...readArchive(bench.folder)].filter((message) => message.type === type);
  const scenarioWith = (changes) =>
    withSettings(loadScenario(bench.scenarioPath), { level: 'measurement', ...changes });

  function startBoard(changes) {
    const stopper = new AbortController();
    const run = runBoardProcess(scenarioWith(changes), {
      address: bench.broker.url,
      speed: 600,
      signal: stopper.signal,
    });
    return keep({ close: () => (stopper.abort(), run) });
  }

  before(async () => {
    await bench.open();
    bench.startFlight();
    await bench.startGround();
    await bench.activeTable();
  });
  after(() => bench.close());

  it('raises an alarm for a dead flight, and says that the list of tables is old', async () => {
    await bench.flight.close('SIGKILL');
    await alarm('linkDown');
    expect((await bench.operate('table', 'list')).stdout).to.match(/active[^]*This list is old.*silent for/);
  });

  it('runs what was given meanwhile ahead of what is given next, but for one that is cancelled', async () => {
    await give({ id: 'first', type: 'setMode', mode: 'navigate' });
    await give({ id: 'slip', type: 'enablePulsar', pulsar: PULSAR, enabled: false });
    const cancelled = await bench.operate('command', 'cancel', 'slip', '--wait', '0', '--json');
    expect([cancelled.code, cancelled.json.state]).to.eql([0, 'cancelling']);
    bench.startFlight();
    await until(() => bench.flight.output.stderr.includes('"msg":"connected"'));
    await give({ id: 'last', type: 'setMode', mode: 'safe' });
    await Promise.all([ends('first'), ends('slip', 'cancelled'), ends('last'), alarm('linkDown', 'cleared')]);
    const { status } = await until(() => bench.client.get('status').then((now) => now.status.mode === 'safe' && now));
    expect(status.pulsars[0].enabled).to.equal(true);
    const completions = bench.audit().filter(({ id, state }) => state === 'completed' && /first|last/.test(id));
    expect(completions.map(({ id }) => id)).to.eql(['first', 'last']);
  });

  it('previews a new state, and asks about it on a terminal alone', async function () {
    const state = [
      'command',
      'state',
      '--position-km',
      '-42158,0,0',
      '--velocity-km-s',
      '0,-3.075,0',
      '--sigma-km',
      '5',
      '--sigma-km-s',
      '0.001',
    ];
    const line = [process.execPath, XNAV, ...state, '--station', bench.folder].map((word) => `'${word}'`).join(' ');
    const terminal = keep(startProgram(needProgram(this, 'script'), ['-qec', line, '/dev/null'], { stdio: 'pipe' }));
    await until(() => terminal.output.stdout.includes('[y/N]'));
    terminal.child.stdin.write('n\n');
    expect(await terminal.ended).to.equal(1);
    expect(terminal.output.stdout).to.match(/by 84,31\d km[^]*nothing was sent/);
    const scripted = await bench.operate(...state.with(3, '42158,0,0').with(5, '0,3.07489,0'));
    expect(scripted.stderr).to.match(/by 1(\.0\d)? km/);
    expect(
      (await bench.client.get('commands')).filter(({ action }) => action.type === 'setState').map(({ state }) => state),
    ).to.eql(['completed']);
  });

  it('tells a second station of its other scenario, its used id, and the model that it must not replace', async () => {
    const { id: previewId } = await bench.client.post('previews?fileName=better.par', Buffer.from(shiftedPar(2)));
    await bench.client.post('uploads', { previewId, activate: true });
    await bench.activeTable(({ version }) => version === 2);
    const link = keep(openLink(bench.broker.url, 'ground'));
    const setup = groundSetupOf(scenarioWith({ epoch: '2017-02-26T00:00:00Z' }));
    const { station } = keep(await startGround({ ...setup, link, folder: scratchFolder() }));
    station.submit({ id: 'last', type: 'setMode', mode: 'idle' }, 'other');
    const textOf = (code) => station.alarms().find((each) => each.code === code)?.text;
    await until(
      () => station.command('last').state === 'failed' && textOf('tableForeign') && textOf('scenarioMismatch'),
    );
    expect(textOf('scenarioMismatch')).to.include('its epoch is 2017-02-25T00:00:00.000Z, not 2017-02-26');
    expect([station.command('last').reason, station.uploads()]).to.eql([
      'this id already names another command; choose a new id',
      [],
    ]);
  });

  it('names a second flight and a second board, keeps to the first of each, and carries on', async () => {
    startBoard({ pulsars: [PULSAR, 'J0437-4715'] });
    expect((await alarm('scenarioMismatch')).text).to.match(/^the board runs another scenario.*also has J0437-4715/);
    const second = keep(startXnav(['fsw', 'thesis-leo', '--broker', bench.broker.url]));
    startBoard({ epoch: '2018-01-01T00:00:00Z' });
    const texts = await until(async () => {
      const alarms = (await bench.client.get('alarms')).filter(({ code }) => code === 'secondSender');
      return alarms.length === 2 && alarms.map(({ text }) => text).sort();
    });
    expect(texts[0]).to.match(/second flight process .*xnav\/telemetry.*prefix/);
    expect(texts[1]).to.match(/second board process .*xnav\/board\/out.*prefix/);
    const minutes = archived('estimate').length;
    await until(() => archived('estimate').length > minutes + 5);
    await second.close();
    expect(archived('estimate').every(({ state }) => Math.hypot(...state.slice(0, 3)) > 42_000)).to.equal(true);
    expect(archived('event').map(({ code }) => code))
      .to.not.include('boardReset')
      .and.not.include('clockJump');
    expect(existsSync(join(bench.folder, 'telemetry-1.xnav'))).to.equal(false);
  });

  it('loses no estimate and no completed command to a full disk and then a kill', async function () {
    execFileSync(needProgram(this, 'prlimit'), [`--pid=${bench.ground.child.pid}`, '--fsize=10:']);
    const monitor = keep(listening(openLink(bench.broker.url, 'monitor')));
    const board = startBoard();
    await give({ id: 'unsaved', type: 'setParameter', name: 'windowS', value: 200 });
    await ends('unsaved');
    const lastMinute = () =>
      Math.max(...monitor.heard.filter(({ type }) => type === 'estimate').map(({ time }) => time.seconds));
    const onDisk = archived('estimate').at(-1).time.seconds;
    await until(() => lastMinute() > onDisk + 600);
    await board.close();
    await bench.ground.close('SIGKILL');
    await bench.startGround();
    await Promise.all([ends('unsaved'), until(() => archived('estimate').at(-1).time.seconds >= lastMinute())]);
    const seconds = archived('estimate').map(({ time }) => time.seconds);
    expect(seconds).to.have.length((seconds.at(-1) - seconds[0]) / 60 + 1);
    expect(bench.audit().find(({ id }) => id === 'unsaved')).to.deep.include({
      by: 'cli',
      detail: { type: 'setParameter', name: 'windowS', value: 200 },
    });
  });
});
