import { expect } from 'chai';
import { ESLint } from 'eslint';
import ts from 'typescript-eslint';
import { bundledPath } from '#core/bundled.js';

describe("the linter's import rules", () => {
  const linter = new ESLint({ cwd: bundledPath(), overrideConfig: ts.configs.disableTypeChecked });
  const complaints = async (filePath, code) =>
    (await linter.lintText(code, { filePath }))[0].messages.map(({ message }) => message).join();

  it('keep truth and par files from the flight software', async () => {
    expect(await complaints('fsw/a.ts', "import '../hil/truth/truth.js';")).to.match(/may import core, proto/);
    expect(await complaints('fsw/shell/a.ts', "await import('../../ground/timing/pulsar.js');")).to.match(/may import/);
    expect(await complaints('core/a.ts', "import '../proto/codec.js';")).to.match(/no other layer/);
    expect(await complaints('hil/a.ts', "import '../fsw/settings.js';")).to.equal('');
  });

  it('keep clocks and I/O out of the flight core, but not its shell', async () => {
    expect(await complaints('fsw/a.ts', 'Date.now();')).to.match(/deterministic/);
    expect(await complaints('fsw/a.ts', "import 'node:fs';")).to.match(/deterministic/);
    expect(await complaints('fsw/shell/a.ts', "import 'node:fs'; Date.now();")).to.equal('');
  });
});
