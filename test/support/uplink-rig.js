import { readFileSync } from 'node:fs';
import { bundledPath } from '#core/bundled.js';
import { FlightSoftware } from '#fsw/flight-software.js';
import { GroundStation } from '#ground/station/ground-station.js';
import { EmulatedBoard } from '#hil/board/emulated-board.js';
import { flightConfigOf, groundSetupOf } from '#hil/process-configs.js';
import { scenarioFrom } from '#hil/scenario/scenario.js';

export const PULSAR = 'B1937+21';
export const HOUR_S = 3600;

export const GEOSTATIONARY = {
  epoch: '2017-02-25T00:00:00Z',
  duration: '20d',
  orbit: { smaKm: 42158, ecc: 0, incDeg: 0, aopDeg: 0, raanDeg: 0, taDeg: 0 },
  estimate: { smaErrorKm: 1 },
  pulsars: [PULSAR],
};

/** The bundled par file with phase zero moved, so that every pulse comes `lateUs` later. */
export function shiftedPar(lateUs) {
  const days = (lateUs / 86_400e6).toFixed(20).slice(1);
  return readFileSync(bundledPath('configs/pulsars', `${PULSAR}.par`), 'utf8').replace('57809.0', `57809${days}`);
}

const throughJson = (value) => value && JSON.parse(JSON.stringify(value));

/** A board, a flight core and a ground station in lockstep, with a link that a test can spoil and ends that it can kill. */
export class UplinkRig {
  /** Gives the messages that arrive in place of one that is sent, either way. */
  wire = (message) => [message];
  telemetry = [];
  uplinked = [];
  audit = [];
  nowS = 0;
  #queue = [];
  #starts = 0;

  constructor(settings = {}) {
    this.scenario = scenarioFrom({ ...GEOSTATIONARY, ...settings });
    this.flight = new FlightSoftware(flightConfigOf(this.scenario));
    // At any stated speed the board waits at every tick, so tests can act between any two.
    this.board = new EmulatedBoard(this.scenario, { speed: 1 });
    this.restartGround();
    this.#fromBoard(this.board.start());
  }

  restartGround(changes = {}) {
    const store = {
      saved: throughJson(this.saved),
      archive: { append() {}, messages: () => [] },
      audit: (entry) => this.audit.push(throughJson(entry)),
      save: (snapshot) => (this.saved = throughJson(snapshot)),
    };
    this.station = new GroundStation(
      { ...groundSetupOf(this.scenario), ...changes },
      { store, session: `s${++this.#starts}` },
    );
    this.station.subscribe((message) => this.telemetry.push(message));
    this.#lose('station');
  }

  /** From the checkpoint of the last thing that it acknowledged, unless another or `null` for a cold start is given. */
  restartFlight(checkpoint = this.checkpoint) {
    this.checkpoint = checkpoint ?? undefined;
    this.flight = new FlightSoftware(flightConfigOf(this.scenario), throughJson(this.checkpoint));
    this.#lose('flight');
    const code = checkpoint ? 'warmRestart' : 'coldStart';
    this.#queue.push({ to: 'flight', message: { type: 'notice', code, severity: 'warning', text: code } });
  }

  /** Delivers one message, or lets the waiting board ask again. */
  step() {
    this.#send('flight', this.station.drain());
    const { to, message } = this.#queue.shift() ?? {};
    if (!to) this.#fromBoard(this.board.poll());
    else if (to === 'station') this.#send('flight', this.station.handle(message));
    else if (to === 'board') this.#fromBoard(this.board.handle(message));
    else this.#toFlight(message);
  }

  until(condition) {
    for (let steps = 0; !condition(); steps++) {
      if (steps > 1e6) throw new Error(`never came true: ${condition}`);
      this.step();
    }
  }

  flyTo(hours) {
    this.until(() => this.nowS >= hours * HOUR_S + 60 || this.board.finished);
    return this;
  }

  /** Sends an operator's command, and gives its record once it is answered. */
  command(request) {
    const { id } = this.station.submit(request, 'test');
    this.until(() => this.station.command(id).state !== 'sent');
    this.settle();
    return this.station.command(id);
  }

  /** Uploads a file as an operator, and gives the record once the upload has come to rest. */
  upload(text, options = {}, fileName = 'new.par') {
    const preview = this.station.preview({ fileName, bytes: Buffer.from(text) });
    const { id } = this.station.upload(preview.id, options, 'test');
    this.until(() => /validated|pending|active$|refused/.test(this.station.findUpload(id).state));
    this.settle();
    return this.station.findUpload(id);
  }

  settle() {
    const untilS = this.nowS + 300;
    this.until(() => this.nowS >= untilS);
  }

  events(code) {
    return this.telemetry.filter((message) => message.type === 'event' && message.code === code);
  }

  table(state = 'active') {
    return this.station.tables().find((table) => table.state === state);
  }

  #toFlight(message) {
    for (const output of this.flight.handle(message)) {
      if (output.to === 'board') this.#queue.push(output);
      else this.#send('station', [output.message]);
    }
    if (this.flight.needsCheckpoint) this.checkpoint = throughJson(this.flight.checkpoint());
    this.nowS = this.flight.time.secondsSince(this.scenario.epoch);
  }

  #send(to, messages) {
    if (to === 'flight') this.uplinked.push(...messages);
    for (const message of messages.flatMap((sent) => this.wire(sent))) this.#queue.push({ to, message });
  }

  #fromBoard(messages) {
    for (const message of messages) this.#queue.push({ to: 'flight', message });
  }

  #lose(to) {
    this.#queue = this.#queue.filter((entry) => entry.to !== to);
  }
}

/** A made-up estimate, `minute` minutes after 2017-02-25T00:00:00Z, whose y tells it from the others. */
export function estimateAt(minute, yKm = minute) {
  const time = { seconds: 541_252_869 + 60 * minute, fraction: 0.184 };
  const covariance = Array.from({ length: 36 }, (_, i) => (i % 7 === 0 ? 4 : 0));
  return {
    type: 'estimate',
    time,
    state: [42158, yKm, 0, 0, 3, 0],
    covariance,
    clockBiasS: 0,
    clockSigmaS: 0,
    dragScale: 1,
    trusted: true,
  };
}
