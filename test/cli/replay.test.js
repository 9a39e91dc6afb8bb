import { once } from 'node:events';
import { readFileSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect } from 'chai';
import { startBroker } from '#proto/broker/broker.js';
import { openLink } from '#proto/links/open-link.js';
import { openPtyPair } from '#hil/processes/pty-pair.js';
import { closingAfterEach, listening, until } from '../support/links.js';
import { needProgram } from '../support/needs.js';
import { eventsCsv, eventsIn, recordedRun, scenarioFile, scenarioWith } from '../support/replay.js';
import { scratchFile, scratchFolder, xnav } from '../support/xnav.js';

const statesIn = (folder) => readFileSync(join(folder, 'estimate.oem'), 'utf8').match(/^2017-.*$/gm);

describe('xnav replay', () => {
  const keep = closingAfterEach();

  it('gives the recorded estimates digit for digit, in memory and over MQTT', async () => {
    const out = scratchFolder();
    const { path } = await recordedRun(scenarioWith(), { out });
    expect(statesIn(out)).to.have.length(121);
    for (const link of ['memory', 'mqtt']) {
      const again = scratchFolder();
      const { code, json, stderr } = await xnav([
        'replay',
        scenarioFile(),
        path,
        '--link',
        link,
        '--out',
        again,
        '--json',
      ]);
      expect(code, stderr).to.equal(0);
      expect(json.link).to.equal(link);
      expect(statesIn(again)).to.deep.equal(statesIn(out));
    }
  });

  async function expectToHearBoard(listenAt, sendTo) {
    const link = keep(listening(openLink(listenAt, 'flightToBoard')));
    await link.opened();
    const events = eventsCsv('B1937+21', [3600, 3604], ['3600.5,1', '3601.000000001,2', '3603,3']);
    const { json } = await xnav(['replay', scenarioFile(), events, '--to', sendTo, '--speed', '10', '--json']);
    expect(json.replay).to.deep.equal({ events: 3, eventsSent: 3 });
    await until(() => link.heard.some(({ type }) => type === 'endOfStream'));
    expect(eventsIn(link.heard).map(({ tick, target }) => `${tick} ${target}`)).to.deep.equal([
      '3600500000000 B1937+21',
      '3601000000001 B1937+21',
      '3603000000000 B1937+21',
    ]);
    expect(link.heard.some(({ awaitsProceed }) => awaitsProceed)).to.equal(false);
    expect(link.report()).to.include({ lost: 0, damaged: 0 });
  }

  it('is a free-running board on a broker', async () => {
    const { url } = keep(await startBroker({ port: 0 }));
    await expectToHearBoard(url, url);
  });

  it('is a free-running board on a serial port', async function () {
    needProgram(this, 'socat');
    const { ports } = keep(await openPtyPair(scratchFolder()));
    await expectToHearBoard(`serial:${ports[0]}`, `serial:${ports[1]}`);
  });

  /** What `xnav replay --to` sends to a TCP port of the test's own. `onData` may end the connection. */
  async function sendToPort(args, onData = () => undefined) {
    const chunks = [];
    const server = createServer((socket) => {
      server.close();
      socket.on('data', (chunk) => onData(socket, chunks.push(chunk)));
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const [address, closed] = [`tcp://127.0.0.1:${server.address().port}`, once(server, 'close')];
    const result = await xnav(['replay', scenarioFile(), ...args, '--to', address, '--json']);
    server.close();
    await closed;
    return { ...result, text: Buffer.concat(chunks).toString() };
  }

  it("speaks a board's format: CSV with an unknown energy left blank, and QuarkNet with its GPS second", async () => {
    const events = scratchFile('events.csv', '# object: B1937+21\n# good time: 3600 to 3604\ntime\n3601.000000048\n');
    const sent = (board) => sendToPort([events, '--board', board, '--speed', 'max']);
    const [csv, quarknet] = await Promise.all([sent('csv'), sent('quarknet-25mhz')]);
    expect(csv.text).to.equal('# CSV\r\n3601.000000048,,0\r\n');
    // 3601 s are 0x14F5E87C40 cycles of 25 MHz; 48 ns are one more, and 6 of its 32 parts.
    expect(quarknet.text).to.include('F5E87C41 A6 00 00 00 00 00 00 00 F5E87C40 010001.000 250217 A');
  });

  it('ends with 1, and does not wait, when its listener has gone', async () => {
    const events = eventsCsv('B1937+21', [0, 4], ['1,1', '3,1']);
    const { code, json } = await sendToPort([events, '--speed', '4'], (socket) => socket.destroy());
    expect([code, json.drained]).to.deep.equal([1, false]);
  });

  it('exits with 2 and the line for a bad file, before it writes anything', async () => {
    const out = scratchFolder();
    const events = eventsCsv('B1937+21', [0, 9], ['1,1', '2,x']);
    const { code, stderr } = await xnav(['replay', scenarioFile(), events, '--out', out]);
    expect(code).to.equal(2);
    expect(stderr).to.match(/events\.csv:6: "x" is not a number/);
    expect(readdirSync(out)).to.deep.equal([]);
  });
});

describe('xnav events', () => {
  it('lists the files that it wrote', async () => {
    const { json } = await xnav(['events', eventsCsv('Crab', [0, 9], ['1,1', '2,1']), '--json']);
    expect(json.files).to.deep.equal([
      { path: join('events', 'B0531%2B21.evt'), object: 'B0531+21', events: 2, exposureS: 9 },
    ]);
  });
});
