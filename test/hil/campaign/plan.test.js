import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { bundledCampaignNames, loadCampaign } from '#hil/campaign/campaign.js';
import { planCampaign } from '#hil/campaign/plan.js';
import { parseSeeds } from '#hil/campaign/settings.js';
import { scratchFile } from '../../support/xnav.js';

const planOf = (text, overrides) => planCampaign(loadCampaign(scratchFile('study.yaml', text)), overrides);

describe('campaign plans', () => {
  it("finds the thesis's 189 orbits that clear the Earth", () => {
    const { variants, skipped } = planCampaign(loadCampaign('thesis-coupled'));
    expect([variants.length, skipped.length]).to.deep.equal([189, 54]);
    expect(skipped[0].reason).to.include('below the surface');
    expect(variants.at(-1).elements).to.include({ smaKm: 42158, ecc: 0.6, incDeg: 180, aopDeg: 360, raanDeg: 360 });
  });

  it('can run every bundled study in thesis mode', () => {
    const set = { 'flight.estimator': 'thesis', 'flight.scheduler': 'thesis' };
    for (const name of bundledCampaignNames()) {
      const { variants } = planCampaign(loadCampaign(name), { set });
      expect(variants.at(-1).scenario.flight, name).to.include({ estimator: 'thesis', scheduler: 'thesis' });
    }
  });

  it('crosses cases with ranges, without rounding errors', () => {
    const { variants, keys } = planOf(`
scenario: thesis-geo
cases: [{ detector.areaCm2: 100 }, { pulsars: [B1937+21] }]
sweep: { orbit.ecc: { from: 0.1, to: 0.3, step: 0.1 } }`);
    expect(keys).to.deep.equal(['detector.areaCm2', 'pulsars', 'orbit.ecc']);
    expect(variants.map(({ scenario }) => scenario.orbit.ecc)).to.deep.equal([0.1, 0.2, 0.3, 0.1, 0.2, 0.3]);
    expect(variants.map(({ scenario }) => scenario.pulsars.length)).to.deep.equal([4, 4, 4, 1, 1, 1]);
  });

  it('holds a swept key that the command line sets', () => {
    const { variants, keys, seeds } = planCampaign(loadCampaign('thesis-coupled'), {
      set: { 'orbit.smaKm': 30_000 },
      seeds: [7, 7],
    });
    expect(variants).to.have.length(81);
    expect(keys).not.to.include('orbit.smaKm');
    expect(seeds).to.deep.equal([7]);
  });

  it('takes a scenario beside it, written inside it, or in its place', () => {
    const scenario = 'epoch: 2020-01-01\nseed: 9\norbit: { positionKm: [7000, 0, 0], velocityKmS: [0, 0, 7.6] }';
    const path = scratchFile('study.yaml', 'scenario: base.yaml');
    writeFileSync(join(dirname(path), 'base.yaml'), scenario);
    for (const plan of [
      planCampaign(loadCampaign(path)),
      planOf(`scenario: { ${scenario.replaceAll('\n', ', ')} }`),
      planOf(scenario),
    ]) {
      expect(plan.seeds).to.deep.equal([9]);
      expect(plan.variants[0].elements.incDeg).to.equal(90);
    }
  });

  it('reads seeds as a count, a range or a list', () => {
    expect(['3', '5..7', '9,2..3'].map((text) => parseSeeds(text, '--seeds'))).to.deep.equal([
      [1, 2, 3],
      [5, 6, 7],
      [9, 2, 3],
    ]);
    for (const text of ['0', '7..5', 'x', '1.5', '1..999999999'])
      expect(() => parseSeeds(text, '--seeds'), text).to.throw(InputError);
  });

  const REFUSED = {
    'sweep:\n  orbit.smakn: [7000]': /study.yaml:3: .*orbit.smakn.*did you mean smaKm/,
    'sweep:\n  orbit.ecc: [0, 2]': /study.yaml:3: .*orbit.ecc.*no orbit has smaKm 42158 with ecc 2/,
    'set:\n  fligt.estimator: thesis': /study.yaml:3: .*did you mean flight/,
    'sweep:\n  seed: [1, 2]': /use seeds/,
    'sweeps: {}': /did you mean sweep/,
    'version: 2': /upgrade xnav-hil/,
    'sweep: { orbit.ecc: { from: 0, to: 1, step: 1e-9 } }': /over 20000 values/,
    'sweep: { orbit.taDeg: { from: 0, to: 360, count: 1000 } }\nseeds: 1000': /1000000 cases, above the limit/,
  };
  for (const [text, message] of Object.entries(REFUSED)) {
    it(`refuses ${JSON.stringify(text)}`, () => {
      expect(() => planOf(`scenario: thesis-geo\n${text}`)).to.throw(InputError, message);
    });
  }
});
