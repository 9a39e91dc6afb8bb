import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { decodeText } from '#core/input/text.js';
import { phaseDifference } from '#core/pulsar/phase.js';
import { timeOfMjd } from '../../support/phases.js';
import { PLAIN_PAR, bundledParText, modelOf, withParameters } from '../../support/timing.js';

const TIME = timeOfMjd(57900, 1234);
const PAR = bundledParText('J0437-4715');
const phaseWith = (text) => modelOf(text).phaseAt(TIME);

describe('a par file as people save it', () => {
  const forms = {
    'CRLF and a byte-order mark': `\ufeff${PAR.replaceAll('\n', '\r\n')}`,
    'UTF-16': Buffer.from(`\ufeff${PAR}`, 'utf16le'),
    'a legacy code page': Buffer.from(`C Nançay\n${PAR}`, 'latin1'),
    'tabs, blank lines and trailing comments': PAR.replace(/ +/g, '\t').replaceAll('\n', ' # note\n\n'),
    'a title': `Timing solution, February 2017\n\n${PAR}`,
    'a title that starts with a parameter': `Binary pulsar ephemeris\nPSR timing, from Parkes\n${PAR}% the end\n`,
    'lower case': PAR.toLowerCase(),
    'semicolons and decimal commas': PAR.replace(/ +/g, ';').replaceAll('.', ','),
    'decimal commas alone': PAR.replaceAll('.', ','),
    'commas and quotes': PAR.replace(/^(\w+) +(.*)$/gm, '"$1","$2"'),
    'a Unicode minus': PAR.replaceAll('-', '−'),
    'D exponents, fit flags and uncertainties': PAR.replace(/e(-\d+)$/gm, 'D$1 1 2.0D-20'),
    'other names': PAR.replace('RAJ', 'RA')
      .replace('ECC', 'E')
      .replace(/^PSR +/m, 'PSRJ PSR '),
    "TEMPO's names for a first companion": PAR.replace(/^(A1|T0|PB|OM) /gm, '$1_1 ').replace('ECC', 'E_1'),
    "TEMPO's controls": `${PAR}TZNSPAN 60\nXMX_0001 1e-6\nDCOVFILE noise.txt\nCORRECT_TROPO N\n`,
    "the ATNF catalogue's derived values": `${PAR}EDOT 1.2e+34\nRAJD 69.3\nP1_I 1.4e-20\nDATE 1993\nR_LUM14 3.9\n`,
    'a line given twice': `${PAR}PX 9.7030\n`,
    'radio-only lines': `${PAR}DM 2.6\nDMX_0001 1e-3\nFD1 1e-5\nJUMP -fe L 1e-6 1\nJUMP -fe S 2e-6\nTNRedAmp -14\nNE_SW 4\n`,
    'unsupported parameters that are zero': `${PAR}PMRV 0\nEPS1DOT 0.0\n`,
    "PBDOT in TEMPO's units": withParameters(PAR, { PBDOT: 2.72551 }),
  };
  for (const [form, content] of Object.entries(forms)) {
    it(`gives the same phase with ${form}`, () => {
      const model = modelOf(decodeText(Buffer.from(content)));
      expect(phaseDifference(model.phaseAt(TIME), phaseWith(PAR))).to.be.closeTo(0, 1e-9);
      expect(model.name).to.equal('J0437-4715');
    });
  }
});

describe('a par file is refused', () => {
  const cases = [
    [{ PMRV: 30 }, /test.par:\d+: PMRV: this parameter changes X-ray phase/],
    [{ PB_2: 300 }, /PB_2: this parameter changes X-ray phase/],
    [{ GLF0_2: 1e-6 }, /GLF0_2: this parameter changes/],
    [{ ORBWAVEC0: 1 }, /ORBWAVEC0: .*with BINARY DD/],
    [{ BINARY: undefined }, /PB: .*without a BINARY line/],
    [{ BINARY: 'DDGR' }, /BINARY: the "DDGR" model is not supported/],
    [{ PMDEC: undefined, PMDCE: 3 }, /PMDCE: this parameter is not known; did you mean PMDEC\?/],
    [{ PEPOCH: undefined, PEPOHC: 58090 }, /PEPOCH is missing; is "PEPOHC" meant to be PEPOCH\?/],
    [{ F: 170 }, /F: this was given another value at test.par:\d+/],
    [{ F1: 'fast' }, /F1: "fast" is not a number/],
    [{ ECC: 1.5 }, /ECC: 1.5 is out of range/],
    [{ RAJ: '69.3' }, /RAJ: "69.3" is not an angle/],
    [{ UNITS: 'UTC' }, /UNITS: "UTC" is not a time scale/],
    [{ TZRSITE: 'attic' }, /TZRSITE: the site "attic" is not known/],
    [{ GLEP_1: 57000, GLF0D_1: 1e-6 }, /GLF0D_1: .*GLTD_1/],
    [{ WAVE1: '1 1' }, /WAVE1: WAVE_OM is missing/],
    [{ F99: 1 }, /F99: F30 is the limit/],
  ];
  for (const [parameters, message] of cases) {
    it(`by name, for ${JSON.stringify(parameters, (_, value) => value ?? 'left out')}`, () => {
      expect(() => modelOf(withParameters(PAR, parameters))).to.throw(InputError, message);
    });
  }

  it('past the limits on lines', () => {
    expect(() => modelOf('\n'.repeat(500_001))).to.throw(InputError, /more than 500000 lines/);
    expect(() => modelOf('x'.repeat(5000))).to.throw(InputError, /at most 4096 characters/);
  });
});

describe('a par file draws a warning', () => {
  const warningsWith = (parameters) => modelOf(withParameters(PLAIN_PAR, parameters)).warnings.join('\n');

  it('only where something was assumed', () => {
    expect(warningsWith({ EPHEM: 'DE405', DM: 10, EFAC: '-f L 1.1' })).to.equal('');
    expect(warningsWith({ EPHEM: 'DE440' })).to.match(/EPHEM is DE440, but DE405 is in use/);
    expect(warningsWith({ UNITS: undefined })).to.match(/TDB is assumed/);
    expect(warningsWith({ TZRMJD: undefined })).to.match(/no TZRMJD/);
    expect(warningsWith({ TZRSITE: 'pks' })).to.match(/Parkes, and site clock corrections are not applied/);
    expect(warningsWith({ TZRSITE: 'lofar' })).to.match(/TZRSITE is LOFAR/);
    expect(warningsWith({ TZRSITE: 'jodrell_pre_2021' })).to.match(/TZRSITE is Jodrell Bank/);
    expect(warningsWith({ TZRSITE: 'pks', TZRMJD: 47000 })).to.match(/does not reach TZRMJD/);
  });

  it('outside START to FINISH', () => {
    const model = modelOf(withParameters(PLAIN_PAR, { START: 57000, FINISH: 58000 }));
    const warningsFrom = (first, last) => model.warningsFor(timeOfMjd(first), timeOfMjd(last)).join('\n');
    expect(warningsFrom(57100, 57900)).to.equal('');
    expect(warningsFrom(56990, 58002)).to.match(/10.0 days before START.*\n.*2.0 days after FINISH/);
  });
});
