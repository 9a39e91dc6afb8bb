import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect } from 'chai';
import { COMMANDS } from '#cli/command-list.js';
import { xnav } from '../support/xnav.js';

const NAMES = Object.values(COMMANDS).flatMap(Object.keys);

describe('xnav --help', () => {
  it('lists every file in cli/commands, and nothing else', async () => {
    const files = readdirSync(join(import.meta.dirname, '../../cli/commands')).map((file) => basename(file, '.ts'));
    expect(NAMES).to.have.members(files);
    const { stdout } = await xnav(['--help']);
    for (const name of files) expect(stdout).to.match(new RegExp(`^  ${name} `, 'm'));
  });

  it("shows a command's own flags, however it is asked for", async () => {
    const asked = await Promise.all([xnav(['polyco', '--help']), xnav(['help', 'polyco'])]);
    for (const { stdout } of asked) expect(stdout).to.include('--start <utc>').and.include('--json');
  });

  it('suggests the nearest command for a mistyped one', async () => {
    const { code, stderr } = await xnav(['rnu', 'thesis-geo']);
    expect([code, stderr]).to.deep.equal([2, "error: unknown command 'rnu'\n(Did you mean run?)\n"]);
  });
});
