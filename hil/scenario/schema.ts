import { z } from 'zod';
import { CENTRES } from '../../core/bodies.js';
import { DAY_S } from '../../core/constants.js';
import { parseEpoch } from '../../core/ephemeris/tdb.js';
import { BURN_LIMITS } from '../../core/forces/impulse.js';
import { forceSettingsSchema } from '../../core/forces/settings.js';
import { textSetting, versionSetting } from '../../core/input/setting-types.js';
import { durationSetting } from '../../core/time/duration-setting.js';
import type { Instant } from '../../core/time/instant.js';
import { fromUnixMs } from '../../core/time/utc.js';
import { visibilitySettingsSchema } from '../../core/visibility/settings.js';
import { flightSettingsSchema } from '../../fsw/settings.js';
import { groundSettingsSchema } from '../../ground/settings.js';
import { MAX_PULSARS } from '../../proto/table-limits.js';
import { detectorSettingsSchema } from './detector-settings.js';
import { expectSettingsSchema } from './expect-settings.js';
import { faultSchema } from './fault-settings.js';
import { gimbalSettingsSchema } from './gimbal-settings.js';
import { manoeuvreSchema } from './manoeuvre-settings.js';
import { estimateSettingsSchema, orbitSettingsSchema } from './orbit-settings.js';
import { outputSettingsSchema } from './output-settings.js';
import { backgroundSettingsSchema, modelAgeSetting } from './sky-settings.js';
import { sourceSettingsSchema } from './source-settings.js';

const MAX_DURATION_S = 20 * 366 * DAY_S;
const MAX_FAULTS = 1000;
const MINUTE_MS = 60_000;

export function meansNow(epoch: unknown): boolean {
  return typeof epoch === 'string' && epoch.trim().toLowerCase() === 'now';
}

function parseStart(text: string): Instant {
  return meansNow(text) ? fromUnixMs(Math.floor(Date.now() / MINUTE_MS) * MINUTE_MS) : parseEpoch(text, 'epoch');
}

const text = z.string().min(1);

const pulsarSchema = z.union([
  text,
  z.strictObject({
    name: text
      .optional()
      .describe(
        "Its name, if its files do not give it. Whatever is left out comes from the catalogue's pulsar of that name.",
      ),
    par: text.optional().describe('Its timing model. The emulated photons follow this, unless truePar is given.'),
    polyco: text.optional().describe('A polyco or predictor to upload, in place of polynomials fitted to the model.'),
    profile: text.optional().describe('Its pulse shape and count rates.'),
    modelAge: modelAgeSetting.optional().describe("How old its timing model is, in place of the scenario's modelAge."),
    truePar: text.optional().describe('The timing model that the emulated photons follow. The ground never sees it.'),
    trueProfile: text.optional().describe('The pulse shape and count rates that they have, likewise.'),
  }),
]);

export const scenarioSchema = z.strictObject({
  version: versionSetting(),
  description: z.string().max(2000).optional().describe('What the scenario is for.'),
  epoch: textSetting(parseStart).describe(
    'The start: in UTC, in TDB if it ends with `TDB`, or `now` for the start of the current minute.',
  ),
  duration: durationSetting(1, MAX_DURATION_S).prefault('3d').describe('How long to fly: a number and s, min, h or d.'),
  seed: z.int().min(0).default(1).describe('Fixes every random draw.'),
  level: z
    .enum(['measurement', 'photon', 'hardware'])
    .default('photon')
    .describe('Phases drawn from the Cramér-Rao bound, every photon emulated, or a driven source and a detector.'),
  clock: z
    .enum(['lockstep', 'realtime'])
    .default('lockstep')
    .describe('Whether the board waits for the flight software at each tick, or runs free as hardware does.'),
  tick: durationSetting(0.001, 120)
    .optional()
    .describe(
      "The board's step: 30s in lockstep, 50ms in real time, and 120s for over 20 days about the Sun at the measurement level.",
    ),
  centre: z
    .enum(CENTRES)
    .default('earth')
    .describe('The origin of `orbit`, `estimate` and the OEM files, on ICRF axes.'),
  orbit: orbitSettingsSchema.optional().describe('The true orbit. In a replay it is optional, and only scores.'),
  estimate: estimateSettingsSchema.prefault({}).describe('Where the filter starts.'),
  pulsars: z
    .array(pulsarSchema)
    .min(1)
    .max(MAX_PULSARS)
    .default(['B1937+21', 'B1821-24', 'J0218+4232', 'J0437-4715'])
    .describe('Catalogue names, paths of par files, or sets of files.'),
  modelAge: modelAgeSetting
    .optional()
    .describe('How old the timing models are at the epoch. The sky differs from them by as much as that allows.'),
  background: backgroundSettingsSchema
    .prefault('steady')
    .describe('Whether the emulated background has a log-normal part that changes by the minute.'),
  forces: forceSettingsSchema.prefault({}).describe('The forces on the true orbit, and by default in the filter.'),
  filterForces: forceSettingsSchema
    .optional()
    .describe("The filter's forces, where they differ; replaces `forces` whole."),
  manoeuvres: z
    .array(manoeuvreSchema)
    .max(BURN_LIMITS.count)
    .default([])
    .describe('Planned burns. The filter expects each, and the true orbit flies it with an error drawn from the seed.'),
  timing: z
    .enum(['geocentric', 'barycentric'])
    .optional()
    .describe('The kind of timing table. By default barycentric about the Moon or the Sun, or on the way to them.'),
  ephemeris: text
    .optional()
    .describe(
      'One JPL kernel for all timing models: a name such as DE440, or a file. By default each takes the nearest to its own.',
    ),
  visibility: visibilitySettingsSchema.prefault({}).describe('Keep-outs, exclusion zones and belts.'),
  detector: detectorSettingsSchema.prefault({}).describe('The emulated detector.'),
  gimbal: gimbalSettingsSchema.prefault({}).describe('The emulated gimbal.'),
  source: sourceSettingsSchema.prefault({}).describe('The X-ray source of the hardware level.'),
  flight: flightSettingsSchema.prefault({}).describe('The estimator, filter and scheduler.'),
  ground: groundSettingsSchema.prefault({}).describe('How the ground station renews timing tables.'),
  faults: z.array(faultSchema).max(MAX_FAULTS).default([]).describe('What goes wrong, and when.'),
  output: outputSettingsSchema.prefault({}).describe("How much a run's files hold."),
  expect: expectSettingsSchema.prefault({}).describe('What must hold for `xnav run` to exit with 0.'),
});

export type ScenarioSettings = z.output<typeof scenarioSchema>;
