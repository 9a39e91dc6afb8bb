import { setFlagsFromString } from 'node:v8';

/**
 * V8 lets old garbage grow to four times the live heap before it collects, so a month's run would take half as much
 * memory again as a day's, while holding nothing more. This is for a process of our own; a library must not call it.
 */
export function keepHeapSteady(): void {
  setFlagsFromString('--heap-growing-percent=20');
}
