import { dirname } from 'node:path';
import { expect } from 'chai';
import { readClaim } from '#core/output/folder-claim.js';
import { scratchFile } from '../../support/xnav.js';

const folderWith = (note) => dirname(scratchFile('running.json', JSON.stringify({ version: 1, ...note })));

describe('a claim on a folder', () => {
  it('stands while its process runs', () => {
    expect(readClaim(folderWith({ pid: process.ppid }))).to.include({ pid: process.ppid });
  });

  it('is void if it was made before the computer last started, whoever has its process id now', () => {
    expect(readClaim(folderWith({ pid: process.ppid, boot: 'an earlier boot' }))).to.equal(undefined);
  });
});
