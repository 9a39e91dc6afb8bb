import { gzipSync } from 'node:zlib';
import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { parseOrbit, readOrbit } from '#core/orbit-files/orbit-file.js';
import { oemHeader, oemLine } from '#core/orbit/oem-writer.js';
import { NICER, fitsFile, fitsTable } from '../../support/fits.js';
import { EPOCH, LOW, apartKm, twoBodyState } from '../../support/orbits.js';
import { scratchFile } from '../../support/xnav.js';

/** NICER's clock at the tests' epoch: 1151 days and two leap seconds. */
const EPOCH_MET_S = 1151 * 86_400 + 2;

const every = (stepS, fromS = 0, toS = 1200) =>
  Array.from({ length: (toS - fromS) / stepS + 1 }, (_, i) => fromS + i * stepS);
const part = (tS, from, count, factor) =>
  Array.from(twoBodyState(LOW, tS).slice(from, from + count), (x) => x * factor);
const timeColumn = (name, timesS) => ({ name, form: 'D', values: timesS.map((tS) => EPOCH_MET_S + tS) });

function nicerColumns(timesS, unit = 'm') {
  const axes = ['X', 'Y', 'Z', 'Vx', 'Vy', 'Vz'].map((name, i) => ({
    name,
    form: '1D',
    unit: unit ? unit + (i < 3 ? '' : '/s') : undefined,
    values: timesS.map((tS) => part(tS, i, 1, 1000)[0]),
  }));
  return [timeColumn('Time', timesS), ...axes];
}

const vector = (name, unit, timesS, from, factor) => ({
  name,
  form: '3E',
  unit,
  values: timesS.map((tS) => part(tS, from, 3, factor)),
});
const orbitFile = (columns) => fitsFile(fitsTable({ EXTNAME: 'ORBIT', ...NICER }, columns));
const stateAt = (orbit, tS) => orbit.stateAt(EPOCH.plus(tS).secondsSince(orbit.epoch));
const errorKm = (orbit, tS) => apartKm(stateAt(orbit, tS), twoBodyState(LOW, tS));

describe('orbit files', () => {
  const layouts = {
    NICER: nicerColumns(every(10)),
    'RXTE with no units': nicerColumns(every(60), ''),
    NuSTAR: [
      timeColumn('TIME', every(1)),
      vector('POSITION', 'km', every(1), 0, 1),
      vector('VELOCITY', 'km/s', every(1), 3, 1),
    ],
    'Fermi with no velocities': [timeColumn('START', every(30)), vector('SC_POSITION', 'm', every(30), 0, 1000)],
  };
  for (const [name, columns] of Object.entries(layouts)) {
    it(`follows the orbit to a metre from the layout of ${name}`, () => {
      expect(errorKm(parseOrbit(orbitFile(columns), 'a.orb'), 617.3)).to.be.below(0.001);
    });
  }

  it('passes over repeated, unsorted and zeroed rows, in a gzip file', () => {
    const columns = nicerColumns([...every(10, 500, 1200), ...every(10, 0, 700)]);
    for (const { values } of columns.slice(1)) values[30] = 0;
    const orbit = readOrbit(scratchFile('a.orb.gz', gzipSync(orbitFile(columns))));
    for (const tS of [5, 605, 801]) expect(errorKm(orbit, tS)).to.be.below(0.001);
  });

  it('never interpolates across a gap or past the end', () => {
    const orbit = parseOrbit(orbitFile(nicerColumns([...every(10, 0, 300), ...every(10, 900, 1200)])), 'a.orb');
    expect(() => stateAt(orbit, 600)).to.throw(InputError, 'gap');
    expect(() => stateAt(orbit, 1201)).to.throw(InputError, 'ends at');
  });

  it('reads a gzip OEM too', () => {
    const lines = every(60).map((tS) => oemLine(EPOCH.plus(tS), twoBodyState(LOW, tS)));
    const oem = oemHeader('test', EPOCH, EPOCH.plus(1200)) + lines.join('');
    expect(errorKm(parseOrbit(gzipSync(oem), 'a.oem.gz'), 617.3)).to.be.below(0.001);
  });

  it('refuses wrong units, and a file with no positions', () => {
    expect(() => parseOrbit(orbitFile(nicerColumns(every(60), 'km')), 'a')).to.throw(InputError, 'not an Earth orbit');
    expect(() => parseOrbit(orbitFile(nicerColumns(every(60), 'mi')), 'a')).to.throw(InputError, '"mi"');
    expect(() => parseOrbit(orbitFile([timeColumn('TIME', [0])]), 'a')).to.throw(InputError, 'name an orbit file');
  });
});

describe('an orbit file that outlasts the table of leap seconds', () => {
  it('draws a warning if its times are UTC', () => {
    const start = EPOCH.plus(12 * 365 * 86_400);
    const warningsIn = (frame) => {
      const rows = every(60).map((tS) => oemLine(start.plus(tS), twoBodyState(LOW, tS), frame));
      const text = oemHeader('late', start, start.plus(1200), frame) + rows.join('');
      return readOrbit(scratchFile('late.oem', text)).warningsFor(start, start.plus(1200)).join();
    };
    expect(warningsIn({ centre: 'earth' })).to.match(/leap seconds expires/);
    expect(warningsIn({ centre: 'earth', tdbEpoch: start })).to.equal('');
  });
});
