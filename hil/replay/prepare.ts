import { BODIES } from '../../core/bodies.js';
import type { EventFile } from '../../core/events/events.js';
import { InputError } from '../../core/input/input-error.js';
import type { Instant } from '../../core/time/instant.js';
import { parseDurationS, parseUtc } from '../../core/time/parse-time.js';
import { formatUtc } from '../../core/time/utc.js';
import { centreOf } from '../../fsw/settings.js';
import { isSameFlight } from '../../fsw/shell/same-flight.js';
import { flightConfigOf } from '../process-configs.js';
import { refuseFaults } from '../scenario/fault-timeline.js';
import { orbitPathsOf } from '../scenario/orbit-settings.js';
import { type Scenario, withSettings } from '../scenario/scenario.js';
import { EVERY_ENERGY, outgrowsDefaultBand } from './events/energy-band.js';
import { EventFeed } from './events/event-feed.js';
import { planEvents } from './events/event-plan.js';
import { fittedSpan } from './events/fit-epoch.js';
import { type RecordingInput, openInputs } from './inputs.js';
import type { Feed } from './playback/feed.js';
import { RecordingFeed } from './recording/recording-feed.js';

const NO_FAULTS = "a replay injects no faults: of the scenario's, only manoeuvres count, as part of its orbit";
const NO_CUT = 'most events lie outside the default energy band, so none is cut; set flight.minKev and maxKev to cut';

export interface PrepareOptions {
  /** A UTC date, or a duration after the epoch. Earlier events are left out, and the estimate coasts. */
  readonly start?: string;
  /** The pulsar in every event file, whatever they say. */
  readonly target?: string;
  /** The format of saved captures: a board file or a bundled name. */
  readonly fromBoard?: string;
  /** A table of times, and the seconds to add to the event files' tags. */
  readonly clockFile?: string;
  /** Take the scenario's epoch and duration from the event files. */
  readonly fitEpoch?: boolean;
  /** Fly a recording's photons with the scenario's flight settings and timing models, not the recorded ones. */
  readonly reprocess?: boolean;
}

/** The flight software of this scenario; whatever listens to a board; or that, if it also needs a pulse per second. */
export type Listener = 'bench' | 'outside' | 'outsideWithPulses';

/** A replay that is checked and ready to play. */
export interface Prepared {
  /** With the epoch, the duration and the clock that the replay needs. */
  readonly scenario: Scenario;
  /** The files that it reads. */
  readonly paths: readonly string[];
  readonly startS: number;
  readonly warnings: string[];
  /** How many events the files hold. */
  readonly events: number;
  /** Present if the recorded run is to be repeated as it was. */
  readonly verbatim?: RecordingInput;
  /** How many pulsars the events are on, where that is known beforehand. */
  readonly targets?: number;
  feed(stepS: number, listener: Listener): Feed;
}

function startSOf(start: string | undefined, epoch: Instant, endS: number): number {
  if (start === undefined) return 0;
  const isDuration = /^[\d.]+\s*[a-zµ]*$/i.test(start);
  const startS = isDuration ? parseDurationS(start, '--start') : parseUtc(start, '--start').secondsSince(epoch);
  if (startS >= 0 && startS < endS) return startS;
  const cure = `give a time from ${formatUtc(epoch, 0)}Z to ${formatUtc(epoch.plus(endS), 0)}Z`;
  throw new InputError('--start', 'this is outside the run', cure);
}

/** A replay waits for the flight software, so that its result is the same at any speed. It has no emulator to fail. */
function forReplay(scenario: Scenario, changes: Record<string, unknown>): Scenario {
  const faults = scenario.faults.map(({ kind }, i) => ({ kind, written: (scenario.written.faults as unknown[])[i] }));
  const manoeuvres = faults.filter(({ kind }) => kind === 'manoeuvre').map(({ written }) => written);
  const noGimbal = scenario.expect.maxSunEntries === undefined ? {} : { 'expect.maxSunEntries': undefined };
  return withSettings(scenario, { clock: 'lockstep', ...noGimbal, faults: manoeuvres, ...changes });
}

/** Event files never met the scenario's faults, so its expectations must not pass as if those had been survived. */
function refuseUnearnedPass(scenario: Scenario): void {
  if (Object.keys(scenario.written.expect ?? {}).length === 0) return;
  const missed = scenario.faults.filter(({ kind }) => kind !== 'manoeuvre');
  refuseFaults(scenario, missed, 'a replay cannot inject this fault', 'take out the faults, or the expectations');
}

/** TDB at the spacecraft is no time of the geocentric frame: at the Moon's distance the two are 130 µs apart. */
function timingFor(files: readonly EventFile[], { centre, timing }: Scenario): { timing?: 'barycentric' } {
  const tagged = files.find(({ frame, isTdb }) => frame === 'spacecraft' && isTdb);
  if (!tagged || centre !== 'earth') return {};
  if (timing !== 'geocentric') return { timing: 'barycentric' };
  throw new InputError(
    tagged.name,
    'its times are TDB, which geocentric tables do not take',
    'take out the key timing',
  );
}

async function prepareEvents(given: Scenario, files: readonly EventFile[], options: PrepareOptions): Promise<Prepared> {
  refuseUnearnedPass(given);
  const opensBand = await outgrowsDefaultBand(files, given);
  const span = options.fitEpoch && (await fittedSpan(files, given));
  // Stated outright, since its default follows the orbit, which in a replay only scores the result.
  const noise = { 'flight.accelerationNoise': given.flight.accelerationNoise };
  const scenario = forReplay(given, {
    level: 'photon',
    ...timingFor(files, given),
    ...noise,
    ...span,
    ...(opensBand && EVERY_ENERGY),
  });
  const { epoch, durationS, tickS } = scenario;
  const askedS = startSOf(options.start, epoch, durationS);
  const { tracks, pointings, warnings } = planEvents(files, scenario, { target: options.target, startS: askedS });
  // Nobody should wait, at a low speed, for the hours before the first good time.
  const startS = Math.floor(pointings[0].startS / tickS) * tickS;
  const lastS = pointings[pointings.length - 1].endS;
  return {
    scenario,
    paths: [
      ...files.map(({ name }) => name),
      ...(options.clockFile ? [options.clockFile] : []),
      ...orbitPathsOf(scenario),
    ],
    startS,
    warnings: [
      ...warnings,
      ...(scenario.faults.length < given.faults.length ? [NO_FAULTS] : []),
      ...(opensBand ? [NO_CUT] : []),
    ],
    events: files.reduce((sum, { rows }) => sum + rows, 0),
    targets: new Set(pointings.map(({ target }) => target)).size,
    feed: (stepS, listener) => {
      const endS = listener === 'bench' ? durationS : lastS;
      return new EventFeed({ epoch, tracks, pointings, startS, endS, stepS, pulses: listener === 'outsideWithPulses' });
    },
  };
}

function prepareRecording(given: Scenario, input: RecordingInput, options: PrepareOptions): Prepared {
  const { recording, survey } = input;
  if (options.target !== undefined || options.fitEpoch) {
    const flag = options.fitEpoch ? '--fit-epoch' : '--target';
    throw new InputError(flag, 'a recording has its own epoch and targets', 'leave this flag out');
  }
  const centre = centreOf(survey.config);
  if (centre !== given.centre) {
    const problem = `it was flown about ${BODIES[centre].label}, and the scenario is about ${BODIES[given.centre].label}`;
    throw new InputError(recording.name, problem, `use a scenario with centre: ${centre}`);
  }
  const hasSameEpoch = Math.abs(survey.epoch.secondsSince(given.epoch)) < 1e-6;
  const epoch = `${formatUtc(survey.epoch, 6)}Z`;
  const scenario = forReplay(given, hasSameEpoch ? {} : { epoch });
  const startS = startSOf(options.start, survey.epoch, survey.endS);
  const isVerbatim = startS === 0 && !options.reprocess;
  const hasFaults = !isVerbatim && scenario.faults.length < given.faults.length;
  const warnings = [
    ...input.warnings,
    ...(hasFaults ? [NO_FAULTS] : []),
    ...(hasSameEpoch ? [] : [`the scenario takes the recording's epoch, ${epoch}`]),
  ];
  return {
    scenario,
    paths: [recording.name],
    startS,
    warnings,
    events: survey.events,
    verbatim: isVerbatim ? input : undefined,
    feed: (_, listener) => {
      const answersSlews = listener === 'bench' && isVerbatim && fliesTheSame(scenario, input);
      return new RecordingFeed(recording, survey, { startS, answersSlews });
    },
  };
}

/** Whether the scenario gives the flight software the settings and the start that it had in the recording. */
export function hasRecordedSettings(scenario: Scenario, { survey }: RecordingInput): boolean {
  // The ground's patience differs from link to link, and changes no estimate.
  return isSameFlight({ ...survey.config, groundPatience: 0 }, { ...flightConfigOf(scenario), groundPatience: 0 });
}

/** Whether the board's messages alone, with a new ground station, lead to the recorded run again. */
export function fliesTheSame(scenario: Scenario, input: RecordingInput): boolean {
  return input.survey.isLockstep && input.survey.isUnattended && hasRecordedSettings(scenario, input);
}

export async function prepareReplay(
  scenario: Scenario,
  paths: readonly string[],
  options: PrepareOptions,
): Promise<Prepared> {
  const input = await openInputs(paths, {
    epoch: scenario.epoch,
    board: options.fromBoard,
    clockFile: options.clockFile,
  });
  return Array.isArray(input) ? prepareEvents(scenario, input, options) : prepareRecording(scenario, input, options);
}
