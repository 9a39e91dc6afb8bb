import { setFlagsFromString } from 'node:v8';

/**
 * V8 lets old garbage grow to four times the live heap before it collects, so a month's run would take half as much
 * memory again as a day's, while holding nothing more. This is for a process of our own; a library must not call it.
 * The sooner the better: loading sets off a collection, whose end fixes when the next will come.
 */
export function keepHeapSteady(): void {
  setFlagsFromString('--heap-growing-percent=20');
}

/** For a run of months, which has a second thread to feed: some 25 MB more, for fewer full collections. */
export function keepHeapEasy(): void {
  setFlagsFromString('--heap-growing-percent=100');
}

/** For a process that only streams: V8 also widens its nursery as time goes on, by some 30 MB that it has no use for. */
export function keepHeapSmall(): void {
  keepHeapSteady();
  setFlagsFromString('--semi-space-growth-factor=1');
}

/** Where every core is busy, a collection that waits for helper threads only stalls. */
export function collectWithoutHelpers(): void {
  setFlagsFromString('--no-parallel-scavenge');
}
