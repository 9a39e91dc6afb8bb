import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { EmulatedBoard } from '#hil/board/emulated-board.js';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { scenarioWith } from '../support/scenarios.js';

const rejection = (promise) =>
  promise.then(
    () => expect.fail('it did not fail'),
    (error) => error,
  );

describe('the closed loop in memory', () => {
  const geo = loadScenario('thesis-geo');

  for (const level of ['photon', 'measurement']) {
    it(`navigates near the bound at the ${level} level, and keeps out of the Sun`, async () => {
      const summary = await runScenario(withSettings(geo, { level }));
      expect(summary.bound.lastDayRmsKm).to.be.within(0.8, 1.2);
      expect(summary.lastDayMeanKm).to.be.below(2.5 * summary.bound.lastDayRmsKm);
      expect(summary.consistency.meanNis).to.be.within(0.8, 1.2);
      expect(summary).to.include({ sunEntries: 0, alarms: 0, mode: 'navigate', flownS: 259_200 });
    });
  }

  for (const broken of [{ 'detector.enabled': false }, { 'gimbal.refuses': true }]) {
    it(`accepts nothing and drifts away with ${JSON.stringify(broken)}`, async () => {
      const summary = await runScenario(withSettings(geo, broken));
      expect(summary.measurements.accepted).to.equal(0);
      // A semi-major axis 1 km too large falls behind by 3π km in each of the three orbits.
      expect(summary.finalErrorKm).to.be.closeTo(9 * Math.PI, 0.5);
      expect(summary.mode).to.equal('safe');
    });
  }

  it('measures the Crab in real time', async () => {
    const summary = await runScenario(withSettings(loadScenario('crab-realtime'), { duration: '30s' }), {
      speed: 'max',
    });
    expect(summary.intake.received / 30).to.be.closeTo(14_520, 500);
    expect(summary.measurements.accepted).to.be.above(0);
  });

  it("flies a caller's board that answers later, with the bound from the measurements", async () => {
    const scenario = scenarioWith({ duration: '6h' });
    const emulated = new EmulatedBoard(scenario);
    const board = { finished: false, start: async () => emulated.start(), poll: async () => emulated.poll() };
    board.handle = async (message) => [emulated.handle(message), (board.finished = emulated.finished)][0];
    const [own, plain] = [await runScenario(scenario, { board }), await runScenario(scenario)];
    expect(own.final).to.eql(plain.final);
    expect(own.bound.lastDayRmsKm / plain.bound.lastDayRmsKm).to.be.closeTo(1, 0.05);
  });

  for (const clock of ['lockstep', 'realtime']) {
    it(`is unchanged by filling a bright board's batches again, in ${clock} and with a clock that jumps`, async () => {
      const faults = [{ kind: 'clockJump', at: '4s', byUs: -300_000 }];
      const scenario = withSettings(loadScenario('crab-realtime'), { duration: '20s', clock, faults });
      const [recycled, fresh] = [new EmulatedBoard(scenario), new EmulatedBoard(scenario)];
      fresh.recycle = undefined;
      const summaries = [];
      for (const board of [recycled, fresh]) summaries.push(await runScenario(scenario, { board, speed: 'max' }));
      expect(summaries[0].measurements.made).to.be.above(0);
      expect(summaries[0]).to.deep.equal(summaries[1]);
    });
  }

  it('keeps to a speed', async () => {
    const startMs = performance.now();
    await runScenario(scenarioWith({ duration: '630s' }), { speed: 2000 });
    expect(performance.now() - startMs).to.be.above(295);
  });

  it('stops when it is aborted', async () => {
    const error = await rejection(runScenario(geo, { speed: 1, signal: AbortSignal.timeout(20) }));
    expect(error.name).to.equal('TimeoutError');
  });

  it('refuses to pretend that it killed a board that is not its own', async () => {
    const scenario = scenarioWith({ faults: [{ kind: 'kill', at: '1min', process: 'board' }] });
    expect(await rejection(runScenario(scenario, { board: new EmulatedBoard(scenario) }))).to.be.instanceOf(InputError);
  });
});
