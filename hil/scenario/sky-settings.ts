import { z } from 'zod';
import { DAY_S } from '../../core/constants.js';
import { durationSetting } from '../../core/time/duration-setting.js';

export const modelAgeSetting = durationSetting(0, 36_525 * DAY_S);

const changingSchema = z.strictObject({
  medianCps: z.number().positive().max(1e4).default(0.25).describe('Its median, in counts a second on 1800 cm².'),
  sigma: z.number().min(0).max(3).default(1.2).describe('The 1-sigma spread of its natural logarithm.'),
  changesIn: durationSetting(60).prefault('15min').describe('Its correlation time.'),
});

export type ChangingBackgroundSettings = z.output<typeof changingSchema>;

/** Undefined for a steady one. */
export const backgroundSettingsSchema = z
  .union([z.enum(['steady', 'changing']), changingSchema])
  .transform((given) => (given === 'steady' ? undefined : given === 'changing' ? changingSchema.parse({}) : given));

/** How one pulsar differs from the ground's model of it. */
export interface SkySpec {
  readonly modelAge?: number;
  readonly truePar?: string;
  readonly trueProfile?: string;
}
