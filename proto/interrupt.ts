/** Resolves when the signal is aborted, or at once if it has been. With no signal it never does. */
export function aborted(signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal?.aborted) resolve();
    signal?.addEventListener('abort', () => resolve(), { once: true });
  });
}

/** Resolves when the signal is aborted, but rejects if `starting` does first. */
export async function untilStopped(starting: Promise<unknown>, signal: AbortSignal): Promise<void> {
  const stopped = aborted(signal);
  await Promise.race([stopped, starting.then(() => stopped)]);
}

/** Runs `work` with a signal that Ctrl-C or SIGTERM aborts. A second Ctrl-C ends the process at once, as usual. */
export async function untilInterrupted<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const interrupt = (): void => controller.abort(new Error('interrupted'));
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    return await work(controller.signal);
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  }
}
