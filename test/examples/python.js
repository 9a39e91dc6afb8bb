// The board takes real time, so CI runs these apart from `npm test`.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { loadScenario, runScenario, withSettings } from 'xnav-hil';
import { bundledPath } from '#core/bundled.js';
import { frame } from '#proto/framing.js';
import { closingAfterEach, until } from '../support/links.js';
import { needProgram } from '../support/needs.js';
import { startPythonBench } from '../support/python-board.js';
import { kitFile, needPython } from '../support/python.js';
import { scratchFile } from '../support/xnav.js';

describe('the Python kit', () => {
  const keep = closingAfterEach();

  it('frames as the bench does, around the longest block', function () {
    const payloads = [1, 249, 250, 251, 253, 254, 255, 508].flatMap((n) => [
      Buffer.alloc(n, 7),
      Buffer.alloc(n + 1, 7).fill(0, n),
    ]);
    const script = `import sys, link
for payload in map(bytes.fromhex, sys.argv[1:]):
    assert link.unframe(link.frame(payload)[1:-1]) == payload
    print(link.frame(payload).hex())`;
    const args = ['-c', script, ...payloads.map((payload) => payload.toString('hex'))];
    const { stdout } = spawnSync(needPython(this), args, { cwd: kitFile(''), encoding: 'utf8' });
    expect(stdout.trim().split('\n')).to.deep.equal(
      payloads.map((payload) => Buffer.from(frame(payload)).toString('hex')),
    );
  });

  it('navigates from a poor start, with whichever python3 is on PATH', async function () {
    needPython(this);
    const changes = { duration: '6h', estimate: { positionErrorKm: 40, sigmaKmS: 1e-4 }, 'ground.tableLength': '12h' };
    const scenario = withSettings(loadScenario('thesis-geo'), changes);
    const summary = await runScenario(scenario, { flight: `python3 "${kitFile('flight.py')}"` });
    expect(summary.finalErrorKm).to.be.below(Math.min(15, 3 * summary.final.sigmaKm));
    expect(summary.consistency.meanNis).to.be.within(0.5, 1.6);
    expect([summary.flight.name, summary.sunEntries, summary.warnings]).to.deep.equal(['flight.py', 0, []]);
  });

  // Today's sky is not known here, so nothing is allowed to hide the Crab.
  const TODAY = 'epoch: now\nvisibility: { sunKeepOutDeg: 0, moonKeepOutDeg: 0, earthKeepOutDeg: 0 }';

  for (const [link, isToday] of [
    ['serial', false],
    ['mqtt', true],
  ]) {
    it(`has a board whose Crab is accepted, on ${link}${isToday ? ', at the present time' : ''}`, async function () {
      const python = needPython(this);
      for (const program of ['protoc', 'socat']) needProgram(this, program);
      const bundled = readFileSync(bundledPath('configs', 'scenarios', 'crab-realtime.yaml'), 'utf8');
      const dated = isToday ? bundled.replace(/epoch: .*/, TODAY) : bundled;
      const scenario = scratchFile('crab.yaml', dated.replace('windowS: 10', 'windowS: 3'));
      const { measurements } = await startPythonBench(keep, python, link, scenario, isToday ? ['--epoch', 'now'] : []);
      const { accepted, events, exposureS, residualCycles, noiseSigmaCycles } = await until(() => measurements()[0]);
      expect(accepted).to.equal(true);
      expect(events / exposureS).to.be.closeTo(14_520, 500);
      // The start is 20 km off, which is 0.002 cycles; the orbit's delay is worth half a cycle.
      expect(Math.abs(residualCycles)).to.be.below(0.002 + 6 * noiseSigmaCycles);
    });
  }
});
