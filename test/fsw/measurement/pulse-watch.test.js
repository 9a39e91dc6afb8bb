import { expect } from 'chai';
import { Random } from '#core/math/random.js';
import { likelihoodOf } from '#fsw/measurement/phase-likelihood.js';
import { AS_PROMISED, strengthAfter } from '#fsw/measurement/pulse-strength.js';
import { PulseWatch } from '#fsw/measurement/pulse-watch.js';
import { replay } from '#hil/replay/replay.js';
import { drawPhotons, foldOf, steadyTarget } from '../../support/pulses.js';
import { eventsCsv, scenarioWith } from '../../support/replay.js';

const CRAB = 'B0531+21';
const ON_TIME = { mean: 0, variance: 1e-6 };

/** Each window of photons from `source`, folded for `target`, with its likelihood. */
function windowsOf(target, source, count, windowS, cycles = 0) {
  const timesS = drawPhotons(source, count * windowS, { cycles, hz: 0 }, new Random(1));
  return Array.from({ length: count }, (_, i) => {
    const fold = foldOf(target, timesS, i * windowS, (i + 1) * windowS);
    return [fold, likelihoodOf(fold, 1)];
  });
}

describe('flat noise at 20 counts a second, offered as the Crab', () => {
  const SPAN_S = 1200;

  async function replayed(windowS, areaCm2) {
    const [random, rows, events] = [new Random(windowS), [], []];
    for (let tS = random.exponential() / 20; tS < SPAN_S; tS += random.exponential() / 20) rows.push(`${tS},1`);
    const scenario = scenarioWith({ duration: '20min', pulsars: [CRAB], detector: { areaCm2 }, flight: { windowS } });
    const onTelemetry = (message) => message.type === 'event' && events.push(message);
    return { ...(await replay(scenario, [eventsCsv(CRAB, [0, SPAN_S], rows)], { onTelemetry })), events };
  }

  for (const windowS of [1, 10, 240]) {
    it(`is no measurement in windows of ${windowS} s, and draws a warning that names the area`, async () => {
      const { measurements, events, warnings } = await replayed(windowS, 1800);
      expect(measurements.made).to.be.at.least(4);
      expect(measurements.accepted / measurements.made).to.be.below(0.05);
      expect(events.filter(({ code }) => code === 'rateLow')).to.have.length(1);
      expect(warnings.join()).to.match(/table gives 14500; check detector.areaCm2/);
    });
  }

  it('is none on a detector so small that the rate is right, either', async () => {
    const { measurements, events } = await replayed(10, 2.5);
    expect(measurements.accepted / measurements.made).to.be.below(0.05);
    expect(events.map(({ code }) => code)).to.not.include('rateLow');
  });
});

describe('a real pulse', () => {
  for (const cycles of [0, 0.3]) {
    it(`shows in windows too weak to show it alone, ${cycles} cycles from the prediction`, () => {
      const watch = new PulseWatch();
      const unseen = windowsOf(steadyTarget(CRAB), steadyTarget(CRAB, 2.5), 200, 10, cycles).map((window) => {
        watch.observe(...window, ON_TIME);
        return watch.isUnseen;
      });
      expect(unseen[0]).to.equal(true);
      expect(unseen.slice(100)).to.not.include(true);
    });
  }

  for (const share of [1, 0.5]) {
    it(`is found to have ${share} of the strength that its table promises`, () => {
      const target = steadyTarget('J0437-4715');
      const { table, pulsedCps, backgroundCps } = target;
      const source = { table, pulsedCps: share * pulsedCps, backgroundCps: backgroundCps + (1 - share) * pulsedCps };
      const strength = windowsOf(target, source, 40, 240).reduce(
        (known, [, likelihood]) => strengthAfter(known, likelihood, ON_TIME, target.pulseWidth),
        AS_PROMISED,
      );
      expect(strength.share).to.be.closeTo(share, 0.12);
    });
  }
});
