import { z } from 'zod';
import { durationSetting } from '../../core/time/duration-setting.js';

export const gimbalSettingsSchema = z.strictObject({
  rateDegS: z.number().min(0.001).max(360).default(1).describe('The constant rate of a slew.'),
  settle: durationSetting(0, 3600).prefault('2s').describe('From the end of a slew until the target is held.'),
  refuses: z.boolean().default(false).describe('Refuse every slew.'),
  startOn: z
    .string()
    .optional()
    .describe('The pulsar that it holds at the epoch; otherwise it faces away from the Sun.'),
});

export type GimbalSettings = z.output<typeof gimbalSettingsSchema>;
