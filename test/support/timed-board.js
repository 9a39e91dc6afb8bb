// `timed-board.js ADDRESS SECONDS`: the Crab in real time. It prints the system's monotonic clock, in ns, as it starts.
import { runBoardProcess } from '#hil/launch/board-process.js';
import { loadScenario, withSettings } from '#hil/scenario/scenario.js';

const [address, seconds] = process.argv.slice(2);
const scenario = withSettings(loadScenario('crab-realtime'), { duration: `${seconds}s` });
const onReady = () => console.log(String(process.hrtime.bigint()));
const { overruns, link } = await runBoardProcess(scenario, { address, speed: 1, onReady });
console.log(JSON.stringify({ overruns, shed: link.shed }));
