import { expect } from 'chai';
import { bundledEphemeris } from '#core/ephemeris/ephemeris.js';
import { InputError } from '#core/input/input-error.js';
import { add } from '#core/math/vec3.js';
import { parseOrbit, readOrbit } from '#core/orbit-files/orbit-file.js';
import { parseUtc } from '#core/time/parse-time.js';
import { OEM_XML, OMM, TLE, horizonsText, lowRows, oemText } from '../../support/orbit-texts.js';
import { EPOCH, LOW, apartKm, twoBodyState } from '../../support/orbits.js';
import { scratchFile } from '../../support/xnav.js';

const DAY_S = 86_400;
const parse = (text, options) => parseOrbit(Buffer.from(text), 'a', options);
const stateAt = (orbit, tS) => orbit.stateAt(EPOCH.plus(tS).secondsSince(orbit.epoch));
const warningsOf = (orbit, fromS = 0, toS = fromS) =>
  orbit.warningsFor(orbit.epoch.plus(fromS), orbit.epoch.plus(toS)).join();

function expectLow(orbit, tS = 333) {
  const [state, truth] = [stateAt(orbit, tS), twoBodyState(LOW, tS)];
  expect(apartKm(state, truth)).to.be.below(2e-5);
  expect(apartKm(state.slice(3), truth.slice(3))).to.be.below(1e-7);
}

describe('element sets', () => {
  it("give Vallado's J2000 position three days on", () => {
    expect(apartKm(parse(TLE).stateAt(3 * DAY_S), [-9059.9413786, 4659.6972, 813.9588875])).to.be.below(0.003);
  });

  const SAME = {
    ...OMM,
    'squeezed lines': TLE.replace(/ +/g, ' '),
    'lines with no checksum': TLE.replace(/\d(?<=.{69})$/gm, ''),
  };
  for (const [form, text] of Object.entries(SAME)) {
    it(`mean the same as ${form}`, () => {
      expect(parse(text).epoch).to.deep.equal(parse(TLE).epoch);
      expect(apartKm(parse(text).stateAt(DAY_S), parse(TLE).stateAt(DAY_S))).to.be.below(1e-8);
    });
  }

  it('warn when they are used weeks from their epoch, and end after a year', () => {
    const orbit = parse(TLE);
    expect(warningsOf(orbit, 0, 3 * DAY_S)).to.equal('');
    expect(warningsOf(orbit, -30 * DAY_S, 0)).to.include('30 days from its epoch');
    expect(() => orbit.stateAt(500 * DAY_S)).to.throw(InputError, 'over a year away');
  });

  it('take turns, each for the times nearest to it', () => {
    const later = OMM.text.replace('06-27', '06-29');
    const both = parse(later + OMM.text);
    expect(apartKm(both.stateAt(0.9 * DAY_S), parse(OMM.text).stateAt(0.9 * DAY_S))).to.be.below(1e-6);
    expect(apartKm(both.stateAt(1.1 * DAY_S), parse(later).stateAt(-0.9 * DAY_S))).to.be.below(1e-6);
    expect(warningsOf(both, 0, 2 * DAY_S)).to.include('jumps');
  });

  it('give no state once the orbit has decayed', () => {
    const orbit = parse(
      OMM.text
        .replace('10.82419157', '16.2')
        .replace('0.1859667', '0.001')
        .replace(/BSTAR.*/, 'BSTAR = 0.01'),
    );
    expect(orbit.endS).to.be.below(30 * DAY_S);
    expect(() => orbit.stateAt(300 * DAY_S)).to.throw(InputError, 'decayed');
  });
});

describe('frames of orbit files', () => {
  // The worked example of Vallado's Fundamentals of Astrodynamics, on a day when UT1 − UTC was −0.4399619 s.
  const DATE = '2004-04-06T07:51:28.386009';
  const GCRF = [5102.508958, 6123.011401, 6378.136928, -4.74322016, 0.7905365, 5.53375528];
  const TEME = [5094.1801621, 6127.6446595, 6380.3445327, -4.746131487, 0.785818041, 5.531931288];
  const ITRF = [-1033.479383, 7901.2952754, 6380.3565958, -3.22563652, -2.87245145, 5.531924446];
  const errors = (orbit) => [0, 3].map((from) => apartKm(orbit.stateAt(0).slice(from), GCRF.slice(from)));

  it('turns TEME, as the file or the user names it', () => {
    for (const orbit of [
      parse(oemText({ REF_FRAME: 'TEME' }, [[DATE, TEME]])),
      parse(oemText({}, [[DATE, TEME]]), { frame: 'TEME' }),
    ]) {
      expect(errors(orbit)[0]).to.be.below(0.001);
      expect(errors(orbit)[1]).to.be.below(1e-6);
    }
  });

  it('freezes TEME at REF_FRAME_EPOCH', () => {
    expect(
      errors(parse(oemText({ REF_FRAME: 'TEME', REF_FRAME_EPOCH: DATE }, [['2014-01-01T00:00:00', TEME]])))[0],
    ).to.be.below(0.001);
  });

  it('turns Earth-fixed states, to within polar motion when dated in UT1, and says what UTC costs', () => {
    const [inUt1, inUtc] = ['2004-04-06T07:51:27.946047', DATE].map((date) =>
      parse(oemText({ REF_FRAME: 'ITRF-97' }, [[date, ITRF]])),
    );
    expect(errors(inUt1)[0]).to.be.below(0.02);
    expect(errors(inUt1)[1]).to.be.below(2e-5);
    expect(errors(inUtc)[0]).to.be.within(0.2, 0.52);
    expect(warningsOf(inUtc)).to.include('up to 0.52 km');
  });

  it('keeps an Earth-fixed orbit smooth through a leap second', () => {
    const dates = ['2016-12-31T23:59:00', '2016-12-31T23:59:60', '2017-01-01T00:00:59'];
    const orbit = parse(
      oemText(
        { REF_FRAME: 'ITRF' },
        dates.map((date) => [date, [42_164, 0, 0, 0, 0, 0]]),
      ),
    );
    expect(apartKm(orbit.stateAt(60), orbit.stateAt(120))).to.be.closeTo(
      apartKm(orbit.stateAt(0), orbit.stateAt(60)),
      1e-3,
    );
  });
});

describe('tables of states', () => {
  const FORMS = {
    'an OEM in XML': OEM_XML,
    'an OEM in XML with a prefix': OEM_XML.replace(/<(\/?)(?=\w)/g, '<$1ndm:'),
    'Horizons as it comes by default': horizonsText(),
    'Horizons with no labels': horizonsText().replace(/ V?[XYZ] ?=/g, ' '),
    'Horizons as CSV, on the ecliptic, in AU and days': horizonsText({ isCsv: true, inAu: true, isEcliptic: true }),
    'Horizons with no velocities': horizonsText({ isCsv: true, hasVelocities: false }),
    'Horizons with Julian dates alone': horizonsText({ isCsv: true }).replace(/ (A\.D\.|Calendar)[^,]*,/g, ''),
    "Horizons' older header": horizonsText({ isEcliptic: true }).replace(
      /Ecliptic.*/,
      'ICRF/J2000.0\nCoordinate systm: Ecliptic and Mean Equinox of Reference Epoch',
    ),
    "Horizons' API": JSON.stringify({ result: horizonsText() }),
  };
  for (const [form, text] of Object.entries(FORMS)) it(`reads ${form}`, () => expectLow(parse(text)));

  it('reports its centre and time scale, and moves to another centre', () => {
    const orbit = parse(
      oemText({ CENTER_NAME: 'MOON', REF_FRAME: 'ICRF', TIME_SYSTEM: 'TDB' }, [
        ['2017-02-25T00:00:00', [1838, 0, 0, 0, 1.6, 0]],
      ]),
    );
    expect([orbit.centre, orbit.timeScale]).to.deep.equal(['moon', 'TDB']);
    expect(orbit.epoch.secondsSince(parseUtc('2017-02-24T23:58:50.814671'))).to.be.closeTo(0, 1e-6);
    const moonKm = bundledEphemeris().geocentricKm('moon', orbit.epoch);
    expect(apartKm(orbit.about('earth').stateAt(0), add(moonKm, [1838, 0, 0]))).to.be.below(1e-6);
  });

  it('adds files up in any order, over the step between them but not over a gap', () => {
    const fileFrom = (fromS) =>
      scratchFile('a.oem', oemText({}, lowRows([0, 60, 120, 180, 240].map((tS) => fromS + tS))));
    const orbit = readOrbit([300, 1500, 0].map(fileFrom));
    for (const tS of [100, 270, 400, 1600]) expectLow(orbit, tS);
    expect(() => stateAt(orbit, 1000)).to.throw(InputError, 'no state');
    expect(orbit.coveredSpans().map(({ startS, endS }) => Math.round(endS - startS))).to.deep.equal([540, 240]);
  });
});

describe('orbit files that are refused', () => {
  const REFUSED = {
    'an SP3 file': '#dP2017  2 25  0  0  0.00000000      96 ORBIT IGS14 FIT  IGS\n',
    'an STK ephemeris': 'stk.v.11.0\nBEGIN Ephemeris\n',
    spk2oem: 'DAF/SPK \0\0',
    'a single state': 'CCSDS_OPM_VERS = 2.0\n',
    'no kind of orbit file': 'time,x,y,z\n0,1,2,3\n',
    'a:3: the line ends with the checksum 7, but adds up to 8': TLE.replace('34.2682', '34.2683'),
    'lacks its other line': TLE.slice(0, -70),
    '2 satellites': OMM.text + OMM.text.replace('ID = 5', 'ID = 6'),
    '"DSST" is not supported': OMM.text.replace('SGP4', 'DSST'),
    'EPHEMERIS_TYPE "4"': OMM.JSON.replace('TYPE":0', 'TYPE":4'),
    'lacks BSTAR': OMM.text.replace(/BSTAR.*/, ''),
    'not valid JSON': OMM.JSON.slice(0, -5),
    'a whole XML file': OEM_XML.slice(0, -30),
    'state 1: X is in "m"': OEM_XML.replace('"km"', '"m"'),
    'document type': OEM_XML.replace('<oem', '<!DOCTYPE oem [<!ENTITY a "b">]><oem'),
    'ends before $$EOE': horizonsText().replace('$$EOE', ''),
    'holds "ASTROMETRIC': horizonsText().replace('GEOMETRIC', 'ASTROMETRIC'),
    'the site "Goldstone"': horizonsText().replace('BODY CENTER', 'Goldstone'),
    'FK4/B1950': horizonsText().replace('ICRF', 'FK4/B1950.0'),
    '"Earth-Moon Barycenter"': horizonsText().replace('Earth (399)', 'Earth-Moon Barycenter (3)'),
    '5 numbers where 6 belong': horizonsText().replace(/ VZ=.*/, ''),
  };
  for (const [message, text] of Object.entries(REFUSED)) {
    it(message, () => expect(() => parse(text)).to.throw(InputError, message));
  }
});
