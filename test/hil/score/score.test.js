import { expect } from 'chai';
import { SPEED_OF_LIGHT_KM_S } from '#core/constants.js';
import { ForceModel } from '#core/forces/force-model.js';
import { diagonal, solveSymmetric } from '#core/math/matrix.js';
import { dot, subtract } from '#core/math/vec3.js';
import { Propagator } from '#core/orbit/propagator.js';
import { Profile } from '#core/pulsar/profile.js';
import { PosteriorBound } from '#hil/score/bound.js';
import { junitXml } from '#hil/score/junit.js';
import { Scorer } from '#hil/score/scorer.js';
import { pulsarsOf } from '#hil/world/pulsars.js';
import { truthOf } from '#hil/world/truth.js';
import { scenarioWith } from '../../support/scenarios.js';

describe('the posterior bound', () => {
  it('agrees with the inverse of the information matrix, from numerical derivatives of the full orbit', () => {
    const scenario = scenarioWith({ duration: '6h', orbit: { smaKm: 7000, ecc: 0.02, incDeg: 50 } });
    const [pulsars, truth, sigmas] = [pulsarsOf(scenario), truthOf(scenario), [5, 5, 5, 0.005, 0.005, 0.005]];
    const nudged = sigmas.map((sigma, axis) => {
      const state = truth.stateAt(0).map((value, i) => value + (i === axis ? sigma / 1000 : 0));
      return new Propagator(new ForceModel(scenario.forces, scenario.epoch), 0, state);
    });
    const sensitivity = (tS, direction) =>
      nudged.map(
        (orbit, axis) => dot(direction, subtract(orbit.stateAt(tS), truth.stateAt(tS))) / (sigmas[axis] / 1000),
      );

    const bound = new PosteriorBound(new ForceModel(scenario.forces, scenario.epoch), pulsars, {
      sigmaKm: 5,
      sigmaKmS: 0.005,
    });
    const information = diagonal(sigmas.map((sigma) => sigma ** -2));
    for (let startS = 0; startS < 21_600; startS += 600) {
      const { name, direction, profile, model } = pulsars[(startS / 600) % 3];
      bound.add({
        pulsar: name,
        startS,
        endS: startS + 300,
        pulsedCps: 0.1,
        backgroundCps: 0.5,
        spinHz: model.frequencyHz,
      });
      const perKm2S = new Profile(profile).fisherPerS(0.1, 0.5) * (model.frequencyHz / SPEED_OF_LIGHT_KM_S) ** 2;
      for (let tS = startS + 5; tS < startS + 300; tS += 10) {
        const h = sensitivity(tS, direction);
        information.forEach((_, k) => (information[k] += 10 * perKm2S * h[Math.floor(k / 6)] * h[k % 6]));
      }
    }
    const rows = [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ].map((axis) => sensitivity(21_600, axis));
    const varianceKm2 = rows
      .flatMap((h) => [...solveSymmetric(information, h)].map((x, i) => x * h[i]))
      .reduce((a, b) => a + b);

    const boundsKm = Array.from({ length: 361 }, (_, minute) =>
      bound.positionKmAt(60 * minute, truth.stateAt(60 * minute)),
    );
    expect(boundsKm[0]).to.be.closeTo(5 * Math.sqrt(3), 1e-9);
    expect(boundsKm[360] / Math.sqrt(varianceKm2)).to.be.closeTo(1, 0.005);
  });
});

describe('the scorer', () => {
  /** Scores estimates that are off along z, the cross-track axis here, with a σ of 2 km. */
  function score(settings, errorKmAt, more = () => []) {
    const scenario = scenarioWith({ duration: '2d', forces: { gravityDegree: 0 }, ...settings });
    const scorer = new Scorer(scenario, { link: 'memory', exposures: 'telemetry' });
    const covariance = [...diagonal([4, 4, 4, 1e-6, 1e-6, 1e-6])];
    for (let tS = 0; tS <= scenario.durationS; tS += 60) {
      const state = [...truthOf(scenario).stateAt(tS)].map((value, i) => value + (i === 2 ? errorKmAt(tS) : 0));
      scorer.add({ type: 'estimate', time: scenario.epoch.plus(tS), state, covariance, trusted: tS < 7200 });
    }
    for (const message of more(scenario.epoch)) scorer.add(message);
    return scorer.finish();
  }
  const event = (time, code, severity, pulsar = '') => ({ type: 'event', time, code, severity, pulsar, text: 'why' });
  const verdicts = (summary) => summary.expectations.map(({ passed }) => passed);

  it('takes means over the last day alone, on each axis', () => {
    const summary = score({}, (tS) => (tS < 36_000 ? 20 : 3));
    expect(summary).to.include({ flownS: 172_800, under10KmAfterS: 36_000, diverged: false });
    expect(summary.lastDayMeanKm).to.be.closeTo(3, 1e-9);
    expect(summary.lastDay.crossTrackKm.mean).to.be.closeTo(3, 1e-6);
    expect(summary.lastDay.crossTrackKm.mean3Sigma).to.be.closeTo(6, 1e-6);
    expect(summary.lastDay.radialKm.mean).to.be.below(0.001);
    expect(summary.consistency.meanNees).to.be.closeTo(9 / 4, 1e-9);
  });

  it('counts an estimate as misleading only while it is trusted', () => {
    expect(score({ duration: '5h' }, (tS) => (tS >= 3600 ? 20 : 0)).consistency.longestMisleadingS).to.equal(3600);
  });

  it('gives no time under 10 km to a run that ends above', () => {
    expect(score({ duration: '1h' }, (tS) => tS / 100)).to.include({ under10KmAfterS: undefined, diverged: true });
  });

  it("gives the thesis's visibility figures", () => {
    // At 24.9° from the plane, it is clear of a 102.8° cone for acos(cos 77.2° / cos 24.9°)/π of each 5431 s orbit.
    const open = score(
      { duration: '1d', orbit: { smaKm: 6678 }, pulsars: ['B1821-24'], visibility: { anomaly: { enabled: false } } },
      () => 0,
    );
    expect(open.pulsars[0].visibilityPerOrbitS).to.be.closeTo(2290, 40);
    expect(open.pulsars[0].meanUnbrokenVisibilityS).to.be.closeTo(2290, 160);
  });

  it('matches events by code, least severity, pulsar and time', () => {
    const code = 'timingModelSuspect';
    const events = [code, { code, severity: 'info', pulsar: 'PSR J1939+2134', after: '10min', before: '30min' }];
    events.push(
      { code, severity: 'alarm' },
      { code, pulsar: 'B1821-24' },
      { code, after: '30min' },
      { code, before: '10min' },
    );
    const settings = { duration: '1h', expect: { events, noEvents: [code, 'divergence'] } };
    const summary = score(
      settings,
      () => 0,
      (epoch) => [event(epoch.plus(1200), code, 'warning', 'B1937+21')],
    );
    expect(verdicts(summary)).to.eql([true, true, false, false, false, false, false, true]);
    expect(summary.passed).to.equal(false);
  });

  it('excuses a large error only in safe mode with an alarm, and never a figure that it cannot know', () => {
    const settings = { duration: '1h', expect: { maxFinalErrorKm: 10, orSafe: true, maxSunEntries: 0 } };
    const ending = (mode, severity) => (epoch) => [
      event(epoch, 'modeChanged', severity),
      { type: 'status', time: epoch, mode },
    ];
    expect(verdicts(score(settings, () => 20, ending('safe', 'alarm')))).to.eql([true, false]);
    expect(verdicts(score(settings, () => 20, ending('safe', 'info')))).to.eql([false, false]);
    expect(verdicts(score(settings, () => 20, ending('navigate', 'alarm')))).to.eql([false, false]);
  });
});

describe('JUnit XML', () => {
  it('counts failures, and keeps any text as text', () => {
    const xml = junitXml('<a>', [
      { name: 'one', passed: true, detail: '' },
      { name: '"two"', passed: false, detail: '&\u0000</x>' },
    ]);
    expect(xml).to.include('<testsuite name="&#60;a&#62;" tests="2" failures="1"');
    expect(xml).to.include('name="&#34;two&#34;"><failure message="&#38; &#60;/x&#62;"/>');
  });
});
