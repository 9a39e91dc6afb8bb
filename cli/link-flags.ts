import { type Command, Option } from 'commander';
import { InputError } from '../core/input/input-error.js';
import { readText } from '../core/input/text.js';
import type { Credentials, LinkOptions } from '../proto/links/link.js';
import type { Log, LogLevel } from '../proto/log.js';
import type { LinkReport } from '../proto/messages.js';

export const DEFAULT_BROKER = 'mqtt://127.0.0.1:1883';

const MAX_SECRET_BYTES = 4096;
const MAX_PEM_BYTES = 2 ** 20;
const MIN_KEY_LENGTH = 16;

export interface CredentialFlags {
  readonly user?: string;
  readonly passwordFile?: string;
  readonly ca?: string;
  readonly cert?: string;
  readonly certKey?: string;
  readonly keyFile?: string;
}

export interface LinkFlags extends CredentialFlags {
  readonly logLevel: LogLevel;
}

export function addLogFlag(command: Command): Command {
  const levels: LogLevel[] = ['debug', 'info', 'warn', 'error', 'silent'];
  return command.addOption(new Option('--log-level <level>', 'what to log on stderr').choices(levels).default('info'));
}

/** A secret is named by its file or set in the environment, since any user can read a command line. */
export function addCredentialFlags(command: Command): Command {
  return command
    .option('--user <name>', 'the MQTT user (or XNAV_MQTT_USER)')
    .option('--password-file <file>', 'holds the MQTT password (or XNAV_MQTT_PASSWORD)')
    .option('--ca <file>', 'the PEM certificate that vouches for an mqtts:// broker')
    .option('--cert <file>', 'a PEM client certificate, for an mqtts:// broker that asks for one')
    .option('--cert-key <file>', "that certificate's PEM private key, unless it is in the same file")
    .option('--key-file <file>', 'holds the key that signs commands and uploads (or XNAV_KEY)');
}

/** The flags of every process that opens a link. */
export function addLinkFlags(command: Command): Command {
  return addLogFlag(addCredentialFlags(command));
}

export function readPem(path: string): string {
  return readText(path, MAX_PEM_BYTES);
}

export function readSecret(path: string | undefined, variable: string): string | undefined {
  return path === undefined ? process.env[variable] : readText(path, MAX_SECRET_BYTES).trim();
}

export function credentialsOf(flags: CredentialFlags): Credentials {
  const user = flags.user ?? process.env.XNAV_MQTT_USER;
  const password = readSecret(flags.passwordFile, 'XNAV_MQTT_PASSWORD');
  const key = readSecret(flags.keyFile, 'XNAV_KEY');
  if (password && !user) {
    throw new InputError(flags.passwordFile ?? 'XNAV_MQTT_PASSWORD', 'there is a password but no user', 'add --user');
  }
  // An empty key is refused too: it would switch authentication off without a word.
  if (key !== undefined && key.length < MIN_KEY_LENGTH) {
    const problem = `the key has under ${MIN_KEY_LENGTH} characters, so it could be guessed`;
    throw new InputError(flags.keyFile ?? 'XNAV_KEY', problem, 'use 32 random hexadecimal digits');
  }
  const { ca, cert, certKey } = flags;
  if (certKey && !cert) throw new InputError('--cert-key', 'there is a key but no certificate', 'add --cert');
  const clientCertificate = cert ? { cert: readPem(cert), key: readPem(certKey ?? cert) } : undefined;
  return { user, password, key, ca: ca && readPem(ca), clientCertificate };
}

/** @param name the process, for its log */
export async function linkOptionsOf(flags: LinkFlags, name: string): Promise<LinkOptions & { log: Log }> {
  const { createLog } = await import('../proto/log.js');
  return { ...credentialsOf(flags), log: createLog(name, flags.logLevel) };
}

export function describeLink({ link, received, lost, damaged, repeated, reordered, shed }: LinkReport): string {
  const troubles = Object.entries({ lost, damaged, repeated, reordered, shed }).map(([what, n]) => `${n} ${what}`);
  return `link to ${link}: ${received} frames received; ${troubles.join(', ')}`;
}
