import { Subject } from 'rxjs';
import { parseAddress } from '../links/address.js';
import type { Link, LinkOptions } from '../links/link.js';
import { openTransport } from '../links/open-link.js';
import type { Message } from '../messages.js';
import { Adapter, type AdapterMemory, type AdapterNotes } from './adapter.js';
import type { BoardConfig } from './board-config.js';

const POLL_MS = 20;
const NEWLINE = Uint8Array.of(10);

const nowS = (): number => performance.now() / 1000;

/** Only the computer's calendar runs on between two processes. */
interface SavedAdapter extends AdapterMemory {
  readonly unixS: number;
}

/** The flight software's end of the link to a board with a format of its own. */
export function openAdapterLink(
  address: string,
  config: BoardConfig,
  options: LinkOptions = {},
): Link & { notes(): AdapterNotes } {
  const transport = openTransport(address, 'flightToBoard', { baud: config.baud, ...options });
  const adapter = new Adapter(config, nowS(), options.log);
  const messages$ = new Subject<Message>();
  const emit = (messages: readonly Message[]): void => messages.forEach((message) => messages$.next(message));
  // Publishers on MQTT often send one bare line as each payload. One that sends line endings may cut anywhere.
  let payloadsAreLines = config.records === undefined && parseAddress(address).kind === 'mqtt';

  transport.chunks$.subscribe((chunk) => {
    payloadsAreLines &&= !chunk.includes(NEWLINE[0]);
    adapter.push(chunk, nowS());
    if (payloadsAreLines) adapter.push(NEWLINE, nowS());
  });
  transport.up$.subscribe((up) => {
    if (!up) return;
    adapter.resume(nowS());
    if (config.start) transport.write(config.start);
  });
  const poller = setInterval(() => transport.up && emit(adapter.poll(nowS())), POLL_MS);

  return {
    messages$,
    // Nothing is passed on: a stray byte can put a board into its menu.
    send: ({ type }) => type === 'helloRequest' && adapter.repeatHello(),
    report: () => ({ link: 'board', up: transport.up, ...adapter.counts, lost: 0, repeated: 0, reordered: 0, shed: 0 }),
    // A live stream may stop anywhere.
    notes: () => ({ ...adapter.notes, isCutShort: false, spareBytes: 0, recordsOwed: 0 }),
    memory: {
      save(): SavedAdapter | undefined {
        const memory = adapter.memory(nowS());
        return memory && { ...memory, unixS: Date.now() / 1000 };
      },
      restore: (saved: SavedAdapter) => adapter.recall(saved, nowS() - (Date.now() / 1000 - saved.unixS)),
    },
    opened: () => transport.opened(),
    flushed: (signal) => transport.flushed(signal),
    async close() {
      clearInterval(poller);
      await transport.close();
      emit(adapter.finish(nowS()));
      messages$.complete();
    },
  };
}
