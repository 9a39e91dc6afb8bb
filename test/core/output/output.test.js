import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { csvLine } from '#core/output/csv.js';
import { writeOutput } from '#core/output/drafts.js';
import { safeName } from '#core/output/file-names.js';
import { Spool } from '#core/output/spool.js';
import { TextFile } from '#core/output/text-file.js';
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
  it('gives each number in a row the digits that read back as it', () => {
    const cells = [0.1 + 0.2, -0, 1e21, undefined, 5e-324, Infinity, true, -1.5e-7, 3];
    expect(csvLine(cells)).to.equal('0.30000000000000004,0,1e+21,,5e-324,Infinity,true,-1.5e-7,3\n');
  });

  it('holds all its text in order, whatever the size of the pieces and their characters', () => {
    const path = join(scratchFolder(), 'text');
    const pieces = [0, 1, 3000, 3000, 3000, 3000, 50_000, 7].map((count, i) => `${i}σ−𝜑`.repeat(count));
    const [file, spool] = [new TextFile(path), new Spool(path)];
    for (const piece of pieces) for (const each of [spool, file]) each.write(piece);
    for (const each of [file, spool]) each.close();
    expect(readFileSync(path, 'utf8') === pieces.join('').repeat(2)).to.equal(true);
  });

  it('gets its folder made', () => {
    const path = join(scratchFolder(), 'new', 'deeper', 'polyco.dat');
    writeOutput(path, 'text');
    expect(readFileSync(path, 'utf8')).to.equal('text');
  });
});
