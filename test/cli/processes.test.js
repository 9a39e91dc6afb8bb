import { expect } from 'chai';
import { startBroker } from '#proto/broker/broker.js';
import { openLink } from '#proto/links/open-link.js';
import { FlightShell } from '#fsw/shell/flight-shell.js';
import { flightConfigOf } from '#hil/process-configs.js';
import { loadScenario } from '#hil/scenario/scenario.js';
import { closingAfterEach, freePort, listening, startXnav, until } from '../support/links.js';
import { scratchFile, scratchFolder, xnav } from '../support/xnav.js';

const scenarioFile = (lines) =>
  scratchFile('bench.yaml', `epoch: 2017-02-25T00:00:00Z\norbit: { smaKm: 42158 }\n${lines}`);

describe('xnav fsw and xnav board', () => {
  const keep = closingAfterEach();

  it('start before their broker, the board first, and finish a run with xnav ground', async () => {
    const scenario = scenarioFile('duration: 1h');
    const port = await freePort();
    const broker = ['--broker', `mqtt://127.0.0.1:${port}`, '--json'];
    const board = keep(startXnav(['board', scenario, ...broker]));
    const ground = keep(startXnav(['ground', scenario, '--no-console', '--until-end', ...broker]));
    await until(() => board.output.stderr.includes('trying again'));
    keep(await startBroker({ port }));
    await until(() => board.output.stderr.includes('"msg":"connected"'));
    const flight = keep(startXnav(['fsw', scenario, '--state', scratchFolder(), ...broker]));
    expect([await board.ended, await ground.ended]).to.eql([0, 0]);
    const flown = flight.output.stderr;
    const again = await xnav(['board', scenario, ...broker]);
    expect([again.code, await flight.close('SIGINT')]).to.eql([2, 0]);
    expect(again.stderr).to.include('already flown to the end');
    expect(JSON.parse(flight.output.stdout).links.find(({ link }) => link === 'board').received).to.be.above(120);
    expect(flown).to.include('tableActivated').and.not.include('"level":"error"');
  });

  it('refuse a state folder that another flight is using, until that one is killed', async () => {
    const { url } = keep(await startBroker({ port: 0 }));
    const command = ['fsw', scenarioFile('duration: 1h'), '--state', scratchFolder(), '--broker', url];
    const isRunning = ({ output }) => until(() => output.stderr.includes('"msg":"connected"'));
    const first = keep(startXnav(command));
    await isRunning(first);
    const { code, stderr } = await xnav(command);
    expect(code).to.equal(2);
    expect(stderr).to.include('is using this folder');
    await first.close('SIGKILL');
    const next = keep(startXnav(command));
    await isRunning(next);
    expect(await next.close('SIGINT')).to.equal(0);
  });

  it("close the loop in real time with another board's format and a gimbal on a second link", async () => {
    const scenario = scenarioFile('duration: 1h\nflight: { intake: { counterZeroS: 0 } }');
    const { url } = keep(await startBroker({ port: 0 }));
    const monitor = keep(listening(openLink(url, 'monitor')));
    const events = `tcp://127.0.0.1:${await freePort()}`;
    const shared = [scenario, '--broker', url, '--board', 'csv', '--gimbal', url];
    keep(startXnav(['ground', scenario, '--no-console', '--broker', url]));
    keep(startXnav(['fsw', ...shared, '--link', `${events}?listen`]));
    const board = keep(startXnav(['board', ...shared, '--link', events, '--speed', '100', '--json']));
    const isOnTarget = ({ type, settled, intake }) => type === 'status' && settled && intake.received > 10;
    const { slews, links } = await until(() =>
      monitor.heard.findLast((message) => isOnTarget(message) && message.links.length === 3),
    );
    expect(slews).to.be.above(0);
    expect(links.map(({ link }) => link)).to.have.members(['board', 'gimbal', 'ground']);
    expect(await board.close('SIGINT')).to.equal(0);
    expect(JSON.parse(board.output.stdout).steps).to.be.above(0);
  });

  it("share the flight software's epoch, when the scenario's is now", async () => {
    const { url } = keep(await startBroker({ port: 0 }));
    const [board, ground] = ['flightToBoard', 'flightToGround'].map((role) => keep(listening(openLink(url, role))));
    const config = flightConfigOf(loadScenario(scenarioFile('duration: 1h')));
    keep(new FlightShell(config, { board, ground }, { startsNow: true }));
    const scenario = scratchFile('now.yaml', 'epoch: now\nduration: 1h\norbit: { smaKm: 42158 }');
    keep(startXnav(['board', scenario, '--broker', url]));
    const { counterZero } = await until(() => board.heard.find(({ type }) => type === 'boardHello'));
    expect(counterZero.seconds).to.equal(config.epoch.seconds);
  });

  it('refuse a key that could be guessed', async () => {
    const broker = ['--broker', `mqtt://127.0.0.1:${await freePort()}`];
    const { code, stderr } = await xnav(['fsw', 'thesis-geo', ...broker, '--key-file', scratchFile('key', '\n')]);
    expect(stderr).to.include('under 16 characters');
    expect(code).to.equal(2);
  });
});
