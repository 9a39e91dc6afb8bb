import { expect } from 'chai';
import { LinkFaults } from '#hil/board/link-faults.js';
import { runScenario } from '#hil/run-scenario.js';
import { bundledScenarioNames } from '#hil/scenario/bundled-scenarios.js';
import { loadScenario } from '#hil/scenario/scenario.js';
import { scenarioSchema } from '#hil/scenario/schema.js';
import { scenarioWith } from '../support/scenarios.js';

const BUNDLED = bundledScenarioNames().filter((name) => name.startsWith('fault-'));

describe('bundled fault scenarios', () => {
  it('cover every kind of fault', () => {
    const kinds = scenarioSchema
      .toJSONSchema({ io: 'input' })
      .properties.faults.items.oneOf.map(({ properties }) => properties.kind.const);
    expect(BUNDLED.map((name) => loadScenario(name).faults[0].kind)).to.have.members(kinds);
  });

  for (const name of BUNDLED) {
    it(`${name} meets its expectations`, async () => {
      const { expectations } = await runScenario(loadScenario(name));
      expect(expectations.filter(({ name }) => name.startsWith('event'))).not.to.eql([]);
      expect(expectations.filter(({ passed }) => !passed)).to.eql([]);
    });
  }
});

describe('link faults', () => {
  it('flip bits at the stated rate, and only while they last', () => {
    const link = new LinkFaults(
      scenarioWith({ faults: [{ kind: 'bitErrors', at: 0, for: '1s', rate: 1e-3 }] }).faults,
      1,
    );
    const flipped = () =>
      link
        .tamper(new Uint8Array(250_000))[0]
        .reduce((sum, byte) => sum + byte.toString(2).replaceAll('0', '').length, 0);
    expect(flipped()).to.be.closeTo(2000, 4 * Math.sqrt(2000));
    link.step = { startS: 1, endS: 2 };
    expect(flipped()).to.equal(0);
  });

  it('are all accounted for by the flight software: sent = received + lost', async () => {
    const { intake: clean } = await runScenario(scenarioWith({ duration: '3h', gimbal: { refuses: true } }));
    const faults = ['bitErrors', 'lostFrames', 'repeatedFrames', 'reorderedFrames'].map((kind) => ({
      kind,
      at: '10min',
      for: '2h',
    }));
    faults[0].rate = 1e-4;
    faults.push({ kind: 'linkOutage', at: '150min', for: '10min' });
    const { intake, links } = await runScenario(scenarioWith({ duration: '3h', gimbal: { refuses: true }, faults }));
    for (const count of ['lost', 'damaged', 'repeated', 'reordered']) expect(links[0][count], count).to.be.above(5);
    expect(intake.lost).to.be.above(100);
    expect(intake.received + intake.lost).to.equal(clean.received);
  });

  it("do not stop a run when they last to its end, or take the board's hello", async () => {
    const faults = [
      { kind: 'lostFrames', at: 0, share: 0.9 },
      { kind: 'linkOutage', at: '50min', for: '1h' },
    ];
    expect((await runScenario(scenarioWith({ faults }))).links[0].lost).to.be.above(100);
  });
});

describe('killed processes, in memory', () => {
  for (const clock of ['lockstep', 'realtime']) {
    for (const [process, event] of [['flight', 'warmRestart'], ['board', 'boardReset'], ['ground'], ['broker']]) {
      it(`navigates on in ${clock} after the ${process} is killed`, async () => {
        const faults = [{ kind: 'kill', at: '25min', process }];
        const summary = await runScenario(scenarioWith({ duration: '3h', clock, tick: '30s', faults }), {
          speed: 'max',
        });
        expect(summary.flownS).to.equal(10_800);
        expect(summary.measurements.exposureS).to.be.above(9000);
        expect(summary.lastDay.positionKm.shareWithin3Sigma).to.equal(1);
        if (event) expect(summary.events[event]).to.equal(1);
      });
    }
  }
});
