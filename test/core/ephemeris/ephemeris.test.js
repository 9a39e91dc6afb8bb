import { expect } from 'chai';
import { bundledEphemeris, loadEphemeris } from '#core/ephemeris/ephemeris.js';
import { InputError } from '#core/input/input-error.js';
import { norm } from '#core/math/vec3.js';
import { Instant } from '#core/time/instant.js';
import { parseUtc } from '#core/time/parse-time.js';
import { TOY_SYSTEM, makeKernel } from '../../support/spk.js';
import { scratchFile } from '../../support/xnav.js';

const kernelOf = (bytes) => loadEphemeris(scratchFile('toy.bsp', bytes));

describe('the bundled ephemeris', () => {
  const ephemeris = bundledEphemeris();

  it('puts the Moon before the Sun at the eclipse of 2017', () => {
    const time = parseUtc('2017-08-21T18:25:32Z', 'test');
    const [sun, moon] = ['sun', 'moon'].map((body) => ephemeris.geocentricKm(body, time));
    // Gamma was 0.437: the shadow's axis passed that many Earth radii from the centre.
    const missKm = norm(moon.map((km, i) => km - (sun[i] * norm(moon)) / norm(sun)));
    expect(missKm / 6378).to.be.closeTo(0.437, 0.01);
  });

  it('gives a velocity that is the derivative of the position', () => {
    const time = Instant.fromTt(5.4e8);
    const [before, after] = [-10, 10].map((dtS) => ephemeris.positionKm('earth', time.plus(dtS)));
    const state = ephemeris.state('earth', time);
    for (const axis of [0, 1, 2]) expect(state[axis + 3]).to.be.closeTo((after[axis] - before[axis]) / 20, 1e-7);
  });

  it('follows the yearly term of TDB − TT', () => {
    for (let days = 0; days < 365; days += 30) {
      const yearlyS = 0.001657 * Math.sin(((357.53 + 0.9856 * days) * Math.PI) / 180);
      expect(ephemeris.tdbMinusTtS(Instant.fromTt(days * 86_400))).to.be.closeTo(yearlyS, 6e-5);
    }
  });

  it('names its dates when asked for another', () => {
    const time = parseUtc('2050-01-01', 'test');
    expect(ephemeris.covers(time)).to.equal(false);
    expect(() => ephemeris.positionKm('sun', time)).to.throw(
      InputError,
      /DE405: it covers 199.* to 20.*not 2050-01-01/,
    );
  });
});

describe("a user's kernel", () => {
  for (const bigEndian of [false, true]) {
    it(`is read ${bigEndian ? 'big' : 'little'}-endian, and borrows TDB − TT if it has none`, () => {
      const time = Instant.fromTt(1e6 + 100);
      const tdbMinusTtS = bundledEphemeris().tdbMinusTtS(time);
      const state = kernelOf(makeKernel(TOY_SYSTEM, { bigEndian })).state('earth', time);
      expect(state[0]).to.be.closeTo(1.5e8 + 4000 + 30 * (100 + tdbMinusTtS), 1e-6);
      expect(state[3]).to.be.closeTo(30, 1e-12);
    });
  }

  it('prefers its own TT − TDB, and the later of two segments', () => {
    const clock = { ...TOY_SYSTEM[0], target: 1_000_000_001, centre: 1_000_000_000, series: [[0.25], [0], [0]] };
    const ephemeris = kernelOf(makeKernel([...TOY_SYSTEM, clock, { ...TOY_SYSTEM[0], series: [[7], [8], [9]] }]));
    expect(ephemeris.tdbMinusTtS(Instant.fromTt(1e6))).to.equal(-0.25);
    expect([...ephemeris.positionKm('sun', Instant.fromTt(1e6))]).to.deep.equal([7, 8, 9]);
  });

  it('is refused with the cause if it is something else, cut short, or lacks a body', () => {
    expect(() => kernelOf('text')).to.throw(InputError, /not a binary SPK kernel/);
    expect(() => kernelOf(makeKernel(TOY_SYSTEM).subarray(0, 3200))).to.throw(InputError, /damaged/);
    expect(() => kernelOf(makeKernel(TOY_SYSTEM.slice(0, 2)))).to.throw(InputError, /lacks the Earth/);
    expect(() => kernelOf(makeKernel(TOY_SYSTEM)).positionKm('moon', Instant.fromTt(1e6))).to.throw(InputError, /moon/);
  });

  it('is refused if its list of segments runs in a circle', () => {
    const bytes = makeKernel(TOY_SYSTEM);
    bytes.writeDoubleLE(2, 1024);
    expect(() => kernelOf(bytes)).to.throw(InputError, /past the limit/);
  });
});
