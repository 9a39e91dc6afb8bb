import { join } from 'node:path';
import { Random } from '#core/math/random.js';
import { openLink } from '#proto/links/open-link.js';
import { instantOf } from '#proto/messages.js';
import { readArchive } from '#ground/archive/telemetry-archive.js';
import { flyProcesses } from '#hil/launch/fly-processes.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';
import { truthOf } from '#hil/world/truth.js';
import { scratchFolder } from './xnav.js';

const VICTIMS = ['flight', 'ground', 'board', 'broker'];
const KEY = 'a key that survives restarts';
const FIRST_VALUE = 100_000;

/**
 * An operator who keeps raising one parameter, and keeps repeating old commands as well. If an acknowledged command
 * were lost, or any were run twice, the parameter would fall. So would a table's version if an upload were lost.
 */
class Operator {
  acknowledged = 0;
  uploads = new Map();
  breaches = [];

  constructor(broker, random) {
    this.link = openLink(broker, 'ground', { key: KEY });
    this.link.messages$.subscribe((message) => this.hear(message));
    this.timer = setInterval(() => {
      if (!this.link.report().up) return;
      this.command(this.acknowledged + 1);
      if (this.acknowledged > 1)
        this.command(this.acknowledged - 1 - (random.uint32() % Math.min(20, this.acknowledged - 1)));
    }, 100);
  }

  command(n) {
    const action = { type: 'setParameter', name: 'safeAfterS', value: FIRST_VALUE + n };
    this.link.send({ type: 'command', id: `raise-${n}`, action });
  }

  hear(message) {
    if (message.type === 'commandStatus' && message.id === `raise-${this.acknowledged + 1}`) this.acknowledged++;
    if (message.type !== 'status') return;
    const n = message.parameters.find(({ name }) => name === 'safeAfterS').value - FIRST_VALUE;
    if (this.acknowledged > 0 && n < this.acknowledged) this.breaches.push(`command ${this.acknowledged} fell to ${n}`);
    for (const pulsar of new Set([...this.uploads.keys(), ...message.tables.map((table) => table.pulsar)])) {
      const newest = Math.max(
        0,
        ...message.tables.filter((table) => table.pulsar === pulsar).map(({ version }) => version),
      );
      if (newest < this.uploads.get(pulsar)) this.breaches.push(`${pulsar} fell to table ${newest}`);
      this.uploads.set(pulsar, newest);
    }
  }

  async close() {
    clearInterval(this.timer);
    await this.link.close();
  }
}

/** Flies the geostationary case, with tables renewed every few hours, and SIGKILLs each process in turn. */
export async function flyThroughKills({ kills, duration, seed }) {
  const scenario = withSettings(loadScenario('thesis-geo'), { duration, 'ground.tableLength': '8h' });
  const random = new Random(seed, 'kills');
  const dueS = Array.from({ length: kills }, () => (0.05 + 0.6 * random.uniform()) * scenario.durationS).sort(
    (a, b) => a - b,
  );
  let bench, operator, last, killer;
  let killed = 0;
  const out = scratchFolder();
  const heard = new Set();

  function onTelemetry(message) {
    if (message.type !== 'estimate') return;
    last = message;
    heard.add(message.time.seconds);
    if (killer || !(instantOf(message.time).secondsSince(scenario.epoch) >= dueS[killed])) return;
    killer = setTimeout(() => {
      bench.kill(VICTIMS[killed++ % VICTIMS.length]);
      killer = undefined;
    }, 30 * random.uniform());
  }

  const onStarted = (started) => ([bench, operator] = [started, new Operator(started.broker, random)]);
  try {
    const { restarts } = await flyProcesses(scenario, {
      link: 'mqtt',
      out,
      speed: 'max',
      credentials: { key: KEY },
      onStarted,
      onTelemetry,
    });
    const uploads = [...operator.uploads.values()].reduce((sum, version) => sum + version, 0);
    const truth = truthOf(scenario).stateAt(scenario.durationS);
    const errorKm = Math.hypot(...[0, 1, 2].map((axis) => last.state[axis] - truth[axis]));
    const archive = [...readArchive(join(out, 'xnav-processes', 'ground'))];
    const minutes = { heard: heard.size, archived: archive.filter(({ type }) => type === 'estimate').length };
    const serials = archive.flatMap(({ delivery }) => (delivery ? [JSON.stringify(delivery.serial)] : []));
    if (new Set(serials).size < serials.length) operator.breaches.push('a message was archived twice');
    return { restarts, errorKm, minutes, uploads, commands: operator.acknowledged, breaches: operator.breaches };
  } finally {
    await operator?.close();
  }
}
