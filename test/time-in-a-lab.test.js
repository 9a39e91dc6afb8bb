import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { bundledPath } from '#core/bundled.js';
import { bundledEphemeris } from '#core/ephemeris/ephemeris.js';
import { parseUtc } from '#core/time/parse-time.js';
import { loadTimingModel } from '#ground/timing/catalogue.js';
import { writePolyco } from '#ground/timing/predictors/write-polyco.js';
import { openPtyPair } from '#hil/processes/pty-pair.js';
import { openTransport } from '#proto/links/open-link.js';
import { needProgram } from './support/needs.js';
import { scratchFile, scratchFolder } from './support/xnav.js';

const page = readFileSync(bundledPath('docs', 'time-in-a-lab.md'), 'utf8');
const code = [...page.matchAll(/```python\n([^`]*)```/g)].map(([, block]) => block).join('\n');
const printed = (context, expression) =>
  execFileSync(needProgram(context, 'python3'), ['-c', `${code}\nprint(*${expression})`], { encoding: 'utf8' })
    .trim()
    .split(' ');

describe("the manual's time in a lab", () => {
  const [start, unixS] = [parseUtc('2026-01-01T00:00:00Z', 'test'), 1_767_225_600n];

  it('turns UTC into Time', function () {
    const [seconds, fraction] = printed(this, `time_of(${unixS} * 10**9)`).map(Number);
    expect([seconds, start.seconds]).to.deep.equal([820_497_669, 820_497_669]);
    expect(fraction).to.be.closeTo(start.fraction, 1e-12);
  });

  it('fires within 50 ns of the full model, at the geocentre and at geostationary height', function () {
    const [model, cKmS] = [loadTimingModel('B0531+21'), 299_792.458];
    const path = scratchFile(
      'crab.dat',
      writePolyco(model, 'B0531+21', { start, end: start.plus(86_400), toleranceS: 1e-9 }).text,
    );
    const time = start.plus(50_000);
    const [n, v] = [model.directionAt(time), bundledEphemeris().state('earth', time).slice(3)];
    const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    for (const r of [
      [0, 0, 0],
      [30_000, -29_000, 0],
    ]) {
      const delayS = (dot(n, r) / cKmS + dot(v, r) / cKmS ** 2) / (1 + dot(n, v) / cKmS);
      const fromNs = (unixS + 50_000n) * 10n ** 9n;
      const [ns] = printed(
        this,
        `[next_pulse_ns(read_polyco(${JSON.stringify(path)}), ${fromNs}, lambda _: ${delayS})]`,
      );
      const waitS = Number(BigInt(ns) - fromNs) / 1e9;
      const { fraction } = model.phaseAt(time.plus(waitS), r);
      expect(waitS).to.be.within(0, 1 / 29);
      expect((fraction - Math.round(fraction)) / 29.5).to.be.closeTo(0, 50e-9);
    }
  });

  it('keeps DTR up on closing a port, if its address says so', async function () {
    needProgram(this, 'socat');
    const pair = await openPtyPair(scratchFolder());
    try {
      for (const [query, flag] of [
        ['', 'hupcl'],
        ['?dtr=keep', '-hupcl'],
      ]) {
        const port = openTransport(`serial:${pair.ports[0]}${query}`, 'flightToBoard');
        await port.opened();
        await port.close();
        expect(execFileSync('stty', ['-a', '-F', pair.ports[0]], { encoding: 'utf8' }).split(/\s+/)).to.include(flag);
      }
    } finally {
      await pair.close();
    }
  });
});
