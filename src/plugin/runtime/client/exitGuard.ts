/** Milliseconds that an ending page or process is held up, so that a worker can get its zero to the device. */
const GRACE = 40;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

export interface Guarded {
  /** Both must start the zero on its way before they return. */
  hide(isHidden: boolean): void;
  stop(): Promise<void>;
}

function linger(): void {
  for (const end = performance.now() + GRACE; performance.now() < end; );
}

/** Zeroes the force when the page is hidden or closed, or the process ends. Returns a function that ends the watch. */
export function guardExit(guarded: Guarded): () => void {
  return typeof document === "undefined" ? guardProcess(guarded) : guardPage(guarded);
}

function guardPage({ hide }: Guarded): () => void {
  const watching = new AbortController();
  const { signal } = watching;
  const follow = (): void => hide(document.visibilityState === "hidden");
  const leave = (): void => {
    hide(true);
    linger();
  };
  document.addEventListener("visibilitychange", follow, { signal });
  window.addEventListener("pageshow", follow, { signal });
  window.addEventListener("pagehide", leave, { signal });
  follow();
  return (): void => watching.abort();
}

function guardProcess({ stop }: Guarded): () => void {
  if (!globalThis.process?.on) return (): void => {};
  const onExit = (): void => {
    void stop();
    linger();
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    // Listening has kept the signal from ending the process, so it is raised again unless the app listens too.
    const isAppListening = process.listeners(signal).some((listener) => !("isHapticGuard" in listener));
    void stop().then(() => {
      unguard();
      if (!isAppListening && process.listenerCount(signal) === 0) process.kill(process.pid, signal);
    });
  };
  const unguard = (): void => {
    process.off("exit", onExit);
    for (const signal of SIGNALS) process.off(signal, onSignal);
  };
  process.on("exit", onExit);
  for (const signal of SIGNALS) process.prependListener(signal, Object.assign(onSignal, { isHapticGuard: true }));
  return unguard;
}
