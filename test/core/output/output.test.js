import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { csvLine } from '#core/output/csv.js';
import { writeOutput } from '#core/output/drafts.js';
import { safeName } from '#core/output/file-names.js';
import { scratchFolder } from '../../support/xnav.js';

describe("users' text in outputs", () => {
  it('stays text in a spreadsheet', () => {
    expect(csvLine(['=1+1', 'B1937+21', 'a,"b"', -1.5, NaN])).to.equal(`'=1+1,B1937+21,"a,""b""",-1.5,\n`);
  });

  it('stays one level in a path or topic', () => {
    expect(['../x', 'a/#', 'B1937+21'].map(safeName)).to.eql(['%2E%2E%2Fx', 'a%2F%23', 'B1937%2B21']);
  });
});

describe('an output file', () => {
  it('gets its folder made', () => {
    const path = join(scratchFolder(), 'new', 'deeper', 'polyco.dat');
    writeOutput(path, 'text');
    expect(readFileSync(path, 'utf8')).to.equal('text');
  });
});
