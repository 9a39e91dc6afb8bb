// The panel that shows the next hours: what is planned, what the ground has scheduled, and what will be in view.
import type { Observation, Outlook } from '../../proto/messages.js';
import { readable } from '../commands/command-words.js';
import { clockAxis, pulsarCell, spansInHours } from '../pages/charts.js';
import { HOUR_S, formatDuration } from '../pages/format.js';
import type { Block, Cell, Span, Table, Timeline } from '../pages/spec.js';
import { utcText } from '../station-ports.js';
import type { LiveHistory } from './live-history.js';

/** Shown when the flight software gives a plan but no outlook. */
const PLAN_ONLY_S = 2 * HOUR_S;

function spansAhead(history: LiveHistory, observations: readonly Observation[], pulsar: string): Span[] {
  return observations
    .filter((each) => each.pulsar === pulsar)
    .map(({ start, end }) => ({ start: history.secondsOf(start), end: history.secondsOf(end) }))
    .filter(({ end }) => end > history.nowS);
}

function timeline(history: LiveHistory, pulsars: readonly string[], outlook?: Outlook): Timeline {
  const { nowS, epoch, plan, status } = history;
  const endS = Math.max(nowS + PLAN_ONLY_S, outlook ? history.secondsOf(outlook.end) : 0);
  const rows = pulsars.map((pulsar) => {
    const spans = (all: readonly Observation[] = []): Span[] => spansInHours(spansAhead(history, all, pulsar));
    const layers = [
      { label: 'In view', style: 'pale', spans: spans(outlook?.visible) },
      { label: 'Planned', style: 'outline', spans: spans(status?.mode === 'navigate' ? plan : []) },
      { label: 'Uploaded schedule', style: 'solid', spans: spans(outlook?.scheduled) },
    ] as const;
    return { label: pulsar, colour: { pulsar }, layers };
  });
  // With a label of its own, it does not zoom with the plots of the past.
  const x = { ...clockAxis(epoch), label: 'Ahead (UTC)', min: nowS / HOUR_S, max: endS / HOUR_S };
  return { kind: 'timeline', title: 'The next hours', empty: 'Nothing is planned or foreseen.', x, rows };
}

function riseAndSetTable(history: LiveHistory, pulsars: readonly string[], outlook: Outlook): Table {
  const { nowS, epoch } = history;
  const endS = history.secondsOf(outlook.end);
  const clock = (tS: number = Infinity): string =>
    tS < endS - 1 ? `${utcText(epoch.plus(tS)).slice(11, 16)}, in ${formatDuration(tS - nowS)}` : 'later';
  const rows = pulsars.map((pulsar): Cell[] => {
    const spans = spansAhead(history, outlook.visible, pulsar);
    const isInView = spans.length > 0 && spans[0].start <= nowS;
    const now = isInView
      ? ({ value: 'in view', tone: 'good' } as const)
      : ({ value: 'hidden', tone: 'muted' } as const);
    return [pulsarCell(pulsar), now, clock(spans[isInView ? 1 : 0]?.start), clock(spans[0]?.end)];
  });
  const caption = `Foreseen from the estimate, for ${formatDuration(endS - nowS)}. The Sun, the Moon and the radiation zones hide a pulsar too.`;
  return {
    kind: 'table',
    title: 'Rising and setting',
    width: 'half',
    caption,
    columns: ['Pulsar', 'Now', 'Rises (UTC)', 'Sets (UTC)'],
    rows,
  };
}

function scheduleTable(history: LiveHistory, { scheduled }: Outlook): Table {
  const rows = scheduled
    .filter(({ end }) => history.secondsOf(end) > history.nowS)
    .map(({ pulsar, start, end }) => {
      const [startS, endS] = [history.secondsOf(start), history.secondsOf(end)];
      const when = startS > history.nowS ? `in ${formatDuration(startS - history.nowS)}` : 'under way';
      return [pulsarCell(pulsar), when, formatDuration(endS - startS), readable(utcText(start))];
    });
  const empty = 'No schedule is in force.';
  return {
    kind: 'table',
    title: 'Uploaded schedule',
    width: 'half',
    empty,
    columns: ['Pulsar', 'Starts', 'Lasts', 'At (UTC)'],
    rows,
  };
}

export function outlookPanel(history: LiveHistory): Block[] {
  const pulsars = history.status?.pulsars.map(({ pulsar }) => pulsar) ?? [];
  const outlook =
    history.outlook && history.secondsOf(history.outlook.end) > history.nowS ? history.outlook : undefined;
  const tables = outlook ? [riseAndSetTable(history, pulsars, outlook), scheduleTable(history, outlook)] : [];
  return [timeline(history, pulsars, outlook), ...tables];
}
