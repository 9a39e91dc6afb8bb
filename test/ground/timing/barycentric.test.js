import { expect } from 'chai';
import { AU_KM } from '#core/constants.js';
import { bundledEphemeris } from '#core/ephemeris/ephemeris.js';
import { InputError } from '#core/input/input-error.js';
import { add, norm, scale, subtract } from '#core/math/vec3.js';
import { phaseDifference } from '#core/pulsar/phase.js';
import { phasesOf } from '#core/pulsar/table-phases.js';
import { checkContinuity, readTable } from '#fsw/tables/table-checks.js';
import { buildTable } from '#ground/timing/build-table.js';
import { writePolyco } from '#ground/timing/predictors/write-polyco.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { scenarioFrom } from '#hil/scenario/scenario.js';
import { farCentreOf, vantageOf } from '#hil/world/far-flight.js';
import { encodeTable } from '#proto/codec.js';
import { timeOfMjd, worstNs } from '../../support/phases.js';

const START = timeOfMjd(61_500);
const END = START.plus(86_400);
const FAR_KM = scale([0.6, -0.64, 0.48], 30 * AU_KM);
const at = (centre, positionKm) => ({ centre, positionKmAt: () => positionKm });

describe('timing beyond the Earth', () => {
  const pulsar = loadPulsar('J0437-4715');
  const { model } = pulsar;
  const table = buildTable(pulsar, START, END, 1, at('sun', FAR_KM));
  const onboard = phasesOf(table, 'sun');
  const missNs = (phases, positionKm, centre, times = [START, START.plus(40_000), END]) =>
    worstNs(
      times.map((time) => phaseDifference(phases.phaseAt(time, positionKm), model.phaseAt(time, positionKm, centre))),
      model.frequencyHz,
    );

  it("gives PINT's phase 0.4 AU from the Sun", () => {
    // PINT on DE405; the tolerance is 5 ns.
    const reading = timeOfMjd(61_500, 78_236);
    const time = reading.plus(-bundledEphemeris().tdbMinusTtS(reading));
    const { fraction } = loadPulsar('B1937+21').model.phaseAt(time, [-30565462.564, 51035270.078, 6471272.885], 'sun');
    expect(fraction).to.be.closeTo(0.7541918904, 3.2e-6);
  });

  it('holds on board for the whole span that was asked for, anywhere among the planets', () => {
    checkContinuity(readTable(encodeTable(table), 'sun').barycentric.polynomials);
    expect(Math.abs(onboard.start.secondsSince(START)) + Math.abs(onboard.end.secondsSince(END))).to.be.below(1e-6);
    for (const positionKm of [
      FAR_KM,
      ...[49, -49].map((au) => scale(model.direction, au * AU_KM)).map((r) => add(r, [0, 0, 1e8])),
    ]) {
      expect(onboard.reaches(positionKm)).to.equal(true);
      expect(missNs(onboard, positionKm, 'sun')).to.be.below(2);
    }
    expect(onboard.reaches([51 * AU_KM, 0, 0])).to.equal(false);
    expect(phaseDifference(onboard.phaseAt(START), model.phaseAt(START))).to.be.closeTo(0, 1e-6);
  });

  it('has a gradient and a frequency that match its own phase', () => {
    const time = START.plus(5000);
    const gradient = onboard.gradientAt(time, FAR_KM);
    const numerical = [0, 1, 2].map((axis) => {
      const step = [0, 0, 0].with(axis, 1e6);
      return (
        phaseDifference(onboard.phaseAt(time, add(FAR_KM, step)), onboard.phaseAt(time, subtract(FAR_KM, step))) / 2e6
      );
    });
    // Parallax alone turns it by 1e-6.
    expect(norm(subtract(gradient, numerical)) / norm(gradient)).to.be.below(1e-9);
    const velocityKmS = [20, -5, 9];
    const [before, after] = [-10, 10].map((tS) => onboard.phaseAt(time.plus(tS), add(FAR_KM, scale(velocityKmS, tS))));
    expect(
      onboard.frequencyHz(time, [...FAR_KM, ...velocityKmS]) / (phaseDifference(after, before) / 20),
    ).to.be.closeTo(1, 1e-11);
  });

  it('takes a geocentric table about the Moon, and refuses one about the Sun', () => {
    const geocentric = buildTable(pulsar, START.plus(-10), END.plus(10), 1);
    expect(missNs(phasesOf(geocentric, 'moon'), [30_000, -50_000, 20_000], 'moon')).to.be.below(10);
    expect(() => readTable(encodeTable(geocentric), 'sun')).to.throw(/geocentric, which holds only out to the Moon/);
  });

  it('restates a geocentric polyco for the barycentre, as far as it lasts', () => {
    const { text } = writePolyco(model, 'J0437-4715', { start: START, end: END, toleranceS: 1e-9 });
    const predicted = loadPulsar({ polyco: { path: 'polyco.dat', text } });
    const marsKm = [2e8, 1e8, 0];
    const phases = phasesOf(buildTable(predicted, START, END.plus(1e6), 1, at('sun', marsKm)), 'sun');
    expect(phases.start.secondsSince(START)).to.be.closeTo(0, 1e-6);
    expect(END.secondsSince(phases.end)).to.be.within(400, 1600);
    expect(missNs(phases, marsKm, 'sun', [phases.start, phases.end])).to.be.below(3);
    expect(() => buildTable(predicted, START, END, 1, at('sun', scale(FAR_KM, 5)))).to.throw(InputError, /too short/);
  });

  it('refuses a barycentric table that cannot be computed with', () => {
    for (const [change, message] of [
      [{ reachKm: 1e3 }, /does not reach as far as the Earth/],
      [{ reachKm: 1e12 }, /shorter than the light time/],
      [{ direction: [1, 1, 1] }, /direction or distance/],
      [{ inverseDistancePerKm: NaN }, /direction or distance/],
      [{ polynomials: [] }, /no segments/],
    ]) {
      expect(() => readTable(encodeTable({ ...table, barycentric: { ...table.barycentric, ...change } }))).to.throw(
        message,
      );
    }
    expect(() => readTable(encodeTable({ ...table, format: 1 }))).to.throw(/not those of format 1/);
  });

  it('is for flights about the Moon or the Sun, or on the way there', () => {
    const scenario = (settings) => scenarioFrom({ epoch: '2026-04-01', duration: '1h', ...settings });
    const translunar = { orbit: { smaKm: 200_000, ecc: 0.966 } };
    expect(farCentreOf(scenario({ orbit: { smaKm: 80_000, ecc: 0.8 } }))).to.equal(undefined);
    expect(vantageOf(scenario(translunar)).centre).to.equal('earth');
    expect(farCentreOf(scenario({ ...translunar, timing: 'geocentric' }))).to.equal(undefined);
    const lunar = scenario({ centre: 'moon', orbit: { smaKm: 5000 }, timing: 'geocentric' });
    expect([farCentreOf(lunar), vantageOf(lunar)]).to.deep.equal(['moon', undefined]);
  });
});
