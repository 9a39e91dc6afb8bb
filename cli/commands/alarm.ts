import type { Command } from 'commander';
import type { Alarm } from '../../ground/station/alarms.js';
import { columns, printResult } from '../print.js';
import { type StationFlags, addStationFlags, connect } from '../station-flags.js';

function describe(alarms: readonly Alarm[]): string[] {
  const rows = alarms.map(({ id, time, pulsar, count, acknowledgedBy = '', cause = '', text }) => [
    id,
    time,
    pulsar,
    count,
    acknowledgedBy,
    cause,
    text,
  ]);
  return rows.length > 0
    ? columns([['id', 'time', 'pulsar', 'count', 'acknowledged by', 'cause', 'alarm'], ...rows])
    : ['No alarms.'];
}

async function list(flags: StationFlags): Promise<void> {
  const alarms = await connect(flags).get<Alarm[]>('alarms');
  printResult(flags, { alarms }, describe(alarms));
}

async function acknowledge(id: string, flags: StationFlags): Promise<void> {
  const alarm = await connect(flags).post<Alarm>(`alarms/${encodeURIComponent(id)}/acknowledge`);
  printResult(flags, alarm, describe([alarm]));
}

export function define(group: Command): void {
  addStationFlags(group.command('list').description('show the alarms')).action(list);
  addStationFlags(group.command('acknowledge <id>').description('acknowledge an alarm')).action(acknowledge);
}
