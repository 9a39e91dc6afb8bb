import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { startBroker } from '#proto/broker/broker.js';
import { MAX_BATCH_EVENTS } from '#proto/limits.js';
import { linkPair } from '#proto/links/memory.js';
import { openLink, openTransport } from '#proto/links/open-link.js';
import { openPtyPair } from '#hil/processes/pty-pair.js';
import {
  block,
  closingAfterEach,
  freePort,
  listening,
  numberedBatch,
  startMosquitto,
  startProgram,
  until,
} from '../../support/links.js';
import { needProgram } from '../../support/needs.js';
import { bitErrors, sendThroughNoise } from '../../support/noisy-line.js';
import { scratchFolder } from '../../support/xnav.js';

const BURST_BOARD = join(import.meta.dirname, '../../support/burst-board.js');
const REQUEST = { type: 'helloRequest' };

describe('links', () => {
  const keep = closingAfterEach();
  const open = (address, role, options) => keep(listening(openLink(address, role, options)));

  async function openBoth([boardAddress, flightAddress = boardAddress], boardOptions) {
    const ends = [open(boardAddress, 'board', boardOptions), open(flightAddress, 'flightToBoard')];
    await Promise.all(ends.map((end) => end.opened()));
    return ends;
  }

  async function serialPorts(test, folder = scratchFolder()) {
    needProgram(test, 'socat');
    const pair = keep(await openPtyPair(folder));
    return Object.assign(
      pair.ports.map((port) => `serial:${port}`),
      { pair },
    );
  }

  async function expectTraffic(board, flight) {
    const batches = [numberedBatch(0, 0), numberedBatch(1, MAX_BATCH_EVENTS), numberedBatch(2)];
    board.heard.length = flight.heard.length = 0;
    batches.forEach((batch) => board.send(batch));
    flight.send(REQUEST);
    await until(() => flight.heard.length === 3 && board.heard.length === 1);
    expect([flight.heard, board.heard]).to.eql([batches, [REQUEST]]);
  }

  const tcp = (port) => [`tcp://127.0.0.1:${port}?listen`, `tcp://127.0.0.1:${port}`];
  const MEDIA = {
    memory: async () => linkPair('board', 'flightToBoard').map(listening).map(keep),
    TCP: async () => openBoth(tcp(await freePort())),
    aedes: async () => openBoth([keep(await startBroker({ port: 0 })).url]),
    Mosquitto: async (test) => openBoth([keep(await startMosquitto(needProgram(test, 'mosquitto'))).url]),
    serial: async (test) => openBoth(await serialPorts(test)),
  };

  for (const [name, openEnds] of Object.entries(MEDIA)) {
    it(`carry messages both ways over ${name}`, async function () {
      const [board, flight] = await openEnds(this);
      await expectTraffic(board, flight);
      expect(flight.report()).to.include({ link: 'board', up: true, lost: 0, damaged: 0, shed: 0 });
    });
  }

  it('keep two benches on one broker apart', async () => {
    const { url } = keep(await startBroker({ port: 0 }));
    const [, other] = await openBoth([`${url}/b`]);
    await expectTraffic(...(await openBoth([`${url}/a`])));
    expect(other.heard).to.eql([]);
  });

  it('wait for a broker that starts late, and come back when it restarts', async () => {
    const port = await freePort();
    const opening = openBoth([`mqtt://127.0.0.1:${port}`]);
    const first = await startBroker({ port });
    const ends = await opening;
    await expectTraffic(...ends);
    await first.close();
    await until(() => ends.every((end) => !end.report().up));
    keep(await startBroker({ port }));
    await until(() => ends.every((end) => end.report().up));
    await expectTraffic(...ends);
  });

  it('hold messages for a TCP peer that is away, and count what will not fit', async () => {
    const [server, client] = tcp(await freePort());
    const board = open(client, 'board');
    for (let index = 0; index < 12_000; index++) board.send(numberedBatch(index));
    const { shed } = board.report();
    const flight = open(server, 'flightToBoard');
    await until(() => flight.heard.length + shed === 12_000);
    expect(shed).to.be.within(2000, 4000);
    expect(flight.heard.at(-1)).to.eql(numberedBatch(11_999));
  });

  it('reopen a serial port that vanishes with input waiting', async function () {
    const folder = scratchFolder();
    const addresses = await serialPorts(this, folder);
    const ends = await openBoth(addresses);
    const reader = ends[1].messages$.subscribe(() => void addresses.pair.close());
    for (let index = 0; index < 3000; index++) ends[0].send(numberedBatch(index, 100));
    await addresses.pair.ended;
    reader.unsubscribe();
    await until(() => ends.every((end) => !end.report().up));
    await serialPorts(this, folder);
    await until(() => ends.every((end) => end.report().up));
    await expectTraffic(...ends);
    expect(ends[1].report().lost).to.be.above(0);
  });

  it('notice that a port has vanished when nothing is written to it', async function () {
    const addresses = await serialPorts(this);
    const [writer, reader] = addresses.map((address) => keep(openTransport(address, 'board')));
    await Promise.all([writer.opened(), reader.opened()]);
    // The port goes while the reader is busy, and so between two reads: the case in which serialport says nothing.
    reader.chunks$.subscribe(() => {
      void addresses.pair.close();
      block(100);
    });
    writer.write(new Uint8Array(4e6));
    await until(() => !reader.up);
  });

  it('send no faster than the baud rate when paced', async function () {
    const [near, far] = await serialPorts(this);
    const [board, flight] = await openBoth([`${near}?baud=115200`, far], { paced: true });
    const startMs = performance.now();
    board.send(numberedBatch(0, 500));
    await until(() => flight.heard.length === 1);
    // Over 2,400 bytes of 10 bits each.
    expect(performance.now() - startMs).to.be.above((1000 * 24_000) / 115_200);
  });

  it('accept nothing damaged from a noisy serial line, and report each loss', async function () {
    const noise = bitErrors(1e-4, 1);
    const [board, flight] = await openBoth(await serialPorts(this), { tamper: noise.tamper });
    const { delivered, wrong } = await sendThroughNoise(board, flight, noise, 5000);
    expect(noise.spoiled).to.be.above(100);
    expect([wrong, delivered, flight.report().lost]).to.eql([0, 5000 - noise.spoiled, noise.spoiled]);
  });

  it('count an injected bit error on MQTT as damage', async () => {
    const noise = bitErrors(1e-3, 1);
    const [board, flight] = await openBoth([keep(await startBroker({ port: 0 })).url], { tamper: noise.tamper });
    const { wrong } = await sendThroughNoise(board, flight, noise, 200);
    expect([wrong, flight.report().damaged, flight.report().lost]).to.eql([0, noise.spoiled, noise.spoiled]);
  });

  it('report every message that Mosquitto drops in a burst', async function () {
    const { url } = keep(await startMosquitto(needProgram(this, 'mosquitto')));
    const flight = open(url, 'flightToBoard');
    await flight.opened();
    const sentMark = join(scratchFolder(), 'sent');
    keep(startProgram(process.execPath, [BURST_BOARD, url, '8000', sentMark]));
    // This process reads nothing until the burst is over, so Mosquitto's queue of 1,000 overflows.
    for (let tries = 0; !existsSync(sentMark) && tries < 5000; tries++) block(10);
    await until(() => flight.heard.at(-1)?.type === 'endOfStream');
    const missing = 8000 - flight.heard.filter(({ type }) => type === 'photonBatch').length;
    expect(missing).to.be.above(1000);
    // The few frames that follow the burst may be dropped too.
    expect(flight.report().lost).to.be.within(missing, missing + 100);
  });

  it('shed a message above the size limit, and go on', async () => {
    const [board, flight] = await MEDIA.memory();
    board.send(numberedBatch(0, 300_000));
    await expectTraffic(board, flight);
    expect(board.report().shed).to.equal(1);
  });
});
