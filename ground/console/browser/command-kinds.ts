// Each command that the form can send: its fields, and what it risks. The station checks the values.
import type { Choices } from '../view.js';

export interface Field {
  readonly key: string;
  readonly label: string;
  /** Makes it a menu. */
  readonly options?: (choices: Choices) => readonly string[];
  readonly example?: string;
  readonly optional?: boolean;
  readonly multiline?: boolean;
  /** From what was typed to the value sent; the text itself by default. */
  readonly read?: (text: string) => unknown;
}

export interface CommandKind {
  readonly label: string;
  readonly hint: string;
  readonly fields: readonly Field[];
}

function readNumber(text: string): number {
  const value = Number(text.replace('−', '-'));
  if (!Number.isFinite(value)) throw new Error(`"${text}" is not a number; write it like -1234.5`);
  return value;
}

function readVector(text: string): number[] {
  return text
    .split(/[\s,;[\]]+/)
    .filter(Boolean)
    .map(readNumber);
}

function readObservations(text: string): object[] {
  return text
    .split('\n')
    .filter((line) => line.trim())
    .map((line) => {
      const words = line.trim().split(/[\s,;]+/);
      if (words.length < 3) throw new Error(`"${line}" is not an observation; give a pulsar, a start and an end`);
      return { pulsar: words.slice(0, -2).join(' '), start: words.at(-2), end: words.at(-1) };
    });
}

const PULSAR: Field = { key: 'pulsar', label: 'Pulsar', options: ({ pulsars }) => pulsars };
const VERSION: Field = { key: 'version', label: 'Version', read: readNumber };

/** By the command's `type`. */
export const COMMAND_KINDS: Record<string, CommandKind> = {
  setMode: {
    label: 'Set the mode',
    hint: 'Outside navigate, no photons are used and the estimate only coasts.',
    fields: [{ key: 'mode', label: 'Mode', options: () => ['navigate', 'idle', 'safe'] }],
  },
  setState: {
    label: 'Set the state',
    hint: 'Replaces the estimate, in the frame that its table names. What the filter has learned is lost.',
    fields: [
      { key: 'positionKm', label: 'Position (km)', example: 'x y z', read: readVector },
      { key: 'velocityKmS', label: 'Velocity (km/s)', example: 'x y z', read: readVector },
      { key: 'sigmaKm', label: 'Position σ (km)', read: readNumber },
      { key: 'sigmaKmS', label: 'Velocity σ (km/s)', read: readNumber },
      { key: 'time', label: 'At (UTC)', example: 'now', optional: true },
    ],
  },
  planBurn: {
    label: 'Plan a burn',
    hint: 'At least 10 minutes ahead. The filter expects it, and widens for its errors.',
    fields: [
      { key: 'time', label: 'At (UTC)' },
      { key: 'deltaVKmS', label: 'Change of velocity (km/s)', example: '0 0.001 0', read: readVector },
      {
        key: 'inertial',
        label: 'Axes',
        options: () => ['radial, in-track, cross-track', 'ICRF'],
        read: (text) => text === 'ICRF',
      },
      { key: 'sizeError', label: 'Size σ (share)', example: '0.01', optional: true, read: readNumber },
      { key: 'pointingErrorDeg', label: 'Direction σ (°)', example: '0.5', optional: true, read: readNumber },
    ],
  },
  cancelBurn: {
    label: 'Cancel a burn',
    hint: 'At least 10 minutes ahead. The planned burns are listed under Navigation.',
    fields: [{ key: 'time', label: 'Its time (UTC)' }],
  },
  acquire: {
    label: 'Search for the orbit',
    hint: 'Searches around the estimate, which is not trusted until one orbit has won and is confirmed.',
    fields: [
      { key: 'radiusKm', label: 'Radius (km)', read: readNumber },
      { key: 'speedKmS', label: 'Speed (km/s)', example: 'to suit the radius', optional: true, read: readNumber },
    ],
  },
  enablePulsar: {
    label: 'Enable or disable a pulsar',
    hint: 'With fewer than three pulsars, the orbit is slow to observe.',
    fields: [
      PULSAR,
      { key: 'enabled', label: 'Make it', options: () => ['enabled', 'disabled'], read: (text) => text === 'enabled' },
    ],
  },
  point: {
    label: 'Point at a target',
    hint: 'Holds the target until autonomy resumes. The error grows across the line of sight.',
    fields: [PULSAR],
  },
  followSchedule: {
    label: 'Follow a fixed schedule',
    hint: 'One observation a line. The flight software plans the time before, between and after them.',
    fields: [
      {
        key: 'observations',
        label: 'Pulsar, start and end (UTC)',
        example: 'B1937+21 2017-02-25T06:00:00Z 2017-02-25T06:30:00Z',
        multiline: true,
        read: readObservations,
      },
    ],
  },
  resumeAutonomy: { label: 'Resume autonomy', hint: 'The flight software chooses its own targets again.', fields: [] },
  setParameter: {
    label: 'Change a parameter',
    hint: 'A poor value can mistune the filter. The present values are listed under Health.',
    fields: [
      { key: 'name', label: 'Parameter', options: ({ parameters }) => parameters },
      { key: 'value', label: 'Value', read: readNumber },
    ],
  },
  activateTable: {
    label: 'Activate a table',
    hint: 'A wrong table biases the orbit by 300 m for each microsecond.',
    fields: [PULSAR, VERSION, { key: 'at', label: 'At (UTC)', example: 'now', optional: true }],
  },
  rollBackTable: { label: 'Roll a table back', hint: 'Returns to the table that was active before.', fields: [PULSAR] },
  removePulsar: {
    label: 'Remove a pulsar',
    hint: 'Drops all of its tables. To rest it for a while, disable it instead.',
    fields: [PULSAR],
  },
  listTables: { label: 'List the tables', hint: 'Asks the flight software what it holds.', fields: [] },
  dumpTable: {
    label: 'Dump a table',
    hint: 'Brings a table down. GET /api/commands/ID then holds it.',
    fields: [PULSAR, { ...VERSION, example: 'the active one', optional: true }],
  },
};
