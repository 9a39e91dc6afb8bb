import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { formatUtc } from '#core/time/utc.js';
import { startConsole } from '#ground/console/server.js';
import { card, figure, scrollsSideways, useBrowser } from '../../support/browser.js';
import { benchWithConsole, changedPar } from './bench.js';

const FILE_FIELD = 'Par, polyco, predictor or profile file';

function chooseFile(page, name, buffer) {
  return page.getByLabel(FILE_FIELD).setInputFiles({ name, mimeType: 'text/plain', buffer });
}

/** Waits for a row of the card that has all these cells. */
function showsRow(page, title, ...cells) {
  const having = (rows, name) => rows.filter({ has: page.getByRole('cell', { name, exact: true }) });
  return cells.reduce(having, card(page, title).getByRole('row')).first().waitFor();
}

async function send(page, command, fields = {}) {
  await page.getByLabel('Command', { exact: true }).selectOption({ label: command });
  for (const [label, value] of Object.entries(fields)) {
    const control = page.getByLabel(label, { exact: true });
    await ((await control.evaluate(({ tagName }) => tagName)) === 'SELECT'
      ? control.selectOption(value)
      : control.fill(value));
  }
  await page.getByRole('button', { name: 'Send', exact: true }).click();
}

describe('the console, in Chromium', () => {
  const open = useBrowser();
  let bench;
  afterEach(() => bench?.close());

  async function openFlying(options) {
    bench = await benchWithConsole(options);
    await bench.fly();
    return open(bench.url);
  }

  it('takes a par file: shows the change, uploads, activates and rolls back', async () => {
    const page = await openFlying();
    await chooseFile(page, 'broken.par', Buffer.from('PSR B1937+21\nF0 fast'));
    await page.getByRole('alert').getByText('broken.par').waitFor();

    await chooseFile(page, 'new.par', changedPar());
    const [shiftUs, rangeKm] = await Promise.all(
      ['Largest shift', 'Largest, as range'].map(async (label) => {
        const text = await figure(page, label).locator('.value').textContent();
        return Math.abs(parseFloat(text.replace('−', '-')));
      }),
    );
    // 1 nHz for 25 days is 0.00216 turns of 1558 µs.
    expect(shiftUs).to.be.closeTo(3.365, 0.01);
    expect(rangeKm).to.be.closeTo(1.009, 0.01);

    await page.getByRole('button', { name: 'Upload', exact: true }).click();
    await showsRow(page, 'On board', 'B1937+21', '2', 'validated');
    await page.getByRole('button', { name: 'Activate B1937+21 version 2' }).click();
    await showsRow(page, 'On board', 'B1937+21', '2', 'active');
    await page.getByRole('button', { name: 'Roll back B1937+21' }).click();
    await showsRow(page, 'On board', 'B1937+21', '1', 'active');
    const active = bench.station.tables().find(({ pulsar, state }) => pulsar === 'B1937+21' && state === 'active');
    expect(active.version).to.equal(1);
  });

  it('sends every kind of command, and shows how each ended', async () => {
    const page = await openFlying();
    const utc = (hours) => `${formatUtc(bench.station.time.plus(3600 * hours), 0)}Z`;
    const sends = async (command, fields) => {
      const ended = bench.hears(({ type, state }) => type === 'commandStatus' && state !== 'accepted');
      await send(page, command, fields);
      if (/schedule|state/.test(command))
        await page.getByRole('dialog').getByRole('button', { name: 'Send it' }).click();
      await ended;
    };
    await sends('Change a parameter', { Parameter: 'windowS', Value: '-5' });
    await sends('Change a parameter', { Parameter: 'windowS', Value: '200' });
    await sends('Enable or disable a pulsar', { Pulsar: 'B1821-24', 'Make it': 'disabled' });
    await sends('Point at a target', { Pulsar: 'J0437-4715' });
    await sends('Follow a fixed schedule', { 'Pulsar, start and end (UTC)': `PSR J0218+4232 ${utc(0)} ${utc(99)}` });
    await sends('Resume autonomy');
    await sends('Set the mode', { Mode: 'idle' });
    const sigmas = { 'Position σ (km)': '5', 'Velocity σ (km/s)': '0.001' };
    await sends('Set the state', { 'Position (km)': '42158, 0, 0', 'Velocity (km/s)': '0 3.075 0', ...sigmas });
    await sends('List the tables');
    await sends('Dump a table', { Pulsar: 'B1937+21' });

    const sent = bench.station.commands().filter(({ by }) => by === 'console');
    expect(sent.map(({ state }) => state)).to.deep.equal(['failed', ...Array(9).fill('completed')]);
    await showsRow(page, 'History', 'Set parameter', 'failed');
    await showsRow(page, 'History', 'Set state', 'sent → accepted → completed');
    await showsRow(page, 'Pulsars, at the last status', 'B1821-24', 'disabled');
    await figure(page, 'Mode').getByText('Idle').waitFor();
  });

  it('draws every panel, through a flight restart and a reload, and exports', async () => {
    bench = await benchWithConsole({ settings: { faults: [{ kind: 'kill', at: '1.25h', process: 'flight' }] } });
    const page = await open(bench.url, { width: 400, height: 800 });
    await page.getByText('has not been heard yet').waitFor();
    await bench.fly();
    await showsRow(page, 'Events', 'Warm restart');
    await page.reload();
    for (const title of ['Position error against 3σ', 'Schedule', 'Phase residuals', 'Count rates', 'B1821-24'])
      await card(page, title).locator('canvas').waitFor();
    await figure(page, 'Error against truth').getByText('inside 3σ').waitFor();
    expect([page.url(), await page.getByRole('button', { name: 'Unlock' }).count()]).to.eql([`${bench.origin}/`, 0]);
    expect(await scrollsSideways(page)).to.equal(false);

    const downloaded = page.waitForEvent('download');
    await page.getByRole('button', { name: 'measurements.csv' }).click();
    expect(readFileSync(await (await downloaded).path(), 'utf8')).to.include('B1821-24');
  });

  it('needs the token to acknowledge an alarm, and keeps hostile names as text', async () => {
    bench = await benchWithConsole();
    await bench.fly();
    const name = '<script>alert(1)</script>';
    bench.station.raise('timingModelSuspect', 'alarm', '<img src=x onerror=alert(2)>', name);
    const page = await open(bench.origin);
    await showsRow(page, 'Alarms to acknowledge', name, 'Ground: <img src=x onerror=alert(2)>');
    await page.getByRole('button', { name: 'Acknowledge' }).click();
    await page.getByRole('alert').getByText('this needs the token').waitFor();

    const unlock = async (token) => {
      await page.getByLabel('Enter the station’s token').fill(token);
      await page.getByRole('button', { name: 'Unlock' }).click();
    };
    await unlock('guess');
    await page.getByRole('alert').getByText('the token is wrong').waitFor();
    await unlock(bench.token);
    await page.getByRole('button', { name: 'Acknowledge' }).click();
    await card(page, 'Alarms to acknowledge').waitFor({ state: 'detached' });
    expect(bench.station.alarms()[0].acknowledgedBy).to.equal('console');
  });

  it('keeps the status fresh in lockstep, asks before a large move, and keeps an alarm in view on a phone', async () => {
    bench = await benchWithConsole({ bench: 'mqtt://lab/a', speed: 120 });
    await bench.fly();
    const page = await open(bench.url, { width: 390, height: 800 });
    // Unasked, the flight would send its next status, and its first profile, after an hour.
    await page.locator('#profiles canvas').first().waitFor();
    await showsRow(page, 'Rising and setting', 'B1937+21', 'in view');
    await page.getByRole('heading', { name: 'on mqtt://lab/a' }).waitFor();
    expect(bench.station.time.secondsSince(bench.station.epoch)).to.be.below(3600);

    const sigmas = { 'Position σ (km)': '5', 'Velocity σ (km/s)': '0.001' };
    await send(page, 'Set the state', { 'Position (km)': '-42158 0 0', 'Velocity (km/s)': '0 -3.075 0', ...sigmas });
    await page
      .getByRole('dialog')
      .getByText(/moves the estimate .* by 8[34],\d{3} km/)
      .waitFor();
    await page.getByRole('button', { name: 'Go back' }).click();

    await send(page, 'Set the mode', { Mode: 'safe' });
    await showsRow(page, 'Alarms to acknowledge', 'Mode changed', 'still present');
    expect(bench.station.commands().map(({ action }) => action.type)).to.not.include('setState');
    for (const part of [
      page.getByRole('link', { name: 'the mode is now safe' }),
      page.getByRole('link', { name: 'Export' }),
    ]) {
      const { x, y, width, height } = await part.boundingBox();
      expect([x >= 0, x + width <= 390, y >= 0, y + height <= 200]).to.eql([true, true, true, true]);
    }
    await send(page, 'Set the mode', { Mode: 'navigate' });
    await card(page, 'Alarms to acknowledge').getByText('cleared at').waitFor();
    await showsRow(page, 'History', 'Set mode', 'to navigate');
  });

  it('says when its data is stale, offers a timed-out command again, and finds a restarted server', async () => {
    const page = await openFlying({ staleAfterS: 0.5 });
    await page.getByText('Live', { exact: true }).waitFor();
    await bench.halt();
    await send(page, 'Resume autonomy');
    await showsRow(page, 'History', 'Resume autonomy', 'sent');
    bench.station.poll(3600);
    await page.getByText('the flight software has been silent').waitFor();
    await page.getByRole('button', { name: /^Send .* again$/ }).click();
    await showsRow(page, 'History', 'sent → timed out → sent');

    await bench.close();
    await page.getByText('No contact').waitFor();
    bench = await startConsole(bench.station, { port: Number(new URL(bench.origin).port) });
    await page.getByRole('button', { name: 'Unlock' }).waitFor();
    await page.getByText('Waiting', { exact: true }).waitFor();
  });
});
