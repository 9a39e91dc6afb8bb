// Our own flight software on the guest's side of the link, as `xnav fsw --bench` runs it.
import { join } from 'node:path';
import { InputError } from '../../core/input/input-error.js';
import type { FlightConfig } from '../../fsw/settings.js';
import { FrameDecoder, frame } from '../../proto/framing.js';
import { aborted } from '../../proto/interrupt.js';
import type { LinkOptions } from '../../proto/links/link.js';
import type { FlightSetup, Message } from '../../proto/messages.js';
import { Envelopes, type GuestLink, type GuestLinkEvents } from '../guest/envelopes.js';
import { MemoryFlight } from './memory-flight.js';

export interface ServeAsGuestOptions extends LinkOptions {
  /** Holds a checkpoint, for a bench that kills this process and starts it again. */
  readonly stateFolder?: string;
  readonly signal: AbortSignal;
}

function openStdio(events: GuestLinkEvents): Pick<GuestLink, 'send' | 'close'> {
  const [envelopes, decoder] = [new Envelopes('flight', events), new FrameDecoder()];
  const frames: Uint8Array[] = [];
  process.stdin.on('data', (bytes: Buffer) => {
    for (const payload of decoder.push(bytes)) envelopes.open(payload);
    if (frames.length > 0) process.stdout.write(Buffer.concat(frames.splice(0)));
  });
  return {
    send: (message) => void frames.push(frame(envelopes.seal(message))),
    close: async () => void process.stdin.destroy(),
  };
}

function configOf({ configJson }: FlightSetup): FlightConfig {
  const config = JSON.parse(configJson) as FlightConfig;
  if (config.version === 1) return config;
  throw new InputError('FlightSetup', 'the bench is of a later release', 'upgrade xnav here');
}

/** Flies one run after another, until stdin ends or `signal` is aborted. @param address `stdio`, or a link's */
export async function serveAsGuest(address: string, options: ServeAsGuestOptions): Promise<void> {
  const checkpointFile = options.stateFolder && join(options.stateFolder, 'checkpoint.json');
  let flying: { run: number; flight: MemoryFlight } | undefined;

  function fly(message: Message): void {
    for (const output of flying?.flight.handle(message) ?? []) link.send(output.message);
  }

  function onMessage(message: Message): void {
    if (message.type !== 'flightSetup') return fly(message);
    link.send({ type: 'flightReady', run: message.run, name: 'xnav', talksToGround: true });
    if (message.run === flying?.run) return;
    const flight = new MemoryFlight(configOf(message), { keepsCheckpoints: Boolean(checkpointFile), checkpointFile });
    flying = { run: message.run, flight };
    if (flight.hasCheckpoint) fly(flight.restart());
  }

  let onRefusal!: (error: unknown) => void;
  const ended = new Promise((resolve, reject) => {
    onRefusal = reject;
    // A bench that starts this process ends its input when the run is over, whatever the link.
    if (address === 'stdio' || checkpointFile) process.stdin.on('end', resolve);
  });
  const events = { onMessage, onRefusal, onBadFrame: (err: unknown) => options.log?.warn({ err }, 'dropped a frame') };
  const link =
    address === 'stdio'
      ? openStdio(events)
      : (await import('../guest/address-link.js')).openAddressLink(address, 'flightToBench', options, events);
  if (checkpointFile) process.stdin.resume();
  await Promise.race([ended, aborted(options.signal)]).finally(() => link.close());
}
