import { Logger } from "@babylonjs/core/Misc/logger.js";
import type { Loop } from "../../runtime/client/loop.js";
import { HELD_NEEDS, LAST_STAGE } from "../../shapes/bake.js";
import { checkSlender, isSlender } from "../../tools/toolSpec.js";
import { ThrowVelocity } from "../physics/throwVelocity.js";
import type { HapticProxy } from "../proxy/hapticProxy.js";
import type { ProxyBodies } from "../proxy/proxyBodies.js";
import type { Holder, ProxyBody } from "../proxy/proxyBody.js";
import type { ToolChoice } from "./cursorTool.js";
import type { ToolSender } from "./toolSender.js";

/** What one cursor has in its hand: nothing, a grasped proxy that other hands may share, or its instrument. */
export class Holding implements Holder {
  body: ProxyBody | undefined;
  readonly throwVelocity = new ThrowVelocity();
  /** Called when it has taken hold of a proxy that is not its instrument, and when it has let go of one. */
  onGrasp: (proxy: HapticProxy) => void = () => {};
  onRelease: (proxy: HapticProxy) => void = () => {};
  choice: ToolChoice = { given: "point", kind: "point" };

  constructor(
    readonly loop: Loop,
    private readonly sender: ToolSender,
    private readonly bodies: ProxyBodies,
  ) {}

  get toolId(): number {
    return this.sender.spec.id;
  }

  get grasped(): HapticProxy | null {
    return this.body && this.body.proxy !== this.choice.proxy ? this.body.proxy : null;
  }

  /** What is grasped stays so, unless the new tool is an instrument. Throws if that is another cursor's. */
  choose(choice: ToolChoice): void {
    const { bodies, choice: former } = this;
    const { proxy } = choice;
    const body = proxy && bodies.byProxy.get(proxy);
    if ((proxy?.isInstrument && proxy !== former.proxy) || body?.holders.some((holder) => holder !== this))
      throw new RangeError("cursor: tool.proxy is held by another cursor");
    if (proxy?.contact === "line" && body?.shape?.patches) checkSlender(proxy.label, body.shape);
    if (proxy || former.proxy) this.letGo();
    if (former.proxy) former.proxy.isInstrument = false;
    this.choice = choice;
    if (proxy) proxy.isInstrument = true;
    bodies.library.require(proxy ? HELD_NEEDS[proxy.contact] : LAST_STAGE[choice.kind]);
    this.takeUpInstrument();
    if (!this.body) this.sendTool();
  }

  /** Takes hold of its instrument if that has become ready, or gives up one that has been disposed. */
  takeUpInstrument(): void {
    const { proxy } = this.choice;
    if (!proxy || this.body) return;
    const body = this.bodies.byProxy.get(proxy);
    body?.update(false);
    if (!proxy.attachedNode) this.giveUp(`${proxy.label} is disposed`);
    else if (!body?.shape?.patches || body.id === 0) return;
    else if (proxy.contact === "line" && !isSlender(body.shape))
      this.giveUp(`${proxy.label} is too stout for contact "line"`);
    else this.take(body);
  }

  /** Why it cannot grasp this body now, if it cannot. */
  refusal(body: ProxyBody): string | undefined {
    const { proxy, holders, shape } = body;
    if (this.choice.proxy) return "this cursor has an instrument, which is never dropped; set cursor.tool first";
    if (!proxy.graspable) return "it is not graspable; set proxy.graspable = true";
    if (proxy.isInstrument) return "another cursor is holding it, as its instrument";
    if (holders.some(({ loop }) => loop !== this.loop))
      return "another cursor is holding it, and that device is on another host";
    if (!shape?.patches) return "it is still being baked; await haptics.whenReadyAsync()";
    if (!proxy.isEnabled) return "it is disabled; set proxy.isEnabled = true";
    return body.isShown && (body.id !== 0 || body.isHeld)
      ? undefined
      : "its node is disabled or has no usable transform";
  }

  take(body: ProxyBody): void {
    if (!body.isHeld) {
      body.leave();
      body.physics.hold();
    }
    body.holders.push(this);
    this.body = body;
    this.throwVelocity.reset();
    this.sendTool();
    if (this.grasped) this.onGrasp(body.proxy);
  }

  letGo(): void {
    const { body, grasped } = this;
    if (!body) return;
    const { holders } = body;
    const wasFirst = holders[0] === this;
    holders.splice(holders.indexOf(this), 1);
    this.body = undefined;
    if (!body.isHeld) body.physics.letGo(this.throwVelocity.twist);
    this.sendTool();
    for (const heir of wasFirst ? [...holders] : []) heir.followShape();
    if (body.proxy.attachedNode) body.update(false);
    if (grasped) this.onRelease(grasped);
  }

  /** Takes hold again, from where the object now is, if its proxy would be held otherwise than it is. */
  followSettings(): void {
    const { body, sender } = this;
    if (!body?.shape) return;
    if (!sender.isOutdated(body)) sender.sendSettings(body);
    else if (body.proxy.contact === "line" && !isSlender(body.shape)) this.letGo();
    else if (body.readFrame()) this.sendTool();
  }

  /** What it holds has been baked again, as after a change of scale, or has been left to it by another hand. */
  followShape(): void {
    const { body } = this;
    if (!body?.shape?.patches || (body.proxy.contact === "line" && !isSlender(body.shape))) this.letGo();
    else this.sendTool(true);
  }

  sendTool(keepsGrip = false): void {
    const first = this.body?.holders[0] ?? this;
    this.sender.send(this.choice, this.body, first === this ? 0 : first.toolId, keepsGrip);
  }

  private giveUp(cause: string): void {
    Logger.Warn(`babylon-haptics: ${cause}, so the cursor whose instrument it was is now a point.`);
    this.choose({ given: "point", kind: "point" });
  }
}
