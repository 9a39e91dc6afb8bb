import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { startBroker } from '#proto/broker/broker.js';
import { flyThroughKills } from '../../support/kill-run.js';
import { closingAfterEach, startMosquitto, startXnav, until } from '../../support/links.js';
import { needProgram } from '../../support/needs.js';
import { estimatesOverEveryLink } from '../../support/same-result.js';
import { scratchFile, scratchFolder, xnav } from '../../support/xnav.js';

const SECRETS = { XNAV_MQTT_PASSWORD: 'password-never-shown', XNAV_KEY: 'key-that-is-never-shown' };

/** Every living process. */
function processTable(ps) {
  const lines = execFileSync(ps, ['-A', '-ww', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' })
    .trim()
    .split('\n');
  const rows = lines.map((line) => /(\d+)\s+(\d+)\s+(\S+)\s+(.*)/.exec(line));
  return rows.filter((row) => !row[3].startsWith('Z')).map(([, pid, parent, , command]) => ({ pid, parent, command }));
}

function descendants(table, pid) {
  return table.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...descendants(table, child.pid)]);
}

describe('a run as separate processes', function () {
  this.timeout(240_000);
  const keep = closingAfterEach();

  /** A slow run over serial, once its board is talking. */
  async function startSlowRun(test, flags = [], options = {}) {
    const [ps, out] = [needProgram(test, 'ps'), scratchFolder()];
    needProgram(test, 'socat');
    const args = ['run', 'thesis-geo', '--link', 'serial', '--speed', '300', '--out', out, ...flags];
    const run = keep(startXnav(args, options));
    const log = join(out, 'xnav-processes', 'flight.log');
    await until(() => existsSync(log) && readFileSync(log, 'utf8').includes('tableActivated'));
    const children = descendants(processTable(ps), String(run.child.pid));
    const survivors = () => processTable(ps).filter(({ pid }) => children.some((child) => child.pid === pid));
    return { run, out, children, survivors };
  }

  it('gives the same estimates, digit for digit, in memory and over aedes, Mosquitto and serial', async function () {
    needProgram(this, 'socat');
    const { memory, ...others } = await estimatesOverEveryLink(needProgram(this, 'mosquitto'), '2h');
    expect(memory).to.have.length(121);
    for (const [name, states] of Object.entries(others)) expect(states, name).to.eql(memory);
  });

  it('finishes when each process is killed, and neither loses nor repeats a command or a minute', async () => {
    const { restarts, errorKm, minutes, commands, breaches } = await flyThroughKills({
      kills: 4,
      duration: '18h',
      seed: 1,
    });
    expect(restarts).to.eql({ broker: 1, ground: 1, flight: 1, board: 1 });
    expect(minutes).to.eql({ heard: 18 * 60 + 1, archived: 18 * 60 + 1 });
    expect(commands).to.be.above(3);
    expect(breaches).to.eql([]);
    expect(errorKm).to.be.below(10);
  });

  it('leaves no process behind when it is killed', async function () {
    const { run, children, survivors } = await startSlowRun(this);
    expect(children.map(({ command }) => command).join())
      .to.match(/broker/)
      .and.match(/board\.js/)
      .and.match(/socat/);
    run.child.kill('SIGKILL');
    await until(() => survivors().length === 0);
  });

  it('leaves no process behind at Ctrl-C, and no secret anywhere', async function () {
    const { url } = keep(await startMosquitto(needProgram(this, 'mosquitto')));
    const recording = join(scratchFolder(), 'run.mcap');
    const flags = ['--broker', url.replace('//', '//me:url-never-shown@'), '--user', 'me', '--record', recording];
    const { run, out, children, survivors } = await startSlowRun(this, flags, {
      detached: true,
      env: { ...process.env, ...SECRETS },
    });
    const environments = children.map(({ pid }) => `/proc/${pid}/environ`).filter(existsSync);
    const texts = [
      ...environments.map((path) => readFileSync(path, 'latin1')),
      ...children.map(({ command }) => command),
    ];
    // A terminal signals the whole process group.
    process.kill(-run.child.pid, 'SIGINT');
    expect(await run.ended).to.not.equal(0);
    expect(survivors()).to.eql([]);
    const files = readdirSync(out, { recursive: true }).map((name) => join(out, name));
    for (const path of [recording, ...files]) {
      if (statSync(path, { throwIfNoEntry: false })?.isFile()) texts.push(readFileSync(path, 'latin1'));
    }
    expect([...texts, run.output.stderr].filter((text) => text.includes('never-shown')).length).to.equal(0);
  });

  it('keeps its console open after the end, until Ctrl-C', async () => {
    const run = keep(startXnav(['run', 'thesis-geo', '--console', '--speed', 'max', '--set', 'duration=10min']));
    await until(() => run.output.stderr.includes('stays open'));
    const { origin } = new URL(/console: (\S+)/.exec(run.output.stderr)[1]);
    const oem = await (await fetch(`${origin}/api/export/estimate.oem`)).text();
    expect(oem.match(/^\d{4}-/gm)).to.have.length(11);
    expect(await run.close('SIGINT')).to.equal(0);
  });

  it('says at once that a port is missing', async () => {
    const port = join(scratchFolder(), 'unplugged');
    const { code, stderr } = await xnav(['run', 'thesis-geo', '--link', 'serial', '--ports', `${port},${port}`]);
    expect(stderr).to.match(/cannot connect .*No such file/);
    expect(code).to.equal(2);
  });

  it('exits with 2 when the broker refuses its password', async () => {
    const { url } = keep(await startBroker({ port: 0, accounts: [{ user: 'me', password: 'right', role: 'flight' }] }));
    const login = ['--user', 'me', '--password-file', scratchFile('password', 'wrong\n')];
    const { code, stderr } = await xnav(['run', 'thesis-geo', '--broker', url, ...login]);
    expect(stderr).to.include('the broker refused the user and password');
    expect(code).to.equal(2);
  });
});
