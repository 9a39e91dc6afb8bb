import { z } from 'zod';

/** A stand-in: a body with no air needs only room for stray light and the field of view. */
export const LIMB_KEEP_OUT_DEG = 5;

const latitudeDeg = z.number().min(-90).max(90);
const longitudeDeg = z.number().min(-180).max(180);
const enabled = z.boolean().default(true).describe('Set to false to leave this out');

const anomalySchema = z
  .strictObject({
    enabled,
    westDeg: longitudeDeg.default(-86).describe('Western edge, degrees east'),
    eastDeg: longitudeDeg.default(29).describe('Eastern edge, degrees east'),
    southDeg: latitudeDeg.default(-50).describe('Southern edge, degrees of geodetic latitude'),
    northDeg: latitudeDeg.default(-2).describe('Northern edge, degrees of geodetic latitude'),
    lowestKm: z.number().min(0).default(300).describe('Altitude of its floor, km'),
    highestKm: z.number().min(0).default(1000).describe('Altitude of its ceiling, km'),
  })
  .refine((box) => box.westDeg < box.eastDeg && box.southDeg < box.northDeg && box.lowestKm < box.highestKm, {
    message: 'the box is empty; keep westDeg, southDeg and lowestKm below eastDeg, northDeg and highestKm',
  });

const polesSchema = z.strictObject({
  enabled,
  beyondDeg: z.number().min(0).max(90).default(60).describe('Geomagnetic latitude at which the zones begin, degrees'),
  dipoleLatitudeDeg: latitudeDeg.default(80.4).describe("Latitude of the dipole's northern pole, degrees"),
  dipoleLongitudeDeg: longitudeDeg.default(-72.6).describe("Longitude of the dipole's northern pole, degrees east"),
});

const beltsSchema = z.strictObject({
  enabled,
  factors: z
    .array(z.tuple([z.number().positive(), z.number().positive().max(1e4)]))
    .min(1)
    .max(1000)
    .refine((points) => points.every(([radius], i) => i === 0 || radius > points[i - 1][0]), {
      message: 'the radii do not rise; list them from the lowest up',
    })
    .default([
      [1.1, 1],
      [1.5, 5],
      [2.2, 2.5],
      [3.6, 10],
      [5, 4],
      [6.6, 1],
    ])
    .describe('Pairs of geocentric radius, in Earth radii, and background factor; log-linear between them'),
});

export const visibilitySettingsSchema = z.strictObject({
  sunKeepOutDeg: z.number().min(0).max(180).default(45).describe("Least angle from the Sun's centre, degrees"),
  moonKeepOutDeg: z.number().min(0).max(180).default(15).describe("Least angle from the Moon's centre, degrees"),
  earthKeepOutDeg: z.number().min(0).max(90).default(30).describe("Least angle from the Earth's limb, degrees"),
  limbKeepOutDeg: z
    .number()
    .min(0)
    .max(90)
    .optional()
    .describe(
      `Least angle from any other body's limb, degrees, up to that body's angular radius; ${LIMB_KEEP_OUT_DEG} if left out`,
    ),
  anomaly: anomalySchema.prefault({}).describe('The South Atlantic Anomaly, inside which nothing is visible'),
  poles: polesSchema.prefault({}).describe('The zones around the magnetic poles, inside which nothing is visible'),
  belts: beltsSchema.prefault({}).describe('The radiation belts, which multiply the background rate'),
});

export type VisibilitySettings = z.output<typeof visibilitySettingsSchema>;
