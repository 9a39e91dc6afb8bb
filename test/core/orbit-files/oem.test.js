import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { parseOem } from '#core/orbit-files/oem.js';
import { readOrbit } from '#core/orbit-files/orbit-file.js';
import { ORBIT_LIMITS } from '#core/orbit-files/state-rows.js';
import { OemWriter } from '#core/orbit/oem-writer.js';
import { parseUtc } from '#core/time/parse-time.js';
import { seeds } from '../../fuzz/targets/oem.js';
import { EPOCH, LOW, apartKm, twoBodyState } from '../../support/orbits.js';
import { scratchFile } from '../../support/xnav.js';

function written(epoch = EPOCH, name = 'probe') {
  const path = scratchFile('orbit.oem', '');
  const writer = new OemWriter(path, name);
  for (let tS = 0; tS <= 600; tS += 60) writer.add(epoch.plus(tS), twoBodyState(LOW, tS));
  writer.close();
  return readFileSync(path, 'utf8');
}

const eachRow = (text, change) => text.replace(/^2017.*$/gm, change);

describe('OEM files', () => {
  let plain;
  before(() => (plain = written()));

  it('writes a header with the true span, and reads its own states back', () => {
    expect(plain).to.include('START_TIME = 2017-02-25T00:00:00.000000\nSTOP_TIME = 2017-02-25T00:10:00.000000\n');
    const orbit = parseOem(plain, 'a.oem');
    expect(orbit.epoch).to.deep.equal(EPOCH);
    expect(apartKm(orbit.stateAt(333), twoBodyState(LOW, 333))).to.be.below(1e-6);
  });

  it('keeps a name on its one line', () => {
    expect(written(EPOCH, 'a\nREF_FRAME = TEME')).to.include('OBJECT_NAME = a_REF_FRAME = TEME\n');
  });

  it('counts a leap second', () => {
    const text = written(parseUtc('2016-12-31T23:55:00Z', 'test'));
    expect(text).to.include('\n2016-12-31T23:59:60.000 ').and.include('\n2017-01-01T00:00:59.000 ');
    expect(apartKm(parseOem(text, 'a.oem').stateAt(333), twoBodyState(LOW, 333))).to.be.below(1e-6);
  });

  const SAME = {
    'UTF-16 and CRLF': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
    'a title in a legacy code page': (text) => Buffer.from(`Órbita de prueba\n\n${text}`, 'latin1'),
    'lower case and tabs': (text) => text.toLowerCase().replaceAll(' ', '\t'),
    'comments and blank lines': (text) => eachRow(text, (row) => `COMMENT x\n\n# y\n${row} # z`),
    'semicolons and decimal commas': (text) => eachRow(text, (row) => row.replaceAll(' ', ';').replaceAll('.', ',')),
    'semicolons in the metadata too': (text) => text.replaceAll(' ', ';').replaceAll('.', ','),
    'spaces and decimal commas': (text) => eachRow(text, (row) => row.replaceAll('.', ',')),
    commas: (text) => eachRow(text, (row) => row.replaceAll(' ', ',')),
    'a Unicode minus': (text) => text.replaceAll(' -', ' \u2212'),
    'day-of-year dates': (text) => text.replaceAll('2017-02-25', '2017-056'),
    'dates in words': (text) => text.replaceAll('2017-02-25T', '25 Feb 2017 '),
    accelerations: (text) => eachRow(text, (row) => `${row} 0 0 1e-3`),
    'repeated rows': (text) => eachRow(text, (row) => `${row}\n${row}`),
    'two files end to end': (text) => text + text,
    'a covariance block': (text) => `${text}COVARIANCE_START\nEPOCH = 2017-056T00:00:00\n1\n0 1\nCOVARIANCE_STOP\n`,
  };
  for (const [form, change] of Object.entries(SAME)) {
    it(`reads the same orbit with ${form}`, () => {
      expect(readOrbit(scratchFile('a.oem', change(plain))).stateAt(333)).to.deep.equal(
        parseOem(plain, 'a.oem').stateAt(333),
      );
    });
  }

  // TDB − TT is 1.329 ms on this date (ERFA's dtdb).
  for (const [system, aheadOfUtcS] of Object.entries({ TAI: 37, TT: 69.184, GPS: 18, TDB: 69.185329 })) {
    it(`reads times in ${system}`, () => {
      const { epoch } = parseOem(plain.replace('= UTC', `= ${system}`), 'a.oem');
      expect(EPOCH.secondsSince(epoch)).to.be.closeTo(aheadOfUtcS, 1e-6);
    });
  }

  it("turns EME2000 by the frame bias, and keeps to a segment's usable times", () => {
    const orbit = parseOem(seeds[0].toString().replace(/USEABLE.*/, ''), 'a.oem');
    // The J2000 equinox lies 14.6 mas west of the GCRF's x axis and 16.6 mas north of it.
    expect(apartKm(orbit.stateAt(0), [6678, -4.727e-4, 5.38e-4])).to.be.below(1e-6);
    expect(() => parseOem(seeds[0].toString(), 'a.oem').stateAt(29)).to.throw(
      InputError,
      'starts at 2016-12-31T23:59:30',
    );
  });

  const REFUSED = {
    'a.oem:9: REF_FRAME: the frame "RTN" is not supported': (text) => text.replace('GCRF', 'RTN'),
    'the centre "TITAN"': (text) => text.replace('EARTH', 'TITAN'),
    'TIME_SYSTEM: "MET"': (text) => text.replace('= UTC', '= MET'),
    'ITRF is a frame about the Earth': (text) => text.replace('GCRF', 'ITRF').replace('EARTH', 'MOON'),
    'lacks REF_FRAME': (text) => text.replace(/REF_FRAME.*/, ''),
    'did you mean REF_FRAME?': (text) => text.replace('REF_FRAME', 'REF_FRME'),
    'has 5 numbers': (text) => text.replace(/ \S+\n$/, ''),
    '"NaN" is not a number': (text) => text.replace(/\S+\n$/, 'NaN'),
    'give km and km/s': (text) => `${text}2017-02-25T00:11:00 6778000 0 0 0 7670 0`,
    'day first or month first': (text) => text.replaceAll('2017-02-25T', '01/02/2017 '),
    'holds no states': (text) => eachRow(text, ''),
    'ends before META_STOP': (text) => text.slice(0, text.indexOf('META_STOP')),
    'newer than 3.0': (text) => text.replace('= 2.0', '= 4.0'),
    'over 4096 characters': (text) => text + '1'.repeat(5000),
    'over 10000 segments': (text) => eachRow(text, '').repeat(ORBIT_LIMITS.segments + 1),
  };
  for (const [message, change] of Object.entries(REFUSED)) {
    it(`refuses with: ${message}`, () => {
      expect(() => parseOem(change(plain), 'a.oem')).to.throw(InputError, message);
    });
  }
});
