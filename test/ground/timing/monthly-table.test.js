import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { PhaseTable } from '#core/pulsar/phase-table.js';
import { phaseDifference, wrapCycles } from '#core/pulsar/phase.js';
import { fromUtc } from '#core/time/utc.js';
import { checkContinuity } from '#fsw/tables/table-checks.js';
import { buildTable } from '#ground/timing/build-table.js';
import { writePolyco } from '#ground/timing/predictors/write-polyco.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { timeOfMjd } from '../../support/phases.js';
import { modelOf, tempoReader } from '../../support/timing.js';

const PATH = join(import.meta.dirname, 'cases', 'crab-monthly.txt');
const TEXT = readFileSync(PATH, 'utf8');
const [HEADER, ...ROWS] = TEXT.trim().split('\n');

describe("Jodrell Bank's monthly table", () => {
  const pulsar = loadPulsar(PATH);
  const { model } = pulsar;
  const rowModels = ROWS.map((row) => modelOf(row));
  const missCycles = (one, other, mjd) =>
    wrapCycles(phaseDifference(one.phaseAt(timeOfMjd(mjd)), other.phaseAt(timeOfMjd(mjd))));

  it('puts a pulse at the geocentre at each t0geo, in UTC', () => {
    expect(pulsar.name).to.equal('B0531+21');
    for (const [mjdDay, dayShare] of [
      [58_015, 211e-9],
      [58_045, 105e-9],
    ]) {
      expect(wrapCycles(model.phaseAt(fromUtc({ mjdDay, secondOfDay: dayShare * 86_400 })).fraction)).to.be.closeTo(
        0,
        1e-7,
      );
    }
  });

  it("has each row's spin at the barycentre, at the whole MJD", () => {
    const [before, after] = [-1000, 1000].map((second) => model.phaseAtBarycentre(timeOfMjd(58_045, second)));
    expect(phaseDifference(after, before) / 2000).to.be.closeTo(29.6376456789012, 1e-12);
  });

  it('chooses the row by date, and the newest past its end, in whatever order they stand', () => {
    const reversed = modelOf([HEADER, '-----', ...ROWS.toReversed()].join('\r\n'));
    for (const [mjd, row] of [
      [57_990, 0],
      [58_029.9, 0],
      [58_030.1, 1],
      [58_100, 1],
    ]) {
      for (const whole of [model, reversed]) expect(missCycles(whole, rowModels[row], mjd)).to.be.closeTo(0, 1e-9);
      expect(Math.abs(missCycles(model, rowModels[1 - row], mjd))).to.be.above(1e-3);
    }
    expect(model.warningsFor(timeOfMjd(58_001), timeOfMjd(58_061))).to.deep.equal([]);
    expect(model.warningsFor(timeOfMjd(58_060), timeOfMjd(58_072)).join()).to.match(/10.0 days after FINISH/);
  });

  it('warns in a gap between rows', () => {
    const gapped = modelOf(TEXT.replace('58030 58061', '58041 58061'));
    expect(gapped.warningsFor(timeOfMjd(58_032), timeOfMjd(58_033)).join()).to.match(
      /no row covers MJD 58031 to 58041/,
    );
    expect(missCycles(gapped, rowModels[0], 58_035)).to.be.closeTo(0, 1e-9);
    expect(missCycles(gapped, rowModels[1], 58_037)).to.be.closeTo(0, 1e-9);
  });

  it('gives a table that validates, and a polyco, across a change of row', () => {
    const [start, end] = [timeOfMjd(58_029.5), timeOfMjd(58_030.5)];
    const { segments, origin } = buildTable(pulsar, start, end, 1);
    checkContinuity(segments);
    expect(origin).to.equal('crab-monthly.txt on DE405, fitted on DE200: about 10 km off');
    const read = tempoReader(writePolyco(model, 'Crab', { start, end, toleranceS: 1e-9 }).text);
    for (const [mjdDay, secondOfDay] of [
      [58_029, 80_000],
      [58_030, 4000],
    ]) {
      const time = fromUtc({ mjdDay, secondOfDay });
      expect(phaseDifference(new PhaseTable(segments).phaseAt(time), model.phaseAt(time))).to.be.closeTo(0, 1e-7);
      expect(wrapCycles(read(mjdDay, secondOfDay) - model.phaseAt(time).fraction)).to.be.closeTo(0, 1e-6);
    }
  });

  it('refuses a damaged row by its line', () => {
    for (const [from, to, message] of [
      ['29.6376456789012', '29.63x', /test.par:3: f0 is "29.63x"/],
      ['58030 58061', '58030 5861', /test.par:3: MJD2 is before MJD1/],
      [/52.07(?= 58030)/, '53.07', /test.par:3: this row's pulsar or position/],
      [/ -3.68670D-10.*/, '', /test.par:3: f1 is missing/],
    ]) {
      expect(() => modelOf(TEXT.replace(from, to))).to.throw(InputError, message);
    }
  });
});
