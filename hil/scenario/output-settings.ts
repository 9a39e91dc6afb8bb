import { z } from 'zod';
import { durationSetting } from '../../core/time/duration-setting.js';
import { ESTIMATE_PERIOD_S } from '../../proto/periods.js';

export const outputSettingsSchema = z
  .strictObject({
    step: durationSetting(ESTIMATE_PERIOD_S)
      .prefault('1min')
      .describe('The time between states in both OEM files and estimates.csv. Every minute is still scored.'),
    measurements: z.boolean().default(true).describe('When false, measurements.csv has its header and no rows.'),
  })
  .refine(({ step }) => Math.abs(step / ESTIMATE_PERIOD_S - Math.round(step / ESTIMATE_PERIOD_S)) < 1e-9, {
    path: ['step'],
    error: 'estimates come once a minute; give a whole number of minutes',
  });
