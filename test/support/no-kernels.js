// Loaded before every test, so that no result depends on the kernels in the developer's own folder.
import { join } from 'node:path';

process.env.XNAV_KERNELS = join(import.meta.dirname, 'no-such-folder');
