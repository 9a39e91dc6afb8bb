import { expect } from 'chai';
import { Instant } from '#core/time/instant.js';
import { parseDurationS, parseUtc } from '#core/time/parse-time.js';
import { formatUtc, fromUnixMs } from '#core/time/utc.js';

const utc = (text) => parseUtc(text, 'here');

describe('time', () => {
  it('puts J2000 at 11:58:55.816 UTC', () => {
    expect(formatUtc(Instant.fromTt(0))).to.equal('2000-01-01T11:58:55.816');
  });

  it('keeps a picosecond decades from J2000', () => {
    const start = utc('2039-06-01T00:00:00Z');
    expect(start.plus(1e-12).secondsSince(start)).to.be.closeTo(1e-12, 1e-15);
  });

  it('counts and prints a leap second', () => {
    const before = utc('2016-12-31T23:59:59Z');
    expect(utc('2017-01-01T00:00:00Z').secondsSince(before)).to.equal(2);
    expect(formatUtc(before.plus(1.5))).to.equal('2016-12-31T23:59:60.500');
    expect(formatUtc(before.plus(1.9999))).to.equal('2017-01-01T00:00:00.000');
    expect(utc('2016-12-31T23:59:60Z').secondsSince(before)).to.equal(1);
    expect(() => utc('2017-12-31T23:59:60Z')).to.throw(/had none/);
  });

  for (const text of [
    '2017-02-25 13:30',
    '2017-056T13:30:00',
    '2017/02/25 13:30:00 UTC',
    '25.02.2017 13:30:00,0',
    '2/25/2017 1:30 PM',
    '25-Feb-2017 13:30',
    'February 25, 2017 13:30',
    '2017-02-26T00:30:00+11:00',
    '20170225T133000Z',
    '20170225T1330',
    'Sat, 25 Feb 2017 13:30:00 GMT',
    'February 25th, 2017 13:30',
    '25FEB2017 13:30',
    '2017:056:13:30:00',
    '2017/056 13:30',
    '2017-02-25_13:30:00',
  ]) {
    it(`reads ${text}`, () => {
      expect(utc(text).secondsSince(fromUnixMs(Date.UTC(2017, 1, 25, 13, 30)))).to.be.closeTo(0, 1e-12);
    });
  }

  it('reads a zone after a bare date or a whole hour', () => {
    for (const text of ['2017-02-25 UTC', '2017-02-25Z', '2017-02-25T00Z', '2017/056']) {
      expect(utc(text), text).to.eql(utc('2017-02-25T00:00:00Z'));
    }
  });

  it('refuses ambiguous and impossible dates', () => {
    expect(() => utc('01/02/2024')).to.throw(/here: .*ambiguous/);
    expect(() => utc('25-Feb-17')).to.throw(/ambiguous: no year has four digits/);
    for (const text of ['2017-02-30', '2017-366', '2017-02-25T25:00', 'soon', '']) {
      expect(() => utc(text)).to.throw(/not a date/);
    }
  });

  it('reads durations, which need a unit', () => {
    expect(['90s', '10 min', '1.5h', '3D'].map((text) => parseDurationS(text, 'x'))).to.eql([90, 600, 5400, 259200]);
    expect(['2 days', '1,5 Hours'].map((text) => parseDurationS(text, 'x'))).to.eql([172_800, 5400]);
    expect(() => parseDurationS('1,500s', 'x')).to.throw(/not a duration/);
    expect(() => parseDurationS('3', 'x')).to.throw(/s, min, h or d/);
  });
});
