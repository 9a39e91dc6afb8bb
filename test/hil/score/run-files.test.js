import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { runScenario } from '#hil/run-scenario.js';
import { RunFiles } from '#hil/score/run-files.js';
import { scenarioWith } from '../../support/scenarios.js';
import { scratchFolder } from '../../support/xnav.js';

const STATE_FILES = ['estimate.oem', 'truth.oem', 'estimates.csv'];
const rowsOf = (out, name) => readFileSync(join(out, name), 'utf8').match(/^2017-.*$/gm) ?? [];
const clockTimes = (rows) => rows.map((row) => row.slice(11, 16));

async function fly(output) {
  const [out, estimates] = [scratchFolder(), []];
  const onTelemetry = (message) => message.type === 'estimate' && estimates.push(message);
  const summary = await runScenario(scenarioWith({ duration: '50min', output }), { out, onTelemetry });
  return { out, summary, estimates };
}

describe("a run's files", () => {
  let whole;
  before(async () => (whole = await fly()));

  it('are thinned to each step and the last state, with the same rows and the same summary', async () => {
    const thin = await fly({ step: '20min', measurements: false });
    expect(thin.summary).to.eql(whole.summary);
    for (const name of STATE_FILES) {
      const all = rowsOf(whole.out, name);
      expect(all).to.have.length(51);
      expect(rowsOf(thin.out, name)).to.eql([0, 20, 40, 50].map((minute) => all[minute]));
    }
    expect(readFileSync(join(thin.out, 'truth.oem'), 'utf8')).to.include('STOP_TIME = 2017-02-25T00:50:00');
    expect(rowsOf(whole.out, 'measurements.csv')).to.not.be.empty;
    expect(rowsOf(thin.out, 'measurements.csv')).to.be.empty;
  });

  it("take the next estimate when a step's own was lost, and end where a stopped run did", () => {
    const out = scratchFolder();
    const files = new RunFiles(out, scenarioWith({ output: { step: '10min' } }));
    for (const estimate of whole.estimates.slice(0, 26).toSpliced(10, 2)) files.add(estimate);
    files.close();
    expect(clockTimes(rowsOf(out, 'estimate.oem'))).to.eql(['00:00', '00:12', '00:20', '00:25']);
    expect(clockTimes(rowsOf(out, 'truth.oem'))).to.eql(['00:00', '00:10', '00:20', '00:25']);
  });

  it('cannot have a step that no estimate falls on', () => {
    expect(() => scenarioWith({ output: { step: '90s' } })).to.throw(/output\.step.*whole number of minutes/);
    expect(() => scenarioWith({ output: { step: '30s' } })).to.throw(/output\.step.*at least 60s/);
  });
});
