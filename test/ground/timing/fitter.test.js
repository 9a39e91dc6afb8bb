// The invented files in cases/ come with phases from TEMPO2 or PINT, as the first line of each CSV says.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { phaseDifference } from '#core/pulsar/phase.js';
import { loadPhaseSource } from '#ground/calibration/phase-source.js';
import { parseProfileFile } from '#ground/timing/profile-file.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { readRows, timeOfMjd, worstAboutMeanNs, worstNs } from '../../support/phases.js';
import { modelOf, withParameters } from '../../support/timing.js';

const casePath = (name) => join(import.meta.dirname, 'cases', name);
const parOf = (name, parameters = {}) => withParameters(readFileSync(casePath(`${name}.par`), 'utf8'), parameters);
const F0 = 311.123456789012;

function errorsOf(name, phaseAt) {
  return readRows(casePath(`${name}.csv`)).map(
    (row) => phaseAt(timeOfMjd(row.mjd_day, row.tt_seconds)).fraction - row.phase,
  );
}

/** The worst error of a case's par file, with these parameters changed. */
function errorNs(name, parameters, worst = worstNs) {
  const model = modelOf(parOf(name, parameters));
  return worst(
    errorsOf(name, (time) => model.phaseAt(time)),
    F0,
  );
}

function apartNs(name, one, other) {
  const [a, b] = [one, other].map((parameters) => modelOf(parOf(name, parameters)));
  const times = [57_500.3, 57_777.7, 58_123.1, 58_400.9].map((mjd) => timeOfMjd(mjd));
  return worstNs(
    times.map((time) => phaseDifference(a.phaseAt(time), b.phaseAt(time))),
    F0,
  );
}

describe('a par file means what the program that fitted it meant', () => {
  const names = 'ifunc dds-sini obliquity tempo-ell1 catalogue-long idle-parameter mixed-motion ephver-word'.split(' ');
  for (const name of names) it(`${name}, within 100 ns`, () => expect(errorNs(name)).to.be.below(100));

  it('site, with one constant removed', () => {
    for (const TZRSITE of ['jb42', 'NenuFAR', 'de601hba', 'SHAO']) {
      expect(errorNs('site', { TZRSITE }, worstAboutMeanNs)).to.be.below(100);
    }
    expect(apartNs('site', { TZRSITE: 'nenufar' }, { TZRSITE: 'ncy' })).to.be.within(1, 2000);
  });

  it("reads IFUNC's dates at the pulsar in a file of PINT's", () => {
    expect(errorNs('ifunc', { CLOCK: 'TT(TAI)' })).to.be.above(10_000);
  });

  it("takes 1992's obliquity for TEMPO, and for TEMPO2 when it imitates TEMPO, unless ECL names one", () => {
    for (const marks of [{ EPHVER: 'TEMPO1' }, { EPHVER: undefined, TEMPO1: '' }, { EPHVER: undefined, SOLARN0: 10 }]) {
      expect(errorNs('obliquity', { ...marks, UNITS: undefined })).to.be.below(100);
    }
    expect(errorNs('obliquity', { ECL: 'IERS2010' })).to.be.above(10_000);
  });

  it('turns an ecliptic proper motion to an equatorial position', () => {
    // At 6h on the equator, north is towards the ecliptic's pole; at 0h the ecliptic rises by the obliquity.
    const [cos, sin] = [Math.cos, Math.sin].map((f) => 100 * f((84_381.4059 / 648_000) * Math.PI));
    const at = (RAJ) => ({ RAJ, DECJ: '00:00:00' });
    expect(apartNs('site', { ...at('06:00'), PMELAT: 100 }, { ...at('06:00'), PMDEC: 100 })).to.be.below(0.1);
    expect(apartNs('site', { ...at('00:00'), PMELONG: 100 }, { ...at('00:00'), PMRA: cos, PMDEC: sin })).to.be.below(
      0.1,
    );
  });

  it('ignores, with a warning, what the binary model has no use for', () => {
    const byTempo2 = { EPHVER: 5 };
    for (const [name, base, idle] of [
      ['idle-parameter', { M2: undefined }, { M2: 0.3, SINI: 0.9, KIN: 40, KOM: 10 }],
      ['dds-sini', { BINARY: 'DD' }, { SHAPMAX: 3, H3: 1e-6 }],
      ['tempo-ell1', byTempo2, { OMDOT: 2, GAMMA: 1e-3, H3: 1e-6 }],
    ]) {
      expect(apartNs(name, base, { ...base, ...idle })).to.equal(0);
      const { warnings } = modelOf(parOf(name, { ...base, ...idle }));
      expect(warnings.map((warning) => /(\w+) is ignored/.exec(warning)?.[1])).to.have.members(Object.keys(idle));
    }
  });

  it("lets OMDOT turn TEMPO's ELL1 orbit", () => {
    const radS = (0.01 * Math.PI) / 180 / (365.25 * 86_400);
    const byRates = { EPS1DOT: 2e-4 * radS, EPS2DOT: 3e-4 * radS };
    expect(apartNs('tempo-ell1', { OMDOT: 0.01 }, byRates)).to.be.below(1);
    expect(apartNs('tempo-ell1', { OMDOT: 0.01 }, {})).to.be.above(500);
  });

  it("warns that a file of TEMPO's may be from before its ELL1 was of second order", () => {
    expect(modelOf(parOf('tempo-ell1', { FINISH: 57_000 })).warnings.join()).to.match(/worth 4.0 µs.*EPHVER 2/);
    expect(modelOf(parOf('tempo-ell1', { FINISH: 59_000 })).warnings).to.deep.equal([]);
  });

  it("passes over the ATNF catalogue's long listing", () => {
    expect(errorNs('catalogue-long', { MINOMDOT: 0.1, UNKNOWN: 'x', MASS_Q: 8.1, OM_ASC: 25 })).to.be.below(100);
  });
});

describe('a polyco made for a radio frequency', () => {
  for (const name of ['polyco-doppler', 'polyco-zero-doppler']) {
    it(`${name}, within 100 ns`, () => {
      const { predictor } = loadPulsar({ par: casePath(`${name}.par`), polyco: casePath(`${name}.dat`) });
      expect(
        worstNs(
          errorsOf(name, (time) => predictor.phaseAt(time)),
          F0,
        ),
      ).to.be.below(100);
    });
  }

  it('falls back on its Doppler field without a par file, and warns if that is 0', () => {
    const [stated, zero] = ['doppler', 'zero-doppler'].map((name) => loadPhaseSource(casePath(`polyco-${name}.dat`)));
    expect(
      worstNs(
        errorsOf('polyco-doppler', (time) => stated.phaseAt('geocentre', time)),
        F0,
      ),
    ).to.be.below(100);
    const warnings = (source) => source.warningsFor(timeOfMjd(58_100), timeOfMjd(58_101)).join();
    expect(warnings(zero)).to.match(/Doppler field is 0, so its phase may be 15.\d µs off/);
    expect(warnings(stated)).not.to.match(/Doppler/);
  });
});

describe('a bare column of bins', () => {
  const text = readFileSync(casePath('profile-gap.txt'), 'utf8');
  const binsOf = (content) => parseProfileFile({ path: 'p', text: content }).bins;

  it('is refused where a cell is empty or not a number', () => {
    for (const cell of ['#DIV/0!', '#N/A', '#WERT!', '#NAME?', '#####', '', '""', ' \r', 'Err:502', '-']) {
      expect(() => binsOf(text.replace('#DIV/0!', cell)), cell).to.throw(InputError, /^p:4: /);
    }
    for (const cell of ['#REF!', '', 'none']) {
      expect(() => binsOf(`counts\n${cell}\n1\n2\n7\n3\n`), cell).to.throw(InputError, /^p:2: /);
    }
    expect(() => binsOf('#N/A\n1\n2\n7\n3\n')).to.throw(InputError, /^p:1: /);
    expect(() => binsOf('1\n2\n7\n3\n#NUM!\n')).to.throw(InputError, /^p:5: /);
  });

  it('may still have comments, a title, doubled line ends and blank lines around it', () => {
    for (const content of ['####\nMine\n\ncounts\n1\n# peak\n2\n7\n3\n\n\n', 'counts\n\n1\n\n2\n\n7\n\n3\n\n']) {
      expect(binsOf(content)).to.deep.equal([1, 2, 7, 3]);
    }
  });
});
