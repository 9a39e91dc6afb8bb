import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { cramerRaoBound } from '#core/pulsar/cramer-rao.js';
import { PhaseTable, timeIn } from '#core/pulsar/phase-table.js';
import { phaseDifference } from '#core/pulsar/phase.js';
import { Profile } from '#core/pulsar/profile.js';
import { buildTable } from '#ground/timing/build-table.js';
import { bundledPulsarNames } from '#ground/timing/catalogue.js';
import { kindOfModelFile } from '#ground/timing/model-file.js';
import { formatProfileFile, parseProfileFile } from '#ground/timing/profile-file.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { timeOfMjd, worstNs } from '../../support/phases.js';
import { PLAIN_PAR, bundledParText, withParameters } from '../../support/timing.js';
import { scratchFile } from '../../support/xnav.js';

const file = (text, path = 'file') => ({ path, text });

describe('the catalogue', () => {
  it('has 11 pulsars, which load with no warning', () => {
    expect(bundledPulsarNames().map((name) => loadPulsar(name).warnings)).to.deep.equal(new Array(11).fill([]));
  });

  it('gives the timing accuracy of Yu (2015), table 3.4', () => {
    for (const [name, sigmaUs] of Object.entries({
      'B1937+21': 14,
      'B1821-24': 16.4,
      'J0218+4232': 64,
      'J0437-4715': 200,
    })) {
      const { profile, pulsedRateCps, backgroundRateCps, dwellS, model } = loadPulsar(name);
      const fisherPerS = new Profile(profile).fisherPerS(pulsedRateCps, backgroundRateCps);
      const { phaseVariance } = cramerRaoBound(fisherPerS, [{ startS: 0, endS: dwellS }], 0);
      expect((1e6 * Math.sqrt(phaseVariance)) / model.frequencyHz / sigmaUs, name).to.be.closeTo(1, 0.005);
    }
  });
});

describe('loadPulsar', () => {
  it('takes a name in any form, or a path', () => {
    expect(loadPulsar('PSR J1939+2134').name).to.equal('B1937+21');
    const path = scratchFile('mine.par', bundledParText('B1937+21'));
    expect(loadPulsar(path)).to.deep.include({ name: 'B1937+21', files: [path], pulsedRateCps: 0.029 });
    expect(loadPulsar(path).warnings.join()).to.match(/may not share this par file's phase zero/);
    expect(() => loadPulsar('B1937+12')).to.throw(InputError, /did you mean B1937\+21/);
  });

  it("lets a label of the user's own go with any file, but not another pulsar's name", () => {
    const par = file(bundledParText('B1937+21'));
    expect(loadPulsar({ name: '<script>', par })).to.include({ name: '<script>', pulsedRateCps: 0.029 });
    expect(() => loadPulsar({ name: 'B1821-24', par })).to.throw(InputError, /this is for "B1937\+21", not "B1821-24"/);
  });

  it('fills in what a profile leaves out, and is made again from its sources', () => {
    const pulsar = loadPulsar({ name: 'B1821-24', profile: file('pulsedRateCps: 2\nbins: [0, 1, 5, 1]\n') });
    expect(pulsar).to.deep.include({ profile: { components: [], bins: [0, 1, 5, 1] }, pulsedRateCps: 2, dwellS: 600 });
    expect(loadPulsar({ name: pulsar.name, ...pulsar.sources }).profile).to.deep.equal(pulsar.profile);
  });

  it('says so when it makes up a profile', () => {
    expect(loadPulsar({ par: file(PLAIN_PAR) }).warnings.join()).to.match(/profile and rates are made up/);
  });
});

describe('a profile file', () => {
  const binsOf = (text) => parseProfileFile(file(text)).bins;

  it('reads back as it was written', () => {
    const facts = { pulsar: '=1+1: x', source: '# odd', pulsedRateCps: 1e-7, backgroundRateCps: 0, dwellS: 60 };
    for (const shape of [
      loadPulsar('Crab').profile,
      { components: [], bins: Array.from({ length: 20 }, (_, i) => i / 7) },
    ]) {
      const written = file(formatProfileFile({ ...facts, ...shape }));
      expect(parseProfileFile(written)).to.deep.equal({ version: 1, ...facts, ...shape });
      expect(kindOfModelFile(written)).to.equal('profile');
    }
  });

  it('may be a bare table, in the forms that spreadsheets save', () => {
    for (const text of [
      '1.5\n2\n7\n3\n',
      'My pulsar\n\nphase,counts\n0,1.5\n0.25,2\n0.5,7\n0.75,3\n',
      'Counts;Phase (cycles)\n1,5;0,125\n2;0,375\n7;0,625\n3;0,875\n',
      '# bin rate error\n1\t1.5\t1\n2\t2\t1\n3\t7\t1\n4\t3\t1\n',
    ]) {
      expect(binsOf(text), text).to.deep.equal([1.5, 2, 7, 3]);
      expect(kindOfModelFile(file(text))).to.equal('profile');
    }
  });

  it('keeps a count with a thousands separator whole', () => {
    for (const text of [
      'phase;counts\n0;1 200,5\n0,25;2 000\n0,5;7 000\n0,75;950\n',
      'phase;counts\n0;1.200,5\n0,25;2.000\n0,5;7.000\n0,75;950\n',
      '0,"1,200.5"\n0.25,"2,000"\n0.5,"7,000"\n0.75,950\n',
    ]) {
      expect(binsOf(text), text).to.deep.equal([1200.5, 2000, 7000, 950]);
    }
  });

  it('is refused with the cause', () => {
    expect(() => binsOf('version: 2\nbins: [0, 1, 2, 1]')).to.throw(InputError, /upgrade/);
    expect(() => binsOf('dwelS: 2\nbins: [0, 1, 2, 1]')).to.throw(InputError, /did you mean dwellS/);
    expect(() => binsOf('bins: [1,5, 2,5, 7,25, 3,1]')).to.throw(InputError, /decimal marks or separators/);
    expect(() => binsOf('bins: [1, 1, 1, 1]')).to.throw(InputError, /flat/);
    expect(() => binsOf('0,1\n0.5,2\n1,1\n1.5,2\n')).to.throw(InputError, /file:2: 0.5 is not the phase of bin 2 of 4/);
    expect(() => binsOf('1,950\n2,"1,200"\n3,800\n4,700\n')).to.throw(InputError, /file:2: "1,200" is ambiguous/);
    expect(() => binsOf('NaN\n1\n2\n7\n3\n')).to.throw(InputError, /file:1: "NaN" is not a number/);
    expect(() => binsOf('phase\n0\n0.25\n0.5\n0.75\n')).to.throw(InputError, /no counts/);
  });
});

describe('a fitted table', () => {
  const [start, end] = [timeOfMjd(57809, 17.3), timeOfMjd(57812)];
  const times = Array.from({ length: 201 }, (_, i) => start.plus((i * end.secondsSince(start)) / 200));
  const missNs = (pulsar, table, positionKm) =>
    worstNs(
      times.map((time) => phaseDifference(table.phaseAt(time, positionKm), pulsar.model.phaseAt(time, positionKm))),
      pulsar.model.frequencyHz,
    );

  for (const name of ['B0531+21', 'J0437-4715', 'J0751+1807']) {
    it(`follows the full model of ${name} at the geocentre and far from it`, () => {
      const pulsar = loadPulsar(name);
      const table = new PhaseTable(buildTable(pulsar, start, end, 1).segments);
      expect(missNs(pulsar, table)).to.be.below(1);
      expect(missNs(pulsar, table, [50_000, -40_000, 40_000])).to.be.below(3);
    });
  }

  it('closes in on a glitch, and stays continuous across it', () => {
    const glitch = { GLEP_1: 57810.2501, GLPH_1: 0.2, GLF0_1: 1e-5 };
    const pulsar = loadPulsar({ par: file(withParameters(PLAIN_PAR, glitch)) });
    const { segments } = buildTable(pulsar, start, end, 1);
    expect(missNs(pulsar, new PhaseTable(segments))).to.be.below(1);
    const steps = segments.slice(1).map((segment, i) => {
      const edge = timeIn(segment, -segment.halfSpanS);
      return phaseDifference(...[segment, segments[i]].map((side) => new PhaseTable([side]).phaseAt(edge)));
    });
    expect(worstNs(steps, 100)).to.be.below(2);
    expect(segments.length).to.be.within(20, 40);
  });
});
