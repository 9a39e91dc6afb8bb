import { expect } from 'chai';
import { SPEED_OF_LIGHT_KM_S } from '#core/constants.js';
import { canonicalPulsarName, samePulsar } from '#core/pulsar/names.js';
import { PhaseTable } from '#core/pulsar/phase-table.js';
import { phaseDifference, phaseOf } from '#core/pulsar/phase.js';
import { Instant } from '#core/time/instant.js';

const at = (seconds) => Instant.fromTt(5e8).plus(seconds);
const segment = (middleS, halfSpanS, turns) => ({
  middle: at(middleS),
  halfSpanS,
  turns,
  coefficients: [0.25, 100, 1e-6],
  direction: [1, 0, 0],
  directionRate: [0, 1e-9, 0],
});

describe('a phase table', () => {
  const table = new PhaseTable([segment(1000, 50, 3e11), segment(0, 60, 1e11), segment(100, 60, 2e11)]);

  it('picks the nearest middle where spans overlap, in any order of asking', () => {
    const turnsAt = (tS) => Math.round(table.phaseAt(at(tS)).turns / 1e11);
    expect([1000, 49, 51, -60, 160, 951, 0].map(turnsAt)).to.deep.equal([3, 1, 2, 1, 2, 3, 1]);
  });

  it('never extrapolates by more than a light time', () => {
    expect([-61, -60, 160, 500, 1050, 1051].map((tS) => table.covers(at(tS)))).to.deep.equal([
      false,
      true,
      true,
      false,
      true,
      false,
    ]);
    expect(table.phaseAt(at(1051)).turns).to.equal(3e11 + 5100);
    for (const tS of [-70, 500, 1060]) expect(() => table.phaseAt(at(tS))).to.throw(RangeError, /does not cover/);
  });

  it('sees the pulse early from nearer the pulsar', () => {
    const lead = phaseDifference(table.phaseAt(at(0), [SPEED_OF_LIGHT_KM_S / 1000, 0, 0]), table.phaseAt(at(0)));
    expect(lead).to.be.closeTo(0.1, 1e-9);
  });

  it('gives the frequency that is the derivative of phase along an orbit', () => {
    const stateAt = (tS) => [7000 + 5 * tS, 3 * tS, 0, 5, 3, 0];
    const [before, after] = [9, 11].map((tS) => table.phaseAt(at(tS), stateAt(tS)));
    expect(table.frequencyHz(at(10), stateAt(10))).to.be.closeTo(phaseDifference(after, before) / 2, 1e-9);
    expect(table.directionAt(at(10))[1]).to.be.closeTo(1e-8, 1e-20);
  });

  it('keeps a fraction below 1', () => {
    expect(phaseOf(5, -1e-20)).to.deep.equal({ turns: 5, fraction: 0 });
    expect(phaseOf(5, -1.25)).to.deep.equal({ turns: 3, fraction: 0.75 });
  });
});

describe('pulsar names', () => {
  it('lead to the usual one', () => {
    for (const name of ['PSR J1939+2134', 'PSR_B1937+21', '1937+21', 'psr b1937+21', ' J1939+2134 ', 'PSRB1937+21']) {
      expect(canonicalPulsarName(name), name).to.equal('B1937+21');
    }
    expect(canonicalPulsarName('PSR J1824−2452A')).to.equal('B1821-24');
    expect(samePulsar('1713+0747', 'PSR J1713+0747')).to.equal(true);
    expect(samePulsar('J1824-2452B', 'B1821-24')).to.equal(false);
  });

  it('are left alone when they are not known', () => {
    for (const name of ['<script>', '../x', 'PSRX', '__proto__']) expect(canonicalPulsarName(name)).to.equal(name);
  });
});
