import { InputError, messageOf } from '../../../core/input/input-error.js';
import type { Instant } from '../../../core/time/instant.js';
import { formatUtc } from '../../../core/time/utc.js';
import type { FlightCheckpoint } from '../../../fsw/checkpoint.js';
import { type FlightOutput, FlightSoftware } from '../../../fsw/flight-software.js';
import type { FlightConfig } from '../../../fsw/settings.js';
import { encodeMessage } from '../../../proto/codec.js';
import type { Message } from '../../../proto/messages.js';
import type { FlightStart } from '../../../proto/recording/layout.js';
import type { Recording } from '../../../proto/recording/recording.js';
import { Pacer } from '../../bench/pacer.js';

/** How the flight software's outputs compare with the recorded ones, byte for byte. */
export interface Agreement {
  compared: number;
  differing: number;
  firstDifference?: string;
}

export interface ExactOptions {
  readonly speed: number | 'max';
  readonly signal?: AbortSignal;
  onTelemetry(message: Message): void;
}

function startFlight({ config, checkpoint }: FlightStart, fileName: string): FlightSoftware {
  try {
    return new FlightSoftware(config as FlightConfig, checkpoint as FlightCheckpoint | undefined);
  } catch (error) {
    const cure = 'add --reprocess to fly its photons with the settings of the scenario';
    throw new InputError(fileName, `its flight settings or checkpoint cannot be used (${messageOf(error)})`, cure);
  }
}

function noteDifference(agreement: Agreement, what: string, time: Instant): void {
  agreement.differing++;
  agreement.firstDifference ??= `${what} at ${formatUtc(time)}Z`;
}

/**
 * Gives the flight software every recorded input in its recorded order: the board's, the ground's and the shell's.
 * It restarts where the recorded one did, from the same checkpoint.
 */
export async function replayExactly(recording: Recording, options: ExactOptions): Promise<Agreement> {
  const { speed, signal } = options;
  const agreement: Agreement = { compared: 0, differing: 0 };
  let flight: FlightSoftware | undefined;
  let unmatched: FlightOutput[] = [];
  let origin: Instant | undefined;
  const pacer = new Pacer(speed);
  for await (const entries of recording.chunks()) {
    for (const entry of entries) {
      if (entry.kind === 'start') {
        flight = startFlight(entry, recording.name);
        // The last outputs of a killed process may be missing from the recording.
        unmatched = [];
      } else if (entry.kind === 'input') {
        for (const { message } of unmatched) noteDifference(agreement, `an extra ${message.type}`, entry.time);
        const sinceS = entry.time.secondsSince((origin ??= entry.time));
        for (let rest; (rest = pacer.restAt(sinceS)); signal?.throwIfAborted()) await rest;
        unmatched = flight?.handle(entry.message) ?? [];
        for (const { to, message } of unmatched) if (to === 'ground') options.onTelemetry(message);
      } else {
        const output = unmatched.shift();
        const isSame =
          output?.to === entry.kind &&
          Buffer.compare(encodeMessage(output.message), encodeMessage(entry.message)) === 0;
        agreement.compared++;
        if (!isSame) noteDifference(agreement, `the recorded ${entry.message.type}`, entry.time);
      }
    }
  }
  return agreement;
}
