import { z } from 'zod';
import { REFERENCE_AREA_CM2 } from '../../core/constants.js';
import { OSCILLATOR_NAMES } from '../../core/time/oscillators.js';

/** Time resolution by type, from Yu (2015), appendix A. It gives none for scintillators: that one is a stand-in. */
export const RESOLUTION_S = {
  proportionalCounter: 1e-6,
  microchannelPlate: 1e-9,
  scintillator: 1e-6,
  calorimeter: 1e-9,
  ccd: 1e-6,
  solidState: 1e-6,
  siliconDrift: 1e-9,
} as const;

const detectorTypes = Object.keys(RESOLUTION_S) as (keyof typeof RESOLUTION_S)[];

const spectrumSchema = z
  .strictObject({
    minKev: z.number().min(0.01).default(0.3).describe('The lowest energy.'),
    maxKev: z.number().max(1e6).default(10).describe('The highest energy.'),
    photonIndex: z.number().min(-5).max(10).default(2).describe('Counts for each keV fall as energy to this power.'),
  })
  .refine(({ minKev, maxKev }) => minKev < maxKev, { path: ['maxKev'], error: 'it is not above minKev; raise it' });

const bufferSchema = z.strictObject({
  events: z.int().min(1).describe('How many events it holds.'),
  drainCps: z.number().positive().describe('How many events leave it each second.'),
});

export const detectorSettingsSchema = z
  .strictObject({
    enabled: z.boolean().default(true).describe('When false the board keeps time, but reports no events.'),
    type: z.enum(detectorTypes).default('siliconDrift').describe('The technology, which sets the default of jitterS.'),
    areaCm2: z
      .number()
      .positive()
      .max(1e5)
      .default(REFERENCE_AREA_CM2)
      .describe('Effective area; rates scale with it.'),
    detectors: z.int().min(1).max(1024).default(56).describe('How many detectors share the photons equally.'),
    halfResponseArcmin: z.number().positive().default(3.1).describe('How far off axis the response falls to half.'),
    spectrum: spectrumSchema.prefault({}).describe('The power law from which event energies are drawn.'),
    kevPerChannel: z.number().min(0.001).default(0.01).describe('The width of one energy channel.'),
    tickS: z.number().min(1e-10).max(1).default(40e-9).describe('One count of the time counter.'),
    counterBits: z.int().min(8).max(64).default(64).describe('The width of the time counter.'),
    deadTimeS: z.number().min(0).max(10).default(0).describe('How long one detector is blind after an event.'),
    jitterS: z.number().min(0).max(0.1).optional().describe("The 1-sigma error of a time tag; by default, the type's."),
    oscillator: z
      .enum(OSCILLATOR_NAMES)
      .optional()
      .describe('The class of its clock, which the flight software is told. The next four keys add errors untold.'),
    offsetS: z.number().min(-1).max(1).default(0).describe("The board's clock minus true time, at the epoch."),
    driftPpm: z.number().min(-400).max(400).default(0).describe('How fast the oscillator runs, in parts per million.'),
    whiteNoise: z.number().min(0).max(1e-5).default(0).describe('Allan deviation at 1 s from white frequency noise.'),
    walkNoise: z
      .number()
      .min(0)
      .max(1e-7)
      .default(0)
      .describe('Allan deviation at 1 s from a random walk of frequency.'),
    properTime: z
      .boolean()
      .default(true)
      .describe('Whether its clock keeps proper time beyond the Earth. When false, and in Earth orbit, it keeps TT.'),
    knowsTime: z.boolean().default(true).describe('Whether the board says at what time its counter read 0.'),
    pps: z
      .enum(['none', 'plain', 'timed'])
      .default('none')
      .describe('A pulse per second: none, the edge alone, or the edge and which second it was.'),
    buffer: bufferSchema.optional().describe('A finite readout buffer. Events that find it full are counted and lost.'),
  })
  .refine(({ tickS, counterBits }) => tickS * 2 ** counterBits >= 4, {
    path: ['counterBits'],
    error: 'the counter would wrap in under 4 s; raise counterBits or tickS',
  });

export type DetectorSettings = z.output<typeof detectorSettingsSchema>;
