import type { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import type { CollisionFilter } from "../../collision/filter.js";
import { ALL_GROUPS, DEFAULT_GROUP } from "../../collision/filter.js";
import { createPose } from "../../math/pose.js";
import { DEFAULT_CUTOFF } from "../../math/tolerances.js";
import type { Vec3Like } from "../../math/vector.js";
import { vec3 } from "../../math/vector.js";
import type { DeviceLink } from "../../runtime/client/loop.js";
import type { ToolSpec } from "../../tools/toolSpec.js";
import { UNUSED_TOOL_FIELDS } from "../../tools/toolSpec.js";
import { DEFAULT_HELD, DEFAULT_LINE_LENGTH, DEFAULT_STIFFNESS } from "../../world/options.js";
import { feltMassOf } from "../physics/feltMass.js";
import type { HapticProxy } from "../proxy/hapticProxy.js";
import type { ProxyBodies } from "../proxy/proxyBodies.js";
import type { ProxyBody } from "../proxy/proxyBody.js";
import type { ToolChoice } from "./cursorTool.js";
import { sizesOf } from "./cursorTool.js";
import type { SceneWorkspace } from "./sceneWorkspace.js";

/** All of a proxy's settings that its tool is made with. */
function termsOf({ mass, contact, cutoff, detail, surface: { texture, meshDetail } }: HapticProxy): string {
  return JSON.stringify([mass, contact, cutoff, detail, meshDetail, texture && { ...texture, grid: texture.grid.key }]);
}

/** Tells one device's loop what its tool is. */
export class ToolSender {
  /** The tool that the loop was last given. */
  spec!: ToolSpec;
  /** The cursor's own. */
  filter: CollisionFilter = { group: DEFAULT_GROUP, mask: ALL_GROUPS };
  private heldTerms = "";

  constructor(
    private readonly link: DeviceLink,
    private readonly workspace: SceneWorkspace,
    private readonly bodies: ProxyBodies,
    private readonly stiffness = DEFAULT_STIFFNESS,
  ) {}

  /** Whether what is held would now be made into another tool. */
  isOutdated({ proxy }: ProxyBody): boolean {
    return this.heldTerms !== termsOf(proxy);
  }

  /** `holds` is the id of another hand's tool, if that is the held body already. With `keepsGrip` the hand stays where it is on that. */
  send(choice: ToolChoice, held: ProxyBody | undefined, holds = 0, keepsGrip = false): void {
    const { link, bodies } = this;
    const { scale } = this.workspace;
    const { maxForce, maxStiffness } = link.device.limits;
    const own = holds === 0 ? held : undefined;
    const isInstrument = own !== undefined && own.proxy === choice.proxy;
    const { contact, cutoff = DEFAULT_CUTOFF * scale, detail } = own?.proxy.settings ?? DEFAULT_HELD;
    const { mass, weight } = own ? feltMassOf(own, maxForce) : { mass: DEFAULT_HELD.mass, weight: vec3() };
    const grip = isInstrument
      ? Vector3.TransformNormal(Vector3.FromArray(choice.grip as Vec3Like), own.stretch as Matrix)
      : undefined;
    this.spec = {
      ...UNUSED_TOOL_FIELDS,
      ...(!held && sizesOf(choice, scale)),
      ...this.filterWith(held),
      id: bodies.newId(),
      kind: own ? "rigid" : held ? "grip" : choice.kind,
      pose: held?.frame.pose.slice() ?? createPose(),
      grip: createPose(grip?.asArray()),
      scale,
      stiffness: Math.min(this.stiffness, maxStiffness),
      maxForce,
      mass,
      weight,
      length: DEFAULT_LINE_LENGTH * scale,
      contact,
      cutoff,
      detail,
      holds,
      isInstrument,
      material: undefined,
    };
    if (own?.surface.parts.some((part) => part.material.texture))
      Logger.Warn(
        `${own.proxy.label}: while it is held, its sub-meshes' textures do not rub. Give the texture to the proxy's own material.`,
        1,
      );
    this.heldTerms = held ? termsOf(held.proxy) : "";
    const material = own && bodies.loop.materials.pack(own.surface);
    link.loop.send({
      type: "tool",
      spec: this.spec,
      shape: own?.entry?.id,
      material,
      isReshaped: keepsGrip,
      device: link.index,
    });
  }

  /** Sends what can change without a new tool: its group and mask, and how what it holds feels to others. */
  sendSettings(held: ProxyBody | undefined): void {
    const { loop } = this.link;
    const id = -this.spec.id;
    loop.send({ type: "filter", id, ...this.filterWith(held) });
    if (held) loop.send({ type: "material", id, material: this.bodies.loop.materials.pack(held.surface) });
  }

  /** What is held collides by both masks, and by its own group if it has been given one. */
  filterWith(held: ProxyBody | undefined): CollisionFilter {
    const { group = DEFAULT_GROUP, mask = ALL_GROUPS } = held?.proxy ?? {};
    return { group: group === DEFAULT_GROUP ? this.filter.group : group, mask: (mask & this.filter.mask) >>> 0 };
  }
}
