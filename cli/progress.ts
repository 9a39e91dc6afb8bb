import { Presets, SingleBar } from 'cli-progress';

export interface Progress {
  /** @param note shown after the bar */
  update(share: number, note: string): void;
  stop(): void;
}

const LOG_EVERY_MS = 10_000;

/** A bar on stderr, which appears at the first update. In a log it is a line every ten seconds. */
export function startProgress(): Progress {
  const layout = { format: '{bar} {percentage}%  {note}', barsize: 30, clearOnComplete: true, linewrap: null };
  const bar = new SingleBar({ ...layout, noTTYOutput: true, notTTYSchedule: LOG_EVERY_MS }, Presets.shades_classic);
  let isShown = false;
  return {
    update(share, note) {
      const percent = Math.floor(100 * Math.min(1, share));
      if (isShown) bar.update(percent, { note });
      else bar.start(100, percent, { note });
      isShown = true;
    },
    stop: () => bar.stop(),
  };
}
