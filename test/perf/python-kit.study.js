import { median } from '#core/math/statistics.js';
import { loadScenario, runScenario } from 'xnav-hil';
import { OUR_FLIGHT } from '../support/guests.js';
import { until } from '../support/links.js';
import { startPythonBench } from '../support/python-board.js';
import { kitFile, needPython } from '../support/python.js';

async function flightPy() {
  const runs = [];
  const flight = `python3 "${kitFile('flight.py')}"`;
  for (const seed of [1, 2, 3, 4, 5]) runs.push(await runScenario(loadScenario('thesis-geo'), { flight, seed }));
  const list = (pick) => runs.map((run) => pick(run).toPrecision(3)).join(', ');
  return {
    work: 'flight.py on thesis-geo, median of 5 seeds',
    value: median(runs.map((run) => run.lastDayMeanKm)),
    unit: 'km',
    atMost: 3,
    method: `errors ${list((run) => run.lastDayMeanKm)}; NEES ${list((run) => run.consistency.meanNees)}`,
  };
}

async function oursAsGuest() {
  const fly = async (flight) => {
    const lines = [];
    const onTelemetry = ({ type, state, covariance }) => type === 'estimate' && lines.push(`${state} ${covariance}`);
    await runScenario(loadScenario('thesis-geo'), { flight, onTelemetry });
    return lines;
  };
  const [direct, through] = [await fly(), await fly(OUR_FLIGHT)];
  return {
    work: 'Estimates that differ when xnav fsw is started through --flight',
    value: direct.filter((line, i) => line !== through[i]).length,
    unit: 'estimates',
    atMost: 0,
    method: `thesis-geo; ${direct.length} states and covariances, to the last bit`,
  };
}

async function boardPy(link) {
  const things = [];
  try {
    const keep = (thing) => things[things.push(thing) - 1];
    const { measurements } = await startPythonBench(keep, needPython(), link, 'crab-realtime');
    const startMs = performance.now();
    await until(() => measurements().some(({ accepted }) => accepted), 120_000);
    const value = (performance.now() - startMs) / 1000;
    const heard = await until(() => measurements().length >= 5 && measurements(), 120_000);
    const method = `from its start, on crab-realtime; ${heard.filter(({ accepted }) => accepted).length} of the first ${heard.length} accepted`;
    return { work: `board.py on ${link}, until a measurement is accepted`, value, unit: 's', atMost: 60, method };
  } finally {
    for (const thing of things.reverse()) await thing.close();
  }
}

export async function measure() {
  process.env.XNAV_REQUIRE_ALL = '1';
  return [await flightPy(), await oursAsGuest(), ...(await Promise.all(['serial', 'mqtt'].map(boardPy)))];
}
