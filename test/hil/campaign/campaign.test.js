import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { card, figure, useBrowser } from '../../support/browser.js';
import { changedBuild, journalledCases, resultFiles, smallCampaign } from '../../support/campaigns.js';
import { closingAfterEach, freePort, startProgram, startXnav, until } from '../../support/links.js';
import { needProgram } from '../../support/needs.js';
import { scratchFile, scratchFolder, xnav } from '../../support/xnav.js';

describe('xnav campaign', function () {
  this.timeout(240_000);
  const keep = closingAfterEach();
  let campaign, wholeOut, whole;

  before(async () => {
    campaign = smallCampaign();
    wholeOut = scratchFolder();
    whole = await xnav(['campaign', campaign, '--out', wholeOut, '--threads', '2', '--json']);
  });

  it('flies every case, and says which orbits it skipped', () => {
    expect(whole.code, whole.stderr).to.equal(0);
    expect(whole.json).to.include({ cases: 12, version: 1 });
    expect(whole.json.skipped.map(({ settings }) => settings)).to.deep.equal([
      { 'orbit.smaKm': 9000, 'orbit.ecc': 0.5 },
    ]);
    expect(whole.json.byKey['orbit.ecc'].map(({ value, cases }) => [value, cases])).to.deep.equal([
      [0, 8],
      [0.5, 4],
    ]);
  });

  it('writes the very error that a single run of the case gives', async () => {
    const rows = resultFiles(wholeOut)[0].trim().split('\n');
    const scenario = withSettings(loadScenario('thesis-geo'), { duration: '1h', 'orbit.ecc': 0.5 });
    const { lastDayMeanKm } = await runScenario(scenario, { seed: 4 });
    expect(rows[0]).to.match(/^smaKm,ecc,incDeg,aopDeg,raanDeg,seed,lastDayMeanKm,/);
    expect(rows[12].split(',').slice(0, 7).map(Number)).to.deep.equal([42158, 0.5, 0, 0, 0, 4, lastDayMeanKm]);
  });

  it('resumes after SIGKILL, and gives the same files on one thread as on two', async () => {
    const out = scratchFolder();
    const args = ['campaign', campaign, '--out', out, '--threads', '1'];
    // Far more seeds than it will reach, so that the kill always comes in mid-campaign.
    const first = keep(startXnav([...args, '--seeds', '1000']));
    await until(() => journalledCases(out) >= 2, 200_000);
    expect(await first.close('SIGKILL')).to.equal('SIGKILL');
    const second = await xnav(args);
    expect(second.stderr).to.match(/resuming: [1-4] of 12/);
    expect(resultFiles(out)).to.deep.equal(resultFiles(wholeOut));
  });

  it('exits with 2 on a mistyped --set, naming it', async () => {
    const { code, stderr } = await xnav(['campaign', campaign, '--set', 'flight.estimator=thesus']);
    expect([code, stderr]).to.deep.equal([
      2,
      'xnav: --set flight.estimator: "thesus" is not a choice; did you mean thesis?\n',
    ]);
  });

  describe('report', () => {
    const open = useBrowser();
    const openReport = (out) => open(pathToFileURL(join(out, 'report.html')).href);

    it('scatters the cases by each key', async () => {
      const page = await openReport(wholeOut);
      expect(await figure(page, 'Cases').innerText()).to.include('12');
      for (const title of ['Errors of each case, by semi-major axis (km)', 'Errors of each case, by eccentricity'])
        await card(page, title).locator('canvas').waitFor();
      expect(await card(page, 'Skipped').innerText()).to.include('below the surface');
    });

    it('plots trends along one key, keeps whole runs, and exits with 1 on a missed expectation', async () => {
      const out = scratchFolder();
      const text = `
scenario: thesis-geo
set: { duration: 30min, expect.maxLastDayMeanKm: 1e-6 }
sweep: { description: ['=1+1', '<script>alert(1)</script>'] }
runReports: true`;
      const { code, json } = await xnav([
        'campaign',
        scratchFile('trend.yaml', text),
        '--out',
        out,
        '--threads',
        '1',
        '--json',
      ]);
      expect([code, json.problems.length]).to.deep.equal([1, 2]);
      expect(resultFiles(out)[0]).to.include(",false,'=1+1,");
      expect(JSON.parse(readFileSync(join(out, 'run-2', 'summary.json'))).lastDayMeanKm).to.equal(
        json.variants[1].medianKm,
      );
      const page = await openReport(out);
      for (const title of ['Position error', 'Measurements rejected', 'Mean unbroken visibility']) {
        await card(page, title).locator('canvas').waitFor();
      }
      expect(await card(page, 'Failed').innerText()).to.include('<script>alert(1)</script>');
    });
  });

  describe('on Redis', () => {
    const withPassword = { env: { ...process.env, XNAV_REDIS_PASSWORD: 'right-secret' } };

    async function startRedis(context) {
      const program = needProgram(context, 'redis-server');
      const port = await freePort();
      const redis = keep(
        startProgram(program, [
          '--bind',
          '127.0.0.1',
          '--port',
          `${port}`,
          '--save',
          '',
          '--requirepass',
          'right-secret',
        ]),
      );
      await until(() => redis.output.stdout.includes('Ready to accept connections'));
      return `redis://127.0.0.1:${port}`;
    }

    it('gives the same files when a worker is killed in mid-case, and one with changed code is there too', async function () {
      const url = await startRedis(this);
      const out = scratchFolder();
      const startWorker = () =>
        keep(startXnav(['worker', '--redis', url, '--threads', '1', '--lease', '2', '--json'], withPassword));
      const changed = keep(
        startProgram(process.execPath, [changedBuild(), 'worker', '--redis', url, '--json'], withPassword),
      );
      await until(() => changed.output.stderr.includes('serving'), 200_000);
      const doomed = startWorker();
      const coordinator = keep(startXnav(['campaign', campaign, '--out', out, '--redis', url], withPassword));
      await until(() => doomed.output.stderr.includes('flying'), 200_000);
      await doomed.close('SIGKILL');
      expect(journalledCases(out)).to.equal(0);

      const survivor = startWorker();
      expect(await coordinator.ended, coordinator.output.stderr).to.equal(0);
      expect(coordinator.output.stderr).to.include('a worker on this queue is given no cases');
      expect(changed.output.stderr)
        .to.match(/leaving a campaign's cases alone: .*build/)
        .and.not.include('flying');
      expect(resultFiles(out)).to.deep.equal(resultFiles(wholeOut));
      expect(await survivor.close()).to.equal(0);
      expect(JSON.parse(survivor.output.stdout).flown).to.be.at.least(12);
    });

    it('stops at once on a wrong password, without printing it', async function () {
      const url = await startRedis(this);
      const { code, stderr } = await xnav(['worker', '--redis', url.replace('//', '//:wrong-secret@')]);
      expect(code).to.equal(1);
      expect(stderr).to.include('WRONGPASS').and.not.include('secret');
    });
  });
});
