import { filter, firstValueFrom } from 'rxjs';
import { formatUtc } from '../../core/time/utc.js';
import { aborted } from '../../proto/interrupt.js';
import { openLink } from '../../proto/links/open-link.js';
import { instantOf } from '../../proto/messages.js';
import { type Scenario, withSettings } from '../scenario/scenario.js';
import type { BoardProcessOptions } from './board-process.js';

/**
 * For `epoch: now`, which each process would otherwise take from the minute of its own start: waits for the flight
 * software, and gives the scenario at its epoch and how far it has come. Undefined if the peer has no epoch to give.
 */
export async function joinFlight(
  scenario: Scenario,
  options: BoardProcessOptions,
): Promise<{ scenario: Scenario; startS: number } | undefined> {
  const link = openLink(options.address, 'board', options);
  options.log?.info("the epoch is `now`: waiting for the flight software's");
  try {
    const requests$ = link.messages$.pipe(filter((message) => message.type === 'helloRequest'));
    const request = firstValueFrom(requests$, { defaultValue: undefined });
    const { epoch, time } = (await Promise.race([link.opened().then(() => request), aborted(options.signal)])) ?? {};
    if (!epoch || !time) return undefined;
    return {
      scenario: withSettings(scenario, { epoch: `${formatUtc(instantOf(epoch))}Z` }),
      startS: instantOf(time).secondsSince(instantOf(epoch)),
    };
  } finally {
    await link.close();
  }
}
