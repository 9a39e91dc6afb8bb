import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { bundledPath } from '#core/bundled.js';
import { mean, median } from '#core/math/statistics.js';
import { parseUtc } from '#core/time/parse-time.js';
import { Detector } from '#hil/board/detector.js';
import { runScenario } from '#hil/run-scenario.js';
import { detectorSettingsSchema } from '#hil/scenario/detector-settings.js';
import { ChangingBackground } from '#hil/world/changing-background.js';
import { ModelError } from '#hil/world/model-error.js';
import { Oscillator } from '#hil/world/oscillator.js';
import { truePulsarsOf } from '#hil/world/true-pulsars.js';
import { instantOf } from '#proto/messages.js';
import { scenarioWith } from '../../support/scenarios.js';
import { scratchFile, scratchFolder } from '../../support/xnav.js';

const DAY_S = 86_400;
const YEAR_S = 365.25 * DAY_S;
const EPOCH = parseUtc('2017-02-25T00:00:00Z');
const rms = (values) => Math.sqrt(mean(values.map((value) => value * value)));
const overSeeds = (count, draw) => Array.from({ length: count }, (_, seed) => draw(seed));

describe("a timing model's drawn error", () => {
  const drawn = (seed, ageS, phaseZeroSigmaS = 0) =>
    new ModelError({ phaseZeroSigmaS, wanderS: 15e-6, fittedUntil: EPOCH.plus(-ageS) }, EPOCH, seed, 'P');

  it('has the spread of its age at the epoch, in offset and in rate', () => {
    const errors = overSeeds(2000, (seed) => drawn(seed, 4 * YEAR_S, 90e-6));
    expect(rms(errors.map((error) => error.leadS(0))) / 150e-6).to.be.closeTo(1, 0.06);
    const rates = errors.map((error) => (error.leadS(1) - error.leadS(0)) * 4 * YEAR_S);
    expect(rms(rates) / (Math.sqrt(3) * 120e-6)).to.be.closeTo(1, 0.06);
  });

  it('goes on wandering in flight, but not before the fit ends', () => {
    const errors = overSeeds(1000, (seed) => drawn(seed, -DAY_S));
    expect(rms(errors.map((error) => error.leadS(DAY_S)))).to.equal(0);
    const wanted = 15e-6 * (DAY_S / YEAR_S) ** 1.5;
    expect(rms(errors.map((error) => error.leadS(2 * DAY_S))) / wanted).to.be.closeTo(1, 0.09);
  });

  it('is the same whatever was asked before, as a restarted board needs', () => {
    const error = drawn(1, YEAR_S);
    error.leadS(DAY_S);
    expect(error.leadS(5000)).to.equal(drawn(1, YEAR_S).leadS(5000));
  });
});

describe('a named oscillator', () => {
  const clock = (oscillator, seed) => new Oscillator(detectorSettingsSchema.parse({ oscillator }), seed);

  it('draws its offset, rate and ageing with the spreads of its class', () => {
    // Before the epoch there is no noise, so the three show alone.
    const draws = overSeeds(1000, (seed) => [0, -DAY_S, -2 * DAY_S].map((tS) => clock('uso', seed).errorS(tS)));
    expect(rms(draws.map(([a]) => a)) / 1e-6).to.be.closeTo(1, 0.09);
    expect(rms(draws.map(([a, b, c]) => (3 * a - 4 * b + c) / (2 * DAY_S))) / 1e-10).to.be.closeTo(1, 0.09);
    expect(rms(draws.map(([a, b, c]) => (a - 2 * b + c) / DAY_S)) / 1e-10).to.be.closeTo(1, 0.09);
  });

  it("is in the board's time tags, and a reset wipes out what has built up", () => {
    const detector = new Detector(detectorSettingsSchema.parse({ oscillator: 'uso' }), EPOCH, 1);
    const taggedS = (tS) =>
      instantOf(detector.hello().counterZero).secondsSince(EPOCH) + Number(detector.tickAt(tS)) * 40e-9;
    const uso = clock('uso', 1);
    expect(Math.abs(uso.errorS(DAY_S) - uso.offsetS)).to.be.above(1e-6);
    expect(taggedS(DAY_S) - DAY_S).to.be.closeTo(uso.errorS(DAY_S), 40e-9);
    expect(detector.clockErrorS(DAY_S)).to.be.closeTo(uso.errorS(DAY_S), 1e-12);
    detector.reset(DAY_S);
    expect(taggedS(DAY_S + 1) - DAY_S - 1).to.be.closeTo(uso.offsetS, 40e-9);
  });

  it('has the Allan deviation of its class', () => {
    const csac = clock('csac', 1);
    const x = overSeeds(4000, (second) => csac.errorS(second));
    expect(rms(x.slice(2).map((c, i) => c - 2 * x[i + 1] + x[i])) / Math.SQRT2 / 3e-10).to.be.closeTo(1, 0.06);
  });
});

describe('a changing background', () => {
  it('is log-normal, with its correlation time', () => {
    const background = new ChangingBackground(scenarioWith({ background: 'changing' }).background, 1);
    const logs = overSeeds(100_000, (minute) => Math.log(background.cpsAt(60 * minute) / 0.25));
    expect(median(logs)).to.be.closeTo(0, 0.1);
    expect(rms(logs)).to.be.closeTo(1.2, 0.05);
    expect(mean(logs.slice(15).map((later, i) => later * logs[i])) / 1.44).to.be.closeTo(Math.exp(-1), 0.06);
  });
});

describe('a sky that differs from the model', () => {
  const PAR = readFileSync(bundledPath('configs', 'pulsars', 'B1821-24.par'), 'utf8');
  const PERIOD_US = 1e6 / 327.4056;
  /** With the orbit known and nothing estimated, the residuals show the sky and the clock as they are. */
  const held = (settings) =>
    scenarioWith({
      duration: '20min',
      estimate: { smaErrorKm: 0, sigmaKm: 0.001 },
      pulsars: ['B1821-24'],
      gimbal: { startOn: 'B1821-24' },
      flight: { pointAt: 'B1821-24', estimator: 'thesis' },
      ...settings,
      detector: { areaCm2: 1e5, ...settings.detector },
    });

  async function measured(scenario) {
    const all = [];
    await runScenario(scenario, { onTelemetry: (message) => message.type === 'measurement' && all.push(message) });
    return all[0];
  }

  async function expectResidualUs(scenario, wantedUs) {
    const { residualCycles, noiseSigmaCycles } = await measured(scenario);
    const toleranceUs = 4 * noiseSigmaCycles * PERIOD_US;
    expect(toleranceUs).to.be.below(Math.abs(wantedUs) / 5);
    expect(residualCycles * PERIOD_US).to.be.closeTo(wantedUs, toleranceUs);
  }

  for (const level of ['measurement', 'photon', 'hardware']) {
    it(`reaches the flight software at the ${level} level`, async () => {
      const detector = { oscillator: 'uso' };
      const scenario = held({ level, modelAge: '5000d', detector });
      const offsetUs = 1e6 * truePulsarsOf(scenario)[0].offsetS(0);
      const clockUs = 1e6 * new Oscillator(scenario.detector, scenario.seed).offsetS;
      await expectResidualUs(scenario, offsetUs - clockUs);
    });
  }

  for (const level of ['measurement', 'photon']) {
    it(`follows truePar and trueProfile at the ${level} level`, async () => {
      const shape = (phase) => `components: [{ phase: ${phase}, sigma: 0.02, weight: 1 }]`;
      const pulsar = {
        name: 'B1821-24',
        profile: scratchFile('known.yaml', shape(0.5)),
        trueProfile: scratchFile('true.yaml', shape(0.51)),
        // Phase zero 86.4 µs later.
        truePar: scratchFile('true.par', PAR.replace(/TZRMJD.*/, 'TZRMJD 57809.000000001')),
      };
      const scenario = held({ level, pulsars: [pulsar], modelAge: '0s' });
      const wantedUs = -86.4 - 0.01 * PERIOD_US;
      expect(1e6 * truePulsarsOf(scenario)[0].offsetS(600)).to.be.closeTo(wantedUs, 0.2);
      await expectResidualUs(scenario, wantedUs);
    });
  }

  it('adds the changing background to the photons', async () => {
    const detector = { areaCm2: 1800 };
    const steady = await measured(held({ detector }));
    const raised = await measured(held({ detector, background: { medianCps: 5, sigma: 0 } }));
    expect(raised.backgroundCps - steady.backgroundCps).to.be.closeTo(5, 0.5);
  });

  it('refuses the true model of another pulsar, at its key', () => {
    const truePar = bundledPath('configs', 'pulsars', 'B1937+21.par');
    const scenario = scenarioWith({ pulsars: [{ name: 'B1821-24', truePar }] });
    expect(() => truePulsarsOf(scenario)).to.throw(/pulsars\[0\]\.truePar.*this is for "?B1937\+21/);
  });

  it('is plotted against the estimates, and an ideal one is called so', async () => {
    const reportOf = async (settings) => {
      const out = scratchFolder();
      const { ideal } = await runScenario(scenarioWith({ level: 'measurement', ...settings }), { out });
      const page = JSON.parse(/id="page">(.*?)<\/script>/s.exec(readFileSync(join(out, 'report.html'), 'utf8'))[1]);
      const charts = page.sections.find(({ title }) => title === 'Clock and timing models')?.blocks;
      return { ideal, charts, isCalledIdeal: JSON.stringify(page).includes('The sky and clock were ideal') };
    };
    const ideal = { sky: true, clock: true, background: true };
    expect(await reportOf({})).to.eql({ ideal, charts: undefined, isCalledIdeal: true });
    const real = await reportOf({ modelAge: '365d', detector: { oscillator: 'uso' } });
    expect(real).to.deep.include({ ideal: { ...ideal, sky: false, clock: false }, isCalledIdeal: false });
    expect(real.charts).to.have.length(5);
    for (const { series } of real.charts) expect(series.map(({ label }) => label)).to.eql(['±3σ', 'Estimate', 'True']);
  });
});
