import type { Message } from '../messages.js';

interface ChannelRule {
  readonly carries: readonly Message['type'][];
  /** A receiver sheds frames that come faster than this. */
  readonly maxFramesPerS: number;
}

const DIRECT = {
  'board/out': {
    carries: ['boardHello', 'photonBatch', 'pulsePerSecond', 'slewAck', 'gimbalState', 'endOfStream'],
    maxFramesPerS: 100_000,
  },
  'board/in': { carries: ['helloRequest', 'proceed', 'slew', 'burnPlan'], maxFramesPerS: 100_000 },
  'gimbal/out': { carries: ['slewAck', 'gimbalState'], maxFramesPerS: 10_000 },
  'gimbal/in': { carries: ['helloRequest', 'slew'], maxFramesPerS: 10_000 },
  'source/in': { carries: ['sourceProfile', 'sourceRate'], maxFramesPerS: 100_000 },
  'source/out': { carries: ['sourceStatus'], maxFramesPerS: 100_000 },
  commands: { carries: ['command', 'uploadChunk', 'groundResume', 'receipt', 'statusRequest'], maxFramesPerS: 5_000 },
  telemetry: {
    carries: [
      'estimate',
      'measurement',
      'foldedProfile',
      'plan',
      'event',
      'status',
      'endOfRun',
      'commandStatus',
      'uploadStatus',
      'tableList',
      'tableDump',
      'groundSync',
      'outlook',
      'burnPlan',
      'identity',
    ],
    maxFramesPerS: 100_000,
  },
} as const satisfies Record<string, ChannelRule>;

/** Each direction of each link, named by its MQTT topic. A message of any other type is refused. */
export const CHANNELS = {
  ...DIRECT,
  // Under --flight, one link to the bench stands for the board's and the ground's.
  'flight/in': {
    carries: ['flightSetup', 'timingTable', ...DIRECT['board/out'].carries, ...DIRECT.commands.carries],
    maxFramesPerS: 100_000,
  },
  'flight/out': {
    carries: ['flightReady', ...DIRECT['board/in'].carries, ...DIRECT.telemetry.carries],
    maxFramesPerS: 100_000,
  },
} as const satisfies Record<string, ChannelRule>;

export type Channel = keyof typeof CHANNELS;

export interface RoleRule {
  /** The source in the envelopes that it sends. */
  readonly self: string;
  /** The name in its link reports. */
  readonly peer: string;
  readonly sends?: Channel;
  readonly hears: Channel;
}

/** The ends of the links. A monitor only listens to the telemetry. */
export const ROLES = {
  board: { self: 'board', peer: 'flight', sends: 'board/out', hears: 'board/in' },
  gimbal: { self: 'gimbal', peer: 'flight', sends: 'gimbal/out', hears: 'gimbal/in' },
  ground: { self: 'ground', peer: 'flight', sends: 'commands', hears: 'telemetry' },
  monitor: { self: 'monitor', peer: 'flight', hears: 'telemetry' },
  source: { self: 'source', peer: 'drive', sends: 'source/out', hears: 'source/in' },
  drive: { self: 'drive', peer: 'source', sends: 'source/in', hears: 'source/out' },
  flightToBoard: { self: 'flight', peer: 'board', sends: 'board/in', hears: 'board/out' },
  flightToGimbal: { self: 'flight', peer: 'gimbal', sends: 'gimbal/in', hears: 'gimbal/out' },
  flightToGround: { self: 'flight', peer: 'ground', sends: 'telemetry', hears: 'commands' },
  flightToBench: { self: 'flight', peer: 'bench', sends: 'flight/out', hears: 'flight/in' },
  bench: { self: 'bench', peer: 'flight', sends: 'flight/in', hears: 'flight/out' },
} as const satisfies Record<string, RoleRule>;

export type Role = keyof typeof ROLES;

export function carries(channel: Channel, message: Message): boolean {
  return (CHANNELS[channel] as ChannelRule).carries.includes(message.type);
}
