import { type Logger, destination, pino } from 'pino';
import type { Event } from './messages.js';

export type Log = Pick<Logger, 'debug' | 'info' | 'warn' | 'error'>;

export type LogLevel = 'debug' | 'info' | 'warn' | 'error' | 'silent';

/** JSON lines, on stderr unless a file is named. Each is written at once, so a kill loses none. */
export function createLog(name: string, level: LogLevel = 'info', file?: string): Log {
  const sink = destination({ dest: file ?? 2, sync: true, maxLength: 2 ** 20 });
  // A full disk must not stop the process that is trying to report it.
  sink.on('error', () => undefined);
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino({ name, level, base: { pid: process.pid }, timestamp: pino.stdTimeFunctions.isoTime, formatters }, sink);
}

const EVENT_LEVELS = { unspecified: 'info', info: 'info', warning: 'warn', alarm: 'error' } as const;

export function logEvent(log: Log, { code, severity, pulsar, text }: Event): void {
  log[EVENT_LEVELS[severity]]({ code, pulsar: pulsar || undefined }, text);
}
