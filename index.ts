// The library. What is exported here keeps working in every later release, so add to it deliberately.

// Running scenarios and replays.
export { type RunOptions, runScenario } from './hil/run-scenario.js';
export type { Summary } from './hil/score/summary.js';
export { type ReplayOptions, type ReplaySummary, replay } from './hil/replay/replay.js';
export { type Scenario, loadScenario, scenarioFrom, withSettings } from './hil/scenario/scenario.js';

// Embedding the flight core.
export { type FlightOutput, FlightSoftware } from './fsw/flight-software.js';
export type { FlightCheckpoint } from './fsw/checkpoint.js';
export type { FlightConfig } from './fsw/settings.js';
export { flightConfigOf } from './hil/process-configs.js';

// Timing models.
export type { Phase } from './core/pulsar/phase.js';
export { type OnboardPhases, PhaseTable } from './core/pulsar/phase-table.js';
export { phasesOf } from './core/pulsar/table-phases.js';
export type { Ephemeris } from './core/ephemeris/ephemeris.js';
export { openEphemeris } from './core/ephemeris/kernels.js';
export { buildTable } from './ground/timing/build-table.js';
export { type Pulsar, type PulsarSpec, loadPulsar } from './ground/timing/pulsar.js';
export { bundledPulsarNames } from './ground/timing/catalogue.js';

// The protocol.
export { PROTOCOL_VERSION, decodeEnvelope, decodeTable, encodeEnvelope, encodeTable } from './proto/codec.js';
export { crc32 } from './proto/crc32.js';
export { FrameDecoder, frame } from './proto/framing.js';
export { type Envelope, type Message, type MessageOf, type TimingTable, instantOf } from './proto/messages.js';

// Time and errors.
export { InputError } from './core/input/input-error.js';
export { Instant } from './core/time/instant.js';
export { parseUtc } from './core/time/parse-time.js';
export { formatUtc } from './core/time/utc.js';
