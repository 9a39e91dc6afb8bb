import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { PULSAR, UplinkRig } from '../../support/uplink-rig.js';

const statesOf = ({ history }) => history.map(({ state }) => state);
const IDLE = { type: 'setMode', mode: 'idle' };

describe("an operator's command", () => {
  let rig;
  beforeEach(() => (rig = new UplinkRig().flyTo(0)));

  it('shows sent, accepted and completed, in its record and in the audit log', () => {
    const record = rig.command(IDLE);
    expect(statesOf(record)).to.deep.equal(['sent', 'accepted', 'completed']);
    expect(rig.station.status.mode).to.equal('idle');
    const entries = rig.audit.filter(({ id }) => id === record.id);
    expect(entries.map(({ state }) => state)).to.deep.equal(statesOf(record));
    expect(entries[0]).to.deep.include({ by: 'test', detail: IDLE });
  });

  it("fails with the flight software's reason", () => {
    const record = rig.command({ type: 'point', pulsar: 'J0437-4715' });
    expect(statesOf(record)).to.deep.equal(['sent', 'failed']);
    expect(record.reason).to.contain('J0437-4715');
  });

  it('can be of every kind', () => {
    const observations = [{ pulsar: 'PSR J1939+2134', start: '2017-02-25T01:00:00Z', end: '2017-02-25T02:00:00Z' }];
    for (const request of [
      { type: 'point', pulsar: '1937+21' },
      { type: 'followSchedule', observations },
      { type: 'resumeAutonomy' },
      { type: 'enablePulsar', pulsar: PULSAR, enabled: false },
      { type: 'setParameter', ...rig.station.status.parameters[0] },
      { type: 'setState', positionKm: [42158, 0, 0], velocityKmS: [0, 3.07, 0], sigmaKm: 5, sigmaKmS: 0.001 },
      { type: 'listTables' },
    ]) {
      expect(rig.command(request), request.type).to.include({ state: 'completed' });
    }
    expect(rig.command({ type: 'dumpTable', pulsar: PULSAR }).table).to.include({ pulsar: PULSAR, version: 1 });
  });

  it('times out without failing, and a repeat finds that it had run, once', () => {
    rig.wire = (message) => (message.type === 'commandStatus' ? [] : [message]);
    const { id } = rig.station.submit(IDLE, 'test');
    rig.settle();
    expect(rig.station.poll(29)).to.have.length(1);
    expect(rig.station.poll(1)).to.deep.equal([]);
    expect(rig.station.command(id).state).to.equal('timedOut');

    rig.wire = (message) => [message];
    rig.command({ type: 'setMode', mode: 'navigate' });
    expect(statesOf(rig.command({ id, ...IDLE }))).to.deep.equal(['sent', 'timedOut', 'accepted', 'completed']);
    expect(rig.station.status.mode).to.equal('navigate');
  });

  it('is not sent again once it is over, and its id cannot name another', () => {
    rig.command({ id: 'once', ...IDLE });
    rig.restartGround();
    expect(rig.station.submit({ id: 'once', ...IDLE }, 'test').state).to.equal('completed');
    expect(rig.station.drain()).to.deep.equal([]);
    expect(() => rig.station.submit({ id: 'once', type: 'resumeAutonomy' }, 'test')).to.throw('another command');
  });

  it('survives a ground that is killed before it could leave', () => {
    const { id } = rig.station.submit(IDLE, 'test');
    rig.restartGround();
    expect(rig.station.poll(1, false)).to.deep.equal([]);
    expect(rig.station.poll(1).map((message) => [message.id, message.action])).to.deep.equal([[id, IDLE]]);
  });

  it('is asked about while it stays accepted, but not after a cold start, which would run it again', () => {
    rig.wire = (message) => (message.type === 'commandStatus' && message.state === 'completed' ? [] : [message]);
    const { id } = rig.command(IDLE);
    expect(rig.station.poll(30).map((message) => message.id)).to.deep.equal([id]);
    rig.restartFlight(null);
    rig.until(() => rig.events('coldStart').length > 0);
    expect(rig.station.command(id)).to.include({
      state: 'failed',
      reason: 'the flight software started cold meanwhile',
    });
  });

  it('is refused on the ground, with key and cause, if it is malformed', () => {
    for (const [request, message] of [
      [{ type: 'setMode', mode: 'navigat' }, /^command\.mode: .*did you mean navigate/],
      [{ type: 'setMod' }, /did you mean setMode/],
      [{ type: 'activateTable', pulsar: PULSAR, version: 1, at: 'soon' }, /^command\.at: .*not a date/],
      [{ type: 'point', pulsar: PULSAR, id: '../x' }, /^command\.id/],
      [null, /^command/],
    ]) {
      expect(() => rig.station.submit(request, 'test')).to.throw(InputError, message);
    }
    expect(rig.station.drain()).to.deep.equal([]);
  });
});

describe('alarms and refusals', () => {
  it('counts an alarm that recurs, keeps it over a restart, and logs who acknowledged it', () => {
    const rig = new UplinkRig();
    for (const text of ['first', 'second']) rig.station.raise('checkpointFailed', 'alarm', text);
    rig.restartGround();
    const [{ id }] = rig.station.alarms();
    expect(rig.station.acknowledge(id, 'test')).to.include({
      count: 2,
      text: 'Ground: second',
      acknowledgedBy: 'test',
    });
    expect(rig.audit.at(-1)).to.include({ kind: 'alarm', id, state: 'acknowledged', by: 'test' });
    rig.station.raise('checkpointFailed', 'alarm', 'third');
    expect(rig.station.alarms()).to.have.length(2);
  });

  it('drops and logs telemetry that makes no sense', () => {
    const { station, audit } = new UplinkRig();
    const time = { seconds: 0, fraction: NaN };
    station.handle({ type: 'event', time, code: 'divergence', severity: 'alarm', pulsar: '', text: '' });
    expect(station.alarms()).to.deep.equal([]);
    expect(audit[0].detail.text).to.contain('impossible time');
  });

  it('logs a few of a flood of refusals, and counts the rest', () => {
    const { station, audit } = new UplinkRig();
    for (let i = 0; i < 100; i++) station.refuse('no token', 'stranger');
    station.poll(1);
    expect(audit).to.have.length(11);
    expect(audit.at(-1).detail.text).to.equal('90 more requests were refused');
  });
});
