import { DAY_S } from '../../core/constants.js';
import { Instant, J2000_MJD } from '../../core/time/instant.js';
import { UNIX_EPOCH_MJD } from '../../core/time/utc.js';

export const RECORDING_FORMAT = 1;

/** The first part of a topic, as in `/input/photonBatch`. Each message on these is one protobuf `xnav.Envelope`. */
export const DIRECTIONS = ['input', 'board', 'ground'] as const;
export type Direction = (typeof DIRECTIONS)[number];

/** One JSON message on this topic stands for each start of the flight software. */
export const START_TOPIC = '/start';

/** All that is needed to build the flight software again as it was. */
export interface FlightStart {
  readonly config: object;
  readonly checkpoint?: object;
}

/** An MCAP record begins with an opcode and a 64-bit length. */
export const RECORD_PREFIX_BYTES = 9;

const J2000_UNIX_S = (J2000_MJD - UNIX_EPOCH_MJD) * DAY_S;
const NS_PER_S = 1_000_000_000n;

/** Log times are mission time, in nanoseconds since 1970-01-01 TT: viewers show the date, and no leap second intrudes. */
export function logTimeOf(time: Instant): bigint {
  return BigInt(Math.max(0, time.seconds + J2000_UNIX_S)) * NS_PER_S + BigInt(Math.round(time.fraction * 1e9));
}

export function instantOfLogTime(logTime: bigint): Instant {
  return Instant.fromTt(Number(logTime / NS_PER_S) - J2000_UNIX_S, Number(logTime % NS_PER_S) / 1e9);
}
