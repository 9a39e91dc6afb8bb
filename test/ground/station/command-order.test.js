import { expect } from 'chai';
import fc from 'fast-check';
import { FlightSoftware } from '#fsw/flight-software.js';
import { GroundStation } from '#ground/station/ground-station.js';
import { flightConfigOf, groundSetupOf } from '#hil/process-configs.js';
import { scenarioFrom } from '#hil/scenario/scenario.js';
import { GEOSTATIONARY } from '../../support/uplink-rig.js';

const scenario = scenarioFrom(GEOSTATIONARY);
const config = flightConfigOf(scenario);
const setup = { ...groundSetupOf(scenario), pulsars: [] };
const throughJson = (value) => value && JSON.parse(JSON.stringify(value));
const mode = (name) => ({ type: 'setMode', mode: name });
/** With this on every command, the flight sees no order, no withdrawal and no difference between two actions. */
const NO_HANDLING = { digest: 0, follows: [], withdraw: false, unsavedBy: '' };
const RUNS = Number(process.env.XNAV_PROPERTY_RUNS ?? 30);

/** A station and a flight core, with every frame between them in the test's hands. */
class Pair {
  frames = [];
  given = [];
  /** Ids, as each command takes lasting effect. */
  ran = [];
  #starts = 0;

  /** @param keepsOrder if false, the flight is as the first release's, which knows nothing of `Handling` */
  constructor(keepsOrder = true) {
    this.keepsOrder = keepsOrder;
    this.restartFlight();
    this.restartGround();
    this.identify();
  }

  restartFlight() {
    this.flight = new FlightSoftware(config, throughJson(this.checkpoint));
  }

  restartGround() {
    const save = (snapshot) => (this.saved = throughJson(snapshot));
    const store = { saved: this.saved, archive: { append() {} }, audit() {}, save };
    this.station = new GroundStation(setup, { store, session: `s${++this.#starts}` });
  }

  identify() {
    if (this.keepsOrder) this.station.handle({ type: 'identity', scenario: setup.scenario, keepsOrder: true });
  }

  give(request) {
    const { id } = this.station.submit(request, 'test');
    this.given.push({ id, request });
    this.frames.push(...this.station.drain());
    return id;
  }

  /** @param dies the flight is killed after it has acted, but before its checkpoint */
  deliver(index = 0, dies = false) {
    const [frame] = this.frames.splice(index, 1);
    if (frame?.type === 'commandStatus') this.frames.push(...this.station.handle(frame));
    if (frame?.type !== 'command') return;
    const outputs = this.flight.handle(this.keepsOrder ? frame : { ...frame, handling: NO_HANDLING });
    if (dies) return this.restartFlight();
    if (this.flight.needsCheckpoint) this.checkpoint = throughJson(this.flight.checkpoint());
    const answers = outputs.map(({ message }) => message).filter(({ type }) => type === 'commandStatus');
    // A repeat is answered with its outcome alone.
    if (answers.length === 2) this.ran.push(frame.id);
    this.frames.push(...answers.map((answer) => (this.keepsOrder ? answer : { ...answer, digest: undefined })));
  }

  poll(seconds) {
    this.frames.push(...this.station.poll(seconds));
  }

  settle() {
    // The last is long enough for an accepted command to be asked about.
    for (const seconds of [0, 0, 30]) {
      this.poll(seconds);
      while (this.frames.length > 0) this.deliver();
    }
    return this;
  }

  stateOf(id) {
    return this.station.command(id).state;
  }

  get flightState() {
    const { mode, parameters } = this.flight.checkpoint();
    return { mode, ...parameters };
  }
}

/** Each step takes the pair and a number with which to choose. */
const STEPS = {
  give(pair, n) {
    const value = 1000 + pair.given.length;
    const requests = [
      ...['idle', 'safe', 'navigate'].map(mode),
      ...['windowS', 'safeAfterS'].map((name) => ({ type: 'setParameter', name, value })),
    ];
    pair.give(requests[n % requests.length]);
  },
  deliver: (pair) => pair.deliver(),
  lose: (pair, n) => pair.frames.splice(n % pair.frames.length, 1),
  loseAll: (pair) => (pair.frames.length = 0),
  repeat: (pair, n) =>
    pair.frames.splice(n % pair.frames.length, 0, ...pair.frames.slice(n % pair.frames.length).slice(0, 1)),
  poll: (pair) => pair.poll(0),
  killFlight: (pair) => pair.deliver(0, true),
  killGround: (pair, n) => (pair.restartGround(), n % 2 && pair.identify()),
};
const REORDER = {
  overtake: (pair, n) => pair.deliver(n % pair.frames.length),
  echoLate: (pair, n) => pair.frames.length > 0 && pair.frames.push(pair.frames[n % pair.frames.length]),
};
const choose = (pair, n, ...states) => {
  const ids = pair.given.map(({ id }) => id).filter((id) => states.includes(pair.stateOf(id)));
  return ids.length > 0 ? [ids[n % ids.length]] : [];
};
const GIVE_UP = {
  timeOut: (pair) => pair.poll(30),
  cancel: (pair, n) => choose(pair, n, 'sent', 'timedOut').forEach((id) => pair.station.cancel(id, 'test')),
  resend: (pair, n) => choose(pair, n, 'timedOut').forEach((id) => pair.station.resend(id, 'test')),
};

function stateAfter(requests) {
  const changes = requests.map(({ mode, name, value }) => (mode ? { mode } : { [name]: value }));
  return Object.assign({ mode: 'navigate' }, ...changes);
}

function check(steps, keepsOrder, mustAllRun) {
  const names = [...Object.keys(steps), 'give', 'deliver', 'deliver', 'deliver'];
  const histories = fc.array(fc.tuple(fc.constantFrom(...names), fc.nat(1000)), { minLength: 30, maxLength: 60 });
  const property = fc.property(histories, (history) => {
    const pair = new Pair(keepsOrder);
    for (const [name, n] of history) steps[name](pair, n);
    // A last word, which also settles whatever has timed out.
    pair.give({ type: 'setParameter', name: 'minKev', value: 1 });
    pair.settle();
    const completed = pair.given.filter(({ id }) => pair.stateOf(id) === 'completed');
    if (mustAllRun) expect(completed).to.eql(pair.given);
    expect(completed.at(-1)).to.equal(pair.given.at(-1));
    expect(pair.ran).to.eql(completed.map(({ id }) => id));
    expect(pair.flightState).to.eql(stateAfter(completed.map(({ request }) => request)));
  });
  fc.assert(property, { seed: 13, numRuns: RUNS });
}

describe("a station's commands", () => {
  it('all run once and in order, under loss, repeats, reordering and restarts at both ends', () => {
    check({ ...STEPS, ...REORDER }, true, true);
  });

  it('have run, in order, exactly if they show as completed, when some time out or are cancelled as well', () => {
    check({ ...STEPS, ...REORDER, ...GIVE_UP }, true, false);
  });

  it('do the same on flight software that knows nothing of order, on a link that does not reorder', () => {
    check({ ...STEPS, ...GIVE_UP }, false, false);
  });

  it('do not wait for each other, so that an operator is obeyed while no answer comes', () => {
    const pair = new Pair();
    for (const name of ['idle', 'safe']) {
      pair.give(mode(name));
      while (pair.frames.some(({ type }) => type === 'command'))
        pair.deliver(pair.frames.findIndex(({ type }) => type === 'command'));
    }
    expect(pair.flightState.mode).to.equal('safe');
  });

  it('are not run again by a cold start, once a later one has been answered', () => {
    const pair = new Pair();
    const [first, last] = [pair.give(mode('idle')), pair.give(mode('safe'))];
    while (pair.frames.length > 0) {
      if (pair.frames[0].type === 'commandStatus' && pair.frames[0].id === first) pair.frames.shift();
      else pair.deliver();
    }
    pair.checkpoint = undefined;
    pair.restartFlight();
    expect(pair.settle().ran).to.eql([first, last]);
  });

  it('can be cancelled until they have arrived, even with a copy on its way', () => {
    const pair = new Pair();
    const [early, late] = [pair.give(mode('safe')), pair.give(mode('idle'))];
    pair.deliver();
    const copies = pair.frames.splice(0);
    for (const id of [late, early]) expect(pair.station.cancel(id, 'test').state).to.equal('cancelling');
    pair.settle().frames.push(...copies);
    expect([pair.settle().flightState.mode, pair.stateOf(late)]).to.eql(['safe', 'cancelled']);
    expect(pair.station.command(early)).to.include({
      state: 'completed',
      reason: 'it had arrived before it was cancelled',
    });
    expect(() => pair.station.cancel(early, 'test')).to.throw('already completed');
  });

  it("fail under an id that another station has used, and take no answer that is the other's", () => {
    const pair = new Pair();
    pair.give({ id: 'shared', ...mode('safe') });
    pair.deliver();
    const answers = pair.frames.splice(0);
    pair.saved = undefined;
    pair.restartGround();
    pair.frames.push(...answers);
    pair.give({ id: 'shared', ...mode('idle') });
    expect(pair.settle().station.command('shared').reason).to.include('already names another command');
    expect(pair.flightState.mode).to.equal('safe');
  });

  it('learns the outcome of an accepted command after a kill, before the flight has forgotten its id', () => {
    const pair = new Pair();
    const id = pair.give(mode('idle'));
    pair.deliver();
    pair.deliver();
    expect(pair.stateOf(id)).to.equal('accepted');
    pair.frames.length = 0;
    pair.restartGround();
    pair.poll(0);
    while (pair.frames.length > 0) pair.deliver();
    for (let n = 0; n < 1100; n++) pair.flight.handle({ type: 'command', id: `other-${n}`, action: mode('idle') });
    expect(pair.settle().stateOf(id)).to.equal('completed');
    pair.poll(0);
    expect(pair.frames).to.deep.equal([]);
  });
});
