import { expect } from 'chai';
import { formatUtc } from '#core/time/utc.js';
import { buildTable } from '#ground/timing/build-table.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { encodeTable } from '#proto/codec.js';
import { crc32 } from '#proto/crc32.js';
import { UplinkRig } from '../../support/uplink-rig.js';

const PULSARS = ['B1937+21', 'B1821-24', 'J0437-4715'];
const STATE = { type: 'setState', positionKm: [0, 30_000, 0], velocityKmS: [-3.6, 0, 0], sigmaKm: 5, sigmaKmS: 0.001 };

describe('commands', () => {
  let rig;
  const latest = (type) => rig.telemetry.findLast((message) => message.type === type);
  const utcIn = (seconds) => `${formatUtc(rig.scenario.epoch.plus(rig.nowS + seconds))}Z`;

  /** The pulsars that are measured in the next hours, after the window under way has closed. */
  function measuredIn(hours) {
    const from = rig.telemetry.length;
    rig.flyTo(rig.nowS / 3600 + hours);
    const measurements = rig.telemetry.slice(from).filter(({ type }) => type === 'measurement');
    return [...new Set(measurements.map(({ pulsar }) => pulsar))];
  }

  beforeEach(() => (rig = new UplinkRig({ pulsars: PULSARS }).flyTo(0.5)));

  it('stop measurements in idle, and resume them in navigate', () => {
    expect(rig.command({ type: 'setMode', mode: 'idle' }).state).to.equal('completed');
    expect(measuredIn(1)).to.eql([]);
    expect(rig.command({ type: 'point', pulsar: 'B1937+21' }).reason).to.match(/mode is idle/);
    rig.command({ type: 'setMode', mode: 'navigate' });
    expect(measuredIn(1)).to.not.eql([]);
  });

  it('mark the estimate as untrusted in safe mode', () => {
    rig.command({ type: 'setMode', mode: 'safe' });
    expect(latest('estimate').trusted).to.equal(false);
  });

  it('set the state', () => {
    rig.command({ type: 'setMode', mode: 'idle' });
    expect(rig.command(STATE).state).to.equal('completed');
    expect(Math.hypot(...latest('estimate').state.slice(0, 3))).to.be.closeTo(30_000, 10);
    expect(Math.sqrt(latest('estimate').covariance[0])).to.be.closeTo(5, 0.1);
  });

  it('replan without a disabled pulsar', () => {
    const [favourite] = measuredIn(0.2).reverse();
    rig.command({ type: 'enablePulsar', pulsar: favourite, enabled: false });
    expect(measuredIn(2)).to.not.be.empty.and.not.include(favourite);
  });

  it('hold a target, complete once settled, and give it up for autonomy', () => {
    const { id } = rig.command({ type: 'point', pulsar: 'PSR J0437-4715' });
    expect(rig.station.command(id).state).to.equal('completed');
    expect(measuredIn(2)).to.eql(['J0437-4715']);
    expect(latest('status')).to.include({ autonomous: false, target: 'J0437-4715', settled: true });
    rig.command({ type: 'resumeAutonomy' });
    expect(measuredIn(2)).to.not.eql(['J0437-4715']);
  });

  it('fail to point into the Sun keep-out, or with a gimbal that refuses', () => {
    rig = new UplinkRig({ pulsars: [...PULSARS, 'J0030+0451'], gimbal: { refuses: true } }).flyTo(0.5);
    const reasonFor = (pulsar) => {
      const { id } = rig.command({ type: 'point', pulsar });
      rig.until(() => rig.station.command(id).state === 'failed');
      return rig.station.command(id).reason;
    };
    expect(reasonFor('J0030+0451')).to.match(/Sun keep-out/);
    expect(reasonFor('B1937+21')).to.match(/refused/);
  });

  it('follow a schedule, and then return to autonomy', () => {
    const observations = [
      { pulsar: 'J0437-4715', start: utcIn(0), end: utcIn(1800) },
      { pulsar: 'B1937+21', start: utcIn(1800), end: utcIn(4000) },
    ];
    rig.command({ type: 'followSchedule', observations });
    expect(measuredIn(0.9)).to.eql(['J0437-4715', 'B1937+21']);
    measuredIn(1.5);
    expect(latest('status').autonomous).to.equal(true);
  });

  it('change a parameter, which outlives a restart', () => {
    rig.command({ type: 'setParameter', name: 'windowS', value: 90 });
    rig.restartFlight();
    measuredIn(1);
    expect(latest('measurement').exposureS).to.be.at.most(120);
    expect(latest('status').parameters).to.deep.include({ name: 'windowS', value: 90 });
  });

  it('validate a load that a restart has interrupted after its last chunk', () => {
    const data = encodeTable(buildTable(loadPulsar('J0218+4232'), rig.scenario.epoch, rig.scenario.epoch.plus(9e4), 1));
    const chunk = { type: 'uploadChunk', uploadId: 'u', totalBytes: data.length, crc32: crc32(data) };
    rig.flight.handle({ ...chunk, offset: 0, data: data.subarray(0, 100) });
    let saved = rig.flight.checkpoint();
    rig.flight.handle({ ...chunk, offset: 100, data: data.subarray(100) });
    if (rig.flight.needsCheckpoint) saved = rig.flight.checkpoint();
    rig.restartFlight(saved);
    const action = { type: 'validateTable', uploadId: 'u', allowJump: false };
    const replies = rig.flight.handle({ type: 'command', id: 'v', action }).map(({ message }) => message);
    expect(replies.findLast(({ type }) => type === 'commandStatus')).to.include({ state: 'completed', reason: '' });
  });

  it('run once, however often they are repeated, even across a restart', () => {
    rig.command({ type: 'setMode', mode: 'idle' });
    const first = rig.uplinked.findLast(({ action }) => action?.type === 'setMode');
    rig.command({ type: 'setMode', mode: 'navigate' });
    rig.restartFlight();
    const replies = rig.flight.handle(first).map(({ message }) => message);
    expect(replies.find(({ type }) => type === 'commandStatus')).to.include({ id: first.id, state: 'completed' });
    expect(replies.find(({ type }) => type === 'status').mode).to.equal('navigate');
  });

  for (const [reason, request] of [
    [/no spacecraft flies at 3600 km/, () => ({ ...STATE, velocityKmS: [-3600, 0, 0] })],
    [/below the surface/, () => ({ ...STATE, velocityKmS: [-1, 0, 0] })],
    [/in the last day/, () => ({ ...STATE, time: utcIn(9999) })],
    [/no active table/, () => ({ type: 'point', pulsar: 'Vela' })],
    [/did you mean windowS/, () => ({ type: 'setParameter', name: 'window', value: 1 })],
    [/from 1 to 1800/, () => ({ type: 'setParameter', name: 'windowS', value: 0 })],
    [/band empty/, () => ({ type: 'setParameter', name: 'minKev', value: 20 })],
    [
      /lies ahead/,
      () => ({ type: 'followSchedule', observations: [{ pulsar: PULSARS[0], start: utcIn(-99), end: utcIn(-9) }] }),
    ],
  ]) {
    it(`are refused with a reason: ${reason.source}`, () => {
      const record = rig.command(request());
      expect(record.state).to.equal('failed');
      expect(record.reason).to.match(reason);
    });
  }
});
