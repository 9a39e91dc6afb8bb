import type { Status } from '../../proto/messages.js';
import { exportNames } from '../archive/export.js';
import { formatDuration } from '../pages/format.js';
import type { Block, Table } from '../pages/spec.js';
import { clockText, eventsTable, intakeTable, linksTable } from '../report/health-blocks.js';
import type { GroundStation } from '../station/ground-station.js';
import { LiveHistory, type Truth } from './live-history.js';
import { outlookPanel } from './outlook-panel.js';
import { alarmTable, commandsTable, expiryFigure, tablesTable, uploadsTable } from './station-panels.js';
import { navigationPanel, profilePanel, telemetryFigures } from './telemetry-panels.js';
import type { ConsoleView, Contact, ViewChoice } from './view.js';

const FRESH_S = 2;
const SEVERITY_RANKS = { unspecified: 0, info: 0, warning: 1, alarm: 2 };

function parametersTable(status: Status | undefined): Table {
  return {
    kind: 'table',
    title: 'Parameters',
    empty: 'The flight software has listed no parameter.',
    columns: status?.parameters.map(({ name }) => name) ?? [],
    rows: status?.parameters.length ? [status.parameters.map(({ value }) => String(value))] : [],
  };
}

/** Follows a station, and says what the console's page should show. */
export class LiveView {
  readonly history: LiveHistory;
  readonly close: () => void;
  private heardMs?: number;
  private statusMs?: number;

  constructor(
    private readonly station: GroundStation,
    private readonly staleAfterS: number,
    truth?: Truth,
    private readonly bench?: string,
  ) {
    this.history = new LiveHistory(station.epoch, truth);
    for (const message of station.archive?.messages() ?? []) this.history.add(message);
    this.close = station.subscribe((message) => {
      this.history.add(message);
      if (message.type === 'status') this.statusMs = performance.now();
      // These two can be the ground's own, and so are no sign of life.
      if (message.type !== 'event' && message.type !== 'linkReport') this.heardMs = performance.now();
    });
  }

  contact(): Contact {
    if (this.history.hasEnded) return { state: 'ended' };
    if (this.heardMs === undefined) return { state: 'waiting' };
    const silentS = (performance.now() - this.heardMs) / 1000;
    const statusAgeS = this.statusMs === undefined ? undefined : (performance.now() - this.statusMs) / 1000;
    return { state: silentS > this.staleAfterS ? 'stale' : 'live', silentS, statusAgeS };
  }

  view({ windowS, leastSeverity }: ViewChoice): ConsoleView {
    const { station, history } = this;
    const { status } = history;
    const tables = station.tables();
    const alarms = station.alarms().filter(({ acknowledgedBy, cause }) => !acknowledgedBy || cause === 'present');
    const open = alarms.filter(({ acknowledgedBy }) => !acknowledgedBy);
    const newest = open.findLast(({ cause }) => cause !== 'cleared');
    const contact = this.contact();
    const figures = [
      ...telemetryFigures(history, (contact.statusAgeS ?? Infinity) <= FRESH_S),
      ...(station.status ? [expiryFigure(tables)] : []),
    ];
    return {
      contact,
      bench: [station.scenario.own.name, this.bench].filter(Boolean).join(' on '),
      clock: status ? clockText(history.epoch.plus(history.nowS)) : '',
      openAlarms: open.length,
      newestAlarm: newest && [newest.pulsar, newest.text].filter(Boolean).join(': '),
      panels: {
        overview: [
          ...(alarms.length > 0 ? [alarmTable(alarms)] : []),
          ...this.statusWarning(contact),
          { kind: 'figures', figures },
        ],
        navigation: navigationPanel(history, windowS),
        ahead: outlookPanel(history),
        profiles: profilePanel(history),
        tables: [tablesTable(tables)],
        uploads: [uploadsTable(station.uploads())],
        commands: [commandsTable(station.commands())],
        health: this.healthPanel(leastSeverity),
      },
      choices: {
        pulsars: [...new Set(tables.map(({ pulsar }) => pulsar))].sort(),
        parameters: status?.parameters.map(({ name }) => name) ?? [],
        exports: exportNames,
      },
    };
  }

  /** Other flight software may send estimates and ignore every request for a status. */
  private statusWarning({ state, statusAgeS = 0 }: Contact): Block[] {
    const { status, nowS } = this.history;
    if (state !== 'live' || !status || statusAgeS <= this.staleAfterS) return [];
    const age = formatDuration(nowS - this.history.secondsOf(status.time));
    const text = `The status is ${age} of mission time old, so the mode, counters and profiles may be too.`;
    return [{ kind: 'text', tone: 'warning', text }];
  }

  private healthPanel(leastSeverity: ViewChoice['leastSeverity']): Block[] {
    const { events, status, groundLink } = this.history;
    const shown = events.filter(({ severity }) => SEVERITY_RANKS[severity] >= SEVERITY_RANKS[leastSeverity]);
    const links = [...(status?.links ?? []), ...(groundLink ? [groundLink] : [])];
    return [eventsTable(shown.reverse()), linksTable(links), intakeTable(status), parametersTable(status)];
  }
}
