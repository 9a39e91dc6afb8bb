import { runChild } from '../processes/child.js';
import { type SourceWiring, runSourceProcess } from './source-process.js';

runChild<SourceWiring>(async (wiring, { ready, signal }) => {
  await runSourceProcess({ ...wiring, onReady: ready, signal });
});
