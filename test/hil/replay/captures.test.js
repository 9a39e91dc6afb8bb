import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { bundledPath } from '#core/bundled.js';
import { bufferSource } from '#core/input/byte-source.js';
import { parseUtc } from '#core/time/parse-time.js';
import { loadTimingModel } from '#ground/timing/catalogue.js';
import { openPhotons } from '#hil/replay/events/open-photons.js';
import { arrivalsPs, compassFile, framed, plainBoard } from '../../support/captures.js';
import { scratchFile, scratchFolder, xnav } from '../../support/xnav.js';

const EPOCH = '2017-02-25T00:00:00Z';
const epoch = parseUtc(EPOCH, 'test');

async function open(data, options = {}) {
  const file = await openPhotons(bufferSource('saved', Buffer.from(data)), options);
  const [timesS, energiesKev] = [[], []];
  for await (const chunk of file.chunks()) {
    timesS.push(...chunk.timesS.map((tS) => file.epoch.plus(tS).secondsSince(epoch)));
    energiesKev.push(...(chunk.energiesKev ?? []));
  }
  return { ...file, timesS, energiesKev };
}
const refusalOf = (...args) =>
  open(...args).then(
    () => 'it was read',
    ({ message }) => message,
  );

describe('a saved capture as events', () => {
  it('is dated by its timed pulse, else its hello, else the given epoch', async () => {
    const [counterZero, pulseZero] = [epoch.plus(200), epoch.plus(300)];
    for (const [dates, zeroS] of [
      [{ counterZero, pulseZero }, 300],
      [{ counterZero }, 200],
      [{}, 0],
    ]) {
      const { timesS, energiesKev, rows, warnings } = await open(framed(plainBoard({ ...dates, counterBits: 22 })), {
        epoch,
      });
      expect([rows, warnings.length, energiesKev.slice(0, 3)]).to.deep.equal([30, zeroS ? 0 : 1, [1, 2, 3]]);
      expect(timesS.at(-1)).to.be.closeTo(zeroS + 9.700009, 1e-9);
    }
    expect(await refusalOf(framed(plainBoard()))).to.include('give that time with --epoch');
  });

  it('uses a hello that comes late, says what was lost, and needs some hello', async () => {
    const [hello, ...batches] = plainBoard({ counterZero: epoch });
    const { rows, warnings, goodTimes } = await open(framed([...batches.toSpliced(4, 1), hello]).subarray(5));
    expect(rows).to.equal(24);
    expect(warnings.join()).to.match(/1 lines, records or frames are damaged.*3 events were lost/);
    expect(goodTimes).to.deep.equal([
      { startS: 0, endS: 3 },
      { startS: 4, endS: 9 },
    ]);
    expect(await refusalOf(framed(batches))).to.include('it has no hello');
  });

  it("takes its targets from the gimbal's reports", async () => {
    const aim = (motion, target, tS) => ({
      type: 'gimbalState',
      motion,
      target,
      sinceTick: BigInt(tS * 1e6),
      slewId: 1,
      direction: [],
      viewIsClear: false,
    });
    const messages = plainBoard({ counterZero: epoch })
      .toSpliced(7, 0, aim('slewing', 'B', 6.5))
      .toSpliced(3, 0, aim('settled', 'A', 2));
    expect((await open(framed(messages))).goodTimes).to.deep.equal([{ startS: 2, endS: 6.5, object: 'A' }]);
  });

  it('follows a plain pulse per second through a change of rate, in one block of the file', async () => {
    const board = scratchFile(
      'ticc.yaml',
      `${readFileSync(bundledPath('configs', 'boards', 'tapr-ticc.yaml'), 'utf8')}ppsDetector: 1\n`,
    );
    const tagOf = (tS) => (0.3 + tS * (1 + 20e-6) + 1e-10 * tS ** 2).toFixed(11);
    const lines = Array.from({ length: 300 }, (_, i) => `${tagOf(i + 5)} chB\n${tagOf(i + 5.5)} chA\n`);
    const { timesS } = await open(lines.join(''), { board, epoch });
    expect(timesS).to.have.length(300);
    timesS.slice(3).forEach((tS, i) => expect(tS).to.be.closeTo(i + 8.5, 1e-7));
  });

  it('is refused if it is misaligned, or in another format', async () => {
    const bytes = compassFile(
      5,
      arrivalsPs(100, 20).map((ps) => ({ ps })),
    );
    expect(await refusalOf(bytes, { board: 'red-pitaya', epoch })).to.include('misaligned');
    expect(await refusalOf('1.0 chA\n', { board: 'quarknet', epoch })).to.include('holds no events of QuarkNet');
  });

  it('works in fold, events and replay, as its recording does in fold and check', async () => {
    const timesPs = arrivalsPs(50, 2).map((ps) => ps - (ps % 10));
    const saved = scratchFile('ticc.txt', timesPs.map((ps) => `${(ps / 1e12).toFixed(11)} chA\r\n`).join(''));
    const scenario = scratchFile(
      'lab.yaml',
      `epoch: ${EPOCH}\nduration: 1min\norbit: { smaKm: 42158 }\npulsars: [B1937+21]`,
    );
    const [out, flags] = [scratchFolder(), ['--board', 'tapr-ticc', '--json']];
    const replay = await xnav(['replay', scenario, saved, '--out', out, '--record', join(out, 'run.mcap'), ...flags]);
    expect(replay.json.replay).to.include({ events: 50, eventsSent: 50 });
    const recorded = await open(readFileSync(join(out, 'run.mcap')));
    recorded.timesS.forEach((tS, i) => expect(tS).to.be.closeTo(timesPs[i] / 1e12, 1e-9));
    expect([recorded.rows, (await xnav(['check', join(out, 'run.mcap'), '--json'])).json.events]).to.deep.equal([
      50, 50,
    ]);
    const events = await xnav(['events', saved, '--epoch', EPOCH, ...flags]);
    expect(events.json.files[0].events).to.equal(50);
    const files = ['--orbit', join(out, 'truth.oem'), '--phases', join(out, 'phases.csv'), '--no-plot'];
    const fold = await xnav(['fold', saved, '--model', 'B1937+21', '--epoch', EPOCH, ...files, ...flags]);
    expect(fold.json.events).to.equal(50);
    const [, phase] = readFileSync(join(out, 'phases.csv'), 'utf8').split('\n')[1].split(',');
    const [tS, radPerS] = [timesPs[0] / 1e12, Math.sqrt(398_600.4418 / 42_158 ** 3)];
    const positionKm = [42_158 * Math.cos(radPerS * tS), 42_158 * Math.sin(radPerS * tS), 0];
    expect(Number(phase)).to.be.closeTo(loadTimingModel('B1937+21').phaseAt(epoch.plus(tS), positionKm).fraction, 1e-4);
  });
});
