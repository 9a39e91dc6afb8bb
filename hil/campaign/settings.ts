import { z } from 'zod';
import { InputError, quote } from '../../core/input/input-error.js';
import { textSetting, versionSetting } from '../../core/input/setting-types.js';

export const MAX_COMBINATIONS = 20_000;
export const MAX_CASES = 100_000;

/** Dotted scenario keys, such as `orbit.smaKm`, with their values. */
export type Changes = Record<string, unknown>;

/** `20` is seeds 1 to 20; `5..8` and `3,7,9` name them. */
export function parseSeeds(text: string, place: string): number[] {
  const ranges = (/^\s*\d+\s*$/.test(text) ? `1..${text.trim()}` : text).split(',').map((part) => {
    const [, first, last = first] = /^\s*(\d{1,15})(?:\.\.(\d{1,15}))?\s*$/.exec(part) ?? [];
    return { first: Number(first), length: Number(last) - Number(first) + 1 };
  });
  if (!ranges.every(({ length }) => length > 0)) {
    throw new InputError(
      place,
      `${quote(text)} names no seeds`,
      'give a count such as 20, a range such as 5..8, or a list such as 3,7,9',
    );
  }
  if (ranges.reduce((sum, { length }) => sum + length, 0) > MAX_CASES)
    throw new InputError(place, `that is over ${MAX_CASES} seeds`, 'give fewer');
  return ranges.flatMap(({ first, length }) => Array.from({ length }, (_, i) => first + i));
}

const ends = { from: z.number().describe('The first value.'), to: z.number().describe('The last value.') };

const rangeSchema = z
  .union([
    z.strictObject({ ...ends, step: z.number().positive().describe('The distance between values.') }),
    z.strictObject({ ...ends, count: z.int().min(2).describe('How many evenly spaced values.') }),
  ])
  .refine(({ from, to }) => from <= to, 'the range runs backwards; swap from and to')
  .refine((range) => rangeCount(range) <= MAX_COMBINATIONS, `the range has over ${MAX_COMBINATIONS} values; thin it`);

type Range = { from: number; to: number } & ({ step: number } | { count: number });

function rangeCount(range: Range): number {
  return 'count' in range ? range.count : Math.floor((range.to - range.from) / range.step + 1e-9) + 1;
}

/** Rounded, so that three steps of 0.1 make 0.3. */
export function valuesOf(sweep: readonly unknown[] | Range): readonly unknown[] {
  if (!('from' in sweep)) return sweep;
  const step = 'step' in sweep ? sweep.step : (sweep.to - sweep.from) / (sweep.count - 1);
  return Array.from({ length: rangeCount(sweep) }, (_, i) => Number((sweep.from + i * step).toPrecision(12)));
}

const changesSchema = z.record(z.string(), z.unknown());

export const campaignSchema = z.strictObject({
  version: versionSetting(),
  description: z.string().max(2000).optional().describe('What the campaign is for.'),
  scenario: z
    .union([z.string().min(1), changesSchema])
    .describe("What every case starts from: a bundled scenario, a path, or a scenario's keys."),
  set: changesSchema.default({}).describe('Dotted scenario keys to change in every case.'),
  cases: z
    .array(changesSchema)
    .min(1)
    .default([{}])
    .describe('Sets of changes, each of which is tried with the whole sweep.'),
  sweep: z
    .record(z.string(), z.union([z.array(z.unknown()).min(1), rangeSchema]))
    .default({})
    .describe('Dotted scenario keys, each with a list or a range of values. Every combination is flown.'),
  seeds: z
    .union([z.array(z.int().min(0)).min(1), textSetting((text) => parseSeeds(text, 'seeds'))])
    .optional()
    .describe("A count, a range such as 5..8, or a list. By default, the scenario's own seed."),
  compare: z
    .boolean()
    .default(false)
    .describe("Report each case beside its bound and, with --flight, beside xnav's own flight software."),
  runReports: z
    .boolean()
    .default(false)
    .describe("Also write a whole run's files and report for each combination's first seed."),
});

export type CampaignSettings = z.output<typeof campaignSchema>;
