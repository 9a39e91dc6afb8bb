import { readFileSync } from 'node:fs';
import { bundledPath } from '#core/bundled.js';
import { startConsole } from '#ground/console/server.js';
import { runScenario } from '#hil/run-scenario.js';
import { scenarioFrom } from '#hil/scenario/scenario.js';
import { knownTrueState } from '#hil/world/truth.js';

const SETTINGS = {
  epoch: '2017-02-25T00:00:00Z',
  // However slow the machine, neither the run nor its tables end under a test.
  duration: '20d',
  ground: { tableLength: '25d' },
  orbit: { smaKm: 42158 },
};
const SPEED = 3600;

/** B1937+21 with F0 raised by 1 nHz. Its phase is pinned at the epoch, so its pulse comes 0.135 µs earlier each day. */
export function changedPar() {
  const text = readFileSync(bundledPath('configs/pulsars/B1937+21.par'), 'utf8');
  return Buffer.from(text.replace('641.92823017268916', '641.92823017368916'));
}

/** A whole bench in memory, with a console on its ground station. It stands still until `fly`. */
export async function benchWithConsole({ settings, speed = SPEED, ...options } = {}) {
  const scenario = scenarioFrom({ ...SETTINGS, ...settings });
  const truth = (time) => knownTrueState(scenario, time.secondsSince(scenario.epoch));
  const stopper = new AbortController();
  let run, release;
  const station = await new Promise((resolve) => {
    const onStation = (made) => (resolve(made), new Promise((go) => (release = go)));
    run = runScenario(scenario, { speed, signal: stopper.signal, onStation });
  });
  const served = await startConsole(station, { port: 0, truth, ...options });

  /** Resolves with the next message that passes the test. */
  const hears = (test) =>
    new Promise((resolve) => {
      const stop = station.subscribe((message) => test(message) && (stop(), resolve(message)));
    });
  const fly = () => (release(), hears(({ type }) => type === 'measurement'));
  const halt = async () => {
    stopper.abort();
    release();
    await run.catch((error) => error.name === 'AbortError' || Promise.reject(error));
  };
  return { ...served, station, hears, fly, halt, close: () => Promise.all([halt(), served.close()]) };
}
