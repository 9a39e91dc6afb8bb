export type Vec3 = readonly [number, number, number];

/** Anything whose first three entries are a vector: a `Vec3`, or a position-velocity state. */
export type Vec3Like = ArrayLike<number>;

export function vec3(from: ArrayLike<number>, offset: number = 0): Vec3 {
  return [from[offset], from[offset + 1], from[offset + 2]];
}

export function add(a: Vec3Like, b: Vec3Like): Vec3 {
  return [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
}

export function subtract(a: Vec3Like, b: Vec3Like): Vec3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function scale(a: Vec3Like, factor: number): Vec3 {
  return [a[0] * factor, a[1] * factor, a[2] * factor];
}

export function dot(a: Vec3Like, b: Vec3Like): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vec3Like, b: Vec3Like): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function norm(a: Vec3Like): number {
  return Math.sqrt(dot(a, a));
}

export function unit(a: Vec3Like): Vec3 {
  return scale(a, 1 / norm(a));
}

/** Accurate at every angle, unlike the arc cosine of the dot product. */
export function angleRad(a: Vec3Like, b: Vec3Like): number {
  return Math.atan2(norm(cross(a, b)), dot(a, b));
}
