import { z } from 'zod';

export const MAX_GRAVITY_DEGREE = 70;

const massKg = z.number().positive().describe('Spacecraft mass, kg');

export const forceSettingsSchema = z.strictObject({
  gravityDegree: z
    .int()
    .min(0)
    .max(MAX_GRAVITY_DEGREE)
    .default(30)
    .describe('Degree and order of the EGM96 gravity field; 0 is a point mass'),
  sunAndMoon: z.boolean().default(false).describe('Add the Sun and the Moon as point masses'),
  drag: z
    .strictObject({
      massKg,
      areaM2: z.number().positive().describe('Area facing the flow, m²'),
      cd: z.number().positive().default(2.2).describe('Drag coefficient'),
    })
    .optional()
    .describe('Add drag, from a standard table of density against altitude'),
  solarPressure: z
    .strictObject({
      massKg,
      areaM2: z.number().positive().describe('Area facing the Sun, m²'),
      cr: z.number().positive().default(1.3).describe('Reflectivity coefficient: 1 absorbs all light, 2 mirrors it'),
    })
    .optional()
    .describe("Add solar radiation pressure, with the Earth's shadow"),
});

export type ForceSettings = z.output<typeof forceSettingsSchema>;
