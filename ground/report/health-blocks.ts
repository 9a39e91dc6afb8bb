// The tables of events and counters that a run's report and the live console both show.
import { formatUtc } from '../../core/time/utc.js';
import { type Event, type LinkReport, type Severity, type Status, type Time, instantOf } from '../../proto/messages.js';
import { pulsarCell } from '../pages/charts.js';
import { sentenceCase } from '../pages/format.js';
import type { Block, Cell, Table, Tone } from '../pages/spec.js';
import type { RunHistory } from './run-history.js';

const SEVERITY_TONES: Record<Severity, Tone> = {
  unspecified: 'muted',
  info: 'muted',
  warning: 'warning',
  alarm: 'bad',
};

export function clockText(time: Time): string {
  return formatUtc(instantOf(time), 0).replace('T', ' ');
}

/** A count of things gone wrong, which stands out unless it is zero. */
function faultCell(count: number): Cell {
  return count > 0 ? { value: count, tone: 'warning' } : count;
}

export function eventsTable(events: readonly Event[]): Table {
  return {
    kind: 'table',
    title: 'Events',
    empty: 'There are no events to show.',
    columns: ['Time (UTC)', 'Severity', 'Event', 'Pulsar', 'Detail'],
    rows: events.map(({ time, severity, code, pulsar, text }) => [
      clockText(time),
      { value: severity, tone: SEVERITY_TONES[severity] },
      sentenceCase(code),
      pulsarCell(pulsar),
      text,
    ]),
  };
}

export function linksTable(links: readonly LinkReport[]): Table {
  return {
    kind: 'table',
    title: 'Frames on each link',
    empty: 'No link has reported.',
    columns: ['From', 'State', 'Received', 'Lost', 'Damaged', 'Repeated', 'Reordered', 'Shed'],
    rows: links.map(({ link, up, received, lost, damaged, repeated, reordered, shed }) => [
      link,
      up ? { value: 'up', tone: 'good' } : { value: 'down', tone: 'bad' },
      received,
      ...[lost, damaged, repeated, reordered, shed].map(faultCell),
    ]),
  };
}

export function intakeTable(status: Status | undefined): Table {
  const row = ({ intake: { received, cut, lost, overflowed, duplicates, late, gaps }, eventsUsed }: Status): Cell[] => [
    received,
    cut,
    eventsUsed,
    ...[lost, overflowed, duplicates, late, gaps].map(faultCell),
  ];
  return {
    kind: 'table',
    title: 'Detector events',
    empty: 'The flight software has sent no status.',
    columns: ['Received', 'Out of band', 'Used', 'Lost', 'Overflowed', 'Repeated', 'Late', 'Gaps'],
    rows: status ? [row(status)] : [],
  };
}

export function healthBlocks({ events, eventCounts, status }: RunHistory): Block[] {
  const { alarm, warning, info } = eventCounts;
  const leftOut = alarm + warning + info - events.length;
  const caption =
    `Alarms: ${alarm}. Warnings: ${warning}. For information: ${info}.` +
    (leftOut > 0 ? ` The latest ${leftOut} are not listed.` : '');
  const links = status?.links.length ? [linksTable(status.links)] : [];
  return [{ ...eventsTable(events), caption }, intakeTable(status), ...links];
}
