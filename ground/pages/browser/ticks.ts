import { formatExponent, formatFixed, formatNumber, formatUnixMs } from '../format.js';
import type { Axis } from '../spec.js';

export type Range = [min: number, max: number];
export type Tick = NonNullable<Axis['ticks']>[number];

/** A generous guess, for labels in 12-pixel type. */
const CHARACTER_PX = 7;
const MAX_TICKS_ACROSS = 14;
const HOUR_MS = 3_600_000;
const CLOCK_STEPS_H = [1 / 60, 2 / 60, 5 / 60, 10 / 60, 0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 96, 168, 336, 720];
const ANGLE_STEPS_DEG = [15, 30, 45, 90, 180];

function roundStep(least: number): number {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * ([1, 2, 5].find((digit) => digit * decade >= least) ?? 10);
}

/** Hours and degrees do not divide by ten. */
function stepFor({ label, utcOriginMs }: Axis, least: number): number {
  const isHours = utcOriginMs !== undefined || (label.endsWith('(h)') && least > 0.5);
  const isDegrees = /\((°|deg)\)$/.test(label) && least > 10;
  const steps = isHours ? CLOCK_STEPS_H : isDegrees ? ANGLE_STEPS_DEG : [];
  return steps.find((step) => step >= least) ?? roundStep(least);
}

function multiples(step: number, [min, max]: Range): number[] {
  const first = Math.ceil(min / step - 1e-9);
  return Array.from({ length: Math.floor(max / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step);
}

/** With just the digits that tell one tick from the next. */
function linearTicks(step: number, range: Range): Tick[] {
  const power = Math.floor(Math.log10(step) + 1e-9);
  const size = Math.max(...range.map(Math.abs));
  const write = (at: number): string =>
    size < 1e-4 || size > 1e12
      ? formatExponent(at, Math.floor(Math.log10(size)) - power + 1)
      : formatFixed(at, Math.max(0, -power));
  return multiples(step, range).map((at) => ({ at, label: write(at) }));
}

function logTicks([min, max]: Range, room: number): Tick[] {
  const decades = Math.log10(max / min);
  const digits = 3 * decades <= room ? [1, 2, 5] : 2 * decades <= room ? [1, 3] : [1];
  return multiples(Math.ceil(decades / room), [Math.floor(Math.log10(min)), Math.log10(max)])
    .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
    .filter((at) => at >= min && at <= max)
    .map((at) => ({ at, label: formatNumber(at, 1) }));
}

/** Midnight shows the date, and other ticks the time. */
function clockTicks(stepH: number, [min, max]: Range, originMs: number): Tick[] {
  const originH = originMs / HOUR_MS;
  return multiples(stepH, [originH + min, originH + max]).map((unixH) => {
    const text = formatUnixMs(unixH * HOUR_MS);
    const date = new Date(`${text.slice(0, 10)}T00:00Z`).toUTCString().slice(5, 11);
    return { at: unixH - originH, label: text.endsWith('00:00:00') ? date : text.slice(11, 16) };
  });
}

/** At most about `room` ticks, at round values. */
export function ticksOf(axis: Axis, range: Range, room: number): readonly Tick[] {
  const [min, max] = range;
  if (axis.ticks) {
    const inView = axis.ticks.filter(({ at }) => at >= min && at <= max);
    return inView.filter((_, index) => index % Math.ceil(inView.length / room) === 0);
  }
  if (axis.log && max / min > 8) return logTicks(range, room);
  const step = stepFor(axis, (max - min) / room);
  return axis.utcOriginMs === undefined ? linearTicks(step, range) : clockTicks(step, range, axis.utcOriginMs);
}

export function labelWidthPx(ticks: readonly Tick[]): number {
  return CHARACTER_PX * Math.max(2, ...ticks.map(({ label }) => label.length));
}

/** As many ticks as fit side by side. */
export function ticksAcross(axis: Axis, range: Range, widthPx: number): readonly Tick[] {
  for (let room = MAX_TICKS_ACROSS; ; room--) {
    const ticks = ticksOf(axis, range, room);
    if (room === 2 || ticks.length * Math.max(36, labelWidthPx(ticks) + 8) <= widthPx + 30) return ticks;
  }
}

/** A value on an axis, for the cursor's note. */
export function readingOf(axis: Axis, value: number): string {
  if (axis.utcOriginMs !== undefined) return formatUnixMs(axis.utcOriginMs + value * HOUR_MS);
  return axis.ticks?.find(({ at }) => at === value)?.label ?? formatNumber(value, 4);
}
