import { expect } from 'chai';
import { FirstSender } from '#proto/links/first-sender.js';

describe('a topic with more than one sender', () => {
  let senders, heard, news;

  /** In each second, these sessions send one frame each. */
  function pass(seconds, ...sessions) {
    for (let second = 0; second < seconds; second++) {
      for (const session of sessions) senders.offer({ source: `from ${session}`, session }, 10);
      for (let tick = 0; tick < 4; tick++) senders.tick();
    }
    return heard.splice(0).join('');
  }

  beforeEach(() => {
    [heard, news] = [[], []];
    senders = new FirstSender({ deliver: ({ session }) => heard.push(session), onRival: (name) => news.push(name) });
    expect(pass(2, 1)).to.equal('11');
  });

  it('keeps to the first, names the second once, and says when it has gone', () => {
    expect([pass(4, 2, 1), news]).to.eql(['1111', ['from 2']]);
    expect([pass(6, 1), news]).to.eql(['111111', ['from 2', undefined]]);
  });

  it('loses no frame of a sender that has restarted, even twice at once', () => {
    expect([pass(1, 2, 2, 3) + pass(3, 3), news]).to.eql(['223333', []]);
  });

  it('does not take the last frame of a dead sender for a sign of life', () => {
    expect([pass(1, 2, 1) + pass(2, 2), news]).to.eql(['1222', []]);
  });

  it('prefers the restart of the first to a second that was there before it', () => {
    pass(3, 1, 2);
    expect(pass(5, 2) + pass(3, 2, 3)).to.equal('333');
  });

  it('turns to the second once the first has long been gone', () => {
    pass(3, 1, 2);
    expect([pass(14, 2), pass(2, 2), news]).to.eql(['', '22', ['from 2', undefined]]);
  });

  it('goes back to a first that had only stalled', () => {
    expect([pass(3, 2), pass(2, 1, 2), news]).to.eql(['222', '11', ['from 2']]);
  });
});
