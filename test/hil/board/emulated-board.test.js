import { expect } from 'chai';
import { RAD_PER_DEG } from '#core/constants.js';
import { mean } from '#core/math/statistics.js';
import { angleRad, cross, scale, unit } from '#core/math/vec3.js';
import { wrapCycles } from '#core/pulsar/phase.js';
import { Profile } from '#core/pulsar/profile.js';
import { EmulatedBoard } from '#hil/board/emulated-board.js';
import { apparentDirectionOf, pulsarsOf } from '#hil/world/pulsars.js';
import { trueSkyOf } from '#hil/world/true-sky.js';
import { truthOf } from '#hil/world/truth.js';
import { scenarioWith } from '../../support/scenarios.js';

const TICK_S = 40e-9;
const PULSAR = 'B1821-24';
const STARING = { pulsars: [PULSAR], gimbal: { startOn: PULSAR }, visibility: { belts: { enabled: false } } };

const ofType = (messages, wanted) => messages.filter(({ type }) => type === wanted);
const slew = (id, ...waypoints) => ({ type: 'slew', id, target: PULSAR, path: waypoints.flat() });

/** Plays the flight software's part in lockstep, and sends the commands ahead of the first Proceed. */
function fly(scenario, commands = []) {
  const reports = [];
  const board = new EmulatedBoard(scenario, { onExposure: (report) => reports.push(report) });
  const sent = [...board.start(), ...commands.flatMap((command) => board.handle(command))];
  while (!board.finished)
    sent.push(...board.handle({ type: 'proceed', endTick: sent.at(-1).endTick, time: scenario.epoch }));
  const timesS = ofType(sent, 'photonBatch').flatMap(({ startTick, deltaTicks }) => {
    let tick = Number(startTick);
    return Array.from(deltaTicks, (delta) => (tick += delta) * TICK_S);
  });
  const sunEntries = reports.reduce((sum, report) => sum + report.sunEntries, 0);
  return { sent, timesS, sunEntries, exposures: reports.flatMap(({ exposures }) => exposures) };
}

function truePhase(scenario, tS) {
  return pulsarsOf(scenario)[0].model.phaseAt(scenario.epoch.plus(tS), truthOf(scenario).stateAt(tS));
}

function expectPoisson(count, expected) {
  expect(count).to.be.closeTo(expected, 4 * Math.sqrt(expected));
}

describe('the emulated board: photons', () => {
  it('sends a Poisson process of rate β + α·h, in phase with the full model on the true orbit', () => {
    const scenario = scenarioWith({ ...STARING, detector: { areaCm2: 18_000 } });
    const { timesS } = fly(scenario);
    const counts = new Array(100).fill(0);
    for (const tS of timesS) counts[Math.floor(100 * truePhase(scenario, tS).fraction)]++;
    const profile = new Profile(pulsarsOf(scenario)[0].profile);
    const squares = counts.map((count, bin) => {
      const height = mean(Array.from({ length: 20 }, (_, i) => profile.at((bin + (i + 0.5) / 20) / 100)));
      const expected = (3600 * (2.2 + 0.93 * height)) / 100;
      return (count - expected) ** 2 / expected;
    });
    expect(mean(squares)).to.be.within(0.6, 1.5);
    expectPoisson(timesS.length, 3600 * 3.13);
  });

  it('goes by where it points, not by the name of the target', () => {
    const scenario = scenarioWith({ pulsars: [PULSAR] });
    const direction = apparentDirectionOf(pulsarsOf(scenario)[0], scenario.epoch);
    const aside = (arcmin) =>
      unit(direction.map((x, i) => x + unit(cross(direction, [0, 0, 1]))[i] * (arcmin / 60) * RAD_PER_DEG));
    expect(fly(scenario, [slew(1, aside(3.1))]).exposures[0].pulsedCps).to.be.closeTo(0.093 / 2, 1e-4);
    const missed = fly(scenario, [slew(1, aside(60))]);
    expect(missed.exposures).to.eql([]);
    expectPoisson(missed.timesS.length, 3600 * 0.2);
  });

  it('gets nothing from a pulsar that is hidden', () => {
    const scenario = scenarioWith({ ...STARING, orbit: { smaKm: 6678 }, duration: '90min' });
    const { exposures } = fly(scenario);
    const { direction } = pulsarsOf(scenario)[0];
    expect(exposures.reduce((sum, { startS, endS }) => sum + endS - startS, 0)).to.be.within(1000, 2700);
    for (const { startS, endS } of exposures) {
      expect(
        trueSkyOf(scenario)
          .viewAt((startS + endS) / 2)
          .obstruction(direction),
      ).to.equal(undefined);
    }
  });

  it('has ten times the background in the outer belt, and more in a flare', () => {
    const faults = [{ kind: 'backgroundFlare', at: '30min', factor: 5 }];
    const { timesS } = fly(scenarioWith({ orbit: { smaKm: 3.6 * 6378.137 }, faults }));
    expectPoisson(timesS.filter((tS) => tS < 1800).length, 1800 * 2);
    expectPoisson(timesS.filter((tS) => tS >= 1800).length, 1800 * 10);
  });

  it('refuses a rate that would fill the memory', () => {
    const faults = [{ kind: 'backgroundFlare', at: 0, factor: 1000 }];
    const scenario = scenarioWith({ pulsars: ['Crab'], gimbal: { startOn: 'Crab' }, faults });
    expect(() => fly(scenario)).to.throw('over 20 million in one tick');
  });

  it('repeats itself for one seed, and not for another', () => {
    const [first, again, other] = [1, 1, 2].map((seed) => fly(scenarioWith({ ...STARING, seed })).timesS);
    expect(again).to.eql(first);
    expect(other).not.to.eql(first);
  });

  it('sends a phase for each tick at the measurement level, with the errors that it states', () => {
    const scenario = scenarioWith({ ...STARING, level: 'measurement', tick: '5s' });
    const { sent, timesS } = fly(scenario);
    const samples = ofType(sent, 'photonBatch').flatMap((batch) => batch.samples);
    const errors = samples.map(
      ({ startTick, endTick, phaseCycles, phaseSigmaCycles, frequencyHz, frequencySigmaHz }) => {
        const tS = (Number(startTick + endTick) / 2) * TICK_S;
        const [before, now, after] = [tS - 1, tS, tS + 1].map((atS) => truePhase(scenario, atS));
        const trueHz = (after.turns - before.turns + after.fraction - before.fraction) / 2;
        return [wrapCycles(phaseCycles - now.fraction) / phaseSigmaCycles, (frequencyHz - trueHz) / frequencySigmaHz];
      },
    );
    expect([timesS.length, samples.length]).to.eql([0, 720]);
    // Yu (2015), table 3.4: 16.4 µs at the start of 600 s, which is half that at its middle.
    expect(samples[0].phaseSigmaCycles / 327.4).to.be.closeTo(8.2e-6 * Math.sqrt(600 / 5), 1e-6);
    for (const part of [0, 1]) expect(mean(errors.map((error) => error[part] ** 2))).to.be.closeTo(1, 0.2);
  });
});

describe('the emulated board: gimbal', () => {
  const scenario = scenarioWith({ pulsars: [PULSAR], duration: '10min', gimbal: { rateDegS: 2, settle: '35s' } });
  const sun = trueSkyOf(scenario).viewAt(0).sunDirection;
  const target = apparentDirectionOf(pulsarsOf(scenario)[0], scenario.epoch);

  it('follows the path at its rate, settles, and only then sees the pulsar', () => {
    const { sent, exposures, sunEntries } = fly(scenario, [slew(7, [0, 0, -1], target)]);
    const settledS = (angleRad(scale(sun, -1), [0, 0, -1]) + angleRad([0, 0, -1], target)) / RAD_PER_DEG / 2 + 35;
    const states = ofType(sent, 'gimbalState');
    expect(ofType(sent, 'slewAck')).to.eql([{ type: 'slewAck', id: 7, accepted: true, reason: '' }]);
    expect(states.map(({ motion, slewId }) => `${motion} ${slewId}`)).to.eql(['idle 0', 'slewing 7', 'settled 7']);
    expect(Number(states[2].sinceTick) * TICK_S).to.be.closeTo(settledS, 1e-6);
    expect(exposures[0].startS).to.be.closeTo(settledS, 1e-6);
    expect(sunEntries).to.equal(0);
  });

  it('counts each entry into the Sun keep-out', () => {
    expect(fly(scenario, [slew(1, sun, [0, 0, 1], sun, target)]).sunEntries).to.equal(2);
  });

  it('acknowledges a repeated slew without running it again', () => {
    const { sent, exposures } = fly(scenario, [slew(1, target), slew(1, [0, 0, 1])]);
    expect(ofType(sent, 'slewAck').map(({ accepted }) => accepted)).to.eql([true, true]);
    expect(exposures).not.to.eql([]);
  });

  it('refuses a path that makes no sense, and every slew if it is set to', () => {
    const reasonFor = (...given) => ofType(fly(...given).sent, 'slewAck')[0].reason;
    expect(reasonFor(scenario, [slew(1, [NaN, 0, 0])])).to.match(/not a unit vector/);
    expect(reasonFor(scenario, [slew(1, [1, 0])])).to.match(/three numbers/);
    expect(reasonFor(scenarioWith({ gimbal: { refuses: true } }), [slew(1, target)])).to.match(/set to refuse/);
  });
});

describe('the emulated board: clocks', () => {
  const proceed = (scenario, { endTick }, tS = 0) => ({ type: 'proceed', endTick, time: scenario.epoch.plus(tS) });

  it('runs one tick for each Proceed in lockstep, ignores a repeat, and asks again when polled', () => {
    const scenario = scenarioWith(STARING);
    const board = new EmulatedBoard(scenario);
    const opening = board.start();
    expect(opening.map(({ type }) => type)).to.eql(['boardHello', 'gimbalState', 'photonBatch']);
    const [batch] = board.handle(proceed(scenario, opening[2]));
    expect(batch).to.include({ startTick: 0n, endTick: 750_000_000n, awaitsProceed: true });
    expect([board.handle(proceed(scenario, opening[2])), board.advance(1000)]).to.eql([[], []]);
    const again = { startTick: batch.endTick, endTick: batch.endTick, eventsBefore: batch.deltaTicks.length };
    expect(board.poll()[0]).to.include({ ...again, awaitsProceed: true });
  });

  it("comes back from a restart as a reset board, at the flight software's time and with the same photons", () => {
    const scenario = scenarioWith(STARING);
    const board = new EmulatedBoard(scenario);
    const opening = board.start();
    const [hello, , batch] = board.handle(proceed(scenario, opening[2], 600));
    expect(hello.bootId).not.to.equal(opening[0].bootId);
    expect(hello.counterZero.seconds - scenario.epoch.seconds).to.equal(600);
    expect(600 + batch.deltaTicks[0] * TICK_S).to.be.closeTo(
      fly(scenario).timesS.find((tS) => tS >= 600),
      1e-7,
    );
  });

  it('runs free in real time, up to the time that it is given', () => {
    const scenario = scenarioWith({ ...STARING, clock: 'realtime', duration: '2s', tick: '0.25s' });
    const board = new EmulatedBoard(scenario);
    expect(ofType(board.start(), 'photonBatch')).to.eql([]);
    expect(board.advance(1.1).map(({ awaitsProceed }) => awaitsProceed)).to.eql([false, false, false, false]);
    const end = board.advance(60).at(-1);
    expect([end, ...board.poll()]).to.eql(Array(2).fill({ type: 'endOfStream', endTick: 50_000_000n }));
    board.handle(proceed(scenario, end));
    expect(board.finished).to.equal(true);
  });
});
