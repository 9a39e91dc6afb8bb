import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { openPtyPair } from '#hil/launch/pty-pair.js';
import { startBroker } from '#proto/broker/broker.js';
import { openLink } from '#proto/links/open-link.js';
import { closingAfterEach, listening, until } from '../support/links.js';
import { needProgram } from '../support/needs.js';
import { eventsCsv, eventsIn, recordedRun, scenarioFile, scenarioWith } from '../support/replay.js';
import { scratchFolder, xnav } from '../support/xnav.js';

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
