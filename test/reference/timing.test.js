import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { parse } from 'yaml';
import { bundledEphemeris, loadEphemeris } from '#core/ephemeris/ephemeris.js';
import { Kernels } from '#core/ephemeris/kernels.js';
import { InputError } from '#core/input/input-error.js';
import { norm, subtract } from '#core/math/vec3.js';
import { PhaseTable } from '#core/pulsar/phase-table.js';
import { phaseDifference } from '#core/pulsar/phase.js';
import { fromUtc, toUtc } from '#core/time/utc.js';
import { buildTable } from '#ground/timing/build-table.js';
import { bundledPulsarNames } from '#ground/timing/catalogue.js';
import { readModelFile } from '#ground/timing/model-file.js';
import { parsePredictor } from '#ground/timing/predictors/predictor.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { needReference } from '../support/needs.js';
import { readRows, timeOfMjd, worstAboutMeanNs, worstNs } from '../support/phases.js';
import { modelOf, tempoReader, withParameters } from '../support/timing.js';
import { scratchFile, scratchFolder, xnav } from '../support/xnav.js';

const THESIS_PULSARS = ['B1937+21', 'B1821-24', 'J0218+4232', 'J0437-4715'];

const timeOf = (row) => timeOfMjd(row.tt_mjd_day, row.tt_second);
const positionOf = (row) => (row.x_km === undefined ? undefined : [row.x_km, row.y_km, row.z_km]);

/** Holds the worst case to its limit, and shows it in the test's title. */
function expectWithin(context, nanoseconds, limitNs) {
  const worst = Math.max(...nanoseconds);
  context.test.title += `: ${worst.toFixed(1)} ns`;
  expect(worst).to.be.within(0, limitNs);
}

/** For each pulsar in the catalogue's phase files, the worst error of `fractionAt(pulsar, row)`. */
function catalogueErrorsNs(context, fractionAt) {
  const rows = ['geocentre', 'spacecraft'].flatMap((at) =>
    readRows(needReference(context, 'timing', `catalog-${at}.csv`)),
  );
  return bundledPulsarNames().map((name) => {
    const pulsar = loadPulsar(name);
    const cycles = rows.filter((row) => row.pulsar === name).map((row) => fractionAt(pulsar, row) - row.phase);
    return worstNs(cycles, pulsar.model.frequencyHz);
  });
}

describe('the catalogue against PINT, in absolute phase', () => {
  it('full model, within 20 ns', function () {
    expectWithin(
      this,
      catalogueErrorsNs(this, ({ model }, row) => model.phaseAt(timeOf(row), positionOf(row)).fraction),
      20,
    );
  });

  it('onboard model, within 30 ns', function () {
    const onboard = (pulsar, row) => {
      const start = timeOfMjd(row.tt_mjd_day);
      return new PhaseTable(buildTable(pulsar, start, start.plus(86_400), 1).segments).phaseAt(
        timeOf(row),
        positionOf(row),
      ).fraction;
    };
    expectWithin(this, catalogueErrorsNs(this, onboard), 30);
  });

  it("xnav polyco, read by TEMPO's formula, within 30 ns", async function () {
    const rows = readRows(needReference(this, 'timing', 'catalog-geocentre.csv'));
    this.timeout(300_000);
    const out = join(scratchFolder(), 'polyco.dat');
    const errorsNs = [];
    for (const name of bundledPulsarNames()) {
      const { code } = await xnav(['polyco', name, '--start', '2017-01-20', '--duration', '700d', '--out', out]);
      expect(code).to.equal(0);
      const read = tempoReader(readFileSync(out, 'utf8'));
      const cycles = rows
        .filter((row) => row.pulsar === name)
        .map((row) => {
          const { mjdDay, secondOfDay } = toUtc(timeOf(row));
          return read(mjdDay, secondOfDay) - row.phase;
        });
      errorsNs.push(worstNs(cycles, loadPulsar(name).model.frequencyHz));
    }
    expectWithin(this, errorsNs, 30);
  });
});

describe('published par files against TEMPO2 and PINT, with one constant removed', () => {
  const parText = (context, name) => readFileSync(needReference(context, 'timing', `${name}.par`), 'utf8');
  const errorNs = (context, name, parameters = {}) => {
    const model = modelOf(withParameters(parText(context, name), parameters), bundledEphemeris());
    const rows = readRows(needReference(context, 'timing', `${name}.csv`));
    return worstAboutMeanNs(
      rows.map((row) => model.phaseAt(timeOf(row)).fraction - row.phase),
      model.frequencyHz,
    );
  };

  it('all of them, within 100 ns', function () {
    const names = readdirSync(needReference(this, 'timing')).filter((name) => name.endsWith('.par'));
    expect(names.length).to.be.at.least(12);
    expectWithin(
      this,
      names.map((name) => errorNs(this, name.slice(0, -4))),
      100,
    );
  });

  it('T2 restated as DDK and as ELL1H, within 100 ns', function () {
    const asDdk = { BINARY: 'DDK', SINI: undefined, KIN: 180 - 137.7503374694, KOM: 90 - 203.3047343741 };
    expectWithin(
      this,
      [errorNs(this, 'J0437-t2-kopeikin', asDdk), errorNs(this, 'J0751-t2-tcb', { BINARY: 'ELL1H' })],
      100,
    );
    expect(errorNs(this, 'J0437-t2-kopeikin', { BINARY: 'DDK' })).to.be.above(1000);
  });

  it('WAVE restated as IFUNC, within 100 ns', function () {
    const waves = [...parText(this, 'B1821-glitch-waves').matchAll(/^WAVE(\d) +(\S+) +(\S+)/gm)];
    const parameters = { SIFUNC: '2 0', ...Object.fromEntries(waves.map(([, k]) => [`WAVE${k}`, undefined])) };
    for (let i = 0; i < 500; i++) {
      const angle = 0.00049073641689174 * (4780 + 3 * i);
      const sumS = waves.reduce((sum, [, k, a, b]) => sum + a * Math.sin(k * angle) + b * Math.cos(k * angle), 0);
      parameters[`IFUNC${i + 1}`] = `${54_780 + 3 * i} ${sumS} 0`;
    }
    expectWithin(this, [errorNs(this, 'B1821-glitch-waves', parameters)], 100);
  });

  it('two solutions with separate radio phase zeros, each 0.1 s of dispersion, agree within 30 µs', function () {
    const [a, b] = ['B1937-ecliptic', 'B1937-tempo'].map((name) => modelOf(parText(this, name), bundledEphemeris()));
    expectWithin(
      this,
      [worstNs([phaseDifference(a.phaseAt(timeOfMjd(55500)), b.phaseAt(timeOfMjd(55500)))], a.frequencyHz)],
      30_000,
    );
  });
});

describe("TEMPO2's predictors against the full model", () => {
  const differences = (path) => {
    const pulsar = loadPulsar(path);
    const table = new PhaseTable(buildTable(pulsar, timeOfMjd(57809), timeOfMjd(57812), 1).segments);
    const times = Array.from({ length: 1000 }, (_, i) => timeOfMjd(57809, 100 + 259 * i));
    const positionKm = [30_000, -20_000, 22_000];
    const cycles = times.map((time) =>
      phaseDifference(table.phaseAt(time, positionKm), pulsar.model.phaseAt(time, positionKm)),
    );
    return [cycles, pulsar.model.frequencyHz];
  };

  it('polycos, within 30 ns', function () {
    const paths = THESIS_PULSARS.map((name) => needReference(this, 'predictors', `${name}.polyco`));
    expectWithin(
      this,
      paths.map((path) => worstNs(...differences(path))),
      30,
    );
  });

  const withPolycos = (context) =>
    THESIS_PULSARS.map((name) => ({ name, polyco: needReference(context, 'predictors', `${name}.polyco`) }));

  it('a closed-loop run that uploads the polycos ends within 2 km', async function () {
    const pulsars = withPolycos(this);
    expect(pulsars.flatMap((spec) => loadPulsar(spec).warnings)).to.deep.equal([]);
    const { lastDayMeanKm } = await runScenario(withSettings(loadScenario('thesis-geo'), { pulsars }));
    this.test.title += `: ${lastDayMeanKm.toFixed(2)} km`;
    expect(lastDayMeanKm).to.be.below(2);
  });

  // Closed loops drift into different schedules, so only a replay gives both the same photons.
  it('on the same photons they navigate as well as fitted tables, within 5%', async function () {
    const inSet = (name) => needReference(this, 'photons', 'geo', name);
    const settings = { ...parse(readFileSync(inSet('scenario.yaml'), 'utf8')), orbit: { file: inSet('truth.oem') } };
    const errorsKm = [];
    for (const pulsars of [withPolycos(this), THESIS_PULSARS]) {
      const scenario = scratchFile('scenario.yaml', JSON.stringify({ ...settings, pulsars }));
      const events = THESIS_PULSARS.map((name) => inSet(`${name}.evt`));
      errorsKm.push((await xnav(['replay', scenario, ...events, '--link', 'memory', '--json'])).json.lastDayMeanKm);
    }
    this.test.title += `: ${errorsKm[0].toFixed(3)} km against ${errorsKm[1].toFixed(3)} km`;
    expect(errorsKm[0] / errorsKm[1]).to.be.closeTo(1, 0.05);
  });

  it('a Chebyshev predictor, within 30 ns but for its own constant', function () {
    const found = differences(needReference(this, 'predictors', 'J0218+4232.t2pred'));
    expectWithin(this, [worstAboutMeanNs(...found)], 30);
    expect(worstNs(...found)).to.be.closeTo(63, 10);
  });

  it('those for radio sites parse, and are refused by the name of the site', function () {
    const sites = {
      'radio-site-tempo.polyco': /"1" \(Green Bank/,
      'radio-site-tempo2.polyco': /"ao" \(Arecibo/,
      'radio-site.t2pred': /"7" \(Parkes/,
    };
    for (const [name, site] of Object.entries(sites)) {
      const path = needReference(this, 'predictors', name);
      expect(parsePredictor(readModelFile(path))).not.to.have.length(0);
      expect(() => loadPulsar(path)).to.throw(InputError, site);
    }
  });
});

describe("JPL's DE440 as a user's kernel", () => {
  it('puts the Earth within 2 km of DE405, seen from the Sun', function () {
    const de440 = loadEphemeris(needReference(this, 'orbits', 'de440s-2025.bsp'));
    const [theirs, ours] = [de440, bundledEphemeris()].map((ephemeris) =>
      ephemeris.geocentricKm('sun', timeOfMjd(60800)),
    );
    expect(norm(subtract(theirs, ours))).to.be.within(0.001, 2);
  });

  it("gives PINT's phases for a model that names it, once it is in the kernel folder", async function () {
    const [folder, cases] = [needReference(this, 'kernels'), join(import.meta.dirname, '../ground/timing/cases')];
    const rows = readRows(join(cases, 'de440.csv'));
    const modelOn = (ephemeris) => loadPulsar(join(cases, 'de440.par'), { ephemeris }).model;
    const errorNs = (model) =>
      worstNs(
        rows.map((row) => model.phaseAt(timeOfMjd(row.mjd_day, row.tt_seconds)).fraction - row.phase),
        model.frequencyHz,
      );
    expectWithin(this, [errorNs(modelOn(Kernels.in(folder)))], 100);
    const mismatched = modelOn(bundledEphemeris());
    expect(mismatched.mismatch.likelyKm / (errorNs(mismatched) * 2.998e-4)).to.be.closeTo(1, 0.1);

    const options = { env: { ...process.env, XNAV_KERNELS: folder } };
    const warningsWith = async (...flags) =>
      (await xnav(['polyco', join(cases, 'de440.par'), '--start', '2025-05-01', '--json', ...flags], options)).json
        .warnings;
    expect(await warningsWith()).to.deep.equal([]);
    expect((await warningsWith('--ephemeris', 'DE405')).join()).to.match(/about 110 km; name DE440 as the ephemeris/);
  });

  it('is taken by --ephemeris, although it does not reach TZRMJD', async function () {
    const [kernel, par] = [
      needReference(this, 'orbits', 'de440s-2025.bsp'),
      needReference(this, 'timing', 'J2214-fb0.par'),
    ];
    const { json } = await xnav(['polyco', par, '--start', '2025-05-01', '--ephemeris', kernel, '--json']);
    expect(json.warnings.join())
      .to.match(/DE440 does not reach TZRMJD/)
      .and.not.to.match(/EPHEM is/);
  });
});

describe("Jodrell Bank's monthly Crab table", () => {
  it('gives the phases of its own rows, restated as par files, within 1 ns', function () {
    const { model } = loadPulsar(needReference(this, 'timing', 'crab-monthly.gro'));
    const errorsNs = ['2015-11-16', '2020-02-16', '2020-11-16'].flatMap((date) =>
      ['known', 'true'].map((which) => {
        const row = loadPulsar(needReference(this, 'timing', `crab-${date}`, `${which}.par`)).model;
        const times = [1, 14, 27].map((days) => row.quality.start.plus(days * 86_400));
        return worstNs(
          times.map((time) => phaseDifference(model.phaseAt(time), row.phaseAt(time))),
          row.frequencyHz,
        );
      }),
    );
    expectWithin(this, errorsNs, 1);
  });

  it("folds NICER's photons as sharply as their own par file does", async function () {
    const [events, table] = [
      needReference(this, 'events', 'nicer-crab.evt'),
      needReference(this, 'timing', 'crab-monthly.gro'),
    ];
    const { json } = await xnav(['fold', events, '--model', table, '--no-plot', '--json']);
    expect(json.hTest / 819.6).to.be.closeTo(1, 0.01);
  });

  it('puts a pulse at every t0geo since 1995, within 1 ns', function () {
    const path = needReference(this, 'timing', 'crab-monthly.gro');
    const { model } = loadPulsar(path);
    const arrivals = [...readFileSync(path, 'utf8').matchAll(/ (\d{5})(\.\d{9}) /g)].filter(([, day]) => day > 49_720);
    expect(arrivals.length).to.be.above(300);
    const cycles = arrivals.map(
      ([, day, share]) => model.phaseAt(fromUtc({ mjdDay: +day, secondOfDay: share * 86_400 })).fraction,
    );
    expectWithin(this, [worstNs(cycles, model.frequencyHz)], 1);
  });
});
