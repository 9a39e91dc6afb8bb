// What a command would do, for an operator to read before it is sent.
import { BODIES, CENTRES } from '../../core/bodies.js';
import { add, norm, scale, subtract } from '../../core/math/vec3.js';
import { samePulsar } from '../../core/pulsar/names.js';
import type { FollowSchedule, SetState } from '../../proto/messages.js';
import { ESTIMATE_PERIOD_S } from '../../proto/periods.js';
import { readCommandRequest, writeAction } from '../commands/command-request.js';
import { argumentsInWords, readable } from '../commands/command-words.js';
import { formatDuration, formatNumber, sentenceCase } from '../pages/format.js';
import { utcText } from '../station-ports.js';
import type { GroundStation } from '../station/ground-station.js';
import type { LiveHistory } from './live-history.js';
import type { CommandPreview } from './view.js';

/** A move above either is asked about. 10 km is what the navigation is meant to stay within. */
const LARGE_MOVE = { km: 10, kmS: 0.001 };
const COAST_STEPS = 8;

type Finding = Omit<CommandPreview, 'summary'>;

/** By leapfrog about a point mass. Over the minute between two estimates, that is good to 30 m in low orbit. */
function coast(state: readonly number[], durationS: number, gmKm3S2: number): [readonly number[], readonly number[]] {
  let [position, velocity]: (readonly number[])[] = [state.slice(0, 3), state.slice(3)];
  const stepS = durationS / COAST_STEPS;
  for (let step = 0; step < COAST_STEPS; step++) {
    position = add(position, scale(velocity, stepS / 2));
    velocity = add(velocity, scale(position, (-gmKm3S2 * stepS) / norm(position) ** 3));
    position = add(position, scale(velocity, stepS / 2));
  }
  return [position, velocity];
}

function previewState(
  { time, positionKm, velocityKmS }: SetState,
  station: GroundStation,
  history: LiveHistory,
): Finding {
  const question = 'Replace the estimate? What the filter has learned is lost.';
  const atS = time ? history.secondsOf(time) : history.nowS;
  const when = `${readable(utcText(history.epoch.plus(atS)))} UTC`;
  const hint = time ? [] : [`With no time, the state is taken to be for the moment when it arrives, about ${when}.`];
  const estimate = history.estimates.items.findLast(({ tS }) => tS <= atS + 1e-3);
  if (!estimate || atS - estimate.tS > 2 * ESTIMATE_PERIOD_S) {
    return { facts: [`The station has no estimate for ${when} to compare it with.`, ...hint], question };
  }
  const centre = CENTRES.find((name) => name === station.scenario.own.centre) ?? 'earth';
  const [position, velocity] = coast(estimate.message.state, atS - estimate.tS, BODIES[centre].gmKm3S2);
  const move = { km: norm(subtract(positionKm, position)), kmS: norm(subtract(velocityKmS, velocity)) };
  const fact =
    `It moves the estimate for ${when} by ${formatNumber(move.km)} km and ${formatNumber(1000 * move.kmS)} m/s. ` +
    `That estimate's 3σ is ${formatNumber(3 * estimate.sigma.positionKm)} km.`;
  const isLarge = move.km > LARGE_MOVE.km || move.kmS > LARGE_MOVE.kmS;
  return { facts: [fact, ...hint], move, ...(isLarge && { question }) };
}

function previewSchedule({ observations }: FollowSchedule, station: GroundStation, history: LiveHistory): Finding {
  const { nowS } = history;
  const aheadS = history.secondsOf(observations[0].start) - nowS;
  const heldS = observations.reduce(
    (sum, { start, end }) => sum + history.secondsOf(end) - history.secondsOf(start),
    0,
  );
  const active = station.tables().filter(({ state }) => state === 'active');
  const uncovered = observations.findIndex(({ pulsar, end }) =>
    active.every((table) => !samePulsar(table.pulsar, pulsar) || history.secondsOf(end) > nowS + table.leftS),
  );
  const facts = [
    `It ${aheadS > 0 ? `starts in ${formatDuration(aheadS)}` : `started ${formatDuration(aheadS)} ago`}, and takes ` +
      `${formatDuration(heldS)} from the onboard plan, which fills the time before and between its observations.`,
    ...(uncovered < 0 ? [] : [`No active table covers observation ${uncovered + 1}, so it will be refused.`]),
  ];
  return { facts, question: 'Fly this schedule? It replaces any earlier schedule or held target.' };
}

/** @param request a command as operators write it; nothing is sent */
export function previewCommand(request: unknown, station: GroundStation, history: LiveHistory): CommandPreview {
  const { action } = readCommandRequest(request);
  const summary = [sentenceCase(action.type), argumentsInWords(writeAction(action))].filter(Boolean).join(': ');
  if (action.type === 'setState') return { summary, ...previewState(action, station, history) };
  if (action.type === 'followSchedule') return { summary, ...previewSchedule(action, station, history) };
  if (action.type !== 'removePulsar') return { summary, facts: [] };
  return { summary, facts: [], question: 'Remove all of its tables? Only a new upload brings it back.' };
}
