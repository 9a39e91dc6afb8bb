import { Subject } from 'rxjs';
import type { BoardConfig } from '../../proto/adapters/board-config.js';
import { openImpersonatingLink } from '../../proto/adapters/impersonator.js';
import type { Link, LinkOptions } from '../../proto/links/link.js';
import { openLink } from '../../proto/links/open-link.js';
import { withGimbal } from '../../proto/links/with-gimbal.js';
import { type LinkReport, type Message, instantOf } from '../../proto/messages.js';
import type { InstrumentOptions } from '../board/instrument.js';
import { boardOf } from '../emulation.js';
import { labelOf } from '../process-configs.js';
import type { Scenario } from '../scenario/scenario.js';
import { type BoardRun, type ServeOptions, serveBoard } from './serve-board.js';

export interface BoardProcessOptions
  extends
    LinkOptions,
    Pick<ServeOptions, 'speed' | 'startS' | 'utcEpoch' | 'signal'>,
    Pick<InstrumentOptions, 'onExposure'> {
  readonly address: string;
  /** The gimbal's own link. */
  readonly gimbal?: string;
  /** Speak this board's format in place of the protocol. */
  readonly format?: BoardConfig;
  readonly onReady?: () => void;
}

/** A board with a format of its own hears nothing, so the end of its stream is answered here. */
function answeringTheEnd(link: Link, scenario: Scenario): Link {
  const messages$ = new Subject<Message>();
  function send(message: Message): void {
    if (message.type !== 'endOfStream') return link.send(message);
    messages$.next({ type: 'proceed', endTick: message.endTick, time: scenario.epoch.plus(scenario.durationS) });
  }
  return { ...link, messages$, send };
}

/** Runs the scenario's emulated board on its links, until its stream is over or `signal` is aborted. */
export async function runBoardProcess(
  scenario: Scenario,
  options: BoardProcessOptions,
): Promise<BoardRun & { link: LinkReport; joinedAtS?: number }> {
  const { address, format, speed, startS, onExposure, user, password, ca, clientCertificate } = options;
  const lockstep = scenario.clock === 'lockstep';
  const board = await boardOf(scenario, {
    onExposure,
    startS,
    speed,
    credentials: { user, password, ca, clientCertificate },
  });
  // A baud rate is in wall time, so it says nothing about a board that does not keep to the wall clock.
  const linkOptions = { ...options, paced: !lockstep && speed === 1, tamper: board.tamper };
  let link: Link | undefined;
  try {
    link = format
      ? answeringTheEnd(openImpersonatingLink(address, format, linkOptions), scenario)
      : openLink(address, 'board', linkOptions);
    if (options.gimbal) {
      const { tamper: harm } = board;
      const tamper: LinkOptions['tamper'] = harm && ((frame, message) => harm(frame, message, 'gimbal'));
      link = withGimbal(link, openLink(options.gimbal, 'gimbal', { ...linkOptions, tamper }));
    }
    link.opened().then(options.onReady, () => undefined);
    let joinedAtS: number | undefined;
    link.messages$.subscribe((message) => {
      if (message.type === 'proceed') joinedAtS ??= instantOf(message.time).secondsSince(scenario.epoch);
    });
    const run = await serveBoard(board, link, {
      ...options,
      lockstep,
      tickS: scenario.tickS,
      scenario: labelOf(scenario),
    });
    return { ...run, link: link.report(), joinedAtS };
  } finally {
    await Promise.all([link?.close(), board.close?.()]);
  }
}
