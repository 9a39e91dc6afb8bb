import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { InputError, loadScenario, replay, runScenario, withSettings } from 'xnav-hil';
import { serveAsGuest } from '#hil/bench/serve-as-guest.js';
import { startBroker } from '#proto/broker/broker.js';
import { OUR_FLIGHT, leastGuest } from '../../support/guests.js';
import { closingAfterEach, freePort, until } from '../../support/links.js';
import { needProgram } from '../../support/needs.js';
import { scratchFolder } from '../../support/xnav.js';

const scenarioWith = (changes) =>
  withSettings(loadScenario('thesis-geo'), {
    ...{ duration: '20min', pulsars: ['B1937+21', 'B1821-24'], 'ground.tableLength': '4h', 'forces.gravityDegree': 2 },
    ...changes,
  });

async function estimatesOf(scenario, options) {
  const estimates = new Map();
  const onTelemetry = ({ type, time, state, covariance }) =>
    type === 'estimate' && !estimates.has(time.seconds) && estimates.set(time.seconds, [state, covariance]);
  await runScenario(scenario, { ...options, onTelemetry });
  return estimates;
}

const failureOf = (scenario, options) =>
  runScenario(scenario, options).then(
    () => expect.fail('the run passed'),
    (error) => error,
  );
const logIn = (out) => readFileSync(join(out, 'flight.log'), 'utf8');

function isGone(pid) {
  try {
    return !process.kill(pid, 0) || / Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return true;
  }
}

describe('flight software in place of ours', () => {
  const keep = closingAfterEach();

  it('gives the same estimates when it is ours, through lost frames, a renewal and a kill', async () => {
    const faults = [
      { kind: 'lostFrames', at: '0s', for: '2h' },
      { kind: 'kill', at: '95min', process: 'flight' },
    ];
    const scenario = scenarioWith({ duration: '150min', faults });
    const direct = await estimatesOf(scenario);
    expect(direct.size).to.equal(151);
    expect(await estimatesOf(scenario, { flight: OUR_FLIGHT })).to.deep.equal(direct);
  });

  const places = {
    'a broker': async () => Array(2).fill(keep(await startBroker({ port: 0 })).url),
    TCP: () => freePort().then((port) => ['?listen', ''].map((query) => `tcp://127.0.0.1:${port}${query}`)),
  };
  for (const [name, addresses] of Object.entries(places)) {
    it(`flies one run after another as a flight computer on ${name}`, async () => {
      const [own, flight] = await addresses();
      const stop = new AbortController();
      const served = serveAsGuest(own, { signal: stop.signal });
      keep({ close: () => (stop.abort(), served) });
      for (const seed of [1, 2]) {
        const scenario = scenarioWith({ seed });
        expect(await estimatesOf(scenario, { flight })).to.deep.equal(await estimatesOf(scenario));
      }
    });
  }

  it('need only answer, proceed and estimate; is handed renewed tables, and no secret', async () => {
    const out = scratchFolder();
    process.env.XNAV_KEY = 'not for the flight software';
    const flying = runScenario(scenarioWith({ duration: '150min' }), { flight: leastGuest(), out });
    const { flownS, finalErrorKm, link, warnings } = await flying.finally(() => delete process.env.XNAV_KEY);
    // A straight line leaves a circle by about (vt)²/2r.
    expect(finalErrorKm).to.be.closeTo((3.075 * 9000) ** 2 / 2 / 42158, 200);
    expect([flownS, link, warnings]).to.deep.equal([9000, 'stdio', []]);
    expect(logIn(out)).to.include('key undefined').and.include('table B1937+21 1').and.include('table B1937+21 2');
  });

  it('flies a recording, and is told of the minutes that it left out', async () => {
    const [scenario, record] = [scenarioWith({}), join(scratchFolder(), 'run.mcap')];
    const { intake } = await runScenario(scenario, { record });
    const summary = await replay(scenario, [record], { flight: leastGuest('skips') });
    expect(summary.intake.received).to.equal(intake.received);
    expect(summary.missingEstimates.count).to.equal(10);
  });

  const FAILURES = {
    crashes: /^3 min into the run, .* ended with exit code 1\nIts last output:[^]*out of luck/,
    mute: /sent no estimate\nIts last output:[^]*table B1821-24/,
    givesUp: /sent no estimate for any time after 2 min/,
    offMinute: /sent no estimate \(\d+ were not for a whole minute/,
    nan: /sent an estimate with the state NaN/,
  };
  for (const [fault, said] of Object.entries(FAILURES)) {
    it(`fails the run, and says why, if it ${fault}`, async () => {
      const error = await failureOf(scenarioWith({}), { flight: leastGuest(fault) });
      expect(error).not.to.be.instanceOf(InputError);
      expect(error.message).to.match(said);
    });
  }

  it('fails the run if it hangs, in lockstep or real time, and does not outlive it', async function () {
    needProgram(this, 'cat');
    const hang = async (changes, speed) => {
      const out = scratchFolder();
      // The pipe keeps the shell from becoming the program, so it is a grandchild that must be ended.
      const flight = `cat | ${leastGuest('hangs')}`;
      const { message } = await failureOf(scenarioWith(changes), { flight, flightTimeoutS: 5, speed, out });
      await until(() => isGone(Number(/pid (\d+)/.exec(logIn(out))[1])));
      return message;
    };
    const [lockstep, realTime] = await Promise.all([
      hang({}),
      hang({ clock: 'realtime', tick: '10s', duration: '1d' }, 300),
    ]);
    expect(lockstep).to.match(/has hung: it sent no Proceed in 5 s[^]*thinking/);
    expect(realTime).to.match(/sent no estimate for any time after 3 min in 5 s[^]*thinking/);
  });

  it('is bad input if it cannot be run, or cannot be killed as the scenario asks', async () => {
    const missing = await failureOf(scenarioWith({}), { flight: join(scratchFolder(), 'nothing') });
    expect(missing).to.be.instanceOf(InputError).with.property('message').that.includes('cannot be run');
    const faults = [{ kind: 'kill', at: '5min', process: 'flight' }];
    const port = await failureOf(scenarioWith({ faults }), { flight: `serial:${join(scratchFolder(), 'port')}` });
    expect(port).to.be.instanceOf(InputError).with.property('message').that.includes('cannot kill it');
  });
});
