import { expect } from 'chai';
import fc from 'fast-check';
import { SPEED_OF_LIGHT_KM_S } from '#core/constants.js';
import { dot } from '#core/math/vec3.js';
import { phaseDifference } from '#core/pulsar/phase.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { EventQueue, MOST_EVENTS_A_STEP, REORDER_EVENTS } from '#hil/replay/events/event-queue.js';
import { prepareReplay } from '#hil/replay/prepare.js';
import { replay } from '#hil/replay/replay.js';
import { truthOf } from '#hil/world/truth.js';
import { eventFile } from '../../support/fits.js';
import { EPOCH } from '../../support/orbits.js';
import { refusalOf } from '../../support/refusal.js';
import { eventsCsv as csv, eventsIn, heard, scenarioWith } from '../../support/replay.js';
import { scratchFile } from '../../support/xnav.js';

async function played(paths, options = {}, scenario = scenarioWith()) {
  const prepared = await prepareReplay(scenario, paths, options);
  const messages = [];
  for await (const step of prepared.feed(30, 'bench').steps) messages.push(...step.messages, step.lastBatch);
  return { ...prepared, messages, sent: eventsIn(messages) };
}

describe('a replay of event files', () => {
  it('is a board with no gimbal that merges the files, to the nanosecond, within their good times', async () => {
    const { messages, sent } = await played([
      csv('PSR J1824-2452', [100, 200], ['150.000000001,2', '99,1', '100,3', '200,1']),
      csv('B1937+21', [10, 100], ['99.999999999,1.5', '10,0.25']),
      csv('PSR_B1937+21', [50, 90], ['60,7']),
    ]);
    expect(messages[0]).to.include({ type: 'boardHello', hasGimbal: false });
    expect(sent.map(({ tick, target, channel }) => `${tick} ${target} ${channel}`)).to.deep.equal([
      '10000000000 B1937+21 250',
      '60000000000 B1937+21 7000',
      '99999999999 B1937+21 1500',
      '100000000000 B1821-24 3000',
      '150000000001 B1821-24 2000',
    ]);
    const pointing = messages.filter(({ type }) => type === 'gimbalState').slice(-3);
    const changes = pointing.map((state) => `${state.motion} ${Number(state.sinceTick) / 1e9} ${state.viewIsClear}`);
    expect(changes).to.deep.equal(['settled 10 true', 'settled 100 true', 'idle 200 false']);
    const batches = messages.filter(({ type }) => type === 'photonBatch');
    batches.slice(1).forEach(({ startTick }, i) => expect(startTick).to.equal(batches[i].endTick));
    expect(batches.at(-1).endTick).to.equal(7200n * 10n ** 9n);
  });

  it('cannot pass expectations on faults that it does not inject', async () => {
    const files = [csv('B1937+21', [0, 100], ['80,1'])];
    const faults = [{ kind: 'clockJump', at: '1min', byUs: 50 }];
    expect((await played(files, {}, scenarioWith({ faults }))).warnings.join()).to.include('injects no faults');
    const gated = scenarioWith({ faults, expect: { maxFinalErrorKm: 10 } });
    const error = await played(files, {}, gated).then(expect.fail, (refusal) => refusal);
    expect(error.message).to.match(/faults\[0\]: a replay cannot inject this fault/);
  });

  it('gives an overlap to the pulsar that came first, and says what it left out', async () => {
    const { sent, warnings } = await played([
      csv('B1937+21', [0, 100], ['80,1']),
      csv('B1821-24', [60, 200], ['70,1', '170,1']),
      csv('Vela', [300, 400], ['350,1']),
    ]);
    expect(sent.map(({ target }) => target)).to.deep.equal(['B1937+21', 'B1821-24']);
    expect(warnings.join('\n')).to.include('40 s overlap').and.include('"B0833-45" is not among');
  });

  it('starts at any time, even days late, with no gap and no jump of the clock', async () => {
    const path = csv('', [0, 180_000], ['5,1', '172799,1', '172801,1', '173000,1']);
    const scenario = scenarioWith({ duration: '49h', orbit: { smaKm: 42_158 } });
    const options = { start: '2017-02-27T00:00:00Z', target: 'B1937+21' };
    const { summary, states } = await heard((hooks) => replay(scenario, [path], { ...hooks, ...options }));
    expect(summary.intake).to.include({ received: 2, gaps: 0, lost: 0 });
    expect(summary.events).not.to.have.any.keys('clockJump', 'dataGap');
    expect(states).to.have.length(49 * 60 + 1);
  });

  it('keeps to a speed, and does not wait through what it skips', async () => {
    const startMs = performance.now();
    // From the epoch this would take 72 s, and outlast the test's time limit.
    await replay(scenarioWith(), [csv('B1937+21', [0, 7200], ['7000,1'])], { start: '119min', speed: 100 });
    expect(performance.now() - startMs).to.be.at.least(500);
  });

  it('warns when the energy band cuts most events', async () => {
    const path = csv('B1937+21', [0, 60], ['1,100000', '2,200000', '3,1']);
    const scenario = scenarioWith({ duration: '1min', flight: { maxKev: 12 } });
    const { warnings } = await heard((hooks) => replay(scenario, [path], hooks));
    expect(warnings).to.deep.equal(['2 of 3 events lie outside the band from flight.minKev to flight.maxKev']);
  });

  it("cuts none of Fermi's events, unless the scenario sets a band", async () => {
    const header = { TELESCOP: 'GLAST', OBJECT: 'B1937+21', MJDREFI: 57809, MJDREFF: 0.001, TIMESYS: 'TT' };
    const energies = { name: 'ENERGY', form: '1E', unit: 'MeV', values: [100, 2500, 300_000] };
    const path = scratchFile('fermi.fits', eventFile(header, [1, 2, 3], [[0, 9]], [energies]));
    const { summary, warnings } = await heard((hooks) => replay(scenarioWith({ duration: '1min' }), [path], hooks));
    expect(summary.intake).to.include({ received: 3, cut: 0 });
    expect(warnings.join()).to.include('so none is cut');
  });

  it('takes its epoch from the files when asked', async () => {
    const path = csv('B1937+21', [1e6, 1e6 + 100], ['1000050,1']);
    expect(await refusalOf(played([path])))
      .to.include('from 2017-03-08T13:46:40Z')
      .and.include('--fit-epoch');
    const { scenario, sent } = await played([path], { fitEpoch: true });
    expect(scenario.epoch.secondsSince(EPOCH) + sent[0].tS).to.be.closeTo(1_000_050, 1e-9);
    expect(scenario.durationS).to.equal(120);
  });

  it('refuses what it cannot play, and names the cure', async () => {
    const path = csv('B1937+21', [0, 60], ['1,1']);
    const noOrbit = scenarioWith({
      orbit: undefined,
      estimate: { positionKm: [7000, 0, 0], velocityKmS: [0, 7.5, 0] },
    });
    const geocentric = csv('B1937+21', [0, 60], ['1,1'], '# frame: geocentre\n');
    expect(await refusalOf(played([csv('', [0, 60], ['1,1'])]))).to.include('--target');
    expect(await refusalOf(played([csv('Crab', [0, 60], ['1,1'])]))).to.include('"B0531+21" is not among');
    expect(await refusalOf(played([path, path]))).to.include('named twice');
    expect(await refusalOf(played([path], { start: '3h' }))).to.include('outside the run');
    expect(await refusalOf(played([geocentric], {}, noOrbit))).to.include('no orbit to move them on to');
    expect(await refusalOf(played([path], { fitEpoch: true }, noOrbit))).to.include('its own epoch');
    expect(await refusalOf(replay(scenarioWith(), [path], { record: path }))).to.include('uses that file');
  });
});

describe('events moved on to an orbit', () => {
  const { model, direction } = loadPulsar('B1937+21');
  const scenario = scenarioWith();
  const orbit = truthOf(scenario);
  const day = { MJDREF: 57_809, OBJECT: 'B1937+21' };
  const midnight = EPOCH.plus(-69.184);

  for (const [frame, keywords, phaseAt] of [
    ['barycentre', { TIMESYS: 'TDB', TIMEREF: 'SOLARSYSTEM' }, (time) => model.phaseAtBarycentre(time)],
    ['geocentre', { TIMESYS: 'TT', TIMEREF: 'GEOCENTRIC' }, (time) => model.phaseAt(time)],
  ]) {
    it(`keep their pulse phase from the ${frame} to a nanosecond, up to both ends of the run`, async () => {
      const fileS = (tS) => 69.184 + tS + (frame === 'barycentre' ? model.barycentricDelayS(EPOCH.plus(tS)) : 0);
      const times = [0.1, 1, 777.7, 3000.3, 5001, 7199.9].map(fileS);
      const bytes = eventFile({ ...day, ...keywords }, [-900, ...times, 9000], [[-1000, 9999]]);
      const { sent } = await played([scratchFile('a.evt', bytes)], {}, scenario);
      expect(sent).to.have.length(times.length);
      sent.forEach(({ tS }, i) => {
        const cycles = phaseDifference(
          model.phaseAt(EPOCH.plus(tS), orbit.stateAt(tS)),
          phaseAt(midnight.plus(times[i])),
        );
        expect(Math.abs(cycles) / model.frequencyHz).to.be.below(1e-9);
      });
    });
  }

  it('arrive early on the side that faces the pulsar', async () => {
    const { sent } = await played([csv('B1937+21', [0, 60], ['30,1'], '# frame: geocentre\n')], {}, scenario);
    const lightTimeS = dot(direction, orbit.stateAt(30)) / SPEED_OF_LIGHT_KM_S;
    expect(Math.abs(lightTimeS)).to.be.above(1e-3);
    expect(30 - sent[0].tS).to.be.closeTo(lightTimeS, 3e-6);
  });
});

describe('EventQueue', () => {
  async function drain(blocks) {
    const source = (async function* () {
      for (const times of blocks) yield { timesS: Float64Array.from(times), channels: Uint32Array.from(times) };
    })();
    const queue = new EventQueue('a.evt', source);
    const steps = [];
    for (let reachS = 0; reachS < Infinity; steps.push(queue.take(reachS))) reachS = await queue.reachS(Infinity);
    return steps;
  }
  const counting = (from, length) => Float64Array.from({ length }, (_, i) => from + i);

  it('puts any blocks in order, each event with its own channel', () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.array(fc.nat(50))), async (blocks) => {
        const taken = (await drain(blocks)).flat();
        const sorted = blocks.flat().sort((a, b) => a - b);
        expect(taken.flatMap(({ timesS }) => [...timesS])).to.deep.equal(sorted);
        expect(taken.flatMap(({ channels }) => [...channels])).to.deep.equal(sorted);
      }),
      { seed: 1 },
    ));

  it('cuts a dense stream into bounded steps', async () => {
    const steps = await drain([counting(0, 200_000), counting(200_000, 100_000)]);
    const counts = steps.map((blocks) => blocks.reduce((sum, { timesS }) => sum + timesS.length, 0));
    expect(counts).to.deep.equal([MOST_EVENTS_A_STEP, MOST_EVENTS_A_STEP, 300_000 - 2 * MOST_EVENTS_A_STEP]);
  });

  it('refuses disorder beyond its limit, and a clock that stands still', async () => {
    expect(await refusalOf(drain([counting(1, 2 * REORDER_EVENTS), [0]]))).to.include('out of order');
    expect(await refusalOf(drain([new Float64Array(MOST_EVENTS_A_STEP + 1)]))).to.include('have one time');
  });
});
