import { expect } from 'chai';
import { HealthWatch } from '#ground/shell/health-watch.js';
import { Inbox } from '#ground/shell/inbox.js';

const serial = (number) => ({ stream: 7, number });
const kept = (number) => ({ type: 'plan', delivery: { serial: serial(number), follows: serial(number - 1) } });

/** The alarms of half a minute on a link that is up, in each second of which these messages come. */
function alarmsWhile(numbersIn) {
  const alarms = [];
  const watch = new HealthWatch({
    raise: (code, severity, text) => alarms.push(`${severity} ${code}: ${text}`),
    clear() {},
    askForStatus() {},
  });
  const inbox = new Inbox([kept(1)]);
  for (let second = 0; second < 30; second++) {
    for (const number of numbersIn(second)) inbox.admits(kept(number));
    watch.checkLink({ up: true, lost: 0, damaged: 0, shed: 0 });
    watch.checkInbox(inbox);
  }
  return alarms;
}

describe("the ground's watch on its inbox", () => {
  it('raises one alarm when a gap is never filled, as when its receipts are refused', () => {
    const alarms = alarmsWhile((second) => [100 + second]);
    expect(alarms).to.have.length(1);
    expect(alarms[0]).to.match(/^alarm accessRefused: .*--key-file/);
  });

  it('is quiet while a long backlog comes in behind the live telemetry, and when nothing comes', () => {
    expect(alarmsWhile((second) => [2 + second, 100 + second])).to.deep.equal([]);
    expect(alarmsWhile(() => [])).to.deep.equal([]);
  });
});
