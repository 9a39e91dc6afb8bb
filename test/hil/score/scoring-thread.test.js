import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { MemoryBench } from '#hil/bench/memory-bench.js';
import { boardOf } from '#hil/emulation.js';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { Scorer } from '#hil/score/scorer.js';
import { ScoringThread } from '#hil/score/scoring-thread.js';
import { scratchFile, scratchFolder } from '../../support/xnav.js';

const geostationary = (changes) => withSettings(loadScenario('thesis-geo'), changes);
const textOf = (folder, name) => readFileSync(join(folder, name), 'utf8').replace(/CREATION_DATE.*/, '');

describe('scoring on a thread of its own', () => {
  for (const [name, changes] of [
    ['an ideal sky', {}],
    ['a real one, with a burn', { modelAge: '30d', manoeuvres: [{ at: '5h', inTrackKmS: 0.001 }] }],
  ]) {
    it(`gives the same summary and files on ${name}`, async () => {
      const scenario = geostationary({ duration: '16h', ...changes });
      const folders = [scratchFolder(), scratchFolder()];
      const scorers = [Scorer, ScoringThread].map(
        (Kind, i) => new Kind(scenario, { link: 'memory', out: folders[i], exposures: 'board' }),
      );
      const onExposure = (report) => scorers.forEach((scorer) => scorer.addExposures(report));
      const onTelemetry = (message) => scorers.forEach((scorer) => scorer.add(message));
      const openBoard = () => boardOf(scenario, { onExposure });
      await new MemoryBench(scenario, { openBoard, onTelemetry, isEmulated: true, lockstep: true, speed: 'max' }).fly();
      const [here, there] = await Promise.all(scorers.map((scorer) => scorer.finish()));
      expect(here.measurements.accepted).to.be.above(100);
      expect(there).to.deep.equal(here);
      for (const file of [
        'estimate.oem',
        'truth.oem',
        'estimates.csv',
        'measurements.csv',
        'events.csv',
        'report.html',
      ])
        expect(textOf(folders[1], file) === textOf(folders[0], file), file).to.equal(true);
    });
  }

  it('stops a long run with a clear error if its folder cannot be used', async () => {
    const blocked = join(scratchFile('taken', ''), 'out');
    const error = await runScenario(geostationary({ duration: '365d' }), { out: blocked }).catch((thrown) => thrown);
    expect(error).to.be.instanceOf(InputError);
    expect(error.problem).to.match(/a file/);
  });

  it('completes the files of a long run that is interrupted', async () => {
    const [out, stopper] = [scratchFolder(), new AbortController()];
    let estimates = 0;
    const onTelemetry = ({ type }) => type === 'estimate' && ++estimates > 1500 && stopper.abort(new Error('enough'));
    const run = runScenario(geostationary({ duration: '365d' }), { out, onTelemetry, signal: stopper.signal });
    expect(await run.catch(String)).to.match(/enough/);
    expect(textOf(out, 'estimates.csv').trim().split('\n')).to.have.length(1 + estimates);
    expect(textOf(out, 'estimate.oem')).to.match(/COVARIANCE_STOP\n$/);
  });
});
