import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect } from 'chai';
import { Adapter } from '#proto/adapters/adapter.js';
import { loadBoardConfig } from '#proto/adapters/board-config.js';
import { openLink } from '#proto/links/open-link.js';
import { closingAfterEach, freePort, listening, startXnav, until } from '../../support/links.js';
import { scratchFolder } from '../../support/xnav.js';

const EPOCH_SECONDS = 541_252_869;

/** A QuarkNet's lines for an event in each second after midnight. Its counter wraps every 103 s. */
function quarkNet(fromS, toS, { zeroS = 0, gps = 'A' } = {}) {
  const count = (tS) => (Math.round((tS - zeroS) / 24e-9) % 2 ** 32).toString(16).toUpperCase().padStart(8, '0');
  const clock = (tS) => new Date(1000 * tS).toISOString().slice(11, 23).replaceAll(':', '');
  const line = (tS) =>
    `${count(tS + 0.5)} A4 00 00 00 00 00 00 00 ${count(tS)} ${clock(tS)} 250217 ${gps} 07 0 +0000\r\n`;
  return Buffer.from(Array.from({ length: toS - fromS }, (_, i) => line(fromS + i)).join(''));
}

describe('an adapted board whose counter has wrapped', () => {
  const keep = closingAfterEach();

  it('is not taken to have been reset when xnav fsw is killed and started again', async () => {
    const board = keep(createServer().listen(0, '127.0.0.1'));
    await once(board, 'listening');
    const address = `tcp://127.0.0.1:${await freePort()}`;
    const ground = keep(listening(openLink(`${address}?listen`, 'ground')));
    const flags = [
      '--board',
      'quarknet',
      '--link',
      `tcp://127.0.0.1:${board.address().port}`,
      '--state',
      scratchFolder(),
    ];

    async function fly(fromS, toS) {
      const flight = keep(startXnav(['fsw', 'thesis-geo', '--broker', address, ...flags]));
      const [socket] = await once(board, 'connection');
      socket.on('error', () => undefined).write(quarkNet(fromS, toS));
      const status = await until(() =>
        ground.heard.find(({ type, time }) => type === 'status' && time.seconds >= EPOCH_SECONDS + toS - 10),
      );
      // An acknowledgement shows that a checkpoint has been written.
      ground.send({ type: 'command', id: `at-${toS}`, action: { type: 'resumeAutonomy' } });
      await until(() => ground.heard.some(({ id }) => id === `at-${toS}`));
      await flight.close('SIGKILL');
      return status;
    }

    await fly(1, 250);
    expect((await fly(400, 480)).mode).to.equal('navigate');
    const codes = ground.heard.map(({ code }) => code);
    expect(codes).to.include('warmRestart').and.not.include('boardReset').and.not.include('clockJump');
  });

  for (const gps of ['A', 'V']) {
    it(`is told from one that was reset meanwhile, ${gps === 'A' ? 'by GPS' : "by the host's clock"}`, () => {
      const config = loadBoardConfig('quarknet');
      const before = new Adapter(config, 0);
      for (let tS = 1; tS < 250; tS++) before.push(quarkNet(tS, tS + 1, { gps }), tS + 0.5);
      const memory = JSON.parse(JSON.stringify(before.memory(250)));
      const bootAndTimeAfter = (zeroS) => {
        const adapter = new Adapter(config, 0);
        adapter.recall(memory, -350);
        adapter.push(quarkNet(600, 601, { gps, zeroS }), 0.5);
        const messages = adapter.finish(1);
        const { bootId, tickS } = messages.findLast(({ type }) => type === 'boardHello');
        return [bootId, Math.floor(Number(messages.findLast(({ type }) => type === 'photonBatch').endTick) * tickS)];
      };
      expect([bootAndTimeAfter(0), bootAndTimeAfter(550)]).to.eql([
        [1, 600],
        [2, 50],
      ]);
    });
  }
});
