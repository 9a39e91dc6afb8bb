import { expect } from 'chai';
import { burnCovariance } from '#core/forces/impulse.js';
import { subtract, vec3 } from '#core/math/vec3.js';
import { semiMajorAxisKm } from '#core/orbit/kepler.js';
import { formatUtc } from '#core/time/utc.js';
import { EmulatedBoard } from '#hil/board/emulated-board.js';
import { runScenario } from '#hil/run-scenario.js';
import { executed } from '#hil/world/propagated-truth.js';
import { truthOf } from '#hil/world/truth.js';
import { apartKm } from '../support/orbits.js';
import { scenarioWith } from '../support/scenarios.js';
import { UplinkRig } from '../support/uplink-rig.js';

const QUICK = { level: 'measurement', pulsars: ['B1937+21', 'B1821-24', 'J0437-4715'], forces: { gravityDegree: 0 } };
/** At geostationary radius, 1 m/s along the track raises the semi-major axis by 2a·Δv/v. */
const RAISED_KM_PER_M_S = 27.42;

describe('planned burns', () => {
  it('are flown with the errors that the filter allows for', () => {
    const burn = { atS: 60, axes: 'icrf', deltaVKmS: [0.03, 0.04, 0], sizeError: 0.02, pointingErrorDeg: 0.3 };
    const errors = Array.from({ length: 2000 }, (_, seed) => subtract(executed(burn, seed).deltaVKmS, burn.deltaVKmS));
    const expected = burnCovariance(burn, []);
    expected.forEach((value, k) => {
      const [i, j] = [Math.floor(k / 3), k % 3];
      const found = errors.reduce((sum, error) => sum + error[i] * error[j], 0) / errors.length;
      expect(found).to.be.closeTo(value, 0.1 * Math.sqrt(expected[4 * i] * expected[4 * j]));
    });
  });

  it('raise no alarm, where the same burn unannounced is a divergence', async () => {
    const settings = { ...QUICK, duration: '12h' };
    const burn = { at: '3h', inTrackKmS: 0.02, crossTrackKmS: 0.01 };
    const estimates = [];
    const onTelemetry = (message) => message.type === 'estimate' && estimates.push(message);
    const planned = await runScenario(scenarioWith({ ...settings, manoeuvres: [burn] }), { onTelemetry });
    expect(planned.events).to.include({ plannedBurn: 1 }).and.not.have.property('divergence');
    expect(planned.alarms).to.equal(0);
    expect(planned.finalErrorKm).to.be.below(3 * planned.final.sigmaKm);
    const speedVariance = ({ covariance }) => covariance[21] + covariance[28] + covariance[35];
    const addedKmS = Math.sqrt(speedVariance(estimates[181]) - speedVariance(estimates[180]));
    expect(addedKmS / Math.hypot(0.02, 0.01)).to.be.closeTo(Math.hypot(0.01, 0.00873, 0.00873), 0.001);

    const unannounced = await runScenario(scenarioWith({ ...settings, faults: [{ kind: 'manoeuvre', ...burn }] }));
    expect(unannounced.events).to.have.property('divergence');
    expect(planned.bound.lastDayRmsKm).to.be.above(unannounced.bound.lastDayRmsKm);
  });

  describe('by command', () => {
    let rig;
    const utcAt = (tS) => `${formatUtc(rig.scenario.epoch.plus(tS))}Z`;
    const plan = (tS, more) => rig.command({ type: 'planBurn', time: utcAt(tS), deltaVKmS: [0, 0.005, 0], ...more });
    const raisedKm = (scenario = rig.scenario) => semiMajorAxisKm(truthOf(scenario).stateAt(rig.nowS)) - 42158;

    function errorKm() {
      const { time, state } = rig.telemetry.findLast(({ type }) => type === 'estimate');
      return apartKm(state, truthOf(rig.scenario).stateAt(time.secondsSince(rig.scenario.epoch)));
    }

    beforeEach(() => (rig = new UplinkRig(QUICK).flyTo(0.1)));

    it('are flown by the truth and expected by the filter, across a restart and a new state', () => {
      expect(plan(3600, { sizeError: 0, pointingErrorDeg: 0 }).state).to.equal('completed');
      rig.restartFlight();
      rig.flyTo(0.5);
      const state = truthOf(rig.scenario).stateAt(1800);
      const known = { positionKm: vec3(state), velocityKmS: vec3(state, 3), sigmaKm: 0.1, sigmaKmS: 1e-6 };
      rig.command({ type: 'setState', time: utcAt(1800), ...known });
      rig.flyTo(2);
      expect(raisedKm()).to.be.closeTo(5 * RAISED_KM_PER_M_S, 1);
      expect(errorKm()).to.be.below(0.5);
      expect(rig.events('plannedBurn')).to.have.length(1);
    });

    it('reach a board that has started again, and stay flown when the flight software forgets them', () => {
      plan(1200);
      rig.flyTo(0.5);
      const scenario = { ...rig.scenario };
      const board = new EmulatedBoard(scenario);
      for (const { to, message } of rig.flight.handle(board.start()[0])) if (to === 'board') board.handle(message);
      expect(raisedKm(scenario)).to.be.closeTo(raisedKm(), 1e-6).and.be.above(100);
      board.handle({ type: 'burnPlan', time: rig.flight.time, burns: [] });
      expect(raisedKm(scenario)).to.be.above(100);
    });

    it('can be cancelled', () => {
      plan(2400);
      expect(plan(2400.5).reason).to.match(/planned for that time already/);
      expect(rig.command({ type: 'cancelBurn', time: utcAt(2400) }).state).to.equal('completed');
      rig.flyTo(1);
      expect(raisedKm()).to.be.closeTo(0, 1e-3);
      expect(rig.events('plannedBurn')).to.eql([]);
    });

    it('are refused at short notice, in m/s, or with no size', () => {
      expect(plan(rig.nowS + 300).reason).to.match(/fixed 10 minutes ahead; the earliest time .* is 2017-02-25T00:1/);
      expect(plan(9000, { deltaVKmS: [0, 50, 0] }).reason).to.match(/in km\/s/);
      expect(plan(9000, { deltaVKmS: [0, 0, 0] }).reason).to.match(/above 0/);
      expect(plan(9000, { sizeError: 1 }).reason).to.match(/is a share/);
      expect(rig.command({ type: 'cancelBurn', time: utcAt(9000) }).reason).to.match(/no burn is planned/);
    });
  });
});
