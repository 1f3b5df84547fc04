/** Ctrl-C, `kill` and a closed terminal all ask a command to stop and keep what it has. */
const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Gives the function that ends the listening. */
export function onStopSignal(stop: () => void): () => void {
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  return () => STOP_SIGNALS.forEach((signal) => process.off(signal, stop));
}

/** A blocked call cannot run a signal's listeners, so the signals have their usual effect meanwhile. */
export function withoutStopListeners<Result>(wait: () => Result): Result {
  const listeners = STOP_SIGNALS.map((signal) => process.listeners(signal));
  for (const signal of STOP_SIGNALS) process.removeAllListeners(signal);
  try {
    return wait();
  } finally {
    STOP_SIGNALS.forEach((signal, at) => listeners[at].forEach((listener) => process.on(signal, listener)));
  }
}
