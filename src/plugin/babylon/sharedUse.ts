import type { Scene } from "@babylonjs/core/scene.js";
import type { HapticsComponent } from "./hapticsComponent.js";

type Start = (signal: AbortSignal) => Promise<HapticsComponent>;

/** One run of a scene's haptics, and a count of the callers that want it. */
class SharedUse {
  private readonly started: Promise<HapticsComponent>;
  private readonly starting = new AbortController();
  private haptics: HapticsComponent | undefined;
  private users = 0;

  /** It starts once the run before it has let go of its devices. */
  constructor(scene: Scene, start: Start, former: SharedUse | undefined) {
    const { starting } = this;
    const disposal = scene.onDisposeObservable.add(() => starting.abort(disposedError()));
    const begin = async (): Promise<HapticsComponent> => {
      if (former) await former.whenEnded();
      this.haptics = await start(starting.signal);
      if (starting.signal.aborted) await this.haptics.dispose();
      starting.signal.throwIfAborted();
      return this.haptics;
    };
    this.started = begin().finally(() => disposal?.remove());
    this.started.catch((error) => starting.abort(error));
  }

  get isOver(): boolean {
    return this.starting.signal.aborted || this.haptics?.isDisposed === true;
  }

  /** A caller without a signal never gives up its use. */
  join(signal: AbortSignal | undefined): Promise<HapticsComponent> {
    this.users++;
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        reject(signal?.reason);
        if (--this.users > 0) return;
        this.starting.abort(signal?.reason);
        void this.haptics?.dispose();
      };
      signal?.addEventListener("abort", giveUp, { once: true });
      this.started.then(resolve, reject);
    });
  }

  private async whenEnded(): Promise<void> {
    await Promise.allSettled([this.started]);
    await this.haptics?.dispose();
  }
}

const uses = new WeakMap<Scene, SharedUse>();

function disposedError(): Error {
  return new Error("enableHaptics: the scene is disposed");
}

/** The scene's haptics, started if they are neither running nor starting. */
export function joinHaptics(scene: Scene, start: Start, signal: AbortSignal | undefined): Promise<HapticsComponent> {
  signal?.throwIfAborted();
  if (scene.isDisposed) throw disposedError();
  const former = uses.get(scene);
  const use = former && !former.isOver ? former : new SharedUse(scene, start, former);
  uses.set(scene, use);
  return use.join(signal);
}
