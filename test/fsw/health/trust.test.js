import { expect } from 'chai';
import { Confirmation } from '#fsw/health/confirmation.js';
import { flown } from '../../support/flights.js';
import { HOUR_S, PULSAR, UplinkRig, shiftedPar } from '../../support/uplink-rig.js';

const CLEAR = { support: 20, surprise: -4 };

describe('the confirmation of an estimate', () => {
  function after(windows, stepS = 240) {
    const confirmation = new Confirmation({ least: 2, atS: 0, support: [] });
    windows.forEach(([pulsar, evidence], i) => confirmation.add(pulsar, evidence, i * stepS));
    return confirmation;
  }
  const rounds = (count, pulsars, evidence) =>
    Array.from({ length: count }, () => [...pulsars].map((pulsar) => [pulsar, evidence])).flat();

  it('takes three pulsars, or two where no more can be seen, and never one', () => {
    expect(after(rounds(2, 'ABC', CLEAR)).witnesses(4)).to.eql(['A', 'B', 'C']);
    expect(after(rounds(9, 'AB', CLEAR)).witnesses(4)).to.equal(undefined);
    expect(after(rounds(2, 'AB', CLEAR)).witnesses(2)).to.eql(['A', 'B']);
    expect(after(rounds(9, 'A', CLEAR)).witnesses(1)).to.equal(undefined);
  });

  it('is not given by windows that say nothing, nor by pulses that could have been anywhere', () => {
    expect(after(rounds(500, 'ABC', { support: 0, surprise: 0 })).witnesses(3)).to.equal(undefined);
    expect(after(rounds(500, 'ABC', { support: 20, surprise: 0 })).witnesses(3)).to.equal(undefined);
  });

  it('is not given by one pulsar after another, a day apart', () => {
    const strong = { support: 20, surprise: -20 };
    expect(after(rounds(1, 'ABC', strong)).witnesses(3)).to.have.length(3);
    expect(after(rounds(1, 'ABC', strong), 24 * HOUR_S).witnesses(3)).to.equal(undefined);
  });
});

describe('trust', () => {
  it('is withdrawn within the hour from an orbit on which no pulse shows, and is not given back', async () => {
    const estimate = { positionKm: [42_158, 0, 0], velocityKmS: [0, 3.07488, 0] };
    const run = await flown({ duration: '12h', orbit: { smaKm: 6678 }, estimate });
    expect(run.events).to.include.keys('estimateDoubted');
    expect(run.sent('estimate').findLastIndex(({ trusted }) => trusted)).to.be.below(60);
  });

  it('comes back after a drift that nobody declared, which is named as the clock', async () => {
    const run = await flown({ duration: '36h', level: 'measurement', detector: { driftPpm: 1e-3 } });
    expect(run.events).to.include({ divergence: 1, clockDrift: 1, recovered: 1 });
    expect(run.events).to.not.have.any.keys('timingModelSuspect', 'orbitCorrected');
    const { clockRates, trusted } = run.sent('estimate').at(-1);
    expect(clockRates.rate).to.be.closeTo(1e-9, 3 * clockRates.rateSigma);
    expect(trusted).to.equal(true);
    expect(run.finalErrorKm).to.be.below(5);
  });
});

describe('a pulsar that was blamed, and whose table has expired', () => {
  let rig;
  const status = () => rig.telemetry.findLast(({ type }) => type === 'status').pulsars[0];

  beforeEach(() => {
    const ground = { renew: false, tableLength: '4h' };
    rig = new UplinkRig({ level: 'measurement', modelAge: '365d', ground }).flyTo(1);
    const checkpoint = rig.flight.checkpoint();
    checkpoint.roster[0][1].suspect = true;
    rig.restartFlight(checkpoint);
    rig.flyTo(4.5);
    expect(rig.events('tableExpired')).to.have.length(1);
  });

  it('comes back with a new model, whose offset starts afresh', () => {
    rig.upload(shiftedPar(30), { activate: true });
    expect(status()).to.include({ pulsar: PULSAR, suspect: false });
    const [fresh] = rig.telemetry.filter(({ type, sky }, i) => {
      return type === 'estimate' && sky && i > rig.telemetry.indexOf(rig.events('tableActivated').at(-1));
    });
    expect(fresh.sky.pulsars[0].offsetS).to.equal(0);
    const { accepted } = status();
    rig.flyTo(5.5);
    expect(status().accepted).to.be.above(accepted);
  });

  it('stays out of use on a new table from the same model', () => {
    rig.restartGround({ settings: { ...rig.scenario.ground, renew: true } });
    rig.flyTo(5.5);
    expect(rig.events('tableActivated').length).to.be.above(1);
    expect(status()).to.include({ pulsar: PULSAR, suspect: true });
  });
});
