import { z } from 'zod';
import { durationSetting } from '../../core/time/duration-setting.js';

const moment = { at: durationSetting().describe('When, counted from the epoch.') };
const period = { ...moment, for: durationSetting().optional().describe('For how long; to the end if left out.') };
const share = z.number().positive().max(0.9).default(0.1).describe("The share of the board's frames that it hits.");
const pulsar = z.string().min(1).describe("One of the scenario's pulsars.");
const deltaV = (axis: string): z.ZodDefault<z.ZodNumber> =>
  z.number().min(-1).max(1).default(0).describe(`The change of velocity along the ${axis} axis.`);

function fault<Kind extends string, Shape extends z.ZodRawShape>(
  kind: Kind,
  meaning: string,
  shape: Shape,
): z.ZodObject<{ kind: z.ZodLiteral<Kind> } & Shape, z.core.$strict> {
  return z.strictObject({ kind: z.literal(kind).describe(meaning), ...shape });
}

const writtenFaultSchema = z.discriminatedUnion('kind', [
  fault('bitErrors', "Bits of the board's frames are flipped.", {
    ...period,
    rate: z.number().positive().max(1e-3).default(1e-5).describe('The chance that a bit is flipped.'),
  }),
  fault('lostFrames', 'Frames from the board vanish.', { ...period, share }),
  fault('repeatedFrames', 'Frames from the board arrive twice.', { ...period, share }),
  fault('reorderedFrames', 'Frames from the board are overtaken by the next.', { ...period, share }),
  fault('linkOutage', 'Nothing passes between the board and the flight software.', {
    ...moment,
    for: durationSetting().describe('For how long.'),
  }),
  fault('boardReset', "The board's counter starts again from 0.", moment),
  fault('clockJump', "The board's clock steps, unannounced.", {
    ...moment,
    byUs: z.number().min(-1e7).max(1e7).describe('The step in microseconds; positive is forwards.'),
  }),
  fault('stuckGimbal', 'The gimbal acknowledges slews and does not move.', period),
  fault('backgroundFlare', 'The background rises.', {
    ...period,
    factor: z.number().min(1).max(1e4).default(30).describe('What multiplies the background.'),
  }),
  fault('deadDetector', 'The board runs on and counts nothing.', period),
  fault('glitch', 'A pulsar spins up at once.', {
    ...moment,
    pulsar,
    frequencyStep: z.number().min(-1e-4).max(1e-4).describe('The step in spin frequency, as a share of it.'),
    phaseStepUs: z.number().min(-1e6).max(1e6).default(0).describe('How much earlier its pulses come at once.'),
  }),
  fault('staleModel', 'A pulsar drifts from its timing model, as the square of time.', {
    ...moment,
    pulsar,
    afterOneDayUs: z.number().min(-1e6).max(1e6).describe('How much earlier its pulses come one day on.'),
  }),
  fault('manoeuvre', 'An impulse of which the flight software is not told.', {
    ...moment,
    radialKmS: deltaV('radial'),
    inTrackKmS: deltaV('in-track'),
    crossTrackKmS: deltaV('cross-track'),
  }),
  fault('kill', 'A process is killed without warning, and started again.', {
    ...moment,
    process: z.enum(['flight', 'ground', 'board', 'broker']).default('flight').describe('Which one.'),
  }),
]);

export const faultSchema = writtenFaultSchema.transform((written) => ({
  ...written,
  startS: written.at,
  endS: written.at + (('for' in written ? written.for : undefined) ?? Infinity),
}));

export type Fault = z.output<typeof faultSchema>;
export type FaultOf<Kind extends Fault['kind']> = Extract<Fault, { kind: Kind }>;
