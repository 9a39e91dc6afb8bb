import { expect } from 'chai';
import fc from 'fast-check';
import { Backlog } from '#fsw/shell/backlog.js';
import { Inbox } from '#ground/shell/inbox.js';

const time = { seconds: 0, fraction: 0 };
const event = (text, severity = 'info') => ({ type: 'event', time, code: 'dataGap', severity, pulsar: '', text });

/** A backlog and an inbox, over a link that can be cut. Either end can be started again from what it has stored. */
class Ends {
  archive = [];
  transmitted = 0;
  isUp = true;
  nowMs = 0;

  constructor(maxKept) {
    this.startFlight([], maxKept);
    this.startGround();
  }

  startFlight(saved, maxKept) {
    const transmit = (message) => {
      this.transmitted++;
      if (this.isUp && this.inbox.admits(message)) this.archive.push(message);
    };
    this.backlog = new Backlog(transmit, saved, maxKept);
  }

  startGround() {
    this.inbox = new Inbox(this.archive);
  }

  exchange(afterMs) {
    if (this.isUp) this.backlog.hear(this.inbox.receipt(), (this.nowMs += afterMs));
  }

  settle() {
    this.isUp = true;
    for (let i = 0; i < 10; i++) this.exchange(1000);
    return this.archive.map(({ text }) => text);
  }
}

describe('the backlog of telemetry', () => {
  it('delivers everything once and in order, whatever is cut or restarted', () => {
    const step = fc.constantFrom('send', 'send', 'send', 'toggle', 'receipt', 'flight', 'ground');
    const property = fc.property(fc.array(step, { maxLength: 80, size: 'max' }), (steps) => {
      const ends = new Ends();
      const sent = [];
      for (const [index, what] of steps.entries()) {
        if (what === 'send') ends.backlog.send(event(sent[sent.push(String(index)) - 1]));
        else if (what === 'toggle') ends.isUp = !ends.isUp;
        else if (what === 'receipt') ends.exchange(600);
        else if (what === 'flight') ends.startFlight(ends.backlog.snapshot());
        else ends.startGround();
      }
      expect(ends.settle()).to.eql(sent);
      expect(ends.backlog.snapshot()).to.eql([]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('catches up with a flight that goes on, and then sends nothing twice', () => {
    const ends = new Ends();
    const fly = (rounds) => {
      for (let i = 0; i < 100 * rounds; i++) {
        ends.backlog.send(event('routine'));
        if (i % 100 === 99) ends.exchange(50);
      }
    };
    ends.isUp = false;
    fly(30);
    ends.isUp = true;
    fly(10);
    expect(ends.archive).to.have.length(4000);
    ends.transmitted = 0;
    fly(40);
    expect(ends.transmitted).to.equal(4000);
  });

  it('sheds its oldest when it is full, alarms last, and counts them', () => {
    const ends = new Ends(8);
    ends.isUp = false;
    ends.backlog.send(event('alarm', 'alarm'));
    for (let i = 1; i <= 20; i++) ends.backlog.send(event(String(i)));
    expect(ends.settle()).to.eql(['alarm', '14', '15', '16', '17', '18', '19', '20']);
    expect(ends.backlog.shed).to.equal(13);
  });
});

describe('a kind of kept message that the first release cannot read', () => {
  const sent = [];
  const backlog = new Backlog((message) => sent.push(message));
  for (const type of ['plan', 'burnPlan', 'plan']) backlog.send({ type });
  const [first, , last] = sent;

  it('is waited for by a ground that can', () => {
    const inbox = new Inbox();
    expect([first, last, ...sent.slice(1)].map((message) => inbox.admits(message))).to.eql([true, false, true, true]);
  });

  it('does not hold up one that cannot', () => {
    const inbox = new Inbox([first]);
    expect(inbox.admits({ ...last, delivery: { ...last.delivery, followsNewer: undefined } })).to.equal(true);
  });
});
