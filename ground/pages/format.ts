// Numbers and names as people read them. The server and the browser both use this file.
import type { Value } from './spec.js';

export const HOUR_S = 3600;

/** With a true minus sign and grouped thousands, and an exponent only where digits would be hard to count. */
export function formatNumber(value: number, digits: number = 3): string {
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e12) return formatExponent(value, digits);
  const wholeDigits = Math.floor(Math.log10(size)) + 1;
  const decimals = Number.isInteger(value) ? 0 : Math.max(0, digits - wholeDigits);
  return formatFixed(value, decimals);
}

export function formatExponent(value: number, digits: number): string {
  const [mantissa, exponent] = value.toExponential(digits - 1).split('e');
  return value === 0 ? '0' : `${Number(mantissa)}e${Number(exponent)}`.replaceAll('-', '−');
}

export function formatFixed(value: number, decimals: number): string {
  const [whole, fraction] = Math.abs(value).toFixed(decimals).split('.');
  const text = whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
  return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
}

export function formatValue(value: Value | null): string {
  if (typeof value === 'string') return value;
  return typeof value === 'number' && Number.isFinite(value) ? formatNumber(value) : '–';
}

/** In its two largest units: `2 d 3 h`, `14 min`. */
export function formatDuration(seconds: number): string {
  const size = Math.round(Math.abs(seconds));
  if (size < 60) return `${size} s`;
  const minutes = Math.round(size / 60);
  const hours = Math.round(size / HOUR_S);
  const parts =
    minutes < 1440 ? { h: Math.floor(minutes / 60), min: minutes % 60 } : { d: Math.floor(hours / 24), h: hours % 24 };
  return Object.entries(parts)
    .filter(([, count]) => count > 0)
    .map(([unit, count]) => `${count} ${unit}`)
    .join(' ');
}

/** `2017-02-25 06:30:00`. */
export function formatUnixMs(unixMs: number): string {
  return new Date(Math.round(unixMs / 1000) * 1000).toISOString().slice(0, 19).replace('T', ' ');
}

/** `tableExpired` becomes `Table expired`. */
export function sentenceCase(camelCase: string): string {
  const words = camelCase.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}
