import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { parseUtc } from '#core/time/parse-time.js';
import { buildTable } from '#ground/timing/build-table.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { readRows, worstNs } from '../support/phases.js';
import { bundledParText, circularOrbit, drawPhotons, withParameters, writeOrbit } from '../support/timing.js';
import { scratchFile, scratchFolder, xnav } from '../support/xnav.js';

const START = '2017-02-25T00:00:00Z';

describe('xnav polyco, fold and calibrate', () => {
  const cwd = scratchFolder();
  const run = (...args) => xnav(args, { cwd });
  const epoch = parseUtc(START, 'test');
  const orbit = circularOrbit(epoch);
  const pulsar = loadPulsar('B1821-24');
  const phaseAtS = (tS) => pulsar.model.phaseAt(epoch.plus(tS), orbit.stateAt(tS)).fraction;
  let timesS, events;

  before(() => {
    timesS = drawPhotons({ ...pulsar, pulsedRateCps: 0.2, backgroundRateCps: 0.4 }, phaseAtS, 6000, 1);
    const rows = [...timesS].map((tS, i) => `${tS.toFixed(10)},${i % 2 ? 1 : 5}`);
    events = scratchFile('events.csv', [`# epoch: ${START}`, 'time,energy_kev', ...rows, ''].join('\n'));
    writeOrbit(join(cwd, 'orbit.oem'), orbit, 6000);
  });

  it('writes a polyco, and folds with it to the phases of the full model', async () => {
    const written = await run(
      'polyco',
      'PSR J1824-2452A',
      '--start',
      START,
      '--duration',
      '2h',
      '--out',
      'p.dat',
      '--json',
    );
    expect(written.json).to.include({ pulsar: 'B1821-24', spans: 1 });
    const { json } = await run(
      'fold',
      events,
      '--model',
      'p.dat',
      '--orbit',
      'orbit.oem',
      '--phases',
      'phases.csv',
      '--json',
    );
    expect(json.events).to.equal(timesS.length);
    expect(json.hTest).to.be.above(1000);
    const rows = readRows(join(cwd, 'phases.csv'));
    expect(rows.map(({ row }) => row)).to.deep.equal([...timesS.keys()]);
    expect(
      worstNs(
        rows.map(({ row, phase }) => phase - phaseAtS(timesS[row])),
        327.4,
      ),
    ).to.be.below(3);
    expect(readFileSync(join(cwd, 'out/fold.html'), 'utf8')).to.include('Folded profile');
  });

  it('keeps the row numbers of the photons in an energy band', async () => {
    await run(
      'fold',
      events,
      '--model',
      'B1821-24',
      '--orbit',
      'orbit.oem',
      '--phases',
      'soft.csv',
      '--max-kev',
      '2',
      '--no-plot',
    );
    expect(readRows(join(cwd, 'soft.csv')).map(({ row }) => row)).to.deep.equal(
      [...timesS.keys()].filter((i) => i % 2),
    );
  });

  it('calibrates a par file whose phase zero has moved, for a larger detector', async () => {
    const par = scratchFile('moved.par', withParameters(bundledParText('B1821-24'), { PHOFF: -0.3 }));
    const { json } = await run(
      'calibrate',
      events,
      '--model',
      par,
      '--orbit',
      'orbit.oem',
      '--area-cm2',
      '3600',
      '--json',
    );
    expect(json.offset).to.be.closeTo(0.3, 4 * json.offsetSigma);
    const calibrated = loadPulsar({ par, profile: join(cwd, 'profile.yaml') });
    expect(calibrated.profile.components[0].phase).to.be.closeTo(json.offset, 1e-6);
    expect(calibrated.pulsedRateCps).to.be.closeTo(0.1, 0.012);
    expect(calibrated.backgroundRateCps).to.be.closeTo(0.2, 0.016);
    expect(calibrated.warnings).to.deep.equal([]);
    const { phaseZeroSigmaS, fittedUntil } = buildTable(calibrated, epoch, epoch.plus(60), 1).uncertainty;
    expect((phaseZeroSigmaS * pulsar.model.frequencyHz) / json.offsetSigma).to.be.closeTo(1, 1e-5);
    expect(fittedUntil.seconds - epoch.seconds).to.be.closeTo(3000, 10);
  });

  it('refuses bad input with exit 2, and loses nothing', async () => {
    const kept = scratchFile('kept.csv', 'precious');
    const shortOrbit = writeOrbit(join(cwd, 'short.oem'), orbit, 3000);
    const cases = [
      [['fold', events, '--model', 'B1821-24'], /--orbit/],
      [['fold', events, '--model', 'B1821-24', '--orbit', shortOrbit, '--phases', kept], /the orbit ends at/],
      [['fold', events, '--model', 'B1821-24', '--orbit', 'orbit.oem', '--phases', events], /uses that file already/],
      [['calibrate', events, '--model', 'B1937+21', '--orbit', 'orbit.oem', '--out', 'none.yaml'], /show no pulse/],
      [['polyco', 'B1937+21', '--start', '2055-01-01', '--out', kept], /DE405: it covers/],
    ];
    for (const [args, message] of cases) {
      const { code, stderr } = await run(...args);
      expect([code, stderr.trim().split('\n').length], stderr).to.deep.equal([2, 1]);
      expect(stderr).to.match(message);
    }
    expect(readFileSync(kept, 'utf8')).to.equal('precious');
    expect(existsSync(join(cwd, 'none.yaml'))).to.equal(false);
  });
});
