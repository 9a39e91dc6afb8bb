import { expect } from 'chai';
import { ReplayBoard } from '#hil/replay/playback/replay-board.js';
import { prepareReplay } from '#hil/replay/prepare.js';
import { eventsCsv, scenarioWith } from '../../support/replay.js';

describe('ReplayBoard', () => {
  it('repeats its opening only to a flight software that answers each poll by asking for a hello', async () => {
    const prepared = await prepareReplay(scenarioWith(), [eventsCsv('B1937+21', [3600, 3604], ['3601,1'])], {});
    const board = new ReplayBoard(prepared.feed(30, 'bench'), true);
    const opening = await board.start();
    const ask = () => board.handle({ type: 'helloRequest' });
    expect([ask(), ask(), ask()]).to.deep.equal([[], [], []]);
    board.poll();
    expect(ask()).to.deep.equal([]);
    board.poll();
    expect(ask()).to.deep.equal(opening);
    await board.close();
  });
});
