import { execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { readOrbit } from '#core/orbit-files/orbit-file.js';
import { AppendFile } from '#ground/archive/append-file.js';
import { GroundFolder } from '#ground/archive/ground-folder.js';
import { readArchive } from '#ground/archive/telemetry-archive.js';
import { needProgram } from '../../support/needs.js';
import { estimateAt } from '../../support/uplink-rig.js';
import { scratchFolder, xnav } from '../../support/xnav.js';

const { time } = estimateAt(0);
const eventOf = (code, pulsar = '') => ({ type: 'event', time, code, severity: 'info', pulsar, text: 'a, "b"' });
const ENTRY = { kind: 'command', id: 'a', state: 'sent', by: 'test', detail: {} };

describe("the ground's folder", () => {
  let folder, archivePath;
  const minutes = (source = folder) =>
    [...readArchive(source)].filter(({ state }) => state).map(({ state }) => state[1]);

  function session(messages, more = () => undefined) {
    const store = new GroundFolder(folder);
    for (const message of messages) store.archive.append(message);
    more(store);
    store.close();
    return store;
  }

  beforeEach(() => {
    folder = scratchFolder();
    archivePath = join(folder, 'telemetry.xnav');
  });

  it('gives back what it was given, over restarts, keeping the first of an estimate that is repeated', () => {
    session([estimateAt(0), estimateAt(1), eventOf('warmRestart')]);
    session([estimateAt(1, 99), estimateAt(2)]);
    expect([...readArchive(folder)]).to.deep.equal([
      estimateAt(0),
      estimateAt(1),
      eventOf('warmRestart'),
      estimateAt(2),
    ]);
  });

  it('loses only the last record, at whatever byte a kill cuts the file', () => {
    session([estimateAt(0)]);
    const firstEnd = statSync(archivePath).size;
    session([estimateAt(1)]);
    const whole = readFileSync(archivePath);
    for (let length = 0; length < whole.length - 1; length += 37) {
      writeFileSync(archivePath, whole.subarray(0, length));
      session([estimateAt(2)]);
      expect(minutes(), `${length} bytes`).to.deep.equal(length < firstEnd - 1 ? [2] : [0, 2]);
    }
  });

  it('starts a new line in the audit log after one that was cut short', () => {
    session([], (store) => store.audit(ENTRY, 'then'));
    const path = join(folder, 'audit.jsonl');
    truncateSync(path, statSync(path).size - 5);
    session([], (store) => store.audit(ENTRY, 'now'));
    const lines = readFileSync(path, 'utf8').trim().split('\n');
    expect(JSON.parse(lines[0])).to.deep.equal({ format: 'xnav-audit', version: 1 });
    expect(JSON.parse(lines[2])).to.deep.include({ ...ENTRY, missionTime: 'now' });
  });

  it('sets a finished run aside when a new one starts, but not for a warm restart', () => {
    const end = { type: 'endOfRun', time: estimateAt(1).time };
    session([estimateAt(0), estimateAt(1), end]);
    session([eventOf('warmRestart'), estimateAt(0, 99), end]);
    session([estimateAt(0, 7)]);
    expect([minutes(), minutes(join(folder, 'telemetry-1.xnav'))]).to.deep.equal([[7], [0, 1]]);
  });

  it('refuses a newer version of each file, and a damaged state, and leaves them as they are', () => {
    expect(session([], (store) => store.save({ alarms: [1] })).saved).to.equal(undefined);
    expect(session([]).saved).to.deep.equal({ alarms: [1] });
    for (const name of ['telemetry.xnav', 'audit.jsonl', 'state.jsonl']) {
      const text = readFileSync(join(folder, name), 'latin1');
      const newer = text.replace('"version":1', '"version":2');
      writeFileSync(join(folder, name), newer);
      expect(() => new GroundFolder(folder)).to.throw(InputError, /version 2.*upgrade/);
      expect(readFileSync(join(folder, name), 'latin1')).to.equal(newer);
      writeFileSync(join(folder, name), text);
    }
    appendFileSync(join(folder, 'state.jsonl'), ' ');
    expect(() => new GroundFolder(folder)).to.throw(InputError, 'damaged');
  });

  it('holds records while the disk takes none, sheds and counts past its limit, and then carries on', function () {
    const prlimit = needProgram(this, 'prlimit');
    const path = join(folder, 'audit.jsonl');
    const script = `
      import { execFileSync } from 'node:child_process';
      import { AppendFile } from '${import.meta.resolve('#ground/archive/append-file.js')}';
      const limit = (bytes) => execFileSync('${prlimit}', ['--pid', process.pid, '--fsize=' + bytes + ':']);
      const file = new AppendFile(process.argv[1], 'xnav-audit', 40);
      limit(45);
      for (let i = 0; i < 9; i++) file.append(Buffer.from('record ' + i + '\\n'));
      const during = { isFailing: !!file.problem, shed: file.shed };
      limit('unlimited');
      file.flush();
      file.append(Buffer.from('after\\n'));
      console.log(JSON.stringify({ ...during, problem: file.problem }));`;
    const output = execFileSync(process.execPath, ['--input-type=module', '-e', script, path]);
    expect(JSON.parse(output)).to.deep.equal({ isFailing: true, shed: 4 });
    new AppendFile(path, 'xnav-audit').close();
    expect(readFileSync(path, 'utf8').split('\n').slice(1).join()).to.equal(
      'record 0,record 1,record 2,record 3,record 4,after,',
    );
  });

  it('exports CSV that keeps text as text, and OEM that cannot be read across a gap', async () => {
    session([...[0, 1, 2, 2, 30, 31].map((minute) => estimateAt(minute)), eventOf('divergence', '=1+1')]);
    const out = scratchFolder();
    const { json } = await xnav(['export', folder, '--out', out, '--json']);
    expect(json).to.include({ repeated: 1, damaged: 0 });
    const lines = (name) => readFileSync(join(out, name), 'utf8').split('\n');
    expect(lines('estimates.csv')[2]).to.equal('2017-02-25T00:01:00.000Z,42158,1,0,0,3,0,2,2,2,2,2,2,0,0,1,true');
    expect(lines('events.csv')[1]).to.equal(`2017-02-25T00:00:00.000Z,info,divergence,'=1+1,"a, ""b"""`);
    const orbit = readOrbit(join(out, 'estimate.oem'));
    expect(orbit.stateAt(31 * 60)[1]).to.be.closeTo(31, 1e-6);
    expect(() => orbit.stateAt(15 * 60)).to.throw(InputError);
  });

  it('names the cause when there is no archive to export', async () => {
    const { code, stderr } = await xnav(['export', folder]);
    expect([code, stderr]).to.deep.equal([2, `xnav: ${archivePath}: no such file or folder; check the path\n`]);
  });
});
