import { expect } from 'chai';
import { scenarioMismatch } from '#proto/scenario-label.js';

const own = {
  name: 'ours',
  epoch: { seconds: 541_252_869, fraction: 0.184 },
  centre: 'earth',
  pulsars: ['B1937+21', 'Crab'],
};
const mismatch = (changes) => scenarioMismatch(own, { ...own, name: 'theirs', ...changes }, 'the peer');

describe("a peer's scenario", () => {
  it('may have another name, other names for its pulsars, or leave things unsaid', () => {
    expect(mismatch({ pulsars: ['B0531+21', 'J1939+2134'] })).to.equal(undefined);
    expect(mismatch({ epoch: undefined, centre: '', pulsars: [] })).to.equal(undefined);
  });

  it('is named with each way in which it differs', () => {
    const text = mismatch({
      epoch: { seconds: 541_252_870, fraction: 0.184 },
      centre: 'moon',
      pulsars: ['Crab', 'Vela'],
    });
    expect(text).to.match(
      /"theirs": its epoch is .*00:00:01.*centre is "moon", not "earth"; it also has Vela; it lacks B1937\+21/,
    );
    expect(mismatch({ epoch: { seconds: 1e15, fraction: NaN } })).to.include('its epoch is no date');
  });
});
