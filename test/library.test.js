import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import * as library from 'xnav-hil';
import { bundledPath } from '#core/bundled.js';

const page = readFileSync(bundledPath('docs/library.md'), 'utf8');
const examples = [...page.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
const printedBy = (code) =>
  execFileSync(process.execPath, ['--input-type=module', '-e', code], { cwd: bundledPath(), encoding: 'utf8' }).trim();

describe('the library', () => {
  it('documents all that it exports', () => {
    expect(Object.keys(library).filter((name) => !page.includes(name))).to.eql([]);
  });

  it('does what the examples in its manual show', () => {
    const [run, phases, event, decoded] = examples.map(printedBy);
    expect(Number(run.split(' ')[0])).to.be.within(0.01, 10);
    const [full, onboard] = phases.split(' ').map(Number);
    expect(onboard).to.be.closeTo(full, 30e-9 * 642);
    expect(event).to.match(/Table 1 is active/);
    expect(decoded).to.equal('helloRequest');
  });
});
