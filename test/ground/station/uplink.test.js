import { expect } from 'chai';
import fc from 'fast-check';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { PULSAR, UplinkRig, shiftedPar } from '../../support/uplink-rig.js';

const SHORT = { ground: { tableLength: '4h', chunkBytes: 64 } };
const configured = (lateUs) => [loadPulsar({ par: { path: 'watched.par', text: shiftedPar(lateUs) } })];
const chunksOf = (rig) => rig.uplinked.filter(({ type, data }) => type === 'uploadChunk' && data.length > 0);

describe('the uplink', () => {
  it('has a table active before the first tick, and renews it ahead of expiry', () => {
    const rig = new UplinkRig(SHORT).flyTo(7);
    const hours = rig.events('tableActivated').map(({ time }) => time.secondsSince(rig.scenario.epoch) / 3600);
    expect(hours).to.deep.equal([0, 2, 4, 6]);
    expect([...rig.events('tableExpiring'), ...rig.events('tableExpired'), ...rig.station.alarms()]).to.deep.equal([]);
  });

  it('renews at the same mission time however often the wall clock prompts it', () => {
    const rig = new UplinkRig({ ground: { tableLength: '5h' } });
    rig.until(() => (rig.station.refresh([]), rig.events('tableActivated').length === 2));
    expect(rig.events('tableActivated')[1].time.secondsSince(rig.scenario.epoch)).to.equal(3 * 3600);
  });

  it('resumes where a cut link left off', () => {
    const rig = new UplinkRig(SHORT);
    rig.until(() => chunksOf(rig).length === 3);
    rig.wire = () => [];
    for (let i = 0; i < 30; i++) rig.step();
    expect(rig.station.uploads()[0]).to.include({ state: 'loading', sentBytes: 128 });
    rig.wire = (message) => [message];
    rig.flyTo(0);
    const offsets = chunksOf(rig).map(({ offset }) => offset);
    expect(offsets).to.deep.equal(offsets.map((_, i) => 64 * i));
    expect(rig.table().version).to.equal(1);
  });

  it('sends no chunk twice when every message arrives twice', () => {
    const rig = new UplinkRig(SHORT);
    rig.wire = (message) => (message.type === 'groundSync' ? [message] : [message, message]);
    rig.flyTo(0);
    expect(chunksOf(rig)).to.have.length(Math.ceil(rig.station.uploads()[0].totalBytes / 64));
  });

  it('raises an alarm for a renewal that arrives corrupt, and tries again while navigation goes on', () => {
    const rig = new UplinkRig(SHORT).flyTo(1);
    rig.wire = (message) => [message.offset === 64 ? { ...message, data: message.data.map((byte) => ~byte) } : message];
    rig.flyTo(2);
    expect(rig.station.alarms()[0].text).to.contain('was refused: corrupt');
    expect(rig.table().version).to.equal(1);
    rig.wire = (message) => [message];
    expect(rig.flyTo(5).events('tableExpired')).to.deep.equal([]);
    expect(rig.telemetry.findLast(({ type }) => type === 'measurement').accepted).to.equal(true);
  });

  it('shows what a file would change, and changes nothing', () => {
    const rig = new UplinkRig().flyTo(0);
    const { pulsar, change } = rig.station.preview({
      fileName: 'C:\\x\\a.par',
      bytes: Buffer.from(`\ufeff${shiftedPar(10)}`, 'utf16le'),
    });
    expect(pulsar).to.equal(PULSAR);
    expect(change.nowUs).to.be.closeTo(10, 0.01);
    expect(change.largestKm).to.be.closeTo(2.998, 0.003);
    expect(change).to.include({ againstVersion: 1, profileChanged: false });
    expect(rig.station.drain()).to.deep.equal([]);
  });

  it('shows a change of spin growing with time, and a change of direction', () => {
    const rig = new UplinkRig().flyTo(0);
    const changeOf = (text) => rig.station.preview({ fileName: 'a.par', bytes: Buffer.from(text) }).change;
    const faster = changeOf(shiftedPar(0).replace('641.92823017', '641.92823018'));
    expect(faster.series.us.at(-1)).to.be.closeTo((-1e-8 / 641.928) * 4 * 86_400 * 1e6, 0.01);
    const oneArcsecondKm = 42_158 * (Math.PI / 648_000);
    expect(changeOf(shiftedPar(0).replace('+21:34:59', '+21:34:58')).directionKm).to.be.closeTo(oneArcsecondKm, 1e-3);
  });

  it('refuses a file for another pulsar, and any file before mission time is known', () => {
    const rig = new UplinkRig();
    const file = { fileName: 'a.par', bytes: Buffer.from(shiftedPar(0)) };
    expect(() => rig.station.preview(file)).to.throw('has not been heard');
    expect(() => rig.flyTo(0).station.preview({ ...file, pulsar: 'J0437-4715' })).to.throw('not "J0437-4715"');
  });

  it("renews from an operator's upload, also after a restart of the ground", () => {
    const rig = new UplinkRig(SHORT).flyTo(0);
    const { state, version } = rig.upload(shiftedPar(10));
    expect([state, rig.table().version]).to.deep.equal(['validated', 1]);
    expect(rig.command({ type: 'activateTable', pulsar: PULSAR, version }).state).to.equal('completed');
    rig.restartGround();
    expect(rig.flyTo(6).table())
      .to.include({ origin: 'new.par on DE405' })
      .and.to.have.property('version')
      .above(version);
  });

  it('does not put a table that was only validated to use, nor lose it to a renewal', () => {
    const rig = new UplinkRig(SHORT).flyTo(1);
    rig.upload(shiftedPar(10));
    expect(rig.flyTo(2).table().origin).to.contain(PULSAR);
    expect(rig.command({ type: 'activateTable', pulsar: PULSAR, version: 2 }).state).to.equal('completed');
    expect(rig.flyTo(5).table().origin).to.contain('new.par');
  });

  it('picks up a changed file once, and does not undo its roll-back', () => {
    const rig = new UplinkRig(SHORT).flyTo(0);
    rig.station.refresh(configured(10));
    expect(rig.flyTo(1).table().origin).to.contain('watched.par');
    expect(rig.command({ type: 'rollBackTable', pulsar: PULSAR }).state).to.equal('completed');
    rig.station.refresh(configured(10));
    expect(rig.flyTo(6).table().origin).to.contain(PULSAR);
  });

  it('lets a roll-back win over a renewal that is under way', () => {
    const rig = new UplinkRig(SHORT).flyTo(0);
    rig.upload(shiftedPar(10), { activate: true });
    rig.until(() => rig.station.uploads().length === 3);
    rig.command({ type: 'rollBackTable', pulsar: PULSAR });
    expect(rig.station.uploads()[2].reason).to.match(/^superseded/);
    expect(rig.flyTo(6).table().origin).to.contain(PULSAR);
    expect([...rig.events('tableExpired'), ...rig.station.alarms()]).to.deep.equal([]);
  });

  it('keeps renewing the old model when a changed file jumps too far, until an operator allows it', () => {
    const rig = new UplinkRig(SHORT).flyTo(0);
    rig.station.refresh(configured(200));
    expect(rig.flyTo(5).table().origin).to.contain(PULSAR);
    expect(rig.station.alarms().map(({ code, count }) => [code, count])).to.deep.equal([['tableRefused', 1]]);
    expect(rig.upload(shiftedPar(200)).reason).to.contain('200.0 µs');
    expect(rig.upload(shiftedPar(200), { allowJump: true, activate: true }).state).to.equal('active');
  });

  it('activates at a stated time, with a renewal in between', () => {
    const rig = new UplinkRig(SHORT).flyTo(1);
    expect(rig.upload(shiftedPar(10), { at: '2017-02-25T02:30:00Z' }).state).to.equal('pending');
    expect(rig.flyTo(2.4).table().origin).to.contain(PULSAR);
    expect(rig.flyTo(2.5).table().origin).to.contain('new.par');
  });

  it('sends again all that a cold start has lost', () => {
    const rig = new UplinkRig().flyTo(0);
    rig.upload(shiftedPar(10), { activate: true });
    rig.upload(shiftedPar(20), { at: '2017-02-25T05:00:00Z' });
    rig.upload(shiftedPar(30));
    const before = rig.station.tables().filter(({ state }) => state !== 'previous');
    rig.restartFlight(null);
    rig.until(() => rig.nowS === 0);
    const identity = ({ version, state, crc32 }) => [version, state, crc32];
    expect(rig.flyTo(2).station.tables().map(identity)).to.deep.equal(before.map(identity));
    expect(rig.flyTo(5).table().version).to.equal(3);
  });

  it('sends an upload again if the flight falls back to a checkpoint from before it', () => {
    const rig = new UplinkRig().flyTo(0);
    const older = rig.checkpoint;
    rig.upload(shiftedPar(10), { activate: true });
    rig.restartFlight(older);
    expect(rig.flyTo(2).table()).to.include({ version: 2, origin: 'new.par on DE405' });
  });

  it('picks up a file that changed while the ground was down', () => {
    const rig = new UplinkRig().flyTo(0);
    rig.restartGround({ pulsars: configured(10) });
    expect(rig.flyTo(1).table().origin).to.contain('watched.par');
  });

  it('no longer serves a pulsar that has been taken out of the scenario', () => {
    const rig = new UplinkRig().flyTo(0);
    rig.restartGround({ pulsars: [loadPulsar('J0437-4715')] });
    rig.restartFlight(null);
    expect(
      rig
        .flyTo(1)
        .station.tables()
        .map(({ pulsar }) => pulsar),
    ).to.deep.equal(['J0437-4715']);
  });

  it('takes over tables that another station uploaded', () => {
    const rig = new UplinkRig(SHORT).flyTo(2);
    rig.saved = undefined;
    rig.restartGround();
    expect(rig.flyTo(3).station.uploads()).to.deep.equal([]);
    expect(rig.flyTo(4).table().version).to.equal(3);
  });

  it('activates an upload exactly once, whatever is lost, repeated or restarted', () => {
    const mishap = fc.constantFrom('none', 'none', 'none', 'none', 'lose', 'repeat', 'ground', 'flight');
    const property = fc.property(fc.array(mishap, { minLength: 60, maxLength: 120 }), (mishaps) => {
      const rig = new UplinkRig({ ground: { tableLength: '12h', chunkBytes: 256 } }).flyTo(0);
      const preview = rig.station.preview({ fileName: 'new.par', bytes: Buffer.from(shiftedPar(10)) });
      const { id } = rig.station.upload(preview.id, { activate: true }, 'test');
      for (const kind of mishaps) {
        rig.wire = (message) => Array(kind === 'lose' ? 0 : kind === 'repeat' ? 2 : 1).fill(message);
        if (kind === 'ground') rig.restartGround();
        if (kind === 'flight') rig.restartFlight();
        for (let i = 0; i < 3; i++) rig.step();
      }
      rig.wire = (message) => [message];
      rig.flyTo(Math.floor(rig.nowS / 3600) + 1);
      expect(rig.station.findUpload(id).state).to.equal('active');
      expect(rig.station.tables().map(({ version, state }) => `${version} ${state}`)).to.deep.equal([
        '1 previous',
        '2 active',
      ]);
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
  });
});
