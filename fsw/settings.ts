import { z } from 'zod';
import type { Centre } from '../core/bodies.js';
import { ForceModel } from '../core/forces/force-model.js';
import type { Burn } from '../core/forces/impulse.js';
import type { ForceSettings } from '../core/forces/settings.js';
import type { OscillatorName } from '../core/time/oscillators.js';
import type { VisibilitySettings } from '../core/visibility/settings.js';
import { type Time, instantOf } from '../proto/messages.js';
import { intakeSettingsSchema } from './intake/settings.js';

const method = z.enum(['default', 'thesis']).default('default');
const between = (least: number, most: number): z.ZodNumber => z.number().min(least).max(most);

/** The settings that SetParameter can change in flight. */
export const parameterSchemas = {
  minKev: between(0, 1e9).default(0.2).describe('Events below this energy are cut'),
  maxKev: between(0, 1e9).default(12).describe('Events above this energy are cut'),
  windowS: between(1, 1800)
    .default(240)
    .describe("The default estimator's longest window; 1200 for over 20 days about the Sun"),
  slewRateDegS: between(0.01, 100).default(1).describe('The slew rate that plans assume'),
  accelerationNoise: between(0, 1e-3)
    .default(0)
    .describe(
      "White acceleration for forces that the filter's model lacks, in km/s^1.5. Left out of a run on an orbit file, it is worked out on board",
    ),
  safeAfterS: between(60, 1e9)
    .default(21_600)
    .describe('Go safe when a detector or gimbal fault has stopped all measurements for this long'),
};

export type ParameterName = keyof typeof parameterSchemas;

export const flightSettingsSchema = z
  .strictObject({
    estimator: method.describe("Short windows weighed against the filter's prior, or the thesis's free search"),
    scheduler: method.describe("Most information for future position, or the thesis's least semi-major-axis variance"),
    ...parameterSchemas,
    dragSigma: between(0, 10).default(1).describe('Starting 1-sigma of the estimated drag scale; 0 fixes it at 1'),
    clockSigmaS: between(0, 0.01).default(0).describe('Starting 1-sigma of the clock bias; 0 leaves it out'),
    clockDriftSigma: between(0, 1e-6)
      .default(0)
      .describe('Starting 1-sigma of the clock drift, in s/s; 0 leaves it out'),
    clockNoise: between(0, 1e-4).default(0).describe('Random walk of the clock bias, in s/s^0.5'),
    phaseBiasSigmaS: between(0, 0.01)
      .default(0)
      .describe("Starting 1-sigma of each pulsar's own bias; 0 leaves them out"),
    maxTableJumpS: between(0, 1).default(50e-6).describe('The largest phase jump from the active table that validates'),
    pointAt: z.string().min(1).optional().describe('Start by holding this pulsar, as if commanded to point at it'),
    intake: intakeSettingsSchema.prefault({}).describe('How board time becomes mission time'),
  })
  .refine(({ minKev, maxKev }) => minKev < maxKev, {
    path: ['maxKev'],
    error: 'the energy band is empty; raise maxKev above minKev',
  });

export type FlightSettings = z.infer<typeof flightSettingsSchema>;

/** All that the flight software knows when it starts. It is plain JSON, and holds no truth and no timing model. */
export interface FlightConfig {
  readonly version: 1;
  readonly epoch: Time;
  /** The origin of every state. It is left out for the Earth: read it with `centreOf`. */
  readonly centre?: Centre;
  /** At the epoch: position in km and velocity in km/s, with the 1-sigma error of each axis. */
  readonly estimate: { readonly state: readonly number[]; readonly sigmaKm: number; readonly sigmaKmS: number };
  readonly forces: ForceSettings;
  /** Those planned before the flight, earliest first. Left out if there are none. */
  readonly burns?: readonly Burn[];
  /** The orbit is a real one, so the filter allows for whatever forces `forces` leaves out. */
  readonly expectsMissingForces?: true;
  readonly visibility: VisibilitySettings;
  readonly detectorAreaCm2: number;
  /** The class of the board's clock. Left out, the clock is taken as perfect, but for what `settings` say. */
  readonly oscillator?: OscillatorName;
  readonly settings: FlightSettings;
  /** In lockstep, how many of the board's polls a GroundSync may go unanswered before time moves on without it. */
  readonly groundPatience: number;
}

export function centreOf({ centre = 'earth' }: Pick<FlightConfig, 'centre'>): Centre {
  return centre;
}

/** The forces that a flight believes in, with its planned burns. */
export function forceModelOf(config: FlightConfig): ForceModel {
  const forces = new ForceModel(config.forces, instantOf(config.epoch), centreOf(config));
  forces.impulses = config.burns ?? [];
  return forces;
}
