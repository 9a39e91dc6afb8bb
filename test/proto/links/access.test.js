import { expect } from 'chai';
import { encodeEnvelope } from '#proto/codec.js';
import { frame } from '#proto/framing.js';
import { startBroker } from '#proto/broker/broker.js';
import { openLink, openTransport } from '#proto/links/open-link.js';
import { RateLimit } from '#proto/links/rate-limit.js';
import { closingAfterEach, freePort, keptLog, listTables, listening, until } from '../../support/links.js';

const KEY = 'a key of sufficient length';
const CHUNK = { type: 'uploadChunk', uploadId: 'u', totalBytes: 1, crc32: 0, offset: 0, data: Uint8Array.of(1) };
const envelope = (body, sequence = 0) => encodeEnvelope({ version: 1, source: 'test', session: 1, sequence, body });

describe('what a link refuses', () => {
  const keep = closingAfterEach();
  let url, log;

  beforeEach(async () => {
    url = keep(await startBroker({ port: 0 })).url;
    log = keptLog();
  });

  async function open(opener, role, options, address = url) {
    const end = keep(opener(address, role, options));
    if (end.messages$) listening(end);
    await end.opened();
    return end;
  }

  /** The flight software's end, and raw bytes at the other. */
  async function overTcp(flightRole, peerRole) {
    const address = `tcp://127.0.0.1:${await freePort()}`;
    return Promise.all([
      open(openLink, flightRole, { log }, `${address}?listen`),
      open(openTransport, peerRole, {}, address),
    ]);
  }

  async function expectRefusal(flight, cause) {
    const [notice] = await until(() => flight.heard.length > 0 && flight.heard.splice(0));
    expect(notice).to.include({ type: 'notice', code: 'accessRefused', severity: 'alarm' });
    expect(notice.text).to.match(cause);
    expect(log.lines.join()).to.match(cause).and.not.include(KEY);
  }

  /** A signed command that the flight software has taken, as its bytes crossed the broker. */
  async function overhearCommand(flight, ground) {
    const tap = await open(openTransport, 'flightToGround');
    const payloads = [];
    tap.chunks$.subscribe((bytes) => payloads.push(Buffer.from(bytes)));
    ground.send(listTables('genuine'));
    await until(() => flight.heard.length > 0);
    expect(flight.heard.splice(0)).to.eql([listTables('genuine')]);
    return until(() => payloads.find((bytes) => bytes.includes('genuine')));
  }

  it("a command or a notice on the board's link", async () => {
    const [flight, board] = await overTcp('flightToBoard', 'board');
    board.write(frame(envelope(listTables('a'))));
    await expectRefusal(flight, /refused command on the board link/);
    board.write(frame(envelope({ type: 'notice', code: 'recovered', severity: 'info', text: '' }, 1)));
    await expectRefusal(flight, /refused notice on the board link/);
  });

  it('commands and uploads with no key, or the wrong one', async () => {
    const stranger = await open(openLink, 'ground', { key: 'not the same key at all' });
    const flight = await open(openLink, 'flightToGround', { key: KEY, log });
    (await open(openLink, 'ground')).send(CHUNK);
    await expectRefusal(flight, /uploadChunk .* not signed/);
    stranger.send(listTables('a'));
    await expectRefusal(flight, /does not match the key/);
    expect(flight.report()).to.include({ up: false, received: 0 });
  });

  it('a signed command that is replayed or altered, before and after a restart', async () => {
    const ground = await open(openLink, 'ground', { key: KEY });
    const flight = await open(openLink, 'flightToGround', { key: KEY, log });
    const overheard = await overhearCommand(flight, ground);
    const replayer = await open(openTransport, 'ground');
    replayer.write(overheard);
    await expectRefusal(flight, /is a replay/);
    replayer.write(Buffer.from(overheard.toString('latin1').replace('genuine', 'altered'), 'latin1'));
    await expectRefusal(flight, /does not match the key/);

    await flight.close();
    const restarted = await open(openLink, 'flightToGround', { key: KEY, log });
    replayer.write(overheard);
    await expectRefusal(restarted, /signed before the flight software last started/);
    restarted.send({ type: 'tableList', tables: [] });
    await until(() => ground.heard.length > 0);
    await overhearCommand(restarted, ground);
  });

  it('frames above the rate limit, which it counts', async () => {
    const [flight, flood] = await overTcp('flightToGround', 'ground');
    flood.write(Buffer.concat(Array.from({ length: 30_000 }, (_, sequence) => frame(envelope(undefined, sequence)))));
    await until(() => flight.report().received + flight.report().shed === 30_000);
    expect(flight.report().shed).to.be.above(0);
    expect(log.lines.join()).to.include('over 5000 frames a second');
  });

  it('nothing, if only the ground has a key, but the ground warns of it', async () => {
    const ground = await open(openLink, 'ground', { key: KEY, log });
    await overhearCommand(await open(openLink, 'flightToGround'), ground);
    expect(log.lines.join()).to.include('the flight software has no key');
  });

  it('allows a burst of one second, and then the steady rate', async () => {
    const limit = new RateLimit(3);
    expect([1, 2, 3, 4].map(() => limit.allows())).to.eql([true, true, true, false]);
    await until(() => limit.allows());
  });
});
