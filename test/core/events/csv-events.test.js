import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { parseUtc } from '#core/time/parse-time.js';
import { readAllEvents } from '../../support/fits.js';
import { EPOCH } from '../../support/orbits.js';
import { refusalOf } from '../../support/refusal.js';

const NOTES = '# epoch: 2017-02-25T00:00:00Z\n# object: B1937+21\n';
const ROWS = '-0.5,1.5,3\n1234.000000001,0.25,55\n';
const PLAIN = `${NOTES}time,energy_kev,detector\n${ROWS}`;
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

const read = (content, options) => readAllEvents(Buffer.from(content), options);
const missionNs = ({ epoch, timesS }) => timesS.map((tS) => Math.round(epoch.plus(tS).secondsSince(EPOCH) * 1e9));

const refusal = (content) => refusalOf(read(content));

const withHeader = (header, rows) => `${NOTES}${header}\n${rows.join('\n')}\n`;
const withTimes = (heading, first, second) => withHeader(`${heading},keV,det`, [`${first},1.5,3`, `${second},0.25,55`]);

const SAVED_AS = {
  'plain text': PLAIN,
  gzip: gzipSync(PLAIN),
  'a byte-order mark': `\ufeff${PLAIN}`,
  'UTF-16': utf16(PLAIN),
  'UTF-16, big-endian': utf16(PLAIN).swap16(),
  'a legacy code page': Buffer.from(`# Détecteur à 20 °C\n${PLAIN}`, 'latin1'),
  CRLF: PLAIN.replaceAll('\n', '\r\n'),
  'CR alone, and no last one': PLAIN.trim().replaceAll('\n', '\r'),
  tabs: PLAIN.replaceAll(',', '\t'),
  spaces: PLAIN.replaceAll(',', '   '),
  'blank lines, empty rows and comments': PLAIN.replaceAll('\n', '\n\n,,\n# the time, as said\n'),
  'a title': `Photons of 25 February, run 7\n\n${PLAIN}`,
  'a title that names a column': `Time, as tagged on board\n${PLAIN}`,
  capitals: PLAIN.toUpperCase(),
  'semicolons with decimal commas': PLAIN.replaceAll(',', ';').replaceAll('.', ','),
  'a Unicode minus': PLAIN.replace('-0.5', '\u22120.5'),
  'quotes and padding from a spreadsheet': PLAIN.replace(/[^,\n]+/g, '"$&"').replace(/^("#.*)$/gm, '$1,,'),
  'thousands marks': withTimes('time', '-0.5', '"1,234.000000001"'),
  'a header as numpy writes it': `${NOTES}# time energy detector\n${ROWS.replaceAll(',', ' ')}`,
  'no header': NOTES + ROWS,
  'two files joined': PLAIN.replace('\n1234', `\n${NOTES}time,energy_kev,detector\n1234`),
  'other columns and units': withHeader('Row,DET_ID,Energy (eV),Time [ms]', [
    '1,3,1500,-500',
    '2,55,250,1234000.000001',
  ]),
  'ISO dates': withTimes('utc', '2017-02-24T23:59:59.5Z', '2017-02-25T00:20:34.000000001Z'),
  'other date spellings': withTimes('Time', '24 Feb 2017 23:59:59.5', '25.02.2017 01:20:34.000000001+01:00'),
  'a date column and a time column': withTimes('date,time', '2017-02-24,23:59:59.5', '02/25/2017,00:20:34.000000001'),
  'MJDs in TT': withTimes('MJD (TT)', '57809.000794953703703704', '57809.015083148148159722'),
  "NICER's seconds and channels": [
    '# object: B1937+21\n# MJDREF = 56658.000777592592592593\n# TIMESYS = TT\n# TELESCOPE = NICER\nTIME,PI,DET_ID',
    '99446401.5,150,3\n99447636.000000001,25,55',
  ].join('\n'),
};

describe('CSV events', () => {
  for (const [name, content] of Object.entries(SAVED_AS)) {
    it(`reads the same events from ${name}`, async () => {
      const file = await read(content);
      expect(missionNs(file)).to.deep.equal([-500_000_000, 1_234_000_000_001]);
      expect(file).to.deep.include({ object: 'B1937+21', rows: 2, energiesKev: [1.5, 0.25], detectors: [3, 55] });
    });
  }

  it('counts a leap second', async () => {
    const file = await read('utc\n2016-12-31T23:59:59\n2016-12-31T23:59:60.5\n2017-01-01T00:00:00\n');
    expect(file.timesS).to.deep.equal([0, 1.5, 2]);
  });

  it('keeps nanoseconds on a count of 1e9 seconds', async () => {
    const file = await read('time\n1000000000.000000001\n1000000000.000000002\n', { epoch: EPOCH });
    expect(file.timesS[1] - file.timesS[0]).to.be.closeTo(1e-9, 1e-15);
    expect(file.warnings[0]).to.include('no "# epoch:" line');
  });

  it('takes listed good times, and a barycentric frame in TDB', async () => {
    const file = await read('# frame: barycentre\n# epoch: 2017-02-25\n# good time: 0 to 10\n# GTI: 20, 30\nt\n2\n');
    expect(file.frame).to.equal('barycentre');
    expect(file.epoch.secondsSince(parseUtc('2017-02-25', 'test'))).to.be.closeTo(2 - 69.184, 1e-9);
    expect(file.goodTimes.flatMap(({ startS, endS }) => [startS, endS])).to.deep.equal([-2, 8, 18, 28]);
  });

  it('gives each run of a target column its own good time', async () => {
    const file = await read(withHeader('time,pulsar', ['0,A', '1,A', '2,PSR B', '3,PSR B', '4,A']));
    expect(file.goodTimes.map(({ object, startS }) => `${object} ${startS}`)).to.deep.equal(['A 0', 'PSR B 2', 'A 4']);
  });

  it('reads lines that straddle its blocks', async () => {
    const rows = Array.from({ length: 30_000 }, (_, i) => `${i}.5`);
    const file = await read(utf16(withHeader('time', rows).replaceAll('\n', '\r\n')));
    expect(file.timesS).to.deep.equal(rows.map(Number));
  });

  it('warns of a mistyped note, and of channels with no scale', async () => {
    const { warnings } = await read(`# fram: geocentre\n${withHeader('time,pha', ['1,300'])}`);
    expect(warnings.join('\n')).to.include('did you mean frame?').and.include('"pha" has no energy scale');
  });

  it('names the line and the cause of what is ambiguous or wrong', async () => {
    expect(await refusal('utc\n01/02/2017 10:00:00\n')).to.match(/events:2: .*day first or month first/);
    expect(await refusal('mjd\n57809.5\n')).to.include('no time scale');
    expect(await refusal('time\n1.5\n')).to.include('# epoch:');
    expect(await refusal(withHeader('time\tkev', ['1,234\t2']))).to.include('decimal mark or a thousands mark');
    expect(await refusal(withHeader('time;kev', ['0,5;1.5']))).to.include('one decimal mark');
    expect(await refusal(withHeader('time,kev', ['0,5,1,5']))).to.match(/events:4: .*4 cells.*semicolons/);
    expect(await refusal(withHeader('time,kev', ['1,2', 'oops,2']))).to.match(/events:5: "oops"/);
    expect(await refusal(withHeader('time,kev', ['1,2', '#DIV/0!,2']))).to.include('#DIV/0!');
    expect(await refusal(withHeader('time,time', ['1,2']))).to.include('two columns');
    expect(await refusal(withHeader('time', ['1'.repeat(70_000)]))).to.include('over 65536 characters');
    expect(await refusal('time,kev\n')).to.include('no events');
    expect(await refusal('')).to.include('neither FITS nor CSV');
  });
});
