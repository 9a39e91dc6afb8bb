import { randomBytes } from 'node:crypto';
import { Subject, auditTime, filter, interval, map, merge } from 'rxjs';
import { claimFolder, releaseFolder } from '../../core/output/folder-claim.js';
import { isKept } from '../../proto/delivery.js';
import type { Link } from '../../proto/links/link.js';
import { type Log, logEvent } from '../../proto/log.js';
import type { Message } from '../../proto/messages.js';
import { GroundFolder } from '../archive/ground-folder.js';
import type { ConsoleOptions } from '../console/server.js';
import { GroundStation, type StationSetup } from '../station/ground-station.js';
import { HealthWatch } from './health-watch.js';
import { Inbox } from './inbox.js';
import { watchModels } from './model-watch.js';

const POLL_S = 1;
/** One receipt, and so one wait for the disk, answers all that has come in this time. */
const RECEIPT_MS = 100;

export interface GroundOptions extends StationSetup {
  /** It stays the caller's to close. */
  readonly link: Link;
  /** A ground that is started again on the same folder carries on. */
  readonly folder: string;
  /** Left out, there is no console. */
  readonly console?: ConsoleOptions;
  readonly log?: Log;
}

export interface RunningGround {
  readonly station: GroundStation;
  /** With the token in it. */
  readonly consoleUrl?: string;
  /** Resolves when the end of a run is in the archive. */
  readonly ended: Promise<void>;
  close(): Promise<void>;
}

/** Joins a station to a link, a folder, the wall clock and a console. It listens to the link before its first `await`. */
export async function startGround(options: GroundOptions): Promise<RunningGround> {
  const { link, folder, log } = options;
  claimFolder(folder);
  const store = new GroundFolder(folder);
  const operated$ = new Subject<void>();
  const session = randomBytes(4).toString('hex');
  const station = new GroundStation(options, { store, session, onOutgoing: () => operated$.next() });
  const health = new HealthWatch(station);
  const inbox = new Inbox(store.archive.tail());
  let confirmed: Message = { type: 'receipt' };

  /** The flight software forgets what a receipt covers, so none covers what is not on disk. */
  function receipt(): Message {
    if (store.sync()) confirmed = inbox.receipt();
    return confirmed;
  }

  /** A command must not wait in the link's queue, where it could be neither cancelled nor timed out. It is repeated. */
  function send(message: Message): void {
    const isRepeated = message.type === 'command' || message.type === 'statusRequest';
    if (!isRepeated || link.sendsAtOnce !== false) link.send(message);
  }

  function poll(): Message[] {
    const report = link.report();
    health.checkLink(report, !store.archive.hasEnded && (report.received > 0 || station.uploads().length > 0));
    health.checkInbox(inbox);
    health.checkDisk(store);
    const receipts = report.up ? [receipt()] : [];
    return [...receipts, ...station.handle({ type: 'linkReport', ...report }), ...station.poll(POLL_S, report.up)];
  }

  const ended = new Promise<void>((resolve) => {
    station.subscribe((message) => {
      if (message.type === 'endOfRun') resolve();
      if (message.type === 'event' && log) logEvent(log, message);
    });
  });
  // Ahead of any command, so that news of a cold start cannot follow the answer to one and seem to undo it.
  link.send(receipt());
  const traffic = merge(
    link.messages$.pipe(
      // What a failing disk leaves no room for is safer in the flight software's backlog.
      filter((message) => !(isKept(message) && store.archive.file.isCrowded) && inbox.admits(message)),
      map((message) => station.handle(message)),
    ),
    link.messages$.pipe(
      filter(isKept),
      auditTime(RECEIPT_MS),
      map(() => [receipt()]),
    ),
    interval(POLL_S * 1000).pipe(map(poll)),
    operated$.pipe(map(() => station.drain())),
  ).subscribe((messages) => messages.forEach(send));
  link.opened().then(
    () => traffic.closed || station.askForStatus(false),
    () => undefined,
  );
  const stopWatching = watchModels(station, options, (error) => operated$.error(error));

  let closeConsole: (() => Promise<void>) | undefined;
  async function close(): Promise<void> {
    if (traffic.closed) return;
    traffic.unsubscribe();
    store.retry();
    link.send(receipt());
    await Promise.all([stopWatching(), closeConsole?.()]);
    store.close();
    releaseFolder(folder);
  }

  if (!options.console) return { station, ended, close };
  try {
    const { startConsole } = await import('../console/server.js');
    const served = await startConsole(station, { log, ...options.console });
    closeConsole = () => served.close();
    claimFolder(folder, served);
    return { station, consoleUrl: served.url, ended, close };
  } catch (error) {
    await close();
    throw error;
  }
}
