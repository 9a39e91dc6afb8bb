import { samePulsar } from '../../core/pulsar/names.js';
import { formatDuration, formatNumber } from '../../ground/pages/format.js';
import { type Event, severityValues } from '../../proto/messages.js';
import type { ExpectSettings, ExpectedEvent } from '../scenario/expect-settings.js';
import type { Summary, Verdict } from './summary.js';

type Results = Omit<Summary, 'expectations' | 'passed'>;

function matches(wanted: ExpectedEvent, event: Event, tS: number): boolean {
  const { code, severity = 'info', pulsar, after = -Infinity, before = Infinity } = wanted;
  const isGraveEnough = severityValues.indexOf(event.severity) >= severityValues.indexOf(severity);
  const isAboutPulsar = pulsar === undefined || samePulsar(pulsar, event.pulsar);
  return event.code === code && isGraveEnough && isAboutPulsar && tS >= after && tS <= before;
}

function describe({ code, severity, pulsar, after, before }: ExpectedEvent): string {
  const parts = [
    severity && `(${severity} or worse)`,
    pulsar && `on ${pulsar}`,
    after !== undefined && `after ${formatDuration(after)}`,
    before !== undefined && `before ${formatDuration(before)}`,
  ];
  return [code, ...parts.filter(Boolean)].join(' ');
}

/** No verdict without a limit. A figure that is not known fails, since nothing shows that the limit was kept. */
function limit(what: string, value: number | undefined, side: 'most' | 'least', bound?: number, unit = ''): Verdict[] {
  if (bound === undefined) return [];
  const name = `${what} at ${side} ${bound}${unit}`;
  if (value === undefined) return [{ name, passed: false, detail: 'not known in this run' }];
  return [{ name, passed: side === 'most' ? value <= bound : value >= bound, detail: formatNumber(value) + unit }];
}

/** Judges a run by its scenario's `expect` settings. */
export class Expectations {
  private readonly firstSeen = new Map<ExpectedEvent, string>();

  constructor(private readonly expect: ExpectSettings) {}

  addEvent(event: Event, tS: number): void {
    for (const wanted of [...this.expect.events, ...this.expect.noEvents]) {
      if (this.firstSeen.has(wanted) || !matches(wanted, event, tS)) continue;
      this.firstSeen.set(wanted, `${event.severity} at ${formatDuration(tS)}: ${event.text}`);
    }
  }

  verdicts(results: Results): Verdict[] {
    const { expect } = this;
    const { accepted } = results.measurements;
    return [
      ...expect.events.map((wanted) => this.eventVerdict(wanted, true)),
      ...expect.noEvents.map((wanted) => this.eventVerdict(wanted, false)),
      ...this.errorVerdicts(results),
      ...limit('misleading estimate', results.consistency.longestMisleadingS, 'most', expect.maxMisleading, ' s'),
      ...limit('measurements accepted', accepted, 'least', expect.minAccepted),
      ...limit('measurements accepted', accepted, 'most', expect.maxAccepted),
      ...limit('entries into the Sun keep-out', results.sunEntries, 'most', expect.maxSunEntries),
    ];
  }

  private eventVerdict(wanted: ExpectedEvent, mustAppear: boolean): Verdict {
    const seen = this.firstSeen.get(wanted);
    const name = `${mustAppear ? 'event' : 'no event'} ${describe(wanted)}`;
    return { name, passed: (seen !== undefined) === mustAppear, detail: seen ?? 'not raised' };
  }

  private errorVerdicts({ lastDayMeanKm, finalErrorKm, mode, alarms }: Results): Verdict[] {
    const { maxLastDayMeanKm, maxFinalErrorKm, orSafe } = this.expect;
    const isExcused = orSafe && mode === 'safe' && alarms > 0;
    return [
      ...limit('last-day mean error', lastDayMeanKm, 'most', maxLastDayMeanKm, ' km'),
      ...limit('final error', finalErrorKm, 'most', maxFinalErrorKm, ' km'),
    ].map((verdict) =>
      isExcused ? { ...verdict, passed: true, detail: `${verdict.detail}, in safe mode with an alarm` } : verdict,
    );
  }
}
