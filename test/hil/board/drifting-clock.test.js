import { expect } from 'chai';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { heard } from '../../support/replay.js';

describe('a drifting board that a pulse per second corrects', () => {
  it('leaves no sliver of exposure at the edge of a pointing', async () => {
    const detector = { pps: 'plain', driftPpm: 40, counterBits: 32, walkNoise: 1e-10, type: 'ccd' };
    const scenario = withSettings(loadScenario('thesis-geo'), { duration: '6h', detector });
    const { measurements } = await heard((hooks) => runScenario(scenario, hooks));
    expect(measurements).to.have.length.above(50);
    expect(Math.min(...measurements.map(({ exposureS }) => exposureS))).to.be.above(1e-3);
  });
});
