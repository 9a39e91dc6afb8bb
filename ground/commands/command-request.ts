// Commands as operators write them: the protocol's actions, with times as text: UTC, unless it ends in TDB.
import { z } from 'zod';
import { parseEpoch } from '../../core/ephemeris/tdb.js';
import { textSetting } from '../../core/input/setting-types.js';
import { checkSettings, formatKey } from '../../core/input/settings.js';
import { canonicalPulsarName } from '../../core/pulsar/names.js';
import type { Action, Time } from '../../proto/messages.js';
import { utcText } from '../station-ports.js';

const MAX_OBSERVATIONS = 1000;
const MAX_VERSION = 2 ** 32 - 1;

export const utcSetting = textSetting((text) => parseEpoch(text, ''));
const name = z.string().trim().min(1).max(64);
const pulsar = name.transform(canonicalPulsarName);
const vector = z.array(z.number()).length(3);
const id = z
  .string()
  .regex(/^\w[\w.-]{0,63}$/, 'this is not an id; use up to 64 letters, digits, points and hyphens')
  .optional();

function request<Type extends Action['type'], Shape extends z.ZodRawShape>(
  type: Type,
  shape: Shape,
): z.ZodObject<{ id: typeof id; type: z.ZodLiteral<Type> } & Shape, z.core.$strict> {
  return z.strictObject({ id, type: z.literal(type), ...shape });
}

export const observationsSchema = z
  .array(z.strictObject({ pulsar, start: utcSetting, end: utcSetting }))
  .min(1)
  .max(MAX_OBSERVATIONS);

const requestSchema = z.discriminatedUnion('type', [
  request('setMode', { mode: z.enum(['idle', 'navigate', 'safe']) }),
  request('setState', {
    time: utcSetting.optional(),
    positionKm: vector,
    velocityKmS: vector,
    sigmaKm: z.number().positive(),
    sigmaKmS: z.number().positive(),
  }),
  request('planBurn', {
    time: utcSetting,
    deltaVKmS: vector,
    inertial: z.boolean().default(false),
    sizeError: z.number().min(0).optional(),
    pointingErrorDeg: z.number().min(0).optional(),
  }),
  request('cancelBurn', { time: utcSetting }),
  request('acquire', { radiusKm: z.number().positive(), speedKmS: z.number().positive().optional() }),
  request('enablePulsar', { pulsar, enabled: z.boolean().default(true) }),
  request('point', { pulsar }),
  request('followSchedule', { observations: observationsSchema }),
  request('resumeAutonomy', {}),
  request('setParameter', { name, value: z.number() }),
  request('activateTable', { pulsar, version: z.int().min(1).max(MAX_VERSION), at: utcSetting.optional() }),
  request('rollBackTable', { pulsar }),
  request('removePulsar', { pulsar }),
  request('listTables', {}),
  request('dumpTable', { pulsar, version: z.int().min(0).max(MAX_VERSION).default(0) }),
]);

export function readCommandRequest(body: unknown): { id?: string; action: Action } {
  const { id, ...action } = checkSettings(body, requestSchema, (path) => formatKey(['command', ...path]));
  return { id, action };
}

export type WrittenAction = { readonly type: Action['type'] } & Readonly<Record<string, unknown>>;

export function writeAction(action: Action): WrittenAction {
  const isTime = (value: unknown): value is Time => typeof value === 'object' && value !== null && 'fraction' in value;
  return JSON.parse(
    JSON.stringify(action, (_, value: unknown) => (isTime(value) ? utcText(value) : value)),
  ) as WrittenAction;
}
