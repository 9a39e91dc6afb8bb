// How to tell that the cause of an alarm has gone.
import type { Event, EventCode, Status } from '../../proto/messages.js';

/** The events that end each lasting cause. An alarm's own code ends it when it comes as mere information. */
const ENDED_BY: Partial<Record<EventCode, readonly EventCode[]>> = {
  modeChanged: ['modeChanged'],
  navigationLost: ['modeChanged'],
  checkpointFailed: ['checkpointFailed', 'warmRestart', 'coldStart'],
  stageStalled: ['stageStalled', 'warmRestart', 'coldStart'],
  secondSender: ['secondSender', 'warmRestart', 'coldStart'],
  scenarioMismatch: ['scenarioMismatch', 'warmRestart', 'coldStart'],
  linkDown: [],
  boardReset: ['boardReset', 'clockJump'],
  clockJump: ['boardReset', 'clockJump'],
  gimbalStuck: ['gimbalRecovered'],
  detectorSilent: ['detectorRecovered'],
  backgroundHigh: ['backgroundNormal'],
  acquisitionAmbiguous: ['acquired'],
  divergence: ['recovered', 'orbitCorrected', 'timingModelSuspect'],
  timingModelSuspect: ['pulsarRemoved'],
  tableExpired: ['tableActivated', 'tableRolledBack', 'pulsarRemoved'],
  tableExpiring: [],
  tableRefused: [],
  tableForeign: [],
};

/** The ground's alarms about a pulsar's tables, which a new table answers. */
const UNTIL_NEW_TABLE: readonly EventCode[] = ['tableExpiring', 'tableRefused'];
const OF_ONE_PULSAR: readonly EventCode[] = ['timingModelSuspect', 'tableExpired'];

export interface Cause {
  readonly code: EventCode;
  readonly pulsar: string;
  readonly isOnGround: boolean;
}

/** False for an alarm that tells of something which happened once, or whose end nothing shows. */
export function isFollowed(code: EventCode): boolean {
  return code in ENDED_BY;
}

export function isEndedByEvent(cause: Cause, { code, pulsar, severity }: Event, isFromGround: boolean): boolean {
  if (UNTIL_NEW_TABLE.includes(cause.code)) {
    return (code === 'tableActivated' || code === 'pulsarRemoved') && pulsar === cause.pulsar;
  }
  if (cause.isOnGround !== isFromGround || !ENDED_BY[cause.code]?.includes(code)) return false;
  if (cause.code === 'divergence') return true;
  // The intake warns of a clock that it has mended, and raises an alarm for one that it cannot.
  const isGoodNews =
    code === cause.code && code !== 'boardReset' && code !== 'clockJump' ? severity === 'info' : severity !== 'alarm';
  return isGoodNews && (!OF_ONE_PULSAR.includes(cause.code) || pulsar === cause.pulsar);
}

export function isEndedByStatus({ code, pulsar, isOnGround }: Cause, { mode, links, pulsars }: Status): boolean {
  if (isOnGround) return false;
  if (code === 'linkDown') return links.length > 0 && links.every(({ up }) => up);
  if (code === 'timingModelSuspect') return pulsars.some((each) => each.pulsar === pulsar && !each.suspect);
  return (code === 'modeChanged' || code === 'navigationLost') && mode !== 'safe';
}
