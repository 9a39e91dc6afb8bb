import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { Random } from '#core/math/random.js';
import { linkPair } from '#proto/links/memory.js';
import { EmulatedBoard } from '#hil/board/emulated-board.js';
import { trackHost } from '#hil/check/drift.js';
import { emulationSchema, hearEmulated } from '#hil/check/emulate.js';
import { listen } from '#hil/check/listen.js';
import { ListeningTime } from '#hil/check/listening-time.js';
import { measure } from '#hil/check/measure.js';
import { findingsOf, lossShareOf } from '#hil/check/verdict.js';
import { serveBoard } from '#hil/launch/serve-board.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { scratchFile, scratchFolder, xnav } from '../../support/xnav.js';

const LIMITS = { minRateCps: 0, maxDeadPercent: 5, maxDriftPpm: 50, maxTimingUs: 2, maxLossPercent: 0 };

/** @param durationS null for the default listening time */
async function check(settings, durationS = 10) {
  const emulation = emulationSchema.parse(settings);
  const measured = measure(await hearEmulated(emulation, new ListeningTime(durationS ?? undefined)), emulation.pulseHz);
  const failed = findingsOf(measured, LIMITS).filter(({ result }) => result === 'fail');
  return { ...measured, failed: failed.map(({ name }) => name) };
}

const expectWithinTenth = (actual, expected) => expect(actual).to.be.closeTo(expected, Math.abs(expected) / 10);

describe('xnav check', () => {
  it('names a link that is too slow for its events, where it would seem a drift', async () => {
    const hostS = Array.from({ length: 100 }, (_, i) => i / 10);
    const clock = trackHost({ hostS, boardS: hostS.map((tS) => 0.04 * tS) });
    const findings = findingsOf({ ...(await check({ seed: 1 }, 1)), clock }, LIMITS);
    const finding = findings.find(({ name }) => name === 'clock drift');
    expect(finding.result).to.equal('fail');
    expect(JSON.stringify(finding)).to.match(/by 96%.*link is too slow/);
  });

  it('passes a clean board, whatever the seed', async () => {
    for (let seed = 1; seed <= 3; seed++) {
      const { failed, rateCps } = await check({ seed }, 4);
      expect(failed).to.deep.equal([]);
      expectWithinTenth(rateCps, 2200);
    }
  });

  for (const [detector, lostShare, failed] of [
    [{ deadTimeS: 22e-6, driftPpm: 3, jitterS: 1e-7, detectors: 8 }, 0.02, ['loss']],
    [
      { deadTimeS: 1e-4, driftPpm: -120, jitterS: 2e-5, detectors: 1, counterBits: 27 },
      0.1,
      ['dead time', 'time resolution', 'clock drift', 'timing error', 'loss'],
    ],
    [{ deadTimeS: 1e-5, driftPpm: 80, jitterS: 1e-6, detectors: 1, pps: 'plain' }, 0.05, ['clock drift', 'loss']],
  ]) {
    it(`measures four defects at once, each within 10%: ${JSON.stringify(detector)}`, async () => {
      const measured = await check({ detector, lostShare }, 10);
      expectWithinTenth(measured.deadTime.valueS, detector.deadTimeS);
      expectWithinTenth(measured.clock.driftPpm.value, detector.driftPpm);
      expectWithinTenth(measured.pulse.jitterS, detector.jitterS);
      expectWithinTenth(lossShareOf(measured), lostShare);
      expect(measured.failed).to.deep.equal(failed);
    });
  }

  it('listens for longer when a dead time shows but is still uncertain, and only then', async () => {
    const { liveS, deadTime } = await check({ detector: { deadTimeS: 5e-6, detectors: 24 } }, null);
    expect(liveS).to.be.closeTo(60, 0.1);
    expectWithinTenth(deadTime.valueS, 5e-6);
    expect((await check({ rateCps: 500 }, null)).liveS).to.be.closeTo(30, 0.1);
  });

  it('counts no time before the first event of a board whose events are held for sorting', async () => {
    const random = new Random(1);
    let tS = 1234;
    const lines = Array.from({ length: 2000 }, () => `${(tS += random.exponential() / 500).toFixed(11)} chA`);
    const { code, json } = await xnav([
      'check',
      scratchFile('ticc', lines.join('\r\n')),
      '--board',
      'tapr-ticc',
      '--json',
    ]);
    expect(code).to.equal(0);
    expectWithinTenth(json.rateCps, 500);
  });

  it('shows a line that it cannot read', async () => {
    const { stderr } = await xnav(['check', scratchFile('saved.csv', '1,1\n2½,1\n3,1\n'), '--board', 'csv']);
    expect(JSON.parse(stderr)).to.include({ line: '2½,1', msg: 'a line is unreadable, and left out' });
  });

  it('counts damaged frames, and events that overflow the buffer', async () => {
    const damaged = await check({ damagedShare: 0.02 }, 4);
    expect([damaged.frames.damaged, damaged.failed]).to.deep.equal([4, ['frame errors', 'loss']]);
    expectWithinTenth(lossShareOf(await check({ detector: { buffer: { events: 10, drainCps: 1100 } } }, 4)), 0.5);
  });

  it('times a bare generator against the pulse per second', async () => {
    const measured = await check({ rateCps: 0, pulseHz: 10, detector: { pps: 'plain', driftPpm: 7 } });
    expect(measured.pulseDelayS).to.be.closeTo(0.025, 1e-6);
    expect([measured.failed, measured.deadTime]).to.deep.equal([[], undefined]);
  });

  it("finds drift against the host's clock through a link's delays", () => {
    const random = new Random(1);
    const boardS = Array.from({ length: 3000 }, (_, i) => i * 0.02);
    const hostS = boardS.map((tS) => tS / (1 + 150e-6) + 0.002 + 0.005 * random.exponential());
    expectWithinTenth(trackHost({ hostS, boardS }).driftPpm.value, 150);
  });

  it("hears the bench's own board over a link, keeping a lockstep one going", async () => {
    const scenario = withSettings(loadScenario('thesis-geo'), { duration: '1h' });
    const [board, flight] = linkPair('board', 'flightToBoard');
    const stop = new AbortController();
    const serving = serveBoard(new EmulatedBoard(scenario), board, {
      lockstep: true,
      speed: 'max',
      signal: stop.signal,
    });
    const { liveS, rateCps, clock } = measure(await listen(flight, new ListeningTime(600)));
    stop.abort();
    await serving.finally(() => board.close());
    expect([liveS, clock]).to.deep.equal([3600, undefined]);
    expect(rateCps).to.be.closeTo(0.2, 0.03);
  });

  it('exits 0 on a pass, and writes the plots', async () => {
    const out = scratchFile('check.html', '');
    const { code, json } = await xnav(['check', '--emulate', '--duration', '3s', '--out', out, '--json']);
    expect([code, json.pass]).to.deep.equal([0, true]);
    expect(readFileSync(out, 'utf8')).to.include('Time between events');
  });

  it('exits 1 on saved output that has coarse, bursty events and lacks the pulse', async () => {
    const random = new Random(1);
    let tS = 0;
    const lines = Array.from({ length: 3000 }, (_, i) => (tS += 0.002 + random.exponential() * (i % 30 ? 0.001 : 1)));
    const path = scratchFile('saved.csv', `time\n${lines.map((each) => each.toFixed(3)).join('\n')}`);
    const { code, json } = await xnav(['check', path, '--board', 'csv', '--pulse-hz', '77', '--json']);
    const failed = json.findings.filter(({ result }) => result === 'fail').map(({ name }) => name);
    expect([code, json.events]).to.deep.equal([1, 3000]);
    expect(failed).to.include.members(['Poisson statistics', 'time resolution', 'timing error']);
    expect(json.resolutionS).to.be.closeTo(0.001, 1e-9);
  });

  it('does not pass a loss that the format cannot show', async () => {
    const path = scratchFile('saved.csv', Array.from({ length: 50 }, (_, i) => `${i * 0.37},1`).join('\n'));
    const { json } = await xnav(['check', path, '--board', 'csv', '--json']);
    expect(json.findings.find(({ name }) => name === 'loss').result).to.equal('not measured');
    expect(json).not.to.have.property('lossShare');
  });

  it('says so when the port never opened', async () => {
    const port = `serial:${join(scratchFolder(), 'no-port')}`;
    const { code, stdout } = await xnav(['check', port, '--board', 'csv', '--duration', '0.3s']);
    expect(code).to.equal(1);
    expect(stdout).to.include('the link never opened');
  });

  it('exits 2 when no board is named', async () => {
    const { code, stderr } = await xnav(['check']);
    expect([code, stderr]).to.deep.equal([
      2,
      'xnav: check: no board is named; give an address from `xnav ports`, or --emulate\n',
    ]);
  });
});
