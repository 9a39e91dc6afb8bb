import { expect } from 'chai';
import { parseUtc } from '#core/time/parse-time.js';
import { TableStore } from '#fsw/tables/table-store.js';
import { buildTable } from '#ground/timing/build-table.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { encodeTable } from '#proto/codec.js';
import { crc32 } from '#proto/crc32.js';
import { MAX_TABLE_BYTES } from '#proto/table-limits.js';
import { HOUR_S, PULSAR, shiftedPar } from '../../support/uplink-rig.js';

const EPOCH = parseUtc('2017-02-25T00:00:00Z', 'epoch');
const LIMITS = { maxJumpS: 50e-6 };

function table(version, { fromH = 0, toH = 24, lateUs = 0 } = {}) {
  const pulsar = loadPulsar({ par: { path: 'test.par', text: shiftedPar(lateUs) } });
  return buildTable(pulsar, EPOCH.plus(fromH * HOUR_S), EPOCH.plus(toH * HOUR_S), version);
}

function withSegment(whole, index, change) {
  return {
    ...whole,
    segments: whole.segments.with(index, { ...whole.segments[index], ...change(whole.segments[index]) }),
  };
}

describe('TableStore', () => {
  let store, events;
  const raise = (code, severity, text) => events.push({ code, severity, text });
  const chunk = (bytes, offset = 0, end = bytes.length) => {
    return { uploadId: 'u', totalBytes: bytes.length, crc32: crc32(bytes), offset, data: bytes.subarray(offset, end) };
  };
  const run = (type, fields = {}, nowH = 0) =>
    store.execute(`${type}-id`, { type, pulsar: PULSAR, ...fields }, nowH * HOUR_S);
  const validate = (allowJump = false, nowH = 0) => run('validateTable', { uploadId: 'u', allowJump }, nowH);
  const offer = (whole, allowJump, nowH) => (store.load(chunk(encodeTable(whole))), validate(allowJump, nowH));
  const states = () => store.list().map(({ version, state }) => `${version} ${state}`);
  const codes = () => events.map(({ code }) => code);

  beforeEach(() => {
    events = [];
    store = new TableStore(EPOCH, LIMITS, raise);
    offer(table(1));
    run('activateTable', { version: 1 });
    expect(store.advance(0).changed).to.deep.equal([PULSAR]);
    events = [];
  });

  it('uses a table only once it is activated, and keeps the last for a roll-back', () => {
    expect(offer(table(2, { lateUs: 10 })).state).to.equal('completed');
    expect(store.active()[0].version).to.equal(1);
    run('activateTable', { version: 2 });
    expect(states()).to.deep.equal(['1 previous', '2 active']);
    expect(run('rollBackTable', { pulsar: 'PSR J1939+2134' }).state).to.equal('completed');
    expect(states()).to.deep.equal(['1 active', '2 validated']);
    expect(run('rollBackTable').reason).to.contain('no previous table');
    expect(codes()).to.deep.equal(['tableActivated', 'tableRolledBack']);
  });

  it('activates at a mission time, across a restart', () => {
    offer(table(2));
    expect(run('activateTable', { version: 2, at: EPOCH.plus(HOUR_S) }).state).to.equal('accepted');
    store = new TableStore(EPOCH, LIMITS, raise, JSON.parse(JSON.stringify(store.snapshot())));
    expect(store.advance(HOUR_S - 1)).to.deep.equal({ completed: [], changed: [] });
    const completed = [{ id: 'activateTable-id', state: 'completed', reason: '' }];
    expect(store.advance(HOUR_S)).to.deep.equal({ completed, changed: [PULSAR] });
    expect(store.active()[0].version).to.equal(2);
  });

  it('fails a planned activation that another replaces, but not for a renewal', () => {
    [2, 3, 4].forEach((version) => offer(table(version)));
    run('activateTable', { version: 2, at: EPOCH.plus(HOUR_S) });
    run('activateTable', { version: 3, replaces: 1 });
    expect(states()).to.deep.equal(['1 previous', '2 pending', '3 active', '4 validated']);
    expect(run('activateTable', { version: 4, replaces: 1 }).reason).to.match(/^superseded/);
    run('activateTable', { version: 4 });
    expect(store.advance(1).completed[0]).to.include({
      state: 'failed',
      reason: 'cancelled: version 4 was activated instead',
    });
  });

  it('refuses to activate, or return to, a table outside its validity', () => {
    offer(table(2, { fromH: 10, toH: 48 }));
    expect(run('activateTable', { version: 2 }).reason).to.contain('starts later, at 2017-02-25T10:00:00Z');
    expect(run('activateTable', { version: 2, at: EPOCH.plus(49 * HOUR_S) }).reason).to.contain('ends earlier');
    run('activateTable', { version: 2 }, 12);
    expect(run('rollBackTable', {}, 25).reason).to.contain('ends earlier');
    expect(store.active()[0].version).to.equal(2);
  });

  it('warns once, and then drops a table that has run out with one alarm', () => {
    const changes = [22, 23.5, 24, 24.001, 25].map((hours) => store.advance(hours * HOUR_S).changed.length);
    expect(changes).to.deep.equal([0, 0, 0, 1, 0]);
    expect(events.map(({ code, severity }) => `${code} ${severity}`)).to.deep.equal([
      'tableExpiring warning',
      'tableExpired alarm',
    ]);
    expect(store.active()).to.deep.equal([]);
    expect(states()).to.deep.equal(['1 expired']);
  });

  it('says where to resume, whatever chunks are lost or repeated, and across a restart', () => {
    const bytes = encodeTable(table(2));
    const received = (from, to) => store.load(chunk(bytes, from, to)).receivedBytes;
    expect([received(0, 100), received(200, 300), received(0, 100), received(50, 150)]).to.deep.equal([
      100, 100, 100, 150,
    ]);
    store = new TableStore(EPOCH, LIMITS, raise, JSON.parse(JSON.stringify(store.snapshot())));
    expect([received(0, 0), received(150, bytes.length)]).to.deep.equal([150, bytes.length]);
    expect(validate().state).to.equal('completed');
    expect(Buffer.from(run('dumpTable', { version: 2 }).replies[0].table).equals(bytes)).to.equal(true);
  });

  it('accepts a large jump only when told to', () => {
    expect(offer(table(2, { lateUs: 100 })).reason).to.contain('100.0 µs (30.0 km) from version 1');
    expect(offer(table(2, { lateUs: 100 }), true).state).to.equal('completed');
  });

  it('takes the same table twice, and holds only a few that are never activated', () => {
    for (const version of [2, 2, 3, 4, 5]) expect(offer(table(version)).state).to.equal('completed');
    expect(states()).to.deep.equal(['1 active', '3 validated', '4 validated', '5 validated']);
  });

  it('refuses a load above the limit before it holds any of it', () => {
    const { refusal } = store.load({ ...chunk(Buffer.of(1)), totalBytes: MAX_TABLE_BYTES + 1 });
    expect(refusal).to.contain('above the limit');
    expect(store.snapshot().loads).to.deep.equal([]);
  });

  const good = table(2);
  const bytes = encodeTable(good);
  const late = ({ coefficients }) => ({ coefficients: coefficients.with(0, coefficients[0] + 0.01) });
  const movedProfile = {
    bins: [],
    components: good.profile.components.map((part) => ({ ...part, phase: part.phase + 0.1 })),
  };
  const BAD = {
    'a truncated load': [() => (store.load(chunk(bytes, 0, 100)), validate()), /^truncated: 100 of/],
    'a flipped bit': [
      () => (store.load({ ...chunk(bytes), data: bytes.map((byte, i) => byte ^ +(i === 500)) }), validate()),
      /^corrupt: the checksum/,
    ],
    'a table cut short before its checksum was taken': [
      () => (store.load(chunk(bytes.subarray(0, -9))), validate()),
      /^corrupt/,
    ],
    'a table that has ended': [() => offer(table(2, { toH: 1 }), false, 2), /^stale: the table ended/],
    'an old version': [() => offer(table(1, { toH: 30 })), /^stale: version 1/],
    'a missing segment': [() => offer({ ...good, segments: good.segments.toSpliced(1, 1) }), /^discontinuous: a gap/],
    'segments out of order': [() => offer({ ...good, segments: good.segments.toReversed() }), /^discontinuous.*order/],
    'a step in phase, even with allowJump': [
      () => offer(withSegment(good, 2, late), true),
      /^discontinuous: the phase steps by 15.6 µs/,
    ],
    'a miscounted turn': [
      () => offer(withSegment(good, 2, ({ turns }) => ({ turns: turns + 1 }))),
      /^discontinuous: the phase/,
    ],
    'a step in direction': [
      () => offer(withSegment(good, 1, () => ({ direction: [1, 0, 0] }))),
      /^discontinuous: the direction/,
    ],
    'a moved profile': [() => offer({ ...good, profile: movedProfile }), /^phase jump: the pulse moves by 155\.\d µs/],
    'a NaN': [() => offer(withSegment(good, 0, () => ({ coefficients: [NaN, 1] }))), /^malformed: segment 1/],
    ...Object.fromEntries(
      ['phase', 'spin', 'change of spin'].map((name, k) => {
        const [first] = good.segments;
        const segments = [{ ...first, coefficients: first.coefficients.with(k, 1e306) }];
        return [
          `a wild ${name} in its only segment`,
          [() => offer({ ...good, segments }, true), /^malformed: segment 1/],
        ];
      }),
    ),
    'no profile': [() => offer({ ...good, profile: { components: [], bins: [] } }), /^malformed/],
    'a newer format': [() => offer({ ...good, format: 2 }), /format 2/],
  };
  for (const [name, [attempt, reason]] of Object.entries(BAD)) {
    it(`refuses ${name} with the reason, and keeps the old table`, () => {
      const before = store.active();
      expect(attempt()).to.include({ state: 'failed' }).and.to.have.property('reason').that.matches(reason);
      expect(codes()).to.deep.equal(['tableRefused']);
      expect(store.active()).to.equal(before);
      expect(states()).to.deep.equal(['1 active']);
    });
  }
});
