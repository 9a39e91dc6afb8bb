import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { openEvents } from '#core/events/event-file.js';
import { parseUtc } from '#core/time/parse-time.js';
import { NICER, eventFile, fitsFile, fitsTable, goodTimeTable, readAllEvents } from '../../support/fits.js';
import { scratchFile, scratchFolder } from '../../support/xnav.js';
import { refusalOf } from '../../support/refusal.js';

const afterUtcS = (file, tS, utc) => file.epoch.plus(tS).secondsSince(parseUtc(utc, 'test'));

const refusal = (from) => refusalOf(readAllEvents(from));

describe('FITS events', () => {
  it("reads NICER's layout: TIMEZERO, bit columns, PI and detectors", async () => {
    const columns = [
      { name: 'EVENT_FLAGS', form: '12X' },
      { name: 'DET_ID', form: '1B', values: [67, 3] },
      { name: 'PI', form: '1I', blank: -32768, values: [150, -32768] },
    ];
    const keywords = { ...NICER, OBJECT: 'PSR_B1937+21', TIMEZERO: -1 };
    const file = await readAllEvents(eventFile(keywords, [86_401.25, 86_402.5], [[86_400, 86_410]], columns));
    expect(file).to.deep.include({ object: 'PSR_B1937+21', frame: 'spacecraft', rows: 2, detectors: [67, 3] });
    expect(file.energiesKev).to.deep.equal([1.5, NaN]);
    expect(afterUtcS(file, file.timesS[0], '2014-01-02T00:00:00Z')).to.be.closeTo(0.25, 1e-10);
    expect(afterUtcS(file, file.goodTimes[0].endS, '2014-01-02T00:00:00Z')).to.be.closeTo(9, 1e-10);
  });

  // Each origin is a known UTC midnight, and TT − UTC was 60.184 s in 1994, 64.184 s in 2001 and 66.184 s in 2010.
  const origins = [
    ['RXTE', { MJDREFI: 49353, MJDREFF: 0.000696574074, TIMEZERO: 3.37842846 }, '1994-01-01', 3.37842846],
    ['a quoted D number', { MJDREFI: 51910, MJDREFF: '7.428703703703703D-4' }, '2001-01-01', 0],
    ['a single MJDREF', { MJDREF: '55197.000766018518518519' }, '2010-01-01', 0],
    ['a split TIMEZERO', { ...NICER, TIMEZERI: 5, TIMEZERF: 0.5 }, '2014-01-01', 5.5],
    ['stamps at the start of a bin', { ...NICER, TIMEPIXR: 0, TIMEDEL: 0.002 }, '2014-01-01', 0.001],
    ['TIMESYS UTC', { MJDREF: 55197, TIMESYS: 'UTC' }, '2010-01-01', 0],
    ['days', { ...NICER, TIMEUNIT: 'd' }, '2014-01-01', 10 * 86_399],
  ];
  for (const [name, keywords, date, extraS] of origins) {
    it(`places times with ${name}`, async () => {
      const file = await readAllEvents(eventFile(keywords, [10], [[0, 20]]));
      expect(afterUtcS(file, file.timesS[0], `${date}T00:00:10Z`)).to.be.closeTo(extraS, 1e-8);
    });
  }

  it('loses no digit of a late time', async () => {
    const file = await readAllEvents(eventFile(NICER, [5e8 + 2 ** -24, 5e8 + 3 + 2 ** -23], [[5e8, 5e8 + 9]]));
    expect(file.timesS).to.deep.equal([2 ** -24, 3 + 2 ** -23]);
  });

  it('gives each extension its own TIMEZERO, and tidies the good times', async () => {
    const events = fitsTable({ EXTNAME: 'EVENTS', ...NICER, TIMEZERO: -1 }, [{ name: 'Time', form: 'D', values: [1] }]);
    const spans = [
      [30, 40],
      [0, 10],
      [5, 20],
      [25, 25],
    ];
    const file = await readAllEvents(fitsFile(events, goodTimeTable(NICER, spans)));
    expect(file.goodTimes.flatMap(({ startS, endS }) => [startS, endS])).to.deep.equal([0, 20, 30, 40]);
  });

  const energies = [
    ['NuSTAR', { TELESCOP: 'NuSTAR' }, { name: 'PI', form: '1J', values: [210] }, [10]],
    ['Fermi', { TELESCOP: 'GLAST' }, { name: 'ENERGY', form: 'E', unit: 'MeV', values: [125] }, [125_000]],
    ['an unsigned column', NICER, { name: 'PI', form: 'I', zero: 32768, values: [-32_568] }, [2]],
    ['RXTE, which has none', { TELESCOP: 'XTE' }, { name: 'PHA', form: 'B', values: [9] }, []],
  ];
  for (const [name, keywords, column, expected] of energies) {
    it(`gives the energies of ${name}`, async () => {
      const file = await readAllEvents(eventFile({ ...NICER, ...keywords }, [1], [[0, 2]], [column]));
      expect(file.energiesKev).to.deep.equal(expected);
    });
  }

  it('tells the frames apart', async () => {
    const frameOf = async (keywords) => (await readAllEvents(eventFile({ ...NICER, ...keywords }, [1]))).frame;
    expect(await frameOf({ TIMESYS: 'TDB', TIMEREF: 'SOLARSYSTEM' })).to.equal('barycentre');
    expect(await frameOf({ TIMEREF: 'GEOCENTRIC' })).to.equal('geocentre');
    expect(await refusal(eventFile({ ...NICER, TIMEREF: 'HELIOCENTRIC' }, [1]))).to.include('HELIOCENTRIC');
  });

  it('streams a file of several blocks the same way plain and gzip, whatever its name', async () => {
    const times = Array.from({ length: 70_000 }, (_, i) => 1000 + i / 64);
    const bytes = eventFile(NICER, times, [[0, 9999]]);
    for (const content of [bytes, gzipSync(bytes)]) {
      const chunks = [];
      for await (const chunk of (await openEvents(scratchFile('a.dat', content))).chunks()) chunks.push(chunk);
      expect(chunks.map(({ firstRow }) => firstRow)).to.deep.equal([0, 65_536]);
      expect(chunks[1].timesS.at(-1)).to.equal(69_999 / 64);
    }
  });

  it('infers good times from the gaps when there is no GTI table', async () => {
    const times = [0, 5000].flatMap((startS) => Array.from({ length: 100 }, (_, i) => startS + i));
    const file = await readAllEvents(eventFile(NICER, times));
    expect(file.goodTimes.flatMap(({ startS, endS }) => [startS, Math.floor(endS)])).to.deep.equal([0, 99, 5000, 5099]);
    expect(file.warnings[0]).to.include('no GTI');
  });

  it('refuses bad files, and names the cause', async () => {
    const good = eventFile(NICER, [1, 2], [[0, 3]]);
    expect(await refusal(good.subarray(0, 5770))).to.include('ends before the data');
    expect(await refusal(good.subarray(0, 4000))).to.include('ends inside this header');
    expect(await refusal(gzipSync(good).subarray(0, 200))).to.include('gzip data is damaged');
    expect(await refusal(eventFile({}, [1]))).to.include('no MJDREF');
    expect(await refusal(eventFile(NICER, [1, NaN]))).to.include('row 2 has the time NaN');
    expect(await refusal(eventFile({ ...NICER, NAXIS2: 1e12 }, [1]))).to.include('ends before the data');
    expect(await refusal(fitsFile(goodTimeTable(NICER, [[0, 1]])))).to.include('no event table');
    expect(await refusal(scratchFolder())).to.include('folder');
    expect(await refusal(gzipSync(Buffer.alloc(2 ** 25, '\n')))).to.match(/unpacks to|neither FITS nor CSV/);
  });
});
