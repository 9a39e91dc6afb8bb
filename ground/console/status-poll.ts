import type { Message } from '../../proto/messages.js';
import type { GroundStation } from '../station/ground-station.js';

const TICK_MS = 250;
/** So a status is under a second old, and under two on a page that asks once a second. */
const STATUS_MS = 700;
/** An outlook costs the flight software a forecast, so it is renewed only when one of these has passed. */
const OUTLOOK_EVERY = { wallMs: 10_000, missionS: 300 };

/** Keeps the status fresh in wall time: unasked, an accelerated flight sends one only each hour. Gives the way to stop. */
export function pollStatus(station: GroundStation): () => void {
  let statusMs = -Infinity;
  let outlook: { wallMs: number; missionS: number } | undefined;
  const missionS = (): number => station.time?.secondsSince(station.epoch) ?? 0;

  const unsubscribe = station.subscribe(({ type }: Message) => {
    if (type === 'status') statusMs = performance.now();
    if (type === 'commandStatus' || type === 'tableList') outlook = undefined;
  });

  function ask(): void {
    const wallMs = performance.now();
    const wantsOutlook =
      !outlook ||
      (wallMs - outlook.wallMs >= STATUS_MS && Math.abs(missionS() - outlook.missionS) >= OUTLOOK_EVERY.missionS) ||
      wallMs - outlook.wallMs >= OUTLOOK_EVERY.wallMs;
    if (wantsOutlook) outlook = { wallMs, missionS: missionS() };
    if (wantsOutlook || wallMs - statusMs >= STATUS_MS) station.askForStatus(wantsOutlook);
  }

  const timer = setInterval(ask, TICK_MS).unref();
  ask();
  return () => {
    clearInterval(timer);
    unsubscribe();
  };
}
