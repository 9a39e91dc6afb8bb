import { z } from 'zod';
import { BODY_NAMES, type Body, type Centre } from '../bodies.js';
import type { Harmonics } from './icgem.js';

/** How far each centre's bundled field goes. */
export const BUNDLED_DEGREE: Record<Centre, number> = { earth: 70, moon: 4, sun: 0 };
/** A step of a low orbit costs the cube of this. */
const MAX_GRAVITY_DEGREE = 200;
const USUAL_BODIES: Record<Centre, readonly Body[]> = { earth: [], moon: ['sun', 'earth'], sun: BODY_NAMES };

const massKg = z.number().positive().describe('Spacecraft mass, kg');

export const forceSettingsSchema = z.strictObject({
  gravityDegree: z
    .int()
    .min(0)
    .max(MAX_GRAVITY_DEGREE)
    .default(30)
    .describe("Degree and order of the centre's gravity field, as far as that goes; 0 is a point mass"),
  gravityFile: z
    .string()
    .min(1)
    .optional()
    .describe("An ICGEM file of the centre's field, in place of EGM96 to degree 70 or the Moon's to degree 4"),
  bodies: z
    .array(z.enum(BODY_NAMES))
    .max(100)
    .optional()
    .describe(
      'Point masses besides the centre. If left out: none about the Earth, the Earth and Sun about the Moon, all about the Sun',
    ),
  sunAndMoon: z.boolean().default(false).describe('Add the Sun and the Moon as point masses'),
  drag: z
    .strictObject({
      massKg,
      areaM2: z.number().positive().describe('Area facing the flow, m²'),
      cd: z.number().positive().default(2.2).describe('Drag coefficient'),
    })
    .optional()
    .describe("Add the Earth's drag, from a standard table of density against altitude"),
  solarPressure: z
    .strictObject({
      massKg,
      areaM2: z.number().positive().describe('Area facing the Sun, m²'),
      cr: z.number().positive().default(1.3).describe('Reflectivity coefficient: 1 absorbs all light, 2 mirrors it'),
    })
    .optional()
    .describe('Add solar radiation pressure, with the shadow of any body that is near'),
});

export type WrittenForces = z.output<typeof forceSettingsSchema>;

/** Plain JSON that names no file, so that a recording or a checkpoint holds all that its flight needs. */
export interface ForceSettings extends Omit<WrittenForces, 'gravityFile'> {
  /** What `gravityFile` held. */
  readonly field?: Harmonics;
}

export function thirdBodiesOf({ bodies, sunAndMoon }: ForceSettings, centre: Centre): Body[] {
  const chosen = [...(bodies ?? USUAL_BODIES[centre]), ...(sunAndMoon ? ['sun', 'moon'] : [])];
  return BODY_NAMES.filter((body) => body !== centre && chosen.includes(body));
}
