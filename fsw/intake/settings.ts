import { z } from 'zod';
import { DAY_S } from '../../core/constants.js';

export const intakeSettingsSchema = z.strictObject({
  counterZeroS: z
    .number()
    .optional()
    .describe(
      "Mission seconds at which the board's counter read 0, for a board that does not say. Void after a reset.",
    ),
  offsetS: z.number().min(-DAY_S).max(DAY_S).default(0).describe('Time tag minus true time: a known delay, taken out.'),
  driftPpm: z.number().min(-1e4).max(1e4).default(0).describe("How fast the board's oscillator is known to run."),
  ppsAveraging: z.int().min(2).max(10_000).default(16).describe('Over how many pulses per second the clock is fitted.'),
  reorderBatches: z.int().min(0).max(1000).default(16).describe('The most batches that wait for a missing one.'),
  reorderWindowS: z.number().min(0).max(3600).default(1).describe('The longest that they wait, in board time.'),
  maxGapS: z
    .number()
    .min(1)
    .default(DAY_S)
    .describe("The longest gap that is believed. Beyond it the board's clock is taken to have jumped."),
});

export type IntakeSettings = z.output<typeof intakeSettingsSchema>;
