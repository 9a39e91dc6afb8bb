import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Subject } from 'rxjs';
import { linkPair } from '#proto/links/memory.js';
import { FlightShell } from '#fsw/shell/flight-shell.js';
import { flightConfigOf } from '#hil/process-configs.js';
import { loadScenario } from '#hil/scenario/scenario.js';
import { closingAfterEach, listTables, listening, until } from '../../support/links.js';
import { scratchFolder } from '../../support/xnav.js';

const config = flightConfigOf(loadScenario('thesis-geo'));
const setMode = (id, mode) => ({ type: 'command', id, action: { type: 'setMode', mode } });

describe('the flight shell', () => {
  const keep = closingAfterEach();
  let stateFolder, checkpoint;

  /** The test is at the far end of the links, and sees each message at the very moment that it is sent. */
  function start(onSend = () => undefined, options = {}) {
    const sent = [];
    const end = () => ({
      messages$: new Subject(),
      send: (message) => onSend(message, sent.push(message)),
      report: () => ({ up: false }),
    });
    const links = { board: end(), ground: end() };
    keep(new FlightShell(config, links, { stateFolder, ...options }));
    return (message) => {
      links.ground.messages$.next(message);
      return sent.splice(0);
    };
  }

  const codesIn = (messages) => messages.filter(({ type }) => type === 'event').map(({ code }) => code);
  const answerIn = (messages) => messages.findLast(({ type }) => type === 'commandStatus')?.state;
  const modeIn = (messages) => messages.findLast(({ type }) => type === 'status').mode;

  beforeEach(() => {
    stateFolder = join(scratchFolder(), 'state');
    checkpoint = join(stateFolder, 'checkpoint');
  });

  it('has a command on disk before it acknowledges it', () => {
    const onDisk = [];
    const tell = start(({ type }) => type === 'commandStatus' && onDisk.push(readFileSync(checkpoint, 'utf8')));
    expect(codesIn(tell(setMode('first', 'idle')))).to.eql(['coldStart', 'modeChanged']);
    expect(onDisk[0]).to.include('"first"').and.include('"mode":"idle"');
  });

  it('restarts warm without having been closed, and does not run a command again', () => {
    const before = start();
    before(setMode('a', 'idle'));
    before(setMode('b', 'safe'));
    const replies = start()(setMode('a', 'idle'));
    expect([codesIn(replies), answerIn(replies), modeIn(replies)]).to.eql([['warmRestart'], 'completed', 'safe']);
  });

  it('still has, after a kill, the events that the ground never took', () => {
    const before = start();
    before(setMode('a', 'safe'));
    before(setMode('b', 'idle'));
    expect(codesIn(start()({ type: 'receipt' }))).to.include.ordered.members(['coldStart', 'modeChanged']);
  });

  it('sets an earlier recording aside at a cold start', () => {
    const folder = scratchFolder();
    const record = join(folder, 'flight.mcap');
    writeFileSync(record, 'earlier');
    start(undefined, { record });
    expect(readFileSync(join(folder, 'flight-1.mcap'), 'utf8')).to.equal('earlier');
  });

  it('raises no alarm for a board that leaves once its stream has ended', async () => {
    const [[board, farBoard], [ground, farGround]] = [
      ['flightToBoard', 'board'],
      ['flightToGround', 'ground'],
    ].map((roles) =>
      linkPair(...roles)
        .map(listening)
        .map(keep),
    );
    let up = true;
    const report = board.report.bind(board);
    board.report = () => ({ ...report(), up });
    keep(new FlightShell(config, { board, ground }));
    farBoard.send({ type: 'endOfStream', endTick: 0n });
    await until(() => farGround.heard.some(({ type }) => type === 'endOfRun'));
    up = false;
    farGround.heard.length = 0;
    await until(() => farGround.heard.some(({ type }) => type === 'status'));
    expect(codesIn(farGround.heard)).to.not.include('linkDown');
  });

  it('says when it has had to fall back', () => {
    const before = start();
    before(setMode('a', 'idle'));
    before(setMode('b', 'safe'));
    writeFileSync(checkpoint, 'spoiled');
    const replies = start()({ type: 'command', id: 'c', action: { type: 'resumeAutonomy' } });
    expect([codesIn(replies), modeIn(replies)]).to.eql([['checkpointFailed', 'warmRestart'], 'idle']);
  });

  it('withholds acknowledgements while it cannot write, and gives them once it can', () => {
    const tell = start();
    rmSync(stateFolder, { recursive: true });
    writeFileSync(stateFolder, 'a file where the folder was');
    const unsaved = [...tell(setMode('a', 'idle')), ...tell(setMode('a', 'idle'))];
    expect([answerIn(unsaved), codesIn(unsaved)]).to.eql([undefined, ['coldStart', 'modeChanged', 'checkpointFailed']]);
    rmSync(stateFolder);
    expect(answerIn(tell(setMode('a', 'idle')))).to.equal('completed');
  });

  it('raises an alarm for a message that the core cannot handle, and goes on', () => {
    const tell = start();
    expect(codesIn(tell({ type: 'command', id: 'a' }))).to.eql(['coldStart', 'stageStalled']);
    expect(answerIn(tell(listTables('b')))).to.equal('completed');
  });
});
