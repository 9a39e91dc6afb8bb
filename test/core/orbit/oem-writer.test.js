import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { readOrbit } from '#core/orbit-files/orbit-file.js';
import { OemWriter } from '#core/orbit/oem-writer.js';
import { EPOCH, LOW, twoBodyState } from '../../support/orbits.js';
import { scratchFolder } from '../../support/xnav.js';

const covarianceAt = (tS) => Array.from({ length: 36 }, (_, k) => (1 + tS) / (1 + Math.floor(k / 6) + (k % 6)));

function write(count, stepS, covariance = covarianceAt) {
  const folder = scratchFolder();
  const path = join(folder, 'a.oem');
  const writer = new OemWriter(path, 'test');
  for (let tS = 0; tS < count * stepS; tS += stepS) writer.add(EPOCH.plus(tS), twoBodyState(LOW, tS), covariance(tS));
  writer.close();
  expect(readdirSync(folder)).to.deep.equal(['a.oem']);
  const text = readFileSync(path, 'utf8');
  return {
    path,
    text,
    blocks: /COVARIANCE_START\n([^]*)COVARIANCE_STOP\n$/.exec(text)?.[1].split('EPOCH = ').slice(1),
  };
}

describe("an OEM's covariances", () => {
  it('follow the states as lower triangles: the first, one every ten minutes, and the last', () => {
    const { path, blocks } = write(24, 60);
    expect(blocks.map((block) => block.slice(11, 19))).to.deep.equal(['00:00:00', '00:10:00', '00:20:00', '00:23:00']);
    const rows = blocks[3]
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(' ').map(Number));
    expect(rows.map(({ length }) => length)).to.deep.equal([1, 2, 3, 4, 5, 6]);
    rows.forEach((row, i) =>
      row.forEach((value, j) => expect(value).to.be.closeTo(covarianceAt(1380)[6 * i + j], 1e-9)),
    );
    expect(readOrbit(path).endS).to.equal(1380);
  });

  it('all arrive, in order, when they outgrow memory', () => {
    const { blocks } = write(3000, 600);
    expect(blocks.map((block) => Number(block.split('\n')[1]))).to.deep.equal(
      Array.from({ length: 3000 }, (_, i) => 1 + 600 * i),
    );
  });

  it('are left out where the flight software gives none', () => {
    for (const none of [[], Array(36).fill(NaN)]) expect(write(3, 60, () => none).text).not.to.include('COVARIANCE');
  });
});
