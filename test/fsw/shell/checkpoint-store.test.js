import { createHash } from 'node:crypto';
import fs, { readFileSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { CheckpointStore, parseCheckpoint } from '#fsw/shell/checkpoint-store.js';
import { scratchFolder } from '../../support/xnav.js';

const CONFIG = {
  version: 1,
  epoch: { seconds: 5, fraction: 0 },
  estimate: { state: [6801, 0, 0, 0, 4.8, 5.949563371549571], sigmaKm: 2, sigmaKmS: 0.002251332916109102 },
  groundPatience: 3,
  unset: undefined,
};

describe('checkpoints', () => {
  let folder, latest;
  const recover = (config = CONFIG, anyEpoch = false) => new CheckpointStore(folder, config).recover(anyEpoch);
  const truncate = (path) => writeFileSync(path, readFileSync(path).subarray(0, -1));

  beforeEach(() => {
    folder = scratchFolder();
    latest = join(folder, 'checkpoint');
    const store = new CheckpointStore(folder, CONFIG);
    for (const n of [1, 2, 3]) store.save({ n });
  });

  it('fall back to the previous one, and then to a cold start', () => {
    expect(recover()).to.deep.include({ checkpoint: { n: 3 }, problems: [] });
    truncate(latest);
    expect(recover()).to.deep.include({ checkpoint: { n: 2 }, problems: ['checkpoint fails its checksum'] });
    truncate(`${latest}.previous`);
    expect(recover()).to.not.have.property('checkpoint');
    expect(recover().problems).to.have.length(2);
  });

  it('notice a change to any byte', () => {
    const bytes = readFileSync(latest);
    expect(parseCheckpoint(bytes, latest).checkpoint).to.eql({ n: 3 });
    bytes.forEach((byte, at) =>
      expect(parseCheckpoint(Buffer.from(bytes.with(at, byte ^ 2)), latest)).to.equal(undefined),
    );
  });

  it('survive a kill between the two renames, and clear its drafts', () => {
    renameSync(latest, `${latest}.previous`);
    writeFileSync(`${latest}.next.123.tmp`, 'half');
    expect(recover()).to.deep.include({ checkpoint: { n: 3 }, problems: [] });
    expect(readdirSync(folder)).to.eql(['checkpoint.previous']);
  });

  it('do not let a damaged file push out the good one', () => {
    truncate(latest);
    const store = new CheckpointStore(folder, CONFIG);
    store.recover();
    store.save({ n: 4 });
    truncate(latest);
    expect(recover().checkpoint).to.eql({ n: 2 });
  });

  it('refuse those of another flight, unless only a floating epoch and its estimate differ', () => {
    const later = { ...CONFIG, epoch: { seconds: 99, fraction: 0 }, estimate: { state: [2] } };
    expect(() => recover(later)).to.throw(InputError, /another epoch/);
    expect(() => recover({ ...later, groundPatience: 4 }, true)).to.throw(InputError, /other settings/);
    expect(recover(later, true).config.epoch).to.eql(CONFIG.epoch);
  });

  it('take a first estimate that another release rounded otherwise, but not one a metre away', () => {
    const estimate = {
      state: [6801, 0, 1.1e-13, 0, 4.8, 5.94956337154957],
      sigmaKm: 2,
      sigmaKmS: 0.0022513329161091035,
    };
    expect(recover({ ...CONFIG, estimate }).checkpoint).to.not.equal(undefined);
    for (const change of [{ state: estimate.state.with(1, 0.001) }, { sigmaKm: 2.001 }])
      expect(() => recover({ ...CONFIG, estimate: { ...estimate, ...change } })).to.throw(InputError, /other settings/);
  });

  it('refuse a later format', () => {
    writeFileSync(latest, `xnav-checkpoint 2 ${createHash('sha256').update('2{}').digest('hex')}\n{}`);
    expect(recover).to.throw(InputError, /format 2 is newer/);
  });
});

describe("a checkpoint's folder", () => {
  it('is synced once the new file has its name', () => {
    const folder = scratchFolder();
    const { fsyncSync } = fs;
    const listings = [];
    fs.fsyncSync = (file) => (
      fs.fstatSync(file).isDirectory() && listings.push(fs.readdirSync(folder)),
      fsyncSync(file)
    );
    syncBuiltinESMExports();
    try {
      new CheckpointStore(folder, {}).save({});
    } finally {
      fs.fsyncSync = fsyncSync;
      syncBuiltinESMExports();
    }
    expect(listings).to.eql([['checkpoint']]);
  });
});
