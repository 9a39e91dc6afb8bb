import { samePulsar } from '../../core/pulsar/names.js';
import { formatDuration, formatNumber } from '../../ground/pages/format.js';
import { type Event, severityValues } from '../../proto/messages.js';
import type { ExpectSettings, ExpectedEvent } from '../scenario/expect-settings.js';
import type { MissingEstimates, Summary, Verdict } from './summary.js';

type Results = Omit<Summary, 'expectations' | 'passed'>;

const NOT_KNOWN = 'not known in this run';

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
  if (value === undefined) return [{ name, passed: false, detail: NOT_KNOWN }];
  return [{ name, passed: side === 'most' ? value <= bound : value >= bound, detail: formatNumber(value) + unit }];
}

export function describeMissing({ count, endsEarlyByS }: MissingEstimates): string {
  const counted =
    count === 1 ? "a minute's estimate is missing" : `${formatNumber(count)} minutes' estimates are missing`;
  return endsEarlyByS > 0 ? `${counted}; they stop ${formatDuration(endsEarlyByS)} before the end` : counted;
}

function unproven(verdict: Verdict, missing: MissingEstimates): Verdict {
  const isBroken = !verdict.passed && verdict.detail !== NOT_KNOWN;
  return isBroken ? verdict : { ...verdict, passed: false, detail: describeMissing(missing) };
}

function excused(verdict: Verdict): Verdict {
  return { ...verdict, passed: true, detail: `${verdict.detail}, in safe mode with an alarm` };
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
    const { lastDayMeanKm, finalErrorKm, consistency, missingEstimates: missing, mode, alarms } = results;
    const { accepted } = results.measurements;
    const isExcused = expect.orSafe && mode === 'safe' && alarms > 0;
    // What was not seen cannot count in a run's favour.
    const unless = (lacks: unknown, verdicts: Verdict[]): Verdict[] =>
      missing && lacks && !isExcused ? verdicts.map((verdict) => unproven(verdict, missing)) : verdicts;
    const stopsShort = missing?.endsEarlyByS;
    const errors = [
      ...unless(
        missing?.inLastDay,
        limit('last-day mean error', lastDayMeanKm, 'most', expect.maxLastDayMeanKm, ' km'),
      ),
      ...unless(stopsShort, limit('final error', finalErrorKm, 'most', expect.maxFinalErrorKm, ' km')),
    ];
    return [
      ...expect.events.map((wanted) => this.eventVerdict(wanted, true)),
      ...unless(
        stopsShort,
        expect.noEvents.map((wanted) => this.eventVerdict(wanted, false)),
      ),
      ...(isExcused ? errors.map(excused) : errors),
      ...unless(
        missing,
        limit('misleading estimate', consistency.longestMisleadingS, 'most', expect.maxMisleading, ' s'),
      ),
      ...limit('measurements accepted', accepted, 'least', expect.minAccepted),
      ...unless(stopsShort, limit('measurements accepted', accepted, 'most', expect.maxAccepted)),
      ...limit('entries into the Sun keep-out', results.sunEntries, 'most', expect.maxSunEntries),
    ];
  }

  private eventVerdict(wanted: ExpectedEvent, mustAppear: boolean): Verdict {
    const seen = this.firstSeen.get(wanted);
    const name = `${mustAppear ? 'event' : 'no event'} ${describe(wanted)}`;
    return { name, passed: (seen !== undefined) === mustAppear, detail: seen ?? 'not raised' };
  }
}
