import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { loadScenario, runScenario, withSettings } from 'xnav-hil';
import { bundledPath } from '#core/bundled.js';
import { schema } from '#proto/codec.js';
import { needProgram } from '../support/needs.js';
import { jsonLines, needPython } from '../support/python.js';
import { scratchFolder } from '../support/xnav.js';

describe('the schema in other languages', () => {
  it('has no two fields whose names differ only in underscores, which protoc refuses', () => {
    for (const { name, fieldsArray = [] } of schema.lookup('xnav').nestedArray) {
      const names = fieldsArray.map(({ protoName }) => protoName.replaceAll('_', ''));
      expect(names, name).to.deep.equal([...new Set(names)]);
    }
  });

  it('compiles with protoc to modules that Python imports', function () {
    const [protoc, python, out] = [needProgram(this, 'protoc'), needPython(this), scratchFolder()];
    const cwd = bundledPath('proto', 'schema');
    execFileSync(protoc, [`--python_out=${out}`, `--cpp_out=${out}`, ...readdirSync(cwd)], { cwd });
    const script = 'import xnav_pb2; print(xnav_pb2.Envelope(version=1).SerializeToString().hex())';
    expect(execFileSync(python, ['-c', script], { cwd: out, encoding: 'utf8' }).trim()).to.equal('0801');
  });

  it('lets Python read a recording with the schema inside it', async function () {
    const [python, record, sent] = [needPython(this), join(scratchFolder(), 'run.mcap'), []];
    const scenario = withSettings(loadScenario('thesis-geo'), { duration: '20min', 'ground.tableLength': '4h' });
    await runScenario(scenario, { record, onTelemetry: (message) => sent.push(message) });
    const figures = ({ exposureS, exposures, residualCycles }) => [exposureS, exposures.length, residualCycles];
    const read = await jsonLines(python, 'recording.py', record, '/ground/measurement');
    expect(read).to.have.length.above(1);
    expect(read.map(figures)).to.deep.equal(sent.filter(({ type }) => type === 'measurement').map(figures));
  });

  it('lets Python read a recording of release 0.1.0', async function () {
    needProgram(this, 'protoc');
    const record = bundledPath('test', 'released', 'fixtures', '0.1.0', 'run.mcap');
    expect(await jsonLines(needPython(this), 'recording.py', record, '/ground/estimate')).to.have.length(11);
  });
});
