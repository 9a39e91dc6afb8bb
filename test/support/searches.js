import { runScenario } from '#hil/run-scenario.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { truthOf } from '#hil/world/truth.js';
import { instantOf } from '#proto/messages.js';

/** Flies a bundled scenario with some keys changed, and sets each estimate against the truth. */
export async function searched(name, changes = {}, seed = 1) {
  const scenario = withSettings(loadScenario(name), { ...changes, seed });
  const estimates = [];
  const events = [];
  const onTelemetry = (message) => {
    if (message.type !== 'estimate' && message.type !== 'event') return;
    const tS = instantOf(message.time).secondsSince(scenario.epoch);
    if (message.type === 'event') return events.push({ tS, code: message.code, text: message.text });
    const { state, covariance, trusted, search } = message;
    const truth = truthOf(scenario).stateAt(tS);
    const errorKm = Math.hypot(...[0, 1, 2].map((axis) => state[axis] - truth[axis]));
    estimates.push({
      tS,
      errorKm,
      sigmaKm: Math.sqrt(covariance[0] + covariance[7] + covariance[14]),
      trusted,
      search,
    });
  };
  const summary = await runScenario(scenario, { onTelemetry });
  const timeOf = (code) => events.find((event) => event.code === code)?.tS;
  const isBeyond = (sigmas) => (each) => each.errorKm > 10 && !(each.errorKm <= sigmas * each.sigmaKm);
  return {
    summary,
    estimates,
    events,
    timeOf,
    lastHoursKm: Math.max(
      ...estimates.filter(({ tS }) => tS >= scenario.durationS - 6 * 3600).map((each) => each.errorKm),
    ),
    /** Estimates that were trusted after a search, while over 10 km and 3σ off. */
    misled: estimates.filter((each) => each.trusted && each.tS >= timeOf('acquired')).filter(isBeyond(3)),
    /** Estimates of a search whose 3σ did not cover the truth. */
    uncovered: estimates.filter(({ search }) => search).filter(isBeyond(3)),
  };
}
