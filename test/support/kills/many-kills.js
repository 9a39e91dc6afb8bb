import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseJson } from '#core/input/stored-json.js';
import { Random } from '#core/math/random.js';
import { readArchive } from '#ground/archive/telemetry-archive.js';
import { runBoardProcess } from '#hil/launch/board-process.js';
import { flightConfigOf } from '#hil/process-configs.js';
import { portableScenario, scenarioFrom } from '#hil/scenario/scenario.js';
import { freePort, until } from '../links.js';
import { GEOSTATIONARY } from '../uplink-rig.js';
import { scratchFolder } from '../xnav.js';
import { quickStartOf } from './quick-start.js';

const FIRST_VALUE = 100_000;
const SPEED = 180;
const COMMAND_MS = 200;
/** The operator gives no more while this many are unanswered. */
const MOST_UNANSWERED = 3;
const LONGEST_ROUND_MS = 400;
const CALM_MS = 25_000;
const FULL_DISK_SHARE = 0.25;

const numberOf = (id) => Number(/^raise-(\d+)$/.exec(id)?.[1] ?? 0);

/** One of the two processes, through all its lives. */
class Victim {
  isReady = false;
  isDiskFull = false;

  /** @param listen called at each start, to give the listener for that life */
  constructor(nodeArguments, settings, listen) {
    Object.assign(this, { nodeArguments, settings, listen });
    this.start();
  }

  start() {
    const hear = this.listen();
    this.isReady = this.isDiskFull = false;
    this.child = spawn(process.execPath, this.nodeArguments, { env: {}, stdio: ['pipe', 'pipe', 'inherit'] });
    this.ended = once(this.child, 'close');
    this.child.stdin.on('error', () => undefined);
    this.tell(this.settings);
    createInterface({ input: this.child.stdout }).on('line', (line) => {
      const fact = parseJson(line);
      this.isReady ||= fact.isReady === true;
      hear(fact);
    });
  }

  tell(value) {
    this.child.stdin.write(`${JSON.stringify(value)}\n`);
  }

  /** No file of its can grow past this size. Left out, its disk has room again. */
  limitFiles(bytes) {
    this.isDiskFull ||= bytes !== undefined;
    execFileSync('prlimit', [`--pid=${this.child.pid}`, `--fsize=${bytes ?? 'unlimited'}:`]);
  }

  async kill() {
    this.isReady = false;
    this.child.kill('SIGKILL');
    const [code, signal] = await this.ended;
    if (signal !== 'SIGKILL') throw new Error(`a process ended by itself, with ${code ?? signal}`);
  }
}

/**
 * What an operator who keeps raising one parameter has been told. Were a confirmed command lost, or an old one run late
 * or again, the parameter would fall; so would the table's version, were a confirmed upload lost.
 */
class Ledger {
  given = 0;
  /** Taken by a station whose disk had room, which has thereby promised to see them through. */
  promised = new Set();
  completed = new Set();
  /** Given to the station's present life, and not yet completed. */
  open = new Set();
  confirmed = { value: 0, version: 0 };
  ran = new Set();
  lastRun = 0;
  breaches = [];

  /** A flight must start with all that was confirmed before, and never go back. */
  flightListener() {
    const floor = { ...this.confirmed };
    return ({ ran, status }) => {
      if (numberOf(ran) > 0) {
        if (numberOf(ran) <= this.lastRun) this.breaches.push(`${ran} ran after raise-${this.lastRun}`);
        this.lastRun = numberOf(ran);
        this.ran.add(ran);
      }
      for (const [key, value] of Object.entries(status ?? {})) {
        if (value < floor[key]) this.breaches.push(`the ${key} fell from ${floor[key]} to ${value}`);
        floor[key] = value;
      }
    };
  }

  groundListener(isDiskFull) {
    this.open.clear();
    return ({ taken, completed, activated = 0 }) => {
      if (taken && !isDiskFull()) this.promised.add(taken);
      if (numberOf(completed) > 0) {
        this.completed.add(completed);
        this.open.delete(completed);
        this.confirmed.value = Math.max(this.confirmed.value, FIRST_VALUE + numberOf(completed));
      }
      this.confirmed.version = Math.max(this.confirmed.version, activated);
    };
  }

  nextCommand() {
    const id = `raise-${++this.given}`;
    this.open.add(id);
    return { id, type: 'setParameter', name: 'safeAfterS', value: FIRST_VALUE + this.given };
  }

  checkFolder(folder) {
    const lines = readFileSync(join(folder, 'audit.jsonl'), 'utf8').split('\n').map(parseJson);
    const logged = new Map(
      lines
        .filter(({ kind, state }) => kind === 'command' && state !== 'withdrawn')
        .map(({ id, state }) => [id, state]),
    );
    const timedOut = new Set(lines.filter(({ state }) => state === 'timedOut').map(({ id }) => id));
    const historyOf = (wanted) =>
      lines.filter(({ id }) => id === wanted).map(({ state, detail }) => [state, detail?.reason].join(' ').trim());
    let givenUp = 0;
    for (const id of new Set([...this.promised, ...this.completed])) {
      const state = logged.get(id);
      if (state === 'completed') continue;
      // A command may time out and be withdrawn, if the log says so and it truly never ran.
      if (state === 'failed' && timedOut.has(id) && !this.completed.has(id) && !this.ran.has(id)) givenUp++;
      else
        this.breaches.push(
          `${id}, ${this.completed.has(id) ? 'seen completed' : 'taken'}, is logged as ${state}: ${historyOf(id)}, and ${this.ran.has(id) ? 'was run' : 'never ran'}`,
        );
    }
    const archive = [...readArchive(folder)];
    const serials = archive.flatMap(({ delivery }) => (delivery ? [JSON.stringify(delivery.serial)] : []));
    if (new Set(serials).size < serials.length) this.breaches.push('a message was archived twice');
    const seconds = archive.filter(({ type }) => type === 'estimate').map(({ time }) => time.seconds);
    const missing = (seconds.at(-1) - seconds[0]) / 60 + 1 - seconds.length;
    if (missing > 0) this.breaches.push(`${missing} minutes are missing from the archive`);
    return {
      givenUp,
      minutes: seconds.length,
      recovered: archive.filter(({ code }) => code === 'commandUnsaved').length,
    };
  }
}

/** SIGKILLs a flight process and a ground station at random, while an operator commands and tables are renewed. */
export async function flyThroughManyKills({ kills, seed, onRound }) {
  const scenario = scenarioFrom({
    ...GEOSTATIONARY,
    duration: '300d',
    level: 'measurement',
    tick: '60s',
    ground: { tableLength: '4h', commandTimeout: '10s' },
  });
  const [flightStart, groundStart] = ['flight', 'ground'].map((name) =>
    quickStartOf(join(import.meta.dirname, `${name}-victim.js`)),
  );
  const [folder, stateFolder] = [scratchFolder(), scratchFolder()];
  const [board, address] = [`tcp://127.0.0.1:${await freePort()}`, `tcp://127.0.0.1:${await freePort()}`];
  const [random, ledger, stopper] = [new Random(seed, 'kills'), new Ledger(), new AbortController()];
  const boardRun = runBoardProcess(scenario, { address: `${board}?listen`, speed: SPEED, signal: stopper.signal });
  const flightSettings = { config: flightConfigOf(scenario), addresses: { board, ground: address }, stateFolder };
  const groundSettings = { scenario: portableScenario(scenario), address: `${address}?listen`, folder };
  const flight = new Victim(flightStart, flightSettings, () => ledger.flightListener());
  const ground = new Victim(groundStart, groundSettings, () => ledger.groundListener(() => ground.isDiskFull));
  const operator = setInterval(
    () => ground.isReady && ledger.open.size < MOST_UNANSWERED && ground.tell(ledger.nextCommand()),
    COMMAND_MS,
  );
  const tally = { flight: 0, ground: 0, fullDisk: 0 };
  const bothReady = () => until(() => flight.isReady && ground.isReady, 600_000);
  try {
    await bothReady();
    // A flight with no checkpoint starts cold, and so begins a new archive.
    await until(() => ledger.confirmed.version > 0, 120_000);
    for (let round = 0; round < kills; round++) {
      await bothReady();
      const name = random.uniform() < 0.5 ? 'flight' : 'ground';
      const [victim, other] = name === 'flight' ? [flight, ground] : [ground, flight];
      if (random.uniform() < FULL_DISK_SHARE) {
        // Either nothing can be written, or the archive fails in the middle of a record.
        const bytes = random.uniform() < 0.5 ? 10 : statSync(join(folder, 'telemetry.xnav')).size + 700;
        victim.limitFiles(victim === ground ? bytes : 10);
        if (random.uniform() < 0.3) other.limitFiles(10);
        tally.fullDisk++;
      }
      await sleep(LONGEST_ROUND_MS * random.uniform());
      await victim.kill();
      tally[name]++;
      if (other.isDiskFull && random.uniform() < 0.5) other.limitFiles();
      victim.start();
      onRound?.(round + 1, ledger.breaches);
    }
    await bothReady();
    for (const victim of [flight, ground]) victim.limitFiles();
    ledger.open.clear();
    // A calm in which the station catches up, and asks for the outcome of what it has only seen accepted.
    const last = `raise-${ledger.given + 5}`;
    await until(() => ledger.completed.has(last), 120_000);
    clearInterval(operator);
    await sleep(CALM_MS);
    ground.child.stdin.end();
    await ground.ended;
    const counts = ledger.checkFolder(folder);
    return {
      ...tally,
      ...counts,
      commands: ledger.completed.size,
      uploads: ledger.confirmed.version,
      breaches: ledger.breaches,
    };
  } finally {
    clearInterval(operator);
    stopper.abort();
    for (const { child } of [flight, ground]) child.kill('SIGKILL');
    await boardRun;
  }
}
