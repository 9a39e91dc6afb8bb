import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect } from 'chai';
import { filter, firstValueFrom, scan } from 'rxjs';
import { openAdapterLink } from '#proto/adapters/adapter-link.js';
import { loadBoardConfig } from '#proto/adapters/board-config.js';
import { startBroker } from '#proto/broker/broker.js';
import { openTransport } from '#proto/links/open-link.js';
import { openPtyPair } from '#hil/processes/pty-pair.js';
import { needProgram } from '../../support/needs.js';
import { scratchFolder, xnav } from '../../support/xnav.js';

const promptly = (name) => ({ ...loadBoardConfig(name), reorderS: 0.01, latencyS: 0.5 });

/** The ticks of the first `count` events. */
function ticksFrom(link, count) {
  function add(ticks, { startTick: tick, deltaTicks = [] }) {
    return [...ticks, ...Array.from(deltaTicks, (delta) => (tick += BigInt(delta)))];
  }
  return firstValueFrom(
    link.messages$.pipe(
      scan(add, []),
      filter((ticks) => ticks.length >= count),
    ),
  );
}

describe('adapters on real transports', () => {
  const open = [];
  const keep = (part) => (open.push(part), part);
  afterEach(async () => {
    for (const part of open.splice(0).reverse()) await part.close();
  });

  it('reads a TICC on a serial port, and never writes to it', async function () {
    needProgram(this, 'socat');
    const { ports } = keep(await openPtyPair(scratchFolder()));
    const link = keep(openAdapterLink(`serial:${ports[0]}`, promptly('tapr-ticc')));
    const board = keep(openTransport(`serial:${ports[1]}`, 'board'));
    const written = [];
    board.chunks$.subscribe((chunk) => written.push(chunk));
    await Promise.all([link.opened(), board.opened()]);
    link.send({ type: 'helloRequest' });
    board.write(Buffer.from('5.00000000002 chA\r\n5.00000000001 chB\r\n'));
    expect(await ticksFrom(link, 2)).to.deep.equal([500000000001n, 500000000002n]);
    expect(written).to.deep.equal([]);
  });

  it('starts a Red Pitaya over TCP, and reads its records', async () => {
    const server = keep(createServer().listen(0, '127.0.0.1'));
    await once(server, 'listening');
    const link = keep(openAdapterLink(`tcp://127.0.0.1:${server.address().port}`, promptly('red-pitaya')));
    const [socket] = await once(server, 'connection');
    const [commands] = await once(socket, 'data');
    const codes = Array.from({ length: commands.length / 8 }, (_, i) => Number(commands.readBigUInt64LE(8 * i) >> 60n));
    expect(codes).to.deep.equal([0, 1, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8]);
    socket.write(Buffer.from('00000000010000000000000090010000', 'hex'));
    expect(await ticksFrom(link, 1)).to.deep.equal([2n ** 32n]);
  });

  it("takes each MQTT payload on a board's own topic as a line", async () => {
    const address = `${keep(await startBroker({ port: 0 })).url}?topic=lab/counter`;
    const link = keep(openAdapterLink(address, promptly('csv')));
    const board = keep(openTransport(address, 'board'));
    await Promise.all([link.opened(), board.opened()]);
    for (const line of ['1.5,2', '1.501,3']) board.write(Buffer.from(line));
    expect(await ticksFrom(link, 2)).to.deep.equal([1_500_000_000n, 1_501_000_000n]);
  });

  it('lists the ports and the formats', async () => {
    const { code, json } = await xnav(['ports', '--json']);
    expect(code).to.equal(0);
    expect(json.ports).to.be.an('array');
    expect(json.boards).to.include.members(['tapr-ticc', 'quarknet', 'cosmicwatch-v3x', 'red-pitaya', 'csv']);
  });
});
