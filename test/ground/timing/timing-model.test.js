import { expect } from 'chai';
import { SPEED_OF_LIGHT_KM_S } from '#core/constants.js';
import { phaseDifference, wrapCycles } from '#core/pulsar/phase.js';
import { fromUtc } from '#core/time/utc.js';
import { timeOfMjd } from '../../support/phases.js';
import { PLAIN_PAR, bundledParText, cyclesAddedBy, modelOf, withParameters } from '../../support/timing.js';

const plainWith = (parameters) => modelOf(withParameters(PLAIN_PAR, parameters));

describe('the full timing model', () => {
  it("gives PINT's phases for an isolated pulsar, and for a binary seen from orbit", () => {
    // PINT on DE405 and TT(TAI); the tolerances are 5 ns.
    const isolated = modelOf(bundledParText('B1937+21'));
    expect(isolated.phaseAt(timeOfMjd(57775, 1871.184)).fraction).to.be.closeTo(0.9620658234, 3.2e-6);
    const binary = modelOf(bundledParText('J0218+4232'));
    expect(
      binary.phaseAt(timeOfMjd(57809, 4069.184), [40376.436935, 10656.352165, 5785.920989]).fraction,
    ).to.be.closeTo(0.3013561666, 2.1e-6);
  });

  it('finds the time at an observer from the time at the barycentre', () => {
    const { solarSystem } = plainWith({});
    const time = timeOfMjd(57809, 500);
    const positionAt = (moment) => [42_000, 3 * moment.secondsSince(time), 7 * moment.secondsSince(time)];
    const { tdb } = solarSystem.arrival(time, positionAt(time));
    expect(solarSystem.timeOfArrival(tdb, positionAt).secondsSince(time)).to.be.closeTo(0, 1e-10);
  });

  it('reads a period as the frequency that it stands for', () => {
    const byPeriod = (P1) => cyclesAddedBy({ F0: undefined, P0: 0.01, P1 })(timeOfMjd(57909));
    const expected = (-1e-15 * 100 ** 2 * 8.64e6 ** 2) / 2;
    expect(byPeriod(1e-15)).to.be.closeTo(expected, 1e-9);
    expect(byPeriod(1)).to.be.closeTo(expected, 1e-9); // TEMPO's unit is 10⁻¹⁵.
  });

  it('runs faster by L_B in TCB, which EPHVER 5 implies', () => {
    for (const parameters of [{ UNITS: 'TCB' }, { UNITS: undefined, EPHVER: 5 }]) {
      const added = cyclesAddedBy(parameters);
      expect((added(timeOfMjd(57810)) - added(timeOfMjd(57809))) / 8.64e6).to.be.closeTo(1.5505198e-8, 1e-15);
    }
  });
});

describe('glitches and timing noise', () => {
  it('add a glitch and its decay, after its epoch only', () => {
    const added = cyclesAddedBy({
      GLEP_1: 57900,
      GLPH_1: 0.1,
      GLF0_1: 1e-6,
      GLF1_1: -1e-14,
      GLF0D_1: 2e-6,
      GLTD_1: 10,
    });
    const tauS = 864_000;
    expect(added(timeOfMjd(57899))).to.equal(0);
    expect(added(timeOfMjd(57910))).to.be.closeTo(
      0.1 + 1e-6 * tauS - 0.5e-14 * tauS ** 2 + 2e-6 * tauS * (1 - 1 / Math.E),
      1e-9,
    );
  });

  it('interpolate IFUNC as SIFUNC says, and hold its end values', () => {
    const points = { IFUNC1: '57800 0.001 0', IFUNC2: '57810 0.003 0', IFUNC3: '57820 -0.001 0' };
    const addedOn = (SIFUNC, days) =>
      days.map((day) => +cyclesAddedBy({ SIFUNC, ...points, CLOCK: 'TT(TAI)' })(timeOfMjd(day)).toFixed(6));
    expect(addedOn('2 0', [57700, 57805, 57815, 57900])).to.deep.equal([0.1, 0.2, 0.1, -0.1]);
    expect(addedOn('0 0', [57700, 57805, 57815, 57900])).to.deep.equal([0.1, 0.1, 0.3, -0.1]);
    expect(addedOn('1 0', [57810, 57805])).to.deep.equal([0.3, +((2 / Math.PI) * (0.4 + 0.1 / 3)).toFixed(6)]);
  });
});

describe('phase zero', () => {
  const noon = fromUtc({ mjdDay: 57809, secondOfDay: 43_200 });

  it('is the arrival at the geocentre at a UTC TZRMJD', () => {
    const phase = plainWith({ TZRSITE: 'coe', TZRMJD: 57809.5, TZRFRQ: 'inf', DM: 50 }).phaseAt(noon);
    expect(phaseDifference(phase, { turns: 0, fraction: 0 })).to.be.closeTo(0, 1e-9);
  });

  it('comes earlier for X-rays by the dispersion delay at the barycentric frequency', () => {
    const model = plainWith({
      TZRSITE: 'coe',
      TZRMJD: 57809.5,
      TZRFRQ: 1000,
      DM: 240,
      DM1: 1,
      DMEPOCH: 57809.5 - 365.25,
    });
    const doppler = model.solarSystem.approach(noon);
    expect(phaseDifference(model.phaseAt(noon), { turns: 0, fraction: 0 })).to.be.closeTo(
      100 / (1 - doppler) ** 2,
      1e-5,
    );
  });

  it("allows for a radio site's place on the turning Earth", () => {
    // At this moment the sidereal time at Green Bank (38.43° N, 79.84° W) is 17h 03m.
    const overhead = { RAJ: '17:02:14', DECJ: '+38:16:00', TZRSITE: 'gbt', TZRMJD: 57809.5 };
    const lagS = phaseDifference({ turns: 0, fraction: 0 }, plainWith(overhead).phaseAt(noon)) / 100;
    expect(lagS * SPEED_OF_LIGHT_KM_S).to.be.closeTo(6370.7, 1);
  });

  it("is moved by PINT's PHOFF", () => {
    expect(wrapCycles(cyclesAddedBy({ PHOFF: 0.2 })(noon))).to.be.closeTo(-0.2, 1e-12);
  });
});
