import { expect } from 'chai';
import { timeOfMjd } from '../../support/phases.js';
import { cyclesAddedBy } from '../../support/timing.js';

const EPOCH = timeOfMjd(57809);
const TIMES_S = Array.from({ length: 60 }, (_, i) => 3e7 + 1531 * i);
const SUN_S = 4.925490947e-6;

/** The binary delay at seconds from the epoch, for a pulsar of 100 Hz. */
function delayOf(parameters) {
  const added = cyclesAddedBy(parameters);
  return (tS) => -added(EPOCH.plus(tS)) / 100;
}

/** The greatest difference between two delays, with their mean difference removed. */
function worstNs(a, b) {
  const differences = TIMES_S.map((tS) => a(tS) - b(tS));
  return (1e9 * (Math.max(...differences) - Math.min(...differences))) / 2;
}

/** An orbit from first principles: emission time and Kepler's equation by plain iteration, with no series. */
function exactDelay({ A1, PB, ECC, OM, OMDOT = 0, GAMMA = 0, M2 = 0, SINI = 0, PBDOT = 0 }, periastronS = 0) {
  const geometryAt = (tS) => {
    const orbits = (tS - periastronS) / (PB * 86_400);
    const mean = 2 * Math.PI * (orbits - 0.5 * PBDOT * orbits ** 2);
    let u = mean;
    for (let pass = 0; pass < 200; pass++) u = mean + ECC * Math.sin(u);
    const turned = 2 * Math.atan(Math.sqrt((1 + ECC) / (1 - ECC)) * Math.tan(u / 2));
    const anomaly = turned + 2 * Math.PI * Math.round(u / (2 * Math.PI));
    const latitude = anomaly + (OM * Math.PI) / 180 + ((OMDOT / 360) * PB * anomaly) / 365.25;
    return { u, radius: 1 - ECC * Math.cos(u), sine: Math.sin(latitude) };
  };
  return (tS) => {
    let delayS = 0;
    for (let pass = 0; pass < 8; pass++) {
      const { u, radius, sine } = geometryAt(tS - delayS);
      delayS = A1 * radius * sine + GAMMA * Math.sin(u);
    }
    const { radius, sine } = geometryAt(tS);
    return delayS - 2 * M2 * SUN_S * Math.log(radius * (1 - SINI * sine));
  };
}

describe('eccentric binaries', () => {
  const orbit = { A1: 2.34, PB: 0.323, ECC: 0.617, OM: 292 };

  it('DD follows an exact orbit like that of B1913+16', () => {
    const relativistic = { ...orbit, GAMMA: 0.0043, M2: 1.39, SINI: 0.73, PBDOT: -2.4e-12, OMDOT: 0.04 };
    expect(worstNs(delayOf({ BINARY: 'DD', T0: 57809, ...relativistic }), exactDelay(relativistic))).to.be.below(10);
  });

  it('BT differs from it only at second order in the orbital speed', () => {
    const slow = { ...orbit, PB: 10, GAMMA: 0.001, OMDOT: 0.0001 };
    expect(worstNs(delayOf({ BINARY: 'BT', T0: 57809, ...slow }), exactDelay(slow))).to.be.below(20);
    expect(worstNs(delayOf({ BINARY: 'BT', T0: 57809, ...orbit }), exactDelay(orbit))).to.be.within(100, 5000);
  });

  it('DDS, DDH and T2 restate the same Shapiro delay', () => {
    const base = { ...orbit, T0: 57809 };
    const dd = delayOf({ ...base, BINARY: 'DD', M2: 1, SINI: 0.8 });
    expect(worstNs(dd, delayOf({ ...base, BINARY: 'DD' }))).to.be.above(1000);
    for (const form of [
      { BINARY: 'DDS', M2: 1, SHAPMAX: -Math.log(0.2) },
      { BINARY: 'DDH', H3: SUN_S / 8, STIG: 0.5 },
      { BINARY: 'T2', M2: 1, SINI: 'KIN', KIN: (Math.asin(0.8) * 180) / Math.PI },
    ]) {
      expect(worstNs(dd, delayOf({ ...base, ...form })), form.BINARY).to.be.below(0.01);
    }
  });
});

describe('near-circular binaries', () => {
  const circle = { BINARY: 'ELL1', A1: 2, PB: 1, TASC: 57809, EPS1: 0, EPS2: 0 };
  const byPint = { CLOCK: 'TT(TAI)' };

  it('are first order in eccentricity for TEMPO2, and whole for PINT', () => {
    const [ecc, omega] = [1e-3, 0.6];
    const ell1 = { ...circle, PB: 0.9, EPS1: ecc * Math.sin(omega), EPS2: ecc * Math.cos(omega) };
    const periastronS = (omega / (2 * Math.PI)) * 0.9 * 86_400;
    // ELL1 drops the delay's constant part, which amounts to a shift of epoch.
    const exact = exactDelay({ A1: 2, PB: 0.9, ECC: ecc, OM: (omega * 180) / Math.PI }, periastronS + 3 * ell1.EPS1);
    expect(worstNs(delayOf({ ...ell1, ...byPint }), exact)).to.be.below(0.1);
    expect(worstNs(delayOf(ell1), exact)).to.be.within(500, 2000);
  });

  it('take their clock from FBn as from PB and PBDOT', () => {
    const byFrequency = { ...circle, PB: undefined, FB0: 1 / 86_400, FB1: -1e-9 / 86_400 ** 2 };
    expect(worstNs(delayOf(byFrequency), delayOf({ ...circle, PBDOT: 1e-9 }))).to.be.below(0.01);
    const [tS, FB2] = [TIMES_S[0], 1e-27];
    const moved = { ...circle, TASC: (57809 - (FB2 * tS ** 3) / 6).toFixed(12) };
    expect(delayOf({ ...circle, FB2 })(tS)).to.be.closeTo(delayOf(moved)(tS), 2e-10);
  });

  it('let A1, EPS1 and EPS2 drift', () => {
    const tS = TIMES_S[0];
    const drifting = delayOf({ ...circle, XDOT: 1e-13, EPS1DOT: 0.1, EPS2DOT: -2e-13 });
    expect(drifting(tS)).to.be.closeTo(delayOf({ ...circle, A1: 2 + 3e-6, EPS1: 3e-6, EPS2: -6e-6 })(tS), 1e-11);
  });

  describe('ELL1H', () => {
    const ell1h = { ...circle, BINARY: 'ELL1H', H3: SUN_S / 8 };

    it("is the whole Shapiro delay with PINT's STIGMA", () => {
      expect(worstNs(delayOf({ ...ell1h, STIGMA: 0.5 }), delayOf({ ...circle, M2: 1, SINI: 0.8 }))).to.be.below(0.01);
    });

    it("is the sum of the harmonics from the third with TEMPO2's STIG", () => {
      const harmonics = delayOf({ ...ell1h, H4: SUN_S / 16, NHARM: 40 });
      expect(worstNs(delayOf({ ...ell1h, STIG: 0.5 }), harmonics)).to.be.below(0.01);
    });

    it('is −(4/3)·H3·sin 3Φ + H4·cos 4Φ by default', () => {
      const plain = delayOf(circle);
      const angle = (tS) => (2 * Math.PI * tS) / 86_400;
      const expected = (tS) => plain(tS) - (SUN_S / 6) * Math.sin(3 * angle(tS)) + 3e-7 * Math.cos(4 * angle(tS));
      expect(worstNs(delayOf({ ...ell1h, H4: 3e-7 }), expected)).to.be.below(0.01);
    });
  });
});

describe("a binary in another program's spelling", () => {
  const ORBIT = { BINARY: 'DD', A1: 1.4, PB: 0.1, T0: 57809, ECC: 0.09, OM: 87 };
  const apartNs = (a, b) => worstNs(delayOf({ ...ORBIT, ...a }), delayOf({ ...ORBIT, ...b }));

  it("reads aberration and the orbit's deformation in TEMPO's millionths", () => {
    expect(apartNs({ A0: 0.365, DTHETA: 13 }, { A0: 3.65e-7, DTH: 1.3e-5 })).to.be.below(0.01);
    expect(apartNs({ A0: 0.365 }, {})).to.be.closeTo(365, 10);
  });

  it('reads H3 and STIG in an eccentric T2 orbit as DDH does', () => {
    const shapiro = { H3: 1e-6, STIG: 0.9 };
    expect(apartNs({ BINARY: 'T2', ...shapiro }, { BINARY: 'DDH', ...shapiro })).to.equal(0);
  });

  it('reads FB_1 as FB1', () => {
    expect(apartNs({ FB0: 1e-4, FB_1: 1e-19 }, { FB0: 1e-4, FB1: 1e-19 })).to.equal(0);
  });
});
