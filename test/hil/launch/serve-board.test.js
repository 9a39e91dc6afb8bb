import { expect } from 'chai';
import { serveBoard } from '#hil/launch/serve-board.js';
import { linkPair } from '#proto/links/memory.js';
import { block, closingAfterEach, listening } from '../../support/links.js';

const END = { type: 'endOfStream', endTick: 0n };
const SILENT = { finished: false, start: () => [], handle: () => [], poll: () => [], advance: () => [] };

describe('serving a board', () => {
  const keep = closingAfterEach();
  const openPair = () => linkPair('board', 'flightToBoard').map(listening).map(keep);

  it('repeats a request that is not answered, and keeps lockstep to a speed', async () => {
    const [link, flight] = openPair();
    let seconds = 0;
    flight.messages$.subscribe(
      () =>
        flight.heard.length > 1 &&
        flight.send({ type: 'proceed', endTick: 0n, time: { seconds: seconds++, fraction: 0 } }),
    );
    const board = {
      ...SILENT,
      start: () => [END],
      poll: () => [END],
      handle({ time }) {
        board.finished = time.seconds === 4;
        return board.finished ? [] : [END];
      },
    };
    const startMs = performance.now();
    await serveBoard(board, link, { lockstep: true, speed: 20 });
    // One poll of 250 ms, and then 4 s at 20 times.
    expect(performance.now() - startMs).to.be.above(440);
  });

  it('keeps to its speed after a stall', async () => {
    const [link, flight] = openPair();
    const handledMs = [];
    const proceed = () =>
      flight.send({ type: 'proceed', endTick: 0n, time: { seconds: handledMs.length, fraction: 0 } });
    flight.messages$.subscribe(proceed);
    const board = {
      ...SILENT,
      start: () => [END],
      handle() {
        if (handledMs.length === 0) block(1100);
        board.finished = handledMs.push(performance.now()) === 7;
        return [END];
      },
    };
    await serveBoard(board, link, { lockstep: true, speed: 20 });
    expect(handledMs[6] - handledMs[1]).to.be.above(150);
  });

  it('counts overruns in real time, and skips no step', async () => {
    const reachedS = [];
    const board = {
      ...SILENT,
      advance(toS) {
        if (reachedS.push(toS) === 2) block(65);
        board.finished = reachedS.length === 10;
        return [];
      },
    };
    const { steps, overruns } = await serveBoard(board, openPair()[0], {
      lockstep: false,
      speed: 1,
      tickS: 0.01,
      startS: 7,
    });
    expect(steps).to.equal(10);
    expect(overruns).to.be.at.least(5);
    reachedS.forEach((toS, step) => expect(toS).to.be.closeTo(7.01 + 0.01 * step, 1e-6));
  });
});
