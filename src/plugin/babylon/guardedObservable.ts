import { EventState, Observable } from "@babylonjs/core/Misc/observable.js";
import { messageOf } from "../math/validation.js";

/** An observable whose observers cannot stop each other, or the plugin, by throwing. */
export class GuardedObservable<Data> extends Observable<Data> {
  /** An observer of every tick may throw a thousand times a second, so each is reported once. */
  private readonly reported = new WeakSet<object>();

  constructor(private readonly onThrow: (error: Error) => void) {
    super();
  }

  override notifyObservers(
    data: Data,
    mask = -1,
    target?: unknown,
    currentTarget?: unknown,
    userInfo?: unknown,
  ): boolean {
    if (this.observers.length === 0) return true;
    const state = Object.assign(new EventState(mask, false, target, currentTarget), {
      userInfo,
      lastReturnValue: data,
    });
    for (const observer of this.observers) {
      if (observer._willBeUnregistered || !(observer.mask & mask)) continue;
      if (observer.unregisterOnNextCall) this._deferUnregister(observer);
      try {
        state.lastReturnValue = observer.callback.call(observer.scope, data, state);
      } catch (cause) {
        const isFirst = !this.reported.has(observer);
        this.reported.add(observer);
        if (isFirst) this.onThrow(new Error(`An observer of a haptic event threw: ${messageOf(cause)}`, { cause }));
      }
      if (state.skipNextObservers) return false;
    }
    return true;
  }
}
