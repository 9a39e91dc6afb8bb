import { join } from 'node:path';
import { runScenario } from '#hil/run-scenario.js';
import { scenarioFrom } from '#hil/scenario/scenario.js';
import { scratchFile, scratchFolder } from './xnav.js';

export const SETTINGS = {
  epoch: '2017-02-25T00:00:00Z',
  duration: '2h',
  orbit: { smaKm: 6778, incDeg: 45 },
  estimate: { smaErrorKm: 1 },
  pulsars: ['B1937+21', 'B1821-24'],
  forces: { gravityDegree: 2 },
};

export const scenarioWith = (changes = {}) => scenarioFrom({ ...SETTINGS, ...changes });

export const scenarioFile = (changes = {}) => scratchFile('scenario.yaml', JSON.stringify({ ...SETTINGS, ...changes }));

/** Runs `fly` with an `onTelemetry` and an `onWarning` that keep what they hear. */
export async function heard(fly) {
  const [messages, warnings] = [[], []];
  const summary = await fly({ onTelemetry: (each) => messages.push(each), onWarning: (each) => warnings.push(each) });
  const ofType = (wanted) => messages.filter(({ type }) => type === wanted);
  const states = ofType('estimate').map(({ state }) => [...state]);
  return { summary, warnings, states, measurements: ofType('measurement') };
}

/** Flies an emulated run in memory, and records it. */
export async function recordedRun(scenario, options = {}) {
  const path = join(scratchFolder(), 'run.mcap');
  return { path, ...(await heard((hooks) => runScenario(scenario, { ...hooks, ...options, record: path }))) };
}

/** The events in a board's messages, each with its time and the target that the board named. */
export function eventsIn(messages) {
  const events = [];
  let tickS, target;
  for (const message of messages) {
    if (message.type === 'boardHello') tickS = message.tickS;
    if (message.type === 'gimbalState') target = message.target;
    if (message.type !== 'photonBatch') continue;
    let tick = Number(message.startTick);
    message.deltaTicks.forEach((delta, i) => {
      tick += delta;
      events.push({ tick, tS: tick * tickS, target, channel: message.channels[i] });
    });
  }
  return events;
}

/** A CSV file of `time,kev` rows with one good time, counted from the scenario's epoch. */
export function eventsCsv(object, [startS, endS], rows, moreNotes = '') {
  const notes = `# epoch: ${SETTINGS.epoch}\n${object ? `# object: ${object}\n` : ''}${moreNotes}`;
  return scratchFile('events.csv', `${notes}# good time: ${startS} to ${endS}\ntime,kev\n${rows.join('\n')}\n`);
}
