import { runScenario } from '#hil/run-scenario.js';
import { scenarioWith } from './scenarios.js';

export const THESIS_METHOD = { estimator: 'thesis', scheduler: 'thesis' };

/** Flies in memory, and gives the summary with `sent(type)`, which lists the telemetry of one type. */
export async function flown(settings, seed = 1) {
  const telemetry = [];
  const summary = await runScenario(scenarioWith(settings), {
    seed,
    onTelemetry: (message) => telemetry.push(message),
  });
  return { ...summary, sent: (type) => telemetry.filter((message) => message.type === type) };
}
