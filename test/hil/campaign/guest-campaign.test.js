import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { guestFingerprint } from '#hil/campaign/fingerprint.js';
import { card, useBrowser } from '../../support/browser.js';
import { journalledCases, resultFiles } from '../../support/campaigns.js';
import { leastGuest } from '../../support/guests.js';
import { closingAfterEach, freePort, startProgram, startXnav, until } from '../../support/links.js';
import { needProgram } from '../../support/needs.js';
import { scratchFile, scratchFolder, xnav } from '../../support/xnav.js';

const CAMPAIGN = `
scenario: thesis-geo
set: { duration: 10min, pulsars: [B1937+21], ground.tableLength: 4h, forces.gravityDegree: 2 }
compare: true
cases: [{ description: High }, { description: '<b>Lower</b>', orbit.smaKm: 20000 }]
`;

describe('a campaign with --flight', function () {
  this.timeout(240_000);
  const keep = closingAfterEach();
  const open = useBrowser();
  const flight = ['--flight', leastGuest()];
  let campaign, out, flown;

  before(async () => {
    [campaign, out] = [scratchFile('beside.yaml', CAMPAIGN), scratchFolder()];
    flown = await xnav(['campaign', campaign, '--out', out, '--threads', '2', '--json', ...flight]);
  });

  it('sets the guest beside ours and the bound', async () => {
    expect(flown.code, flown.stderr).to.equal(0);
    const [high] = flown.json.comparison;
    // A straight line leaves the orbit by 40 km in ten minutes.
    expect(high.flight.rmsKm).to.be.within(15, 22);
    expect(high.xnav.rmsKm).to.be.below(high.xnav.boundKm);
    expect(flown.json.variants[0].medianKm).to.equal(high.flight.medianKm);
    const page = await open(pathToFileURL(join(out, 'report.html')).href);
    await card(page, 'Error and bound').locator('canvas').waitFor();
    expect(await card(page, 'Each case').last().innerText()).to.match(/2\. <b>Lower<\/b>[^]*least-guest[^]*xnav/);
  });

  it("keeps our results for next time, and none of the guest's, which may have been edited", () => {
    expect(journalledCases(out)).to.equal(2);
    const [here, there] = [scratchFile('nav.py', 'one'), scratchFile('nav.py', 'one')];
    expect(guestFingerprint(`python3 "${here}"`)).to.equal(guestFingerprint(`python3 ${there}`));
    writeFileSync(there, 'two');
    expect(guestFingerprint(`python3 ${here}`)).not.to.equal(guestFingerprint(`python3 ${there}`));
  });

  it('gives the same files through Redis, from a worker that was itself given the command', async function () {
    const port = await freePort();
    const redis = keep(
      startProgram(needProgram(this, 'redis-server'), ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '']),
    );
    await until(() => redis.output.stdout.includes('Ready to accept connections'));
    const queue = ['--redis', `redis://127.0.0.1:${port}`];
    keep(startXnav(['worker', ...queue, '--threads', '1', ...flight]));
    const through = scratchFolder();
    const same = await xnav(['campaign', campaign, '--out', through, ...queue, ...flight]);
    expect(same.code, same.stderr).to.equal(0);
    expect(resultFiles(through)).to.deep.equal(resultFiles(out));

    const other = await xnav(['campaign', campaign, '--out', through, ...queue, '--flight', leastGuest('mute')]);
    expect(other.code).to.equal(2);
    expect(other.stderr).to.include("start each xnav worker with the campaign's --flight");
  });
});
