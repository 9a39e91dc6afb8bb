import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { XNAV, scratchFile, scratchFolder } from './xnav.js';

/** Waits until `condition` gives something truthy, and resolves to that. */
export async function until(condition, limitMs = 50_000) {
  for (const deadline = performance.now() + limitMs; performance.now() < deadline; await sleep(5)) {
    const value = await condition();
    if (value) return value;
  }
  throw new Error(`never came true: ${condition}`);
}

/** Stops this whole process, as a long computation would. */
export const block = (forMs) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, forMs);

/** Inside a `describe`: gives `keep(thing)`, which closes the thing after the test, newest first. */
export function closingAfterEach() {
  const things = [];
  afterEach(async () => {
    while (things.length > 0) await things.pop().close();
  });
  return (thing) => things[things.push(thing) - 1];
}

/** The link, with all that it receives gathered in `heard`. */
export function listening(link) {
  const heard = [];
  link.messages$.subscribe((message) => heard.push(message));
  return Object.assign(link, { heard });
}

/** A logger that keeps its lines, as JSON, in `lines`. */
export function keptLog() {
  const lines = [];
  const write = (...parts) => lines.push(JSON.stringify(parts));
  return { lines, debug: write, info: write, warn: write, error: write };
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts a program. `output` gathers what it prints, and `close` sends a signal and resolves to the exit code. */
export function startProgram(program, args, options = {}) {
  const child = spawn(program, args, { cwd: scratchFolder(), stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
  const ended = once(child, 'close').then(([code, signal]) => code ?? signal);
  const close = (signal = 'SIGTERM') => {
    child.kill(signal);
    return ended;
  };
  return { child, output, ended, close };
}

export const startXnav = (args, options) => startProgram(process.execPath, [XNAV, ...args], options);

/** Mosquitto on a loopback port, with these extra lines in its configuration. */
export async function startMosquitto(program, lines = []) {
  const port = await freePort();
  const settings = [`user ${userInfo().username}`, `listener ${port} 127.0.0.1`, 'allow_anonymous true', ...lines];
  const broker = startProgram(program, ['-c', scratchFile('mosquitto.conf', `${settings.join('\n')}\n`)]);
  await until(() => broker.output.stderr.includes('running'));
  return { ...broker, url: `mqtt://127.0.0.1:${port}` };
}

/** A self-signed certificate for 127.0.0.1, and its key. */
export function makeCertificate(openssl) {
  const [certFile, keyFile] = ['cert.pem', 'key.pem'].map((name) => join(scratchFolder(), name));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=bench'.split(' ');
  const files = ['-addext', 'subjectAltName=IP:127.0.0.1', '-out', certFile, '-keyout', keyFile];
  execFileSync(openssl, [...request, ...files], { stdio: 'ignore' });
  return { certFile, keyFile, cert: readFileSync(certFile, 'utf8'), key: readFileSync(keyFile, 'utf8') };
}

/** A batch whose every value follows from its index, so that a receiver can tell whether it is intact. */
export function numberedBatch(index, events = 3) {
  const values = (modulus) => Uint32Array.from({ length: events }, (_, i) => (index * 7919 + i * 104_729) % modulus);
  return {
    type: 'photonBatch',
    startTick: BigInt(index) * 10n ** 9n,
    endTick: BigInt(index + 1) * 10n ** 9n,
    deltaTicks: values(4000),
    channels: values(1200),
    detectors: values(56),
    eventsBefore: index * events,
    overflowed: 0,
    awaitsProceed: false,
    samples: [],
  };
}

export const listTables = (id) => ({ type: 'command', id, action: { type: 'listTables' } });
