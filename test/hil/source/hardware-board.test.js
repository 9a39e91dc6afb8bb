import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { hardwareBoard } from '#hil/source/hardware-board.js';
import { needProgram } from '../../support/needs.js';

/** Large enough for the pulse to show in a window of a second. */
const CRAB = { level: 'hardware', 'detector.areaCm2': 900 };

async function measurementsOf(settings) {
  const measurements = [];
  const onTelemetry = (message) => message.type === 'measurement' && measurements.push(message);
  const summary = await runScenario(withSettings(loadScenario('crab-realtime'), settings), { onTelemetry });
  return { summary, measurements };
}

describe('the hardware level', () => {
  for (const link of ['mqtt', 'serial']) {
    it(`navigates through a source process on ${link}`, async function () {
      if (link === 'serial') needProgram(this, 'socat');
      const scenario = withSettings(loadScenario('hardware-geo'), { duration: '4h', 'source.link': link });
      const { measurements, consistency } = await runScenario(scenario);
      expect(measurements.accepted).to.be.above(20);
      expect(consistency.meanNis).to.be.within(0.3, 2);
    });
  }

  it('sends rates ahead in real time, to a source that runs on its own clock', async () => {
    const { measurements } = await measurementsOf({ ...CRAB, duration: '3s', 'flight.windowS': 1 });
    expect(measurements.filter(({ accepted }) => accepted)).to.not.be.empty;
    expect(measurements[0].events / measurements[0].exposureS).to.be.closeTo(7260, 1000);
  });

  it('refuses what hardware cannot do', async () => {
    const geo = loadScenario('hardware-geo');
    for (const [scenario, speed, message] of [
      [withSettings(geo, { faults: [{ kind: 'boardReset', at: '1h' }] }), 'max', /faults\[0\].*use level: photon/],
      [withSettings(geo, { clock: 'realtime', duration: '1min' }), 10, /--speed/],
    ]) {
      const error = await hardwareBoard(scenario, { speed }).catch((thrown) => thrown);
      expect(error).to.be.instanceOf(InputError);
      expect(error.message).to.match(message);
    }
  });
});
