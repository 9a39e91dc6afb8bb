import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { claimFolder, readClaim } from '#core/output/folder-claim.js';
import { closingAfterEach, startProgram, until } from '../support/links.js';
import { needProgram } from '../support/needs.js';
import { scratchFolder } from '../support/xnav.js';

describe("a process's claim on its folder", () => {
  const keep = closingAfterEach();

  it('ends when it is killed, though its parent has not waited for it', async function () {
    needProgram(this, 'sleep');
    const parent = keep(startProgram(needProgram(this, 'sh'), ['-c', 'sleep 60 & echo $!; exec sleep 60']));
    const pid = await until(() => Number(parent.output.stdout));
    const folder = scratchFolder();
    writeFileSync(join(folder, 'running.json'), JSON.stringify({ version: 1, pid }));
    expect(() => claimFolder(folder)).to.throw('is using this folder');
    process.kill(pid, 'SIGKILL');
    await until(() => !readClaim(folder));
    expect(process.kill(pid, 0)).to.equal(true);
    claimFolder(folder);
  });
});
