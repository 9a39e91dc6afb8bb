import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { PhaseTable } from '#core/pulsar/phase-table.js';
import { phaseDifference } from '#core/pulsar/phase.js';
import { parseUtc } from '#core/time/parse-time.js';
import { fromUtc, toUtc } from '#core/time/utc.js';
import { buildTable } from '#ground/timing/build-table.js';
import { kindOfModelFile } from '#ground/timing/model-file.js';
import { Predictor } from '#ground/timing/predictors/predictor.js';
import { writePolyco } from '#ground/timing/predictors/write-polyco.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { worstNs } from '../../support/phases.js';
import { CHEBYSHEV, POLYCO } from '../../support/predictors.js';
import { tempoReader } from '../../support/timing.js';

const predictorOf = (text, name) => new Predictor({ path: 'polyco.dat', text }, name);
const NOON = fromUtc({ mjdDay: 57809, secondOfDay: 43_200 });
const cyclesAt = (text, offsetS) =>
  phaseDifference(predictorOf(text).phaseAt(NOON.plus(offsetS)), { turns: 0, fraction: 0 });

describe('reading a polyco', () => {
  const expected = -1000.25 + 60 * 10 * 100 + 0.5 + 0.01 * 10 - 1e-4 * 10 ** 2 - 1e-6 * 10 ** 3;

  const forms = {
    'as TEMPO writes it': POLYCO,
    'with a title, comments and tabs': `Polycos for tonight\n${POLYCO.replace(/ +/g, '\t').replaceAll('\n', '\n\n# note\n')}`,
    'with dates in its title': `Polycos from MJD 57809.000 to 57810.000\n${POLYCO}`,
    'with semicolons and decimal commas': POLYCO.replace(/ +/g, ';').replaceAll('.', ','),
    'with another date, name and case': POLYCO.replace('25-Feb-17', '2017-02-25')
      .replace('1937+21', 'PSR J1939+2134')
      .toLowerCase(),
    'with fields that touch': POLYCO.replace(' -7.000', '-10.000')
      .replace('    4     0.000', '    4999999.000')
      .replace('D+00  ', 'D+00 ')
      .replace('D-01 -', 'D-01-'),
  };
  for (const [form, text] of Object.entries(forms)) {
    it(`follows TEMPO's formula, ${form}`, () => {
      expect(cyclesAt(text, 600)).to.be.closeTo(expected, 1e-9);
      expect(predictorOf(text)).to.deep.include({ name: 'B1937+21', warnings: [] });
      expect(kindOfModelFile({ path: 'x', text })).to.equal('polyco');
    });
  }

  it('takes out the dispersion of a radio frequency, and says so', () => {
    const radio = POLYCO.replace('0.000000', '24.10000').replace(/ {5}0.000$/m, '  1000.000');
    expect(cyclesAt(radio, 600 - 0.1)).to.be.closeTo(expected, 1e-8);
    expect(predictorOf(radio).warnings.join()).to.match(/radio frequency/);
  });

  it('says when it is out of step with the par file beside it', () => {
    expect(loadPulsar({ polyco: { path: 'p', text: POLYCO } }).warnings.join()).to.match(
      /µs from that of B1937\+21.par/,
    );
  });

  it('refuses other sites by name', () => {
    expect(() => predictorOf(POLYCO.replace('  coe', '    @'))).to.throw(InputError, /site "@" \(the barycentre\)/);
    expect(() => predictorOf(POLYCO.replace('  coe', 'jbdfb'))).to.throw(InputError, /site "jbdfb" \(Jodrell Bank\)/);
    expect(() => predictorOf(CHEBYSHEV.replace('coe', 'pks'))).to.throw(InputError, /Parkes/);
  });

  it('refuses a file that is cut short, or a time that it lacks', () => {
    expect(() => predictorOf(POLYCO.slice(0, -27))).to.throw(InputError, /ends before all 4/);
    expect(() => predictorOf(POLYCO.slice(0, -5))).to.throw(InputError, /check that the file is whole/);
    expect(() => predictorOf(CHEBYSHEV.replace('Set 1', 'Set 2'))).to.throw(InputError, /promises 2 segments/);
    expect(() => cyclesAt(POLYCO, 1900)).to.throw(InputError, /nothing for 2017-02-25T12:31:40Z/);
  });

  it('picks one pulsar from a file of several', () => {
    const both = POLYCO.replace('1937+21', '1821-24') + POLYCO;
    expect(predictorOf(both, 'J1939+2134').name).to.equal('B1937+21');
    expect(() => predictorOf(both)).to.throw(InputError, /several pulsars/);
  });

  it('leaves out a span that crosses a leap second', () => {
    const across = POLYCO.replace('57809.50000000000', '57754.00000000000');
    expect(predictorOf(across + POLYCO).warnings.join()).to.match(/leap second/);
  });
});

describe('reading a Chebyshev predictor', () => {
  it('halves the first term on each axis', () => {
    const x = 0.5;
    const expected = 4000 / 4 - 8 / 2 + (2_160_000 / 2) * x + (0.5 / 2) * (2 * x * x - 1);
    expect(cyclesAt(CHEBYSHEV, 5400)).to.be.closeTo(expected, 1e-8);
  });

  it('takes out the dispersion', () => {
    expect(cyclesAt(CHEBYSHEV.replace('CONSTANT 0', 'CONSTANT -5e7'), 0)).to.be.closeTo(cyclesAt(CHEBYSHEV, 0), 1e-5);
  });
});

describe('writing a polyco', () => {
  const { model } = loadPulsar('J0751+1807');
  const [start, end] = ['2016-12-31T10:10:00Z', '2017-01-01T09:00:00Z'].map((text) => parseUtc(text, 'test'));
  const write = (request) => writePolyco(model, 'J0751+1807', { start, end, toleranceS: 1e-9, ...request });
  const times = Array.from({ length: 301 }, (_, i) => start.plus((i * end.secondsSince(start)) / 300));
  const missNs = (fractionAt, among = times) =>
    worstNs(
      among.map((time) => fractionAt(time) - model.phaseAt(time).fraction),
      model.frequencyHz,
    );

  for (const toleranceS of [1e-9, 1e-6, 1e-4]) {
    it(`keeps within ${toleranceS} s for a reader that goes by the manual, across a leap second`, () => {
      const { text, errorS } = write({ toleranceS });
      const read = tempoReader(text);
      const worst = missNs((time) => read(toUtc(time).mjdDay, toUtc(time).secondOfDay));
      expect(errorS).to.be.within(toleranceS / 100, toleranceS);
      expect(worst).to.be.within(0.5e9 * errorS, 1.02e9 * errorS);
    });
  }

  it('makes a table that covers the leap second itself, and stops at a gap', () => {
    const { text } = write({ spanMinutes: 60, coefficients: 9 });
    const tableOf = (polyco) =>
      new PhaseTable(buildTable(loadPulsar({ polyco: { path: 'p', text: polyco } }), start, end, 1).segments);
    const table = tableOf(text);
    const leap = parseUtc('2016-12-31T23:59:60.5Z', 'test');
    expect(table.covers(leap)).to.equal(true);
    expect(missNs((time) => table.phaseAt(time).fraction, [leap, ...times])).to.be.below(1);
    expect(tableOf(text.split('\n').toSpliced(10, 5).join('\n')).segments).to.have.length(2);
  });

  it('says how far it got when the error cannot be met', () => {
    expect(() => write({ spanMinutes: 360, coefficients: 4 })).to.throw(InputError, /spans of 360 min are \d+ ns off/);
    expect(() => write({ spanMinutes: 7 })).to.throw(InputError, /leap second/);
  });
});
