import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { norm, subtract } from '#core/math/vec3.js';
import { semiMajorAxisKm } from '#core/orbit/kepler.js';
import { OemWriter } from '#core/orbit/oem-writer.js';
import { wrapCycles } from '#core/pulsar/phase.js';
import { Profile } from '#core/pulsar/profile.js';
import { OrbitBelowSurface } from '#hil/scenario/orbit-check.js';
import { Scorer } from '#hil/score/scorer.js';
import { quickFisherPerS } from '#hil/world/fisher-table.js';
import { pulsarsOf } from '#hil/world/pulsars.js';
import { TruePulse } from '#hil/world/true-pulse.js';
import { trueSkyOf } from '#hil/world/true-sky.js';
import { checkTruthCovers, knownTrueState, truthOf } from '#hil/world/truth.js';
import { scenarioWith } from '../../support/scenarios.js';
import { scratchFolder } from '../../support/xnav.js';

describe('the true orbit', () => {
  it("gains 2·Δv/n of semi-major axis from an in-track impulse, as Gauss's equations say", () => {
    const faults = [{ kind: 'manoeuvre', at: '30min', inTrackKmS: 0.001 }];
    const truth = truthOf(scenarioWith({ forces: { gravityDegree: 0 }, faults }));
    expect(semiMajorAxisKm(truth.stateAt(3600)) - 42158).to.be.closeTo(27.42, 0.05);
    expect(semiMajorAxisKm(truth.stateAt(1799))).to.be.closeTo(42158, 1e-4);
  });

  it('gives the same state for a time that it has had to forget', () => {
    const truth = truthOf(scenarioWith({ duration: '3d', orbit: { smaKm: 7000, incDeg: 50 } }));
    const early = truth.stateAt(1000);
    truth.stateAt(250_000);
    expect(truth.stateAt(1000)).to.eql(early);
  });

  it('says when it meets the Earth', () => {
    const scenario = scenarioWith({ orbit: { smaKm: 6520 }, forces: { drag: { massKg: 1, areaM2: 10 } } });
    expect(() => truthOf(scenario).stateAt(86_400)).to.throw(
      OrbitBelowSurface,
      'orbit: the true orbit meets the Earth',
    );
  });

  it('may be an OEM file that starts earlier, but is never taken past its end', () => {
    const source = scenarioWith({ orbit: { smaKm: 7000 } });
    const file = join(scratchFolder(), 'truth.oem');
    const writer = new OemWriter(file, 'test');
    for (let tS = 0; tS <= 3600; tS += 60) writer.add(source.epoch.plus(tS), truthOf(source).stateAt(tS));
    writer.close();
    const scenario = scenarioWith({ epoch: '2017-02-25T00:10:00Z', orbit: { file } });
    expect(norm(subtract(truthOf(scenario).stateAt(95), truthOf(source).stateAt(695)))).to.be.below(0.001);
    expect(() => new Scorer(scenario, { out: dirname(file) })).to.throw(InputError, 'uses that file already');
    expect(knownTrueState(scenario, 3300)).to.equal(undefined);
    expect(() => checkTruthCovers(scenario)).to.throw(InputError, 'the orbit ends at 2017-02-25T01:00:00');
  });
});

describe('the true pulse', () => {
  const scenario = scenarioWith({ orbit: { smaKm: 6678, incDeg: 45 } });
  const truth = truthOf(scenario);

  it('keeps within 0.1 ns of the full model in low orbit', () => {
    for (const { model } of pulsarsOf(scenario)) {
      const pulse = new TruePulse(model, truth, 3600, []);
      for (let tS = 0; tS < 3600; tS += 30) {
        const atS = tS + ((tS / 7) % 30);
        const exact = model.phaseAt(scenario.epoch.plus(atS), truth.stateAt(atS)).fraction;
        expect(wrapCycles(pulse.over(tS, tS + 30).phaseAt(atS) - exact) / model.frequencyHz).to.be.closeTo(0, 1e-10);
      }
    }
  });

  it('keeps as close in the longer segments of a slow orbit, through a burn that is planned late', () => {
    const slow = scenarioWith({ orbit: { smaKm: 42_158 } });
    const orbit = truthOf(slow);
    const burn = { atS: 4000, axes: 'icrf', deltaVKmS: [0.003, 0.003, 0], sizeError: 0, pointingErrorDeg: 0 };
    for (const { model } of pulsarsOf(slow)) {
      orbit.fly([], 0);
      const pulse = new TruePulse(model, orbit, 7200, []);
      for (let tS = 0; tS < 7200; tS += 30) {
        if (tS === 3870) orbit.fly([burn], tS);
        const exact = model.phaseAt(slow.epoch.plus(tS + 11), orbit.stateAt(tS + 11)).fraction;
        const errorS = wrapCycles(pulse.over(tS, tS + 30).phaseAt(tS + 11) - exact) / model.frequencyHz;
        // No polynomial follows the burn's corner, which a short segment rounds off by some metres.
        expect(errorS, `${tS} s`).to.be.closeTo(0, Math.abs(tS - burn.atS) < 120 ? 1e-7 : 1e-10);
      }
    }
  });

  it('runs ahead by what a glitch or a stale model says', () => {
    const [{ model, name: pulsar }] = pulsarsOf(scenario);
    const leadUs = (fault, tS) => {
      const { faults } = scenarioWith({ faults: [{ at: '10min', pulsar, ...fault }] });
      const [bad, good] = [faults, []].map((some) =>
        new TruePulse(model, truth, 3600, some).over(tS, tS + 30).phaseAt(tS),
      );
      return ((bad - good) / model.frequencyHz) * 1e6;
    };
    const glitch = { kind: 'glitch', frequencyStep: 1e-8, phaseStepUs: 5 };
    expect(leadUs(glitch, 570)).to.equal(0);
    expect(leadUs(glitch, 1600)).to.be.closeTo(15, 0.01);
    expect(leadUs({ kind: 'staleModel', afterOneDayUs: 1000 }, 600 + 864)).to.be.closeTo(0.1, 1e-4);
  });
});

describe('the true sky', () => {
  it("hides a pulsar in the orbit's plane for the angle of the Earth and its keep-out", () => {
    const visibility = { sunKeepOutDeg: 0, moonKeepOutDeg: 0 };
    const sky = trueSkyOf(scenarioWith({ forces: { gravityDegree: 0 }, visibility }));
    const spans = Array.from({ length: 2872 }, (_, i) => sky.spans(30 * i, 30 * i + 30, [0, 1, 0])).flat();
    const hiddenS = spans.reduce((sum, { startS, endS, isClear }) => sum + (isClear ? 0 : endS - startS), 0);
    expect(hiddenS).to.be.closeTo(((Math.asin(6378.137 / 42158) + Math.PI / 6) / Math.PI) * 86_145.2, 0.5);
  });
});

describe('tabulated Fisher information', () => {
  it('is within 0.1% of the integral', () => {
    const profile = new Profile(pulsarsOf(scenarioWith())[0].profile);
    for (const backgroundCps of [0.001, 0.24, 2.7, 900]) {
      expect(quickFisherPerS(profile, 0.03, backgroundCps) / profile.fisherPerS(0.03, backgroundCps)).to.be.closeTo(
        1,
        1e-3,
      );
    }
  });
});
