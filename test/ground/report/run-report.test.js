import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { Instant } from '#core/time/instant.js';
import { profileChart } from '#ground/pages/charts.js';
import { estimateSample } from '#ground/pages/samples.js';
import { SpanSet } from '#ground/report/bounded.js';
import { RunHistory } from '#ground/report/run-history.js';
import { renderRunReport, runPage } from '#ground/report/run-report.js';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { card, figure, scrollsSideways, useBrowser } from '../../support/browser.js';
import { scratchFile, scratchFolder } from '../../support/xnav.js';

const epoch = Instant.fromTt(541_252_869);
/** On the y axis and moving along z, so radial is y, in-track is z and cross-track is x. */
const STATE = [0, 7000, 0, 0, 0, Math.sqrt(398_600.4415 / 7000)];

function estimateAt(tS) {
  const covariance = Array.from({ length: 36 }, (_, i) => (i % 7 === 0 ? [1, 4, 9, 0, 0, 1e-12][i / 7] : 0));
  return { type: 'estimate', time: epoch.plus(tS), state: STATE, covariance, trusted: true };
}

describe('a run’s history', () => {
  it('puts errors and sigmas on radial, in-track and cross-track axes', () => {
    const truth = STATE.map((value, i) => value - ([0.03, 0.01, 0.02][i] ?? 0));
    const { error, sigma } = estimateSample(epoch, estimateAt(0), truth);
    error.ricKm.forEach((km, axis) => expect(km).to.be.closeTo([0.01, 0.02, 0.03][axis], 1e-9));
    sigma.ricKm.forEach((km, axis) => expect(km).to.be.closeTo([2, 3, 1][axis], 1e-9));
    // On a circular orbit, at a fixed speed, da = 2 dr.
    expect(error.smaKm).to.be.closeTo(0.02, 1e-5);
    expect(sigma.smaKm).to.be.closeTo(4, 1e-4);
  });

  it('stays small over 30 days, and keeps the alarm that follows a flood of notices', () => {
    const history = new RunHistory(epoch, ['A']);
    const event = { type: 'event', time: epoch, code: 'linkUp', pulsar: '', text: '' };
    for (let minute = 0; minute <= 30 * 1440; minute++) {
      history.add(estimateAt(60 * minute), { trueState: STATE, visible: minute % 4 === 1 ? ['A'] : [] });
      history.add({ ...event, severity: 'info' });
    }
    history.add({ ...event, severity: 'alarm', text: 'the one alarm' });
    expect(history.pulsars.get('A').visibleS).to.equal((30 * 86_400) / 4);
    expect(history.estimates.items.at(-1).tS).to.be.above(29.9 * 86_400);
    const html = renderRunReport({ title: 'Long', history });
    expect(html.length).to.be.below(1e6);
    expect(html).to.include('the one alarm');
  });

  it('closes the narrowest gaps first when it has too many spans', () => {
    const set = new SpanSet(2);
    for (const start of [0, 11, 100]) set.add({ start, end: start + 10 });
    expect(set.spans).to.deep.equal([
      { start: 0, end: 21 },
      { start: 100, end: 110 },
    ]);
  });

  it('keeps each bin at its own phase when it brings a peak in from the edge', () => {
    const [{ x, y }] = profileChart({ pulsar: 'A', counts: [9, 2, 3, 4, 1, 1, 5, 6] }).series;
    expect(y).to.deep.equal([5, 6, 9, 2, 3, 4, 1, 1]);
    expect(x[2]).to.equal(0.0625);
  });

  it('makes a page of a run that sent nothing', () => {
    const [{ blocks }] = runPage({ title: 'Empty', history: new RunHistory(epoch, []) }).sections;
    expect(blocks[0].text).to.include('No measurement was accepted');
  });
});

describe('a run’s report, in Chromium', () => {
  const open = useBrowser();
  const scenarioWith = (changes) => withSettings(loadScenario('thesis-geo'), { duration: '6h', ...changes });

  async function openRun(changes) {
    const out = scratchFolder();
    const summary = await runScenario(scenarioWith(changes), { out });
    return { summary, page: await open(pathToFileURL(join(out, 'report.html')).href) };
  }

  it('has the summary’s figure and every plot, at any width', async () => {
    const { summary, page } = await openRun();
    const shownKm = parseFloat(await figure(page, 'Mean error').locator('.value').textContent());
    expect(shownKm).to.be.closeTo(summary.lastDayMeanKm, 0.005 * shownKm);
    const titles = ['Position error against 3σ', 'Radial', 'In-track', 'Cross-track', 'Semi-major axis', 'Velocity'];
    for (const title of [...titles, 'Visibility and schedule', 'Phase residuals', 'In its plane'])
      await card(page, title).locator('canvas').waitFor();
    expect(await card(page, 'B1821-24').locator('canvas').count()).to.equal(2);
    await page.setViewportSize({ width: 360, height: 700 });
    await page.waitForFunction("document.querySelector('canvas').clientWidth < 360");
    expect(await scrollsSideways(page)).to.equal(false);
  });

  it('says so when nothing was measured', async () => {
    const { page } = await openRun({ 'detector.enabled': false });
    await page.getByText('No measurement was accepted').waitFor();
    expect(await page.locator('main').innerText()).not.to.match(/NaN|undefined|null/);
  });

  it('claims no error when there is no truth', async () => {
    const scenario = scenarioWith();
    const history = new RunHistory(scenario.epoch, []);
    await runScenario(scenario, { onTelemetry: (message) => history.add(message) });
    const page = await open(pathToFileURL(scratchFile('r.html', renderRunReport({ title: 'Replay', history }))).href);
    await card(page, 'Position uncertainty').locator('canvas').waitFor();
    expect(await page.getByRole('button', { name: 'Error' }).count()).to.equal(0);
    expect(await page.locator('main').innerText()).not.to.match(/NaN|undefined|null|Mean error/);
  });
});
