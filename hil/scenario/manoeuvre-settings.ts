import { z } from 'zod';
import { BURN_LIMITS, type Burn, USUAL_BURN_ERRORS } from '../../core/forces/impulse.js';
import { durationSetting } from '../../core/time/duration-setting.js';

const speed = z.number().min(-BURN_LIMITS.deltaVKmS).max(BURN_LIMITS.deltaVKmS);
const along = (axis: string): z.ZodDefault<z.ZodNumber> =>
  speed.default(0).describe(`The change of velocity along the ${axis} axis, about the centre.`);

const at = durationSetting().describe('When, counted from the epoch.');
const errors = {
  sizeError: z
    .number()
    .min(0)
    .max(BURN_LIMITS.sizeError)
    .default(USUAL_BURN_ERRORS.sizeError)
    .describe('The 1σ error of its size, as a share of it.'),
  pointingErrorDeg: z
    .number()
    .min(0)
    .max(BURN_LIMITS.pointingErrorDeg)
    .default(USUAL_BURN_ERRORS.pointingErrorDeg)
    .describe('The 1σ error of its direction, about each axis across it.'),
};

export const manoeuvreSchema = z
  .union([
    z.strictObject({
      at,
      radialKmS: along('radial'),
      inTrackKmS: along('in-track'),
      crossTrackKmS: along('cross-track'),
      ...errors,
    }),
    z.strictObject({
      at,
      deltaVKmS: z.array(speed).length(3).describe('The change of velocity on ICRF axes.'),
      ...errors,
    }),
  ])
  .transform(({ at, sizeError, pointingErrorDeg, ...change }): Burn => ({
    atS: at,
    ...('deltaVKmS' in change
      ? { axes: 'icrf', deltaVKmS: change.deltaVKmS }
      : { axes: 'ric', deltaVKmS: [change.radialKmS, change.inTrackKmS, change.crossTrackKmS] }),
    sizeError,
    pointingErrorDeg,
  }));
