import { expect } from 'chai';
import fc from 'fast-check';
import { parseUtc } from '#core/time/parse-time.js';
import { formatUtc } from '#core/time/utc.js';
import { readAllEvents } from '../../support/fits.js';
import { refusalOf } from '../../support/refusal.js';

const read = (text) => readAllEvents(Buffer.from(text));

describe('dates in a CSV file', () => {
  const START = parseUtc('2016-12-31T22:59:50Z');
  const twelveHour = (iso) =>
    `${iso.slice(0, 10)} ${Number(iso.slice(11, 13)) % 12 || 12}${iso.slice(13)} ${iso.slice(11) < '12' ? 'AM' : 'PM'}`;
  const FORMS = [
    ['utc,kev', (iso) => `${iso}Z,1`],
    ['kev,time', (iso) => `1,"${iso.replace('T', ' ')}+00:00"`],
    ['utc;kev', (iso) => `${iso.replace('.', ',').replace(/,?0+$(?<=,\d*)/, '')};1`],
    ['date,time,kev', (iso) => `${iso.replace('T', ',')},1`],
    ['time,kev,date', (iso) => `${iso.slice(11)},1,${iso.slice(0, 10)}`],
    ['utc\tkev', (iso) => `${twelveHour(iso)}\t1`],
  ];

  it('are right in every form, over hours, days and a leap second, in any order', async () => {
    const offsetS = fc.tuple(
      fc.constantFrom(0, 3600, 3608, 3600 + 43_200, 86_400),
      fc.nat(20),
      fc.constantFrom(0, 0.5, 0.123456789),
    );
    const property = fc.asyncProperty(
      fc.constantFrom(...FORMS),
      fc.array(offsetS, { minLength: 2, maxLength: 20 }),
      async ([header, write], parts) => {
        const timesS = parts.map(([a, b, c]) => a + b + c);
        const file = await read(`${header}\n${timesS.map((tS) => write(formatUtc(START.plus(tS), 9))).join('\n')}`);
        expect(file.timesS).to.have.length(timesS.length);
        file.timesS.forEach((tS, i) => expect(file.epoch.plus(tS).secondsSince(START)).to.be.closeTo(timesS[i], 1e-10));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('are refused with their line where only the minute or second is wrong', async () => {
    for (const clock of ['61:00', '00:60', '0x:00'])
      expect(await refusalOf(read(`utc\n2017-02-25T03:00:00Z\n2017-02-25T03:${clock}Z\n`))).to.include('events:3');
  });
});

describe('a row of units under a CSV header', () => {
  const withUnits = (header, units) =>
    read(`# epoch: 2017-02-25T00:00:00Z\n${header}\n${units}\n0,1500,3\n2500,250,4\n${units}\n`);

  for (const units of ['ms,eV,', '[ms],[eV],[-]', '(milliseconds),(eV),id', '# ms, eV, none', '"ms","eV"']) {
    it(`applies: ${units}`, async () => {
      const { timesS, energiesKev, detectors } = await withUnits('time,energy,detector', units);
      expect([timesS, energiesKev, detectors]).to.deep.equal([
        [0, 2.5],
        [1.5, 0.25],
        [3, 4],
      ]);
    });
  }

  it('may name a time scale, or the form of a date', async () => {
    const { epoch } = await read('time,energy\nMJD (TT),keV\n57809.5,1\n');
    expect(formatUtc(epoch)).to.equal('2017-02-25T11:58:50.816');
    expect((await read('time,energy\nYYYY-MM-DD hh:mm:ss,keV\n2017-02-25 00:00:00,1\n')).rows).to.equal(1);
  });

  it('is refused where it contradicts the header, or gives no energy', async () => {
    expect(await refusalOf(withUnits('time_us,energy,det', 'ms,eV,'))).to.include('"ms" does not go with "time_us"');
    expect(await refusalOf(withUnits('time,energy,det', 's,adu,'))).to.include('"adu" does not go with "energy"');
  });
});
