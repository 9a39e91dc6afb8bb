import { createRequire } from 'node:module';
import { z } from 'zod';
import { DAY_S } from '../core/constants.js';
import { durationSetting } from '../core/time/duration-setting.js';

/** The library is loaded only for a scenario that gives an expression. */
function isCronExpression(text: string): boolean {
  return (createRequire(import.meta.url)('node-cron') as typeof import('node-cron')).validate(text);
}

/** A lockstep run meets the ground only once an hour, and the flight software warns an hour before expiry. */
const LEAST_MARGIN_S = 7200;

export const groundSettingsSchema = z.strictObject({
  tableLength: durationSetting(2 * LEAST_MARGIN_S, 30 * DAY_S)
    .prefault('4d')
    .describe('How long each timing table is valid for.'),
  renewAhead: durationSetting(LEAST_MARGIN_S)
    .prefault('12h')
    .describe('A table is renewed when it has this long left, or half its length if that is less.'),
  renew: z.boolean().default(true).describe('If false, the first tables are uploaded and then left to expire.'),
  cron: z
    .string()
    .refine(isCronExpression, 'this is not a cron expression; write it as "*/5 * * * *"')
    .default('* * * * *')
    .describe('When, in UTC, the ground process looks for changed model files and for tables to renew.'),
  chunkBytes: z.int().min(16).max(65_536).default(4096).describe('How much of a table each upload message carries.'),
  commandTimeout: durationSetting(1, 3600)
    .prefault('30s')
    .describe("For how much wall time an operator's command is repeated before it shows as timed out."),
});

export type GroundSettings = z.output<typeof groundSettingsSchema>;
