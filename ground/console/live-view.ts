import type { Status } from '../../proto/messages.js';
import { exportNames } from '../archive/export.js';
import type { Block, Table } from '../pages/spec.js';
import { clockText, eventsTable, intakeTable, linksTable } from '../report/health-blocks.js';
import type { GroundStation } from '../station/ground-station.js';
import { LiveHistory, type Truth } from './live-history.js';
import { alarmTable, commandsTable, expiryFigure, tablesTable, uploadsTable } from './station-panels.js';
import { navigationPanel, profilePanel, telemetryFigures } from './telemetry-panels.js';
import type { ConsoleView, Contact, ViewChoice } from './view.js';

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

  constructor(
    private readonly station: GroundStation,
    private readonly staleAfterS: number,
    truth?: Truth,
  ) {
    this.history = new LiveHistory(station.epoch, truth);
    for (const message of station.archive?.messages() ?? []) this.history.add(message);
    this.close = station.subscribe((message) => {
      this.history.add(message);
      // These two can be the ground's own, and so are no sign of life.
      if (message.type !== 'event' && message.type !== 'linkReport') this.heardMs = performance.now();
    });
  }

  contact(): Contact {
    if (this.history.hasEnded) return { state: 'ended' };
    if (this.heardMs === undefined) return { state: 'waiting' };
    const silentS = (performance.now() - this.heardMs) / 1000;
    return { state: silentS > this.staleAfterS ? 'stale' : 'live', silentS };
  }

  view({ windowS, leastSeverity }: ViewChoice): ConsoleView {
    const { station, history } = this;
    const { status } = history;
    const tables = station.tables();
    const alarms = station.alarms().filter(({ acknowledgedBy }) => acknowledgedBy === undefined);
    const figures = [...telemetryFigures(history), ...(station.status ? [expiryFigure(tables)] : [])];
    return {
      contact: this.contact(),
      clock: status ? clockText(history.epoch.plus(history.nowS)) : '',
      openAlarms: alarms.length,
      panels: {
        overview: [{ kind: 'figures', figures }, ...(alarms.length > 0 ? [alarmTable(alarms)] : [])],
        navigation: navigationPanel(history, windowS),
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

  private healthPanel(leastSeverity: ViewChoice['leastSeverity']): Block[] {
    const { events, status, groundLink } = this.history;
    const shown = events.filter(({ severity }) => SEVERITY_RANKS[severity] >= SEVERITY_RANKS[leastSeverity]);
    const links = [...(status?.links ?? []), ...(groundLink ? [groundLink] : [])];
    return [eventsTable(shown.reverse()), linksTable(links), intakeTable(status), parametersTable(status)];
  }
}
