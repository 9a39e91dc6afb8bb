import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { ESTIMATE_CSV } from '#ground/archive/csv-layouts.js';
import { Ticks } from '#hil/board/ticks.js';
import { outcomeOf } from '#hil/campaign/case.js';
import { Fingerprinter } from '#hil/campaign/fingerprint.js';
import flyCase from '#hil/campaign/fly-case.js';
import { runBoardProcess } from '#hil/launch/board-process.js';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, portableScenario, withSettings } from '#hil/scenario/scenario.js';
import { Coverage } from '#hil/score/coverage.js';
import { loadBoardConfig } from '#proto/adapters/board-config.js';
import { scenarioWith } from '../../support/scenarios.js';
import { scratchFile, scratchFolder, xnav } from '../../support/xnav.js';

const fly = (settings, options) => runScenario(scenarioWith({ level: 'measurement', ...settings }), options);
const met = ({ expectations }) => expectations.map(({ passed }) => passed);
const failureOf = (promise) => promise.then(expect.fail, (error) => error);
const LIMITS = { maxLastDayMeanKm: 100, maxFinalErrorKm: 100, maxMisleading: '1h', noEvents: ['dataGap'] };

describe('verdicts', () => {
  it('fail every limit of a run that stops early, and give no final error', async () => {
    expect(met(await fly({ duration: '2h', expect: LIMITS }))).to.eql([true, true, true, true]);
    const cut = await fly({ duration: '2h', expect: LIMITS, faults: [{ kind: 'linkOutage', at: '1h', for: '1h' }] });
    expect(met(cut)).to.eql([false, false, false, false]);
    expect(cut).to.deep.include({ finalErrorKm: undefined, diverged: true, flownS: 3600, durationS: 7200 });
    expect(cut.missingEstimates).to.eql({ count: 59, inLastDay: true, endsEarlyByS: 3600 });
    expect(outcomeOf(cut)).to.include({ kind: 'failed' });
  });

  it('count estimates that are missing in the middle, and forgive a slow clock the last', () => {
    const figures = (durationS, minutes) => {
      const coverage = new Coverage(durationS);
      for (const minute of minutes) coverage.add(60 * minute);
      return coverage.figures();
    };
    expect(figures(300, [0, 1, 2, 3, 4])).to.equal(undefined);
    expect(figures(300, [0, 1, 4, 5])).to.eql({ count: 2, inLastDay: true, endsEarlyByS: 0 });
    const afterOneHole = Array.from({ length: 1500 }, (_, i) => i + 2);
    expect(figures(60 * 1501, afterOneHole)).to.eql({ count: 1, inLastDay: false, endsEarlyByS: 0 });
  });

  it("compare an estimate with where the spacecraft is, not where it was by the flight's clock", async () => {
    const faults = [
      { kind: 'linkOutage', at: '30min', for: '10min' },
      { kind: 'boardReset', at: '35min' },
    ];
    const lost = await fly({ faults, detector: { knowsTime: false }, expect: { maxLastDayMeanKm: 100 } });
    const behindS = lost.durationS - lost.flownS;
    expect(behindS).to.be.at.least(600);
    expect(lost.lastDay.positionKm.max).to.be.closeTo(3.075 * behindS, 20);
    expect(lost.passed).to.equal(false);
  });

  it('are not met by a dead detector in a bundled fault scenario', async () => {
    const scenario = loadScenario('fault-lost-frames');
    const faults = [...scenario.written.faults, { kind: 'deadDetector', at: '13h' }];
    const { expectations } = await runScenario(withSettings(scenario, { level: 'measurement', faults }));
    expect(expectations.find(({ name }) => name.startsWith('measurements accepted')).passed).to.equal(false);
  });

  it('come with estimates.csv, in the layout of an export', async () => {
    const [out, sent] = [scratchFolder(), []];
    await fly(
      { duration: '10min' },
      { out, onTelemetry: (message) => message.type === 'estimate' && sent.push(message) },
    );
    expect(sent).to.have.length(11);
    expect(readFileSync(join(out, 'estimates.csv'), 'utf8')).to.equal(
      ESTIMATE_CSV.header + sent.map(ESTIMATE_CSV.line).join(''),
    );
  });
});

describe('a case of a campaign', () => {
  it('fails if its starting estimate meets the Earth, and is not skipped', async () => {
    const scenario = scenarioWith({ orbit: { smaKm: 6678 }, estimate: { smaErrorKm: -400 } });
    const job = { scenario: portableScenario(scenario), fingerprint: new Fingerprinter().of(scenario), seed: 1 };
    expect(await flyCase({ job })).to.include({ kind: 'failed' });
  });

  it('fails if a figure is NaN or infinite', async () => {
    const run = await fly({ duration: '10min' });
    expect(outcomeOf(run).kind).to.equal('flown');
    expect(outcomeOf({ ...run, lastDayMeanKm: NaN })).to.include({ kind: 'failed' });
    expect(outcomeOf({ ...run, consistency: { meanNees: Infinity } })).to.include({ kind: 'failed' });
  });
});

describe('a reset of the board', () => {
  const outage = { kind: 'linkOutage', at: '20min', for: '50min' };
  const limits = { events: ['boardReset'], noEvents: ['navigationLost'], maxFinalErrorKm: 10, maxMisleading: '0s' };

  // Afterwards the counter reads more than before the outage, just the same, or less.
  for (const at of ['25min', '50min', '65min']) {
    for (const detector of [{}, { knowsTime: false, pps: 'timed' }]) {
      it(`is found at ${at} inside an outage, with ${JSON.stringify(detector)}`, async () => {
        const faults = [outage, { kind: 'boardReset', at }];
        const { expectations } = await fly({ duration: '90min', detector, faults, expect: limits });
        expect(expectations.filter(({ passed }) => !passed)).to.eql([]);
      });
    }
  }

  it('raises no alarm if the pulse per second names the time, and goes safe if it does not', async () => {
    const faults = [{ kind: 'boardReset', at: '5min' }];
    const flown = (pps) => fly({ duration: '10min', detector: { knowsTime: false, pps }, faults });
    expect(await flown('timed')).to.include({ alarms: 0, mode: 'navigate' });
    expect(await flown('plain')).to.include({ mode: 'safe' });
  });
});

describe('a fault shorter than a tick', () => {
  const brief = { at: '305s', for: '0.5s' };

  it('cuts the tick, and leaves the others as they were', () => {
    const ticks = new Ticks(
      scenarioWith({ duration: '100s', faults: [{ kind: 'deadDetector', at: '35s', for: '25s' }] }),
    );
    const endsS = [];
    while (!ticks.isOver) endsS.push(ticks.step().endS);
    expect(endsS).to.eql([30, 35, 60, 90, 100]);
  });

  for (const clock of ['lockstep', 'realtime']) {
    it(`strikes the link in ${clock}, however unlikely it is to`, async () => {
      const hits = { lostFrames: 'lost', repeatedFrames: 'repeated', reorderedFrames: 'reordered', linkOutage: 'lost' };
      const struck = async (fault) =>
        (await fly({ duration: '10min', clock, tick: '30s', faults: [{ ...brief, ...fault }] }, { speed: 'max' }))
          .links[0];
      for (const [kind, count] of Object.entries(hits)) {
        expect((await struck({ kind, ...(kind !== 'linkOutage' && { share: 1e-9 }) }))[count], kind).to.equal(1);
      }
      expect((await struck({ kind: 'bitErrors', rate: 1e-12 })).damaged).to.be.above(0);
    });
  }

  it('floods the detector for just that long, and flares that overlap multiply', async () => {
    const flare = { kind: 'backgroundFlare', ...brief, factor: 100 };
    const { intake } = await fly({
      duration: '10min',
      level: 'photon',
      gimbal: { refuses: true },
      faults: [flare, flare],
    });
    expect(intake.received).to.be.closeTo(0.2 * (600 + 0.5 * 1e4), 140);
  });

  it('is felt in the last tick, even a jump at the moment of a reset', async () => {
    const faults = [
      { kind: 'clockJump', at: '590s', byUs: 5e6 },
      { kind: 'boardReset', at: '590s' },
    ];
    const { events, flownS } = await fly({ duration: '10min', faults });
    expect([events.boardReset, flownS]).to.eql([1, 605]);
  });
});

describe('a fault that cannot be injected', () => {
  it('changes nothing if it lasts no time, and the run says so', async () => {
    const faults = ['linkOutage', 'lostFrames', 'bitErrors'].map((kind) => ({ kind, at: '65s', for: '0s' }));
    const { events, warnings } = await fly({ duration: '5min', faults });
    expect(events).to.not.have.property('dataGap');
    expect(warnings.filter((text) => /lasts no time/.test(text))).to.have.length(3);
  });

  it('is refused if it is a kill that the run never reaches', async () => {
    const faults = [
      { kind: 'linkOutage', at: '5min', for: '1h' },
      { kind: 'kill', at: '8min' },
    ];
    const error = await failureOf(fly({ duration: '10min', faults }));
    expect(error).to.be.instanceOf(InputError);
    expect(error.message).to.match(/faults\[1\].*never injected/);
  });

  it('is refused by xnav board', async () => {
    const text = 'epoch: 2017-02-25T00:00:00Z\norbit: { smaKm: 42158 }\nfaults: [{ kind: kill, at: 1h }]';
    const { code, stderr } = await xnav([
      'board',
      scratchFile('kill.yaml', text),
      '--link',
      `serial:${scratchFolder()}/none`,
    ]);
    expect([code, /cannot kill/.test(stderr)]).to.eql([2, true]);
  });
});

describe("link faults in another board's format", () => {
  async function linesWith(faults) {
    let text = '';
    const server = createServer((socket) => socket.on('data', (chunk) => (text += chunk)));
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    const detector = { areaCm2: 90_000 };
    const scenario = scenarioWith({ duration: '20s', clock: 'realtime', detector, faults });
    const address = `tcp://127.0.0.1:${server.address().port}`;
    await runBoardProcess(scenario, { address, format: loadBoardConfig('csv'), speed: 'max' });
    await new Promise((resolve) => server.close(resolve));
    return text.split('\n').filter((line) => /^\d/.test(line));
  }

  it('lose, repeat, reorder and damage its lines', async () => {
    const clean = await linesWith([]);
    const spell = { at: '5s', for: '10s' };
    const outside = clean.filter((line) => parseFloat(line) - parseFloat(clean[0]) < 4);
    expect(outside.length).to.be.above(20);
    const cut = await linesWith([{ kind: 'linkOutage', ...spell }]);
    expect(cut.length / clean.length).to.be.closeTo(0.5, 0.15);
    expect(cut.slice(0, outside.length)).to.eql(outside);
    expect((await linesWith([{ kind: 'lostFrames', ...spell, share: 0.5 }])).length).to.be.within(
      cut.length + 1,
      clean.length - 1,
    );
    expect((await linesWith([{ kind: 'repeatedFrames', ...spell }])).length).to.be.above(clean.length);
    const reordered = await linesWith([{ kind: 'reorderedFrames', ...spell }]);
    expect(reordered).to.have.members(clean).and.not.eql(clean);
    expect(await linesWith([{ kind: 'bitErrors', ...spell, rate: 1e-3 }])).not.to.eql(clean);
  });
});
