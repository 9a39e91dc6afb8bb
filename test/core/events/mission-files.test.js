// What missions really write. The files in cases/ hold invented values; their phases are those of the -right orbits.
import { join } from 'node:path';
import { expect } from 'chai';
import { withClockCorrections } from '#core/events/clock-corrections.js';
import { openEvents } from '#core/events/event-file.js';
import { readOrbit } from '#core/orbit-files/orbit-file.js';
import { canonicalPulsarName } from '#core/pulsar/names.js';
import { formatUtc } from '#core/time/utc.js';
import { foldEvents } from '#ground/calibration/fold-observation.js';
import { hTest } from '#ground/calibration/h-test.js';
import { loadPhaseSource } from '#ground/calibration/phase-source.js';
import { exportEvents } from '#hil/replay/export/export-events.js';
import { replay } from '#hil/replay/replay.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { NICER, eventFile, fitsFile, fitsTable, goodTimeTable, readAllEvents } from '../../support/fits.js';
import { readRows } from '../../support/phases.js';
import { refusalOf } from '../../support/refusal.js';
import { scratchFile, scratchFolder, xnav } from '../../support/xnav.js';

const caseFile = (name) => join(import.meta.dirname, 'cases', name);
const datesOf = ({ epoch, timesS }, decimals = 0) => timesS.map((tS) => formatUtc(epoch.plus(tS), decimals));
const warningsOf = async (keywords, times = [2e8]) =>
  (await readAllEvents(eventFile(keywords, times, [[0, 4e8]]))).warnings.join();

async function fold(path, pulsar, orbits, { frame, weights, spans } = {}) {
  const events = await openEvents(path, { weights });
  const orbit = orbits && readOrbit(orbits.map(caseFile), { frame });
  const phases = [];
  const observation = { events, source: loadPhaseSource(pulsar), orbit, selection: { spans } };
  const folded = await foldEvents(observation, (some) => phases.push(...some));
  return { ...folded, phases, warnings: folded.warnings.filter((warning) => /\.(evt|orb)/.test(warning)).join() };
}

function expectPhases(phases, expected) {
  expect(phases).to.have.length(expected.length);
  phases.forEach((phase, i) => expect(phase).to.be.closeTo(expected[i], 2e-6));
}

describe("missions' orbit files", () => {
  const TEME_PHASES = [0.52665, 0.151685, 0.856523];

  it("warns of NuSTAR's frame, and does not guess it", async () => {
    const { phases, warnings } = await fold(caseFile('teme.evt'), 'B1821-24', ['teme-nustar.orb']);
    expect(warnings).to.include('its own longitudes point to TEME').and.include('--orbit-frame TEME');
    expect(Math.abs(phases[0] - TEME_PHASES[0])).to.be.above(0.005);
    expect((await fold(caseFile('teme.evt'), 'B1821-24', ['teme-right.orb'])).warnings).to.equal('');
  });

  it('takes it as TEME when told to, with the leap seconds that its longitudes show it to lack', async () => {
    const out = join(scratchFolder(), 'phases.csv');
    const flags = ['--orbit', caseFile('teme-nustar.orb'), '--orbit-frame', 'teme', '--phases', out, '--no-plot'];
    const { stderr } = await xnav(['fold', caseFile('teme.evt'), '--model', 'B1821-24', ...flags]);
    expect(stderr).to.include('moved 2 s later');
    expectPhases(
      readRows(out).map(({ phase }) => Number(phase)),
      TEME_PHASES,
    );
  });

  it('holds a Fermi row until its STOP, and no longer', async () => {
    const { phases } = await fold(caseFile('ft2-before-gap.evt'), 'B1937+21', ['ft2-before-gap.orb']);
    expectPhases(phases, [0.327253, 0.069278, 0.409978, 0.505231]);
    const orbit = readOrbit(caseFile('ft2-before-gap.orb'));
    expect(orbit.coveredSpans().map(({ endS }) => Math.round(endS))).to.deep.equal([180, 1680]);
    expect(orbit.knownStateAt(181)).to.equal(undefined);
  });

  it("reads Fermi GBM's columns", async () => {
    const [gbm, lat] = await Promise.all(
      ['cols-gbm.orb', 'ft2-before-gap-right.orb'].map((orbit) => fold(caseFile('cols-gbm.evt'), 'B1937+21', [orbit])),
    );
    expectPhases(gbm.phases, lat.phases);
  });

  it('adds several up', async () => {
    const { phases } = await fold(caseFile('plain.evt'), 'B1937+21', ['plain-part2.orb', 'plain-part1.orb']);
    expectPhases(phases, [0.532891, 0.039308, 0.535737]);
  });

  it('leaves out and counts the photons that none covers, and refuses the file if they are many', async () => {
    const withLate = (late) => {
      const times = Array.from({ length: 200 }, (_, i) => 2e8 + i / 2 + (i < 200 - late ? 0 : 1000));
      return fold(scratchFile('a.evt', eventFile(NICER, times, [[2e8, 3e8]])), 'B1937+21', ['plain.orb']);
    };
    const { events, uncovered, phases, warnings, fineCounts } = await withLate(20);
    expect([events, uncovered, fineCounts.reduce((sum, count) => sum + count)]).to.deep.equal([180, 20, 180]);
    expect(phases.findIndex(Number.isNaN)).to.equal(180);
    expect(warnings).to.include('no orbit covers 20 of its 200 photons');
    expect(await refusalOf(withLate(21)))
      .to.include('21 of its 200')
      .and.include('the orbit ends at');
  });
});

describe("missions' event files", () => {
  it('warns of a clock that is not corrected, where that matters', async () => {
    expect((await readAllEvents(caseFile('clock-nustar.evt'))).warnings.join()).to.include('off by milliseconds');
    const swift = { ...NICER, TELESCOP: 'SWIFT', MJDREFI: 51_910, CLOCKAPP: 'F', UTCFINIT: -2.5 };
    // One leap second had come by 2007.
    expect(await warningsOf(swift)).to.include('UTCFINIT = -2.5 s its tags need about -1.5 s added');
    expect(await warningsOf({ ...swift, CLOCKAPP: true })).to.equal('');
    expect(await warningsOf({ ...NICER, TELESCOP: 'GLAST', CLOCKAPP: 'F' })).to.equal('');
  });

  it('reads UTC seconds that skip leap seconds as their header dates them', async () => {
    const file = await readAllEvents(caseFile('utc-astrosat.evt'));
    expect(datesOf(file)[0]).to.equal('2020-01-02T01:00:00');
    expect(file.goodTimes).to.deep.equal([{ startS: 0, endS: 3 }]);
    expect(file.warnings).to.have.length(1);
    const dated = (date) => ({ MJDREF: 55_197, TIMESYS: 'UTC', TSTART: 315_622_800, 'DATE-OBS': date });
    for (const date of ['2020-01-02T01:00:00', '2020-01-02T00:59:57'])
      expect(datesOf(await readAllEvents(eventFile(dated(date), [315_622_800])))).to.deep.equal([date]);
  });

  it('keeps such a count right through a leap second', async () => {
    const keywords = { TELESCOP: 'ASTROSAT', MJDREF: 57_753, TIMESYS: 'UTC' };
    const file = await readAllEvents(eventFile(keywords, [86_399, 86_401]));
    expect(datesOf(file)).to.deep.equal(['2016-12-31T23:59:59', '2017-01-01T00:00:01']);
  });

  it("warns when a header's dates disagree with its times, be they in UTC or in TT", async () => {
    const dated = (date) => warningsOf({ ...NICER, TSTART: 2e8, 'DATE-OBS': date });
    for (const date of ['2020-05-03T19:33:18', '2020-05-03T19:34:27', '2020-05-03', 'unknown'])
      expect(await dated(date)).to.equal('');
    for (const date of ['2020-05-03T19:33:22', '2020-05-04'])
      expect(await dated(date)).to.include('TSTART is at 2020-05-03T19:33:18Z');
    expect(await warningsOf({ ...NICER, 'DATE-END': '2020-05-02T00:00:00' })).to.include('its first event');
    expect(await warningsOf({ ...NICER, 'MJD-OBS': 58_975.5 })).to.include('MJD-OBS');
  });

  it('adds TIMEOFFS, and takes a missing TIMESYS as TT with a warning', async () => {
    const [offset, bare] = await Promise.all(
      ['timeoffs.evt', 'no-timesys.evt'].map((name) => readAllEvents(caseFile(name))),
    );
    expect(datesOf(bare, 3)[0]).to.equal('2017-02-25T00:00:30.816');
    expect(datesOf(offset, 3)[0]).to.equal('2017-02-25T00:01:20.816');
    expect(bare.warnings.join()).to.include('taken as TT').and.include('UTC');
    expect(await refusalOf(warningsOf({ ...NICER, TIMEZERO: 1, TIMEOFFS: 2 }))).to.include('two names for one offset');
  });

  it("takes the standard's other origins, and TDB at the spacecraft", async () => {
    const dateOf = async (keywords) =>
      datesOf(await readAllEvents(eventFile({ TIMESYS: 'TT', ...keywords }, [100])), 5)[0];
    expect(await dateOf({ JDREF: 2_457_809.5 })).to.equal('2017-02-25T00:00:30.81600');
    expect(await dateOf({ DATEREF: '2017-02-25T00:00:10' })).to.equal('2017-02-25T00:00:40.81600');
    // TDB − TT is 1.329 ms on this date (ERFA's dtdb).
    expect(await dateOf({ MJDREF: 57_809, TIMESYS: 'TDB', TIMEREF: 'LOCAL' })).to.equal('2017-02-25T00:00:30.81467');
  });

  it('reads unsigned 64-bit columns', async () => {
    const { energiesKev, detectors } = await readAllEvents(caseFile('unsigned-64.evt'));
    expect(energiesKev.map((kev) => Math.round(100 * kev))).to.deep.equal(detectors.map((i) => 100 + 50 * i));
    expect(detectors).to.deep.equal([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  });

  it('passes over a GTI unit that is no unit of time', async () => {
    const { files, warnings } = await exportEvents(caseFile('gtiunit.evt'), scratchFolder());
    expect(files[0]).to.include({ events: 3, exposureS: 100 });
    expect(warnings.join()).to.include('"count/s"');
  });

  it('knows a pulsar whose sign is written as a letter, or not at all', () => {
    const names = ['PSR_B1937p21', 'psrj0437m4715', 'PSR_B1821_24', 'PSR_J1231m1411', 'J1231_1411'];
    expect(names.map(canonicalPulsarName)).to.deep.equal([
      'B1937+21',
      'J0437-4715',
      'B1821-24',
      'J1231-1411',
      'J1231_1411',
    ]);
  });
});

describe('good times for each chip', () => {
  const columns = (name) => [
    { name: 'TIME', form: 'D', values: [10, 50, 50, 150] },
    { name, form: 'I', values: [1, 1, 4, 4] },
  ];
  const events = (name, keywords) =>
    fitsTable({ EXTNAME: 'EVENTS', ...NICER, TIMEREF: 'GEOCENTRIC', ...keywords }, columns(name));
  const [early, whole] = [[[0, 20]], [[0, 100]]];
  const subspace = {
    DSTYP1: 'CCDNR',
    DSVAL1: '1',
    '2DSVAL1': '4',
    DSTYP2: 'TIME',
    DSREF2: ':STDGTI01',
    '2DSREF2': ':STDGTI04',
  };
  const LAYOUTS = {
    'XMM-Newton': [
      events('CCDNR'),
      goodTimeTable({ EXTNAME: 'STDGTI01' }, early),
      goodTimeTable({ EXTNAME: 'STDGTI04' }, whole),
    ],
    Chandra: [events('ccd_id'), goodTimeTable({ CCD_ID: 1 }, early), goodTimeTable({ CCD_ID: 4 }, whole)],
    'a filtered file': [
      events('CCDNR', { ...subspace, DSTYP3: 'TIME', DSREF3: ':GTI00003', '2DSREF3': ':GTI00103' }),
      ...['STDGTI01', 'STDGTI04'].map((EXTNAME) => goodTimeTable({ EXTNAME }, [[0, 200]])),
      goodTimeTable({ EXTNAME: 'GTI00003' }, early),
      goodTimeTable({ EXTNAME: 'GTI00103' }, whole),
    ],
  };
  for (const [name, tables] of Object.entries(LAYOUTS)) {
    it(`hold each event of ${name} to its own`, async () => {
      const path = scratchFile('a.evt', fitsFile(...tables));
      const { goodTimes } = await openEvents(path);
      expect(goodTimes.map(({ startS, endS }) => Math.round(endS - startS))).to.deep.equal([100]);
      expect((await fold(path, 'B1937+21', undefined, { spans: goodTimes })).events).to.equal(2);
      expect((await fold(path, 'B1937+21')).events).to.equal(4);
      expect((await exportEvents(path, scratchFolder())).warnings.join()).to.include('2 events lie outside');
    });
  }
});

describe('a replay with --fit-epoch', () => {
  const fly = (name, options, changes = {}) =>
    replay(withSettings(loadScenario(caseFile('one.yaml')), changes), [caseFile(name)], { fitEpoch: true, ...options });

  for (const [name, target] of [['chips-xmm.evt', 'B1937+21'], ['name.evt'], ['widegti.evt']]) {
    it(`flies all three events of ${name} in two minutes`, async () => {
      const { replay: counts, durationS } = await fly(name, { target });
      expect([counts.eventsSent, durationS]).to.deep.equal([3, 120]);
    });
  }

  it('starts where an orbit file does that begins with the good times, and reports its doubts', async () => {
    const fermi = await fly('ft2-before-gap.evt', { target: 'B1937+21' }, { orbit: { file: 'ft2-before-gap.orb' } });
    expect(fermi.replay.eventsSent).to.equal(4);
    const nustar = await fly(
      'teme.evt',
      { target: 'B1937+21' },
      { orbit: undefined, estimate: { file: 'teme-nustar.orb' } },
    );
    expect(nustar.warnings.join()).to.include('TEME');
  });
});

describe('a table of clock corrections', () => {
  const path = caseFile('clock-nustar.evt');

  /** What is added to the events at 10, 50 and 90 s and to the end of the good time, in µs. */
  async function addedUs(table, events = path) {
    const file = await openEvents(events, { correctsClock: true });
    const corrected = await withClockCorrections(file, scratchFile('clock', table));
    const [before, after] = await Promise.all(
      [file, corrected].map(async (each) => {
        const timesS = [];
        for await (const chunk of each.chunks()) timesS.push(...chunk.timesS);
        return [...timesS, each.goodTimes[0].endS];
      }),
    );
    expect(corrected.warnings).to.deep.equal([]);
    return after.map((tS, i) => Math.round(1e6 * (tS - before[i])));
  }

  const nustarTable = (rates) =>
    fitsFile(
      fitsTable(
        {},
        Object.entries({ TIME: [2e8, 2e8 + 100], CLOCK_OFF_CORR: [0.001, 0.003], CLOCK_FREQ_CORR: rates }).map(
          ([name, values]) => ({ name, form: 'D', values }),
        ),
      ),
    );
  const TABLES = {
    'bare columns': '200000000 0.001\n200000100 0.003\n',
    'a unit in its header, in any order': 'offset_ms,met\n3,200000100\n1,200000000\n',
    'a row of units': 'time;correction\ns;us\n200000000;1000,0\n200000100;3000,0\n',
    dates: 'utc,offset\n2016-05-03T19:33:18Z,0.001\n2016-05-03T19:34:58Z,0.003\n',
    "NuSTAR's FITS layout": nustarTable([2e-5, 2e-5]),
  };
  for (const [form, table] of Object.entries(TABLES)) {
    it(`is interpolated from ${form}`, async () =>
      expect(await addedUs(table)).to.deep.equal([1200, 2000, 2800, 3000]));
  }

  it('follows given slopes, steps where a time repeats, and holds a single row', async () => {
    expect(await addedUs(nustarTable([0, 0]))).to.deep.equal([1056, 2000, 2944, 3000]);
    expect(await addedUs('200000000,0\n200000060,0\n200000060,1\n200000100,1\n')).to.deep.equal([0, 0, 1e6, 1e6]);
    expect(await addedUs('time,offset\n0,-2.5\n')).to.deep.equal(Array(4).fill(-2.5e6));
  });

  it('is refused if it does not cover the events, or cannot be what it seems', async () => {
    expect(await refusalOf(addedUs('200000000,0\n200000060,0\n'))).to.include('has an event at 2016-05-03T19:34:48Z');
    expect(await refusalOf(addedUs('0.001,200000000\n'))).to.include('no likely correction');
    expect(await refusalOf(addedUs('time,offset\n200000000,\n'))).to.include('no likely correction');
    expect(await refusalOf(addedUs('time,offset_min\n200000000,1\n'))).to.include('no unit of time');
    const moved = scratchFile('a.evt', eventFile({ ...NICER, TIMEREF: 'GEOCENTRIC' }, [1], [[0, 2]]));
    expect(await refusalOf(addedUs('0,1\n', moved))).to.include('moved to the geocentre');
  });
});

describe('photon weights', () => {
  const times = Array.from({ length: 300 }, (_, i) => 2e8 + i * 0.37);
  const keywords = { ...NICER, TIMEREF: 'GEOCENTRIC' };
  const withWeights = (values) =>
    scratchFile('a.evt', eventFile(keywords, times, [[2e8, 3e8]], [{ name: 'PSRJ', form: 'D', values }]));

  it("give Kerr's weighted H-test, from FITS and from CSV", async () => {
    const { phases } = await fold(withWeights(times), 'B1937+21');
    const weights = phases.map((phase) => (phase < 0.2 ? 0.9 : 0.05));
    const sum = (of) => weights.reduce((total, weight, i) => total + of(weight, 2 * Math.PI * phases[i]), 0);
    let [zSquared, h] = [0, 0];
    for (let k = 1; k <= 20; k++) {
      zSquared +=
        (2 * (sum((w, a) => w * Math.cos(k * a)) ** 2 + sum((w, a) => w * Math.sin(k * a)) ** 2)) / sum((w) => w * w);
      h = Math.max(h, zSquared - 4 * k + 4);
    }
    const rows = times.map((time, i) => `${time.toFixed(9)},${weights[i]}\n`).join('');
    const csv = scratchFile('a.csv', `# epoch: 2014-01-01T00:00:00Z\n# frame: geocentre\ntime,psrj\n${rows}`);
    const folded = await fold(csv, 'B1937+21', undefined, { weights: 'PSRJ' });
    expect(hTest(folded.fineCounts, folded.weights.sumOfSquares).h / h).to.be.closeTo(1, 1e-3);
    const { json } = await xnav(['fold', withWeights(weights), '--model', 'B1937+21', '--weights', 'psrj', '--json']);
    expect(json.hTest / h).to.be.closeTo(1, 1e-3);
  });

  it('are refused where they are missing or negative', async () => {
    const refusal = (values, weights) => refusalOf(fold(withWeights(values), 'B1937+21', undefined, { weights }));
    expect(await refusal(times, 'PSR')).to.include('did you mean PSRJ?');
    expect(await refusal(times.with(4, -1), 'PSRJ')).to.include('row 5 has the weight -1');
  });
});
