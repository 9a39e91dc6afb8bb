import { expect } from 'chai';
import { instantOf } from '#proto/messages.js';
import { runScenario } from '#hil/run-scenario.js';
import { THESIS_METHOD, flown } from '../../support/flights.js';
import { scenarioWith } from '../../support/scenarios.js';
import { UplinkRig } from '../../support/uplink-rig.js';

const PULSARS = ['B1937+21', 'B1821-24', 'J0218+4232', 'J0437-4715'];
const LOW_ORBIT = { duration: '12h', orbit: { smaKm: 6778, incDeg: 45 } };

/** A rig whose link loses the first message for which `isLost` holds, and that lists the slews sent. */
function rigLosing(isLost) {
  const rig = new UplinkRig({ pulsars: PULSARS });
  const handle = rig.board.handle.bind(rig.board);
  let lost = false;
  const survives = (message) => lost || !(lost = isLost(message));
  rig.slews = [];
  rig.board.handle = (message) => {
    if (message.type === 'slew') rig.slews.push(message.id);
    return survives(message) ? handle(message).filter(survives) : [];
  };
  return rig;
}

describe('pointing', () => {
  it('uses no photon before the gimbal has settled', async () => {
    const run = await flown({ gimbal: { rateDegS: 0.1, settle: '100s' } });
    const [first] = run.sent('measurement');
    // No pulsar lies within 30° of where the gimbal starts, facing away from the Sun.
    expect(instantOf(first.exposures[0].start).secondsSince(instantOf(run.sent('status')[0].epoch))).to.be.above(400);
    expect(run.events).to.not.have.any.keys('slewFailed', 'pulseMissing');
  });

  for (const [what, isLost] of [
    ['command', ({ type }) => type === 'slew'],
    ['report of settling', ({ motion }) => motion === 'settled'],
  ]) {
    it(`sends a slew again when its ${what} is lost`, () => {
      const rig = rigLosing(isLost).flyTo(0.5);
      expect(rig.slews.slice(0, 2)).to.eql([1, 1]);
      expect(rig.events('slewFailed')).to.eql([]);
      expect(rig.telemetry.some(({ type, accepted }) => type === 'measurement' && accepted)).to.equal(true);
    });
  }

  it('goes on with the photons of the target that a refusing gimbal is left on', async () => {
    const run = await flown({ duration: '3h', gimbal: { refuses: true, startOn: 'J0437-4715' } });
    expect(run.events).to.include({ gimbalStuck: 1 });
    expect(run.pulsars.filter(({ accepted }) => accepted > 0).map(({ name }) => name)).to.eql(['J0437-4715']);
  });
});

describe('planning in low orbit', () => {
  it('stays on visible targets, and leaves less error to expect than the thesis does', async () => {
    const ours = await flown(LOW_ORBIT);
    const theirs = await flown({ ...LOW_ORBIT, flight: { scheduler: THESIS_METHOD.scheduler } });
    expect(ours.measurements.exposureS / ours.flownS).to.be.above(0.5);
    expect(ours.events).to.not.have.any.keys('pulseMissing');
    expect(ours.final.sigmaKm).to.be.below(theirs.final.sigmaKm);
    expect(ours.sunEntries).to.equal(0);
  });

  it('holds a target for longer when slews are slow', async () => {
    const slow = await flown({ ...LOW_ORBIT, gimbal: { rateDegS: 0.1 } });
    expect(slow.slews).to.be.below((await flown(LOW_ORBIT)).slews);
  });
});

describe('a lockstep board that runs ahead while the flight software is quiet', () => {
  it('changes no estimate', async () => {
    const statesAt = async (speed) => {
      const states = [];
      await runScenario(scenarioWith(LOW_ORBIT), { speed, onTelemetry: ({ state }) => state && states.push(state) });
      return states.filter(Array.isArray);
    };
    const flatOut = await statesAt('max');
    expect(flatOut).to.have.length(721);
    expect(await statesAt(1e9)).to.eql(flatOut);
  });
});
