import { z } from 'zod';
import { InputError } from './input-error.js';

/** A setting written as text and read by `parse`, whose `InputError` is reported at the setting's own line. */
export function textSetting<Value>(parse: (text: string) => Value): z.ZodType<Value, string | number> {
  return z.union([z.string(), z.number()]).transform((written, context) => {
    try {
      return parse(String(written));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: 'custom', message: `${error.problem}; ${error.cure}` });
      return z.NEVER;
    }
  });
}

/** The `version` key of a hand-written file: optional, and refused if it is newer than this release reads. */
export function versionSetting(newest: number = 1): z.ZodType<number, number | undefined> {
  return z
    .int()
    .min(1)
    .refine((version) => version <= newest, `this release reads format ${newest} and older; upgrade xnav-hil`)
    .default(1)
    .describe('The version of this file format.');
}
