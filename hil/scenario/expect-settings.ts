import { z } from 'zod';
import { durationSetting } from '../../core/time/duration-setting.js';
import { eventCodeValues, severityValues } from '../../proto/messages.js';

const eventCode = z.enum(eventCodeValues).exclude(['unspecified']);

const expectedEventSchema = z.strictObject({
  code: eventCode.describe('The event.'),
  severity: z.enum(severityValues).exclude(['unspecified']).optional().describe('Its least severity.'),
  pulsar: z.string().optional().describe('The pulsar that it must name.'),
  after: durationSetting().optional().describe('The earliest time that counts, from the epoch.'),
  before: durationSetting().optional().describe('The latest time that counts.'),
});

export type ExpectedEvent = z.output<typeof expectedEventSchema>;

const eventList = z
  .array(z.union([eventCode.transform((code): ExpectedEvent => ({ code })), expectedEventSchema]))
  .max(100);

export const expectSettingsSchema = z.strictObject({
  events: eventList.default([]).describe('Events that must be raised.'),
  noEvents: eventList.default([]).describe('Events that must not be raised.'),
  maxLastDayMeanKm: z.number().positive().optional().describe('The most mean position error over the last day.'),
  maxFinalErrorKm: z.number().positive().optional().describe('The most position error at the end.'),
  orSafe: z.boolean().default(false).describe('Excuse those two if the run ends in safe mode with an alarm raised.'),
  maxMisleading: durationSetting()
    .optional()
    .describe('The longest time for which a trusted estimate may be off by more than both 10 km and its own 3σ.'),
  minAccepted: z.int().min(0).optional().describe('The fewest measurements accepted.'),
  maxAccepted: z.int().min(0).optional().describe('The most measurements accepted.'),
  maxSunEntries: z.int().min(0).optional().describe("The most entries of the detector's axis into the Sun keep-out."),
});

export type ExpectSettings = z.output<typeof expectSettingsSchema>;
