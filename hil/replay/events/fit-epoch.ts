import type { EventFile } from '../../../core/events/events.js';
import { InputError } from '../../../core/input/input-error.js';
import type { Instant } from '../../../core/time/instant.js';
import { parseUtc } from '../../../core/time/parse-time.js';
import { type Span, spanAt } from '../../../core/time/span.js';
import { formatUtc } from '../../../core/time/utc.js';
import type { Scenario } from '../../scenario/scenario.js';
import { estimateFileOf, trueOrbitFileOf } from '../../world/orbit-files.js';
import { extentOf } from './event-plan.js';

/** The light time from the barycentre or the geocentre to anywhere near the Earth is less than this. */
const LIGHT_TIME_S = { spacecraft: 0, geocentre: 10, barycentre: 520 };
/** Good time further than this from every event is left from a longer file that this one was cut from. */
const EMPTY_S = 600;
/** The share of the run that may be given up to start where the orbit file does. */
const MOST_SKIPPED = 0.1;

/** The first and last events in good time, widened to the edges of the good times near them. Undefined if there are none. */
async function occupiedSpan(file: EventFile): Promise<Span | undefined> {
  const { goodTimes } = file;
  let [firstS, lastS] = [Infinity, -Infinity];
  for await (const { timesS } of file.chunks()) {
    let good: Span | undefined;
    for (const tS of timesS) {
      if (!(good && tS >= good.startS && tS < good.endS)) good = spanAt(goodTimes, tS);
      if (good && tS < firstS) firstS = tS;
      if (good && tS > lastS) lastS = tS;
    }
  }
  if (firstS > lastS) return undefined;
  return {
    startS: goodTimes.find(({ startS }) => startS >= firstS - EMPTY_S && startS <= firstS)?.startS ?? firstS,
    endS: goodTimes.findLast(({ endS }) => endS <= lastS + EMPTY_S && endS > lastS)?.endS ?? lastS + 1,
  };
}

/** The estimate starts from a state at the epoch, and a mission's orbit file may begin a moment after its events. */
function startOnOrbit(scenario: Scenario, start: Instant, end: Instant): Instant {
  const orbit = estimateFileOf(scenario) ?? trueOrbitFileOf(scenario);
  if (!orbit) return start;
  const startS = start.secondsSince(orbit.epoch);
  const waitS = Math.ceil((orbit.coveredSpans().find(({ endS }) => endS > startS + 1)?.startS ?? startS) - startS);
  return waitS > 0 && waitS <= 1 + MOST_SKIPPED * end.secondsSince(start) ? start.plus(waitS) : start;
}

/** The scenario's epoch and duration for a run that holds these files' events. */
export async function fittedSpan(files: readonly EventFile[], scenario: Scenario): Promise<Record<string, string>> {
  if ('positionKm' in scenario.estimate) {
    const problem = "the scenario's estimate is a state at its own epoch, and would be wrong at another";
    throw new InputError('--fit-epoch', problem, 'give an orbit, and the estimate as an error such as smaErrorKm');
  }
  const occupied: EventFile[] = [];
  for (const file of files) {
    const span = await occupiedSpan(file);
    if (span) occupied.push({ ...file, goodTimes: [span] });
  }
  const marginS = Math.max(...files.map(({ frame }) => LIGHT_TIME_S[frame]));
  const { start, end } = extentOf(occupied.length > 0 ? occupied : files);
  const epoch = startOnOrbit(scenario, parseUtc(formatUtc(start.plus(-marginS - 0.5), 0)), end);
  return { epoch: `${formatUtc(epoch, 0)}Z`, duration: `${Math.ceil((end.secondsSince(epoch) + marginS) / 60)}min` };
}
