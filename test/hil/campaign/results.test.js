import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'chai';
import { InputError } from '#core/input/input-error.js';
import { Fingerprinter } from '#hil/campaign/fingerprint.js';
import flyCase from '#hil/campaign/fly-case.js';
import { Journal } from '#hil/campaign/journal.js';
import { aggregate } from '#hil/campaign/results.js';
import { loadScenario, portableScenario, withSettings } from '#hil/scenario/scenario.js';
import { loadPulsar } from '#ground/timing/pulsar.js';
import { scratchFile } from '../../support/xnav.js';

describe('campaign aggregates', () => {
  const flown = (km, boundKm, meanNees, under10KmAfterS) => ({
    metrics: { lastDayMeanKm: km, lastDayRmsKm: km, boundKm, meanNees, under10KmAfterS },
  });

  it('pools errors and bounds, and counts a failed case as infinitely wrong', () => {
    const sound = [flown(2, 1, 3, 60), flown(3, 2, 6, 600), flown(6, 2, 12, 1200)];
    expect(aggregate(sound)).to.include({ failed: 0, medianKm: 3, worstKm: 6, meanNees: 7 });
    expect(aggregate(sound).rmsOverBound).to.be.closeTo(7 / 3, 1e-12);
    const figures = aggregate([...sound, { metrics: {}, failure: 'x' }]);
    expect(figures).to.include({ cases: 4, failed: 1, medianKm: 4.5, shareUnder5Km: 0.5, shareUnder10Km: 0.75 });
    expect(figures).to.include({ worstKm: Infinity, meanNees: Infinity, rmsOverBound: Infinity });
    expect(figures.medianUnder10KmAfterS).to.equal(900);
  });

  it('gives no time to 10 km when most cases never get there', () => {
    expect(aggregate([flown(2, 1, 3, 60), flown(20, 1, 3), flown(30, 1, 3)]).medianUnder10KmAfterS).to.equal(Infinity);
  });
});

describe('campaign journal', () => {
  const outcome = (km) => ({ kind: 'flown', metrics: { lastDayMeanKm: km }, pulsars: [], unmet: [] });

  function journalPath() {
    const path = scratchFile('journal.jsonl', '');
    const journal = new Journal(path, 'build', false);
    journal.add('a', outcome(1.25));
    journal.add('b', outcome(2.5));
    journal.add('c', { kind: 'failed', reason: 'x' });
    return path;
  }

  it('forgets failures, and torn or altered lines, and goes on after them', () => {
    const path = journalPath();
    writeFileSync(path, readFileSync(path, 'utf8').replace('2.5', '0.5'));
    appendFileSync(path, '\n{"entry":{"id":"d","outc');
    new Journal(path, 'build', false).add('e', outcome(3));
    const journal = new Journal(path, 'build', false);
    expect([...'abcde'].map((id) => journal.get(id)?.metrics.lastDayMeanKm)).to.deep.equal([
      1.25,
      undefined,
      undefined,
      undefined,
      3,
    ]);
  });

  it('starts again for another build, or when told to', () => {
    const rebuilt = new Journal(journalPath(), 'other', false);
    expect([rebuilt.get('a'), rebuilt.wasStale]).to.deep.equal([undefined, true]);
    expect(new Journal(journalPath(), 'build', true).get('a')).to.equal(undefined);
  });

  it('leaves a newer journal alone', () => {
    const path = scratchFile('journal.jsonl', '{"version":2}');
    expect(() => new Journal(path, 'build', false)).to.throw(InputError, 'newer release');
    expect(readFileSync(path, 'utf8')).to.equal('{"version":2}');
  });
});

describe('a campaign case', () => {
  function jobFor(changes) {
    const scenario = withSettings(loadScenario('thesis-leo'), { duration: '2h', ...changes });
    return { scenario: portableScenario(scenario), fingerprint: new Fingerprinter().of(scenario), seed: 1 };
  }

  it('is skipped when drag brings its orbit down', async () => {
    const job = jobFor({ 'orbit.smaKm': 6500, 'forces.drag': { massKg: 10, areaM2: 10 } });
    expect(await flyCase({ job })).to.include({ kind: 'skipped' });
  });

  it('is refused when a file has changed since it was planned', async () => {
    const par = scratchFile('mine.par', readFileSync(loadPulsar('B1937+21').files[0]));
    const job = jobFor({ pulsars: [{ name: 'B1937+21', par }] });
    appendFileSync(par, '\n# edited\n');
    expect((await flyCase({ job })).reason).to.include('files differ');
  });
});
