import type { Command } from 'commander';
import { InputError } from '../core/input/input-error.js';
import { DEFAULT_FLIGHT_TIMEOUT_S, type GuestChoice } from '../hil/guest/settings.js';
import { numberFlag } from './flags.js';

export interface FlightFlags {
  readonly flight?: string;
  readonly flightTimeout?: number;
}

const FLIGHT_HELP = 'fly your own flight software: a command, or serial:PATH?baud=N, tcp://… or mqtt://…';

export function addFlightFlags(command: Command, help: string = FLIGHT_HELP): Command {
  return command
    .option('--flight <command>', help)
    .option(
      '--flight-timeout <seconds>',
      `how long it may keep the bench waiting (default: ${DEFAULT_FLIGHT_TIMEOUT_S})`,
      numberFlag('--flight-timeout', { min: 0.25, max: 86_400 }),
    );
}

export function guestChoiceOf({ flight, flightTimeout }: FlightFlags): GuestChoice | undefined {
  if (flight !== undefined) return { flight, flightTimeoutS: flightTimeout };
  if (flightTimeout === undefined) return undefined;
  throw new InputError('--flight-timeout', 'it is for flight software of your own', 'add --flight');
}
