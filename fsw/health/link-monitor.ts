import type { EventCode, LinkReport } from '../../proto/messages.js';
import type { Raise } from '../ports.js';

/** A fault that persists is reported this often. The totals in Status miss nothing. */
const REPEAT_EVENT_S = 600;

const COUNTERS = {
  damaged: 'framesDamaged',
  lost: 'framesLost',
  repeated: 'framesRepeated',
  reordered: 'framesReordered',
  shed: 'framesShed',
} as const satisfies Partial<Record<keyof LinkReport, EventCode>>;

/** Raises events from the running totals that the shell reports for each link. */
export class LinkMonitor {
  private readonly latest = new Map<string, LinkReport>();
  private readonly everUp = new Set<string>();
  private readonly raisedAtS = new Map<string, number>();

  constructor(private readonly raise: Raise) {}

  get reports(): LinkReport[] {
    return [...this.latest.values()];
  }

  observe(report: LinkReport, nowS: number): void {
    const { link, up } = report;
    const before = this.latest.get(link);
    this.latest.set(link, report);
    if (before?.up && !up) this.raise('linkDown', 'alarm', `the ${link} link is down`);
    if (up && !before?.up && this.everUp.has(link)) this.raise('linkUp', 'info', `the ${link} link is back`);
    if (up) this.everUp.add(link);
    for (const counter of Object.keys(COUNTERS) as (keyof typeof COUNTERS)[]) {
      const key = `${counter} ${link}`;
      if (report[counter] <= (before?.[counter] ?? 0) || nowS < (this.raisedAtS.get(key) ?? -Infinity) + REPEAT_EVENT_S)
        continue;
      this.raisedAtS.set(key, nowS);
      this.raise(COUNTERS[counter], 'warning', `frames ${counter} on the ${link} link: ${report[counter]} so far`);
    }
  }
}
