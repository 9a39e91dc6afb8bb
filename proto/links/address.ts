import { BlockList, isIP } from 'node:net';
import { unescape } from 'node:querystring';
import { InputError, quote } from '../../core/input/input-error.js';
import { suggest } from '../../core/input/nearest.js';

export interface SerialAddress {
  readonly kind: 'serial';
  readonly path: string;
  readonly baud: number;
  /** Leave DTR raised on closing, so that the next opening does not reset an Arduino. */
  readonly keepsDtr?: boolean;
}

export interface TcpAddress {
  readonly kind: 'tcp';
  readonly host: string;
  readonly port: number;
  /** Wait for the other end to connect, in place of connecting to it. */
  readonly listen: boolean;
}

export interface MqttAddress {
  readonly kind: 'mqtt';
  readonly host: string;
  readonly port: number;
  readonly tls: boolean;
  /** What the bench's topics start with, if the address says. */
  readonly prefix?: string;
  /** The topic of a board that has its own. */
  readonly topic?: string;
  readonly user?: string;
  readonly password?: string;
}

export type Address = SerialAddress | TcpAddress | MqttAddress;

const DEFAULT_BAUD = 921_600;
export const DEFAULT_PREFIX = 'xnav';

const MAX_LENGTH = 2048;
const FORMS = 'write mqtt://HOST:PORT, mqtts://HOST:PORT, tcp://HOST:PORT or serial:PATH?baud=N';
const BARE_SERIAL_PORT = /^(\/dev\/|COM\d+($|\?)|\\\\\.\\)/i;

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

export function isLoopback(host: string): boolean {
  return (
    host.toLowerCase() === 'localhost' || (isIP(host) > 0 && loopback.check(host, isIP(host) === 6 ? 'ipv6' : 'ipv4'))
  );
}

/** An address as it may be shown: with no user or password, even if it is malformed. */
export function redact(text: string): string {
  return /^serial:/i.test(text) ? text : text.replace(/^(\w+:\/+)?.*@/s, '$1');
}

export function hostAndPort(host: string, port: number): string {
  return `${isIP(host) === 6 ? `[${host}]` : host}:${port}`;
}

function refuse(text: string, problem: string, cure: string = FORMS): never {
  throw new InputError(quote(redact(text)), problem, cure);
}

/** Not `URLSearchParams`, which would read the `+` in a topic as a space. */
function splitQuery(text: string, allowed: readonly string[]): [base: string, query: Map<string, string>] {
  const [base, query] = text.split(/\?(.*)/s);
  const pairs = (query ? query.split('&') : []).map((pair) => pair.split(/=(.*)/s));
  for (const [key] of pairs) {
    if (!allowed.includes(key)) refuse(text, 'it has an option that is not known', suggest(key, allowed));
  }
  return [base, new Map(pairs.map(([key, value = '']) => [key, value]))];
}

function parseSerial(text: string, defaultBaud: number): SerialAddress {
  const [base, query] = splitQuery(text, ['baud', 'dtr']);
  const path = base.replace(/^serial:(\/\/(?=\/|COM))?/i, '');
  const baud = Number(query.get('baud') ?? defaultBaud);
  if (!path) refuse(text, 'it names no port', '`xnav ports` lists them');
  if (!Number.isInteger(baud) || baud < 50 || baud > 1e8)
    refuse(text, 'the baud rate is not valid', 'try ?baud=115200');
  const dtr = query.get('dtr') ?? 'drop';
  if (dtr !== 'keep' && dtr !== 'drop') refuse(text, 'dtr is neither keep nor drop', 'write dtr=keep, or leave it out');
  return { kind: 'serial', path, baud, ...(dtr === 'keep' && { keepsDtr: true }) };
}

function parseUrl(text: string, base: string): { url: URL; host: string } {
  const url = URL.canParse(base) ? new URL(base) : refuse(text, 'its host or port is not valid');
  if (!url.hostname) refuse(text, 'it names no host');
  if (base.includes('#')) refuse(text, 'it holds a #', 'leave it out, or write %23 in a password');
  return { url, host: url.hostname.replace(/^\[|\]$/g, '') };
}

function parseTcp(text: string): TcpAddress {
  const [base, query] = splitQuery(text, ['listen']);
  const { url, host } = parseUrl(text, base);
  if (!Number(url.port)) refuse(text, 'it names no port', 'write tcp://HOST:PORT');
  if (query.has('listen') && !isLoopback(host)) {
    const cure = 'listen on 127.0.0.1, or use an MQTT broker with accounts';
    refuse(text, 'plain TCP has no credentials, so anyone on the network could connect', cure);
  }
  return { kind: 'tcp', host, port: Number(url.port), listen: query.has('listen') };
}

function parseMqtt(text: string): MqttAddress {
  const [base, query] = splitQuery(text, ['topic']);
  const { url, host } = parseUrl(text, base);
  const tls = url.protocol === 'mqtts:';
  const prefix = url.pathname.replace(/^\/|\/$/g, '') || undefined;
  if (prefix && !/^[\w.-]+(\/[\w.-]+)*$/.test(prefix)) {
    refuse(text, 'its path is not a topic prefix', 'use letters, digits, _ . - and /');
  }
  const decode = (part: string): string | undefined => unescape(part) || undefined;
  const [user, password, topic] = [url.username, url.password, query.get('topic') ?? ''].map(decode);
  return { kind: 'mqtt', host, port: Number(url.port) || (tls ? 8883 : 1883), tls, prefix, topic, user, password };
}

/** @param defaultBaud for a serial port whose address gives none */
export function parseAddress(text: string, defaultBaud: number = DEFAULT_BAUD): Address {
  if (text.length > MAX_LENGTH) refuse(text, `it has over ${MAX_LENGTH} characters`);
  if (/^serial:/i.test(text) || BARE_SERIAL_PORT.test(text)) return parseSerial(text, defaultBaud);
  if (/^tcp:\/\//i.test(text)) return parseTcp(text);
  if (/^mqtts?:\/\//i.test(text)) return parseMqtt(text);
  return refuse(text, 'this is not the address of a link');
}
