import { type SourceWiring, runSourceProcess } from '../../source/source-process.js';
import { runChild } from '../child.js';

runChild<SourceWiring>(async (wiring, { ready, signal }) => {
  await runSourceProcess({ ...wiring, onReady: ready, signal });
});
