import { MAX_TOOLS } from "../collision/contactRecords.js";
import type { CollisionFilter } from "../collision/filter.js";
import { collide } from "../collision/filter.js";
import type { Body } from "../dynamics/body.js";
import type { ContactLink } from "../dynamics/contactForecast.js";
import type { EffectSet } from "../forces/effectSet.js";
import { ForceSum } from "../forces/forceSum.js";
import type { Clock } from "../math/clock.js";
import { toLocal } from "../math/pose.js";
import type { Shape } from "../shapes/shape.js";
import { Contact, ContactList } from "../tools/contactList.js";
import { CoupledTool } from "../tools/coupled/coupledTool.js";
import { SharedGrip } from "../tools/coupled/sharedGrip.js";
import { Gripper } from "../tools/gripper.js";
import { PointTool } from "../tools/point/pointTool.js";
import { TipPair } from "../tools/point/tipPair.js";
import type { Tool, ToolWorld } from "../tools/tool.js";
import type { ToolKind, ToolSpec } from "../tools/toolSpec.js";
import { ToolState } from "../tools/toolState.js";

const others = new ContactList();
/** Metres at the hand. A tool's contacts with one surface are listed as one if they are nearer each other than this. */
const CONTACT_SPACING = 0.001;

/** The tools of a simulation, and what passes between them. */
export class ToolSet {
  readonly all: Tool[] = [];
  /** In step with `all`. */
  private readonly forceSums: ForceSum[] = [];
  private pairs: TipPair[] = [];
  private grips: SharedGrip[] = [];
  /** Their own bodies. A lone tool has none, since nothing could meet it. */
  private readonly solids = new Map<Tool, Body>();

  constructor(
    private readonly world: ToolWorld,
    private readonly effects: EffectSet,
  ) {}

  get(id: number): Tool | undefined {
    const { all } = this;
    for (let i = 0; i < all.length; i++) if (all[i].state.spec.id === id) return all[i];
    return undefined;
  }

  /** Throws if there is no room. A tool that replaces one of the same id keeps that one's vectors. */
  add(spec: ToolSpec, shape: Shape | undefined, link: () => ContactLink, former: Tool | undefined): Tool {
    const { world, all } = this;
    if (former) this.remove(former);
    const [slot, secondSlot] = this.freeSlots(spec.kind);
    const state = new ToolState(spec, slot, world.bodies, former?.state.spec.id === spec.id ? former.state : undefined);
    const makers: Record<ToolKind, () => Tool> = {
      point: () => new PointTool(state, world),
      sphere: () => new PointTool(state, world),
      gripper: () => new Gripper(state, secondSlot, world),
      line: () => new CoupledTool(state, undefined, link(), world),
      rigid: () => new CoupledTool(state, shape, link(), world),
      grip: () => this.grips[this.grips.push(new SharedGrip(state, this.get(spec.holds))) - 1],
    };
    const tool = makers[spec.kind]();
    const tips = all.flatMap((other) => other.tips);
    for (const tip of tool.tips) {
      for (const other of tips) if (other.state.spec.radius + spec.radius > 0) this.pairs.push(new TipPair(other, tip));
      tips.push(tip);
      world.islands.stepper.sources.push(tip.presses);
    }
    all.push(tool);
    this.forceSums.push(new ForceSum(state, this.effects, world.bodies));
    this.followMembers();
    return tool;
  }

  /** Call it before anything is changed for a new tool. Throws if there is no room for one of this kind. */
  freeSlots(kind: ToolKind): number[] {
    const taken = this.all.flatMap(({ state, tips }) => [state.slot, ...tips.map((tip) => tip.state.slot)]);
    const free = Array.from({ length: MAX_TOOLS }, (_, slot) => slot).filter((slot) => !taken.includes(slot));
    if (free.length >= (kind === "gripper" ? 2 : 1)) return free;
    throw new RangeError(`addTool: a world can have at most ${MAX_TOOLS} tools, and a gripper counts as two`);
  }

  remove(tool: Tool): void {
    const { all, world, solids } = this;
    const { sources } = world.islands.stepper;
    const index = all.indexOf(tool);
    for (const list of [all, this.forceSums]) list.splice(index, 1);
    for (const { presses } of tool.tips) sources.splice(sources.indexOf(presses), 1);
    this.pairs = this.pairs.filter(({ first, second }) => !tool.tips.includes(first) && !tool.tips.includes(second));
    for (const grip of this.grips) grip.forget(tool);
    this.grips = this.grips.filter((grip) => grip !== tool);
    if (solids.has(tool)) world.bodies.remove(solids.get(tool) as Body);
    solids.delete(tool);
    tool.state.restart();
    world.dynamics.forgetHands();
    this.followMembers();
  }

  setFilter(tool: Tool, filter: CollisionFilter): void {
    const { bodies } = this.world;
    for (const { state } of [tool, ...tool.tips]) {
      // It may be inside what it has been passing through.
      for (const body of bodies.all) if (!collide(state, body)) body.solidFor[state.slot] = 0;
      Object.assign(state, { group: filter.group, mask: filter.mask });
    }
    const solid = this.solids.get(tool);
    if (solid) bodies.setFilter(solid, filter);
    bodies.revision++;
  }

  /** The part of a tick before the islands are stepped. */
  begin(clock: Clock): void {
    const { all, pairs } = this;
    for (let i = 0; i < all.length; i++) all[i].aim();
    for (let i = 0; i < pairs.length; i++) pairs[i].solve();
    for (let i = 0; i < all.length; i++) all[i].begin(clock);
  }

  finish(clock: Clock): void {
    const { all, pairs } = this;
    for (let i = 0; i < all.length; i++) all[i].settle();
    for (let i = 0; i < pairs.length; i++) pairs[i].settle();
    for (let i = 0; i < all.length; i++) all[i].finish(clock);
    for (let i = 0; i < all.length; i++) {
      const { state } = all[i];
      if (state.isJustPlaced) this.forceSums[i].restart();
      else this.forceSums[i].apply(clock);
      state.isJustPlaced = false;
    }
  }

  /** Writes a tool's contacts of the last tick, with those that other tools found with it. It allocates nothing. */
  listContacts(given: Tool, list: ContactList): void {
    const { all, pairs } = this;
    const { bodies } = this.world;
    const tool = given.state.spec.holds > 0 ? this.get(given.state.spec.holds) : given;
    list.count = 0;
    if (!tool || given.state.touchedCount === 0) return;
    const { spec, force, effectForce, carriedForce } = tool.state;
    list.spacing = others.spacing = CONTACT_SPACING * spec.scale;
    tool.listContacts(list);
    for (let i = 0; i < pairs.length; i++) pairs[i].listContact(list, spec.id);
    for (let i = 0; tool.mover && i < all.length; i++) {
      const { id } = all[i].state.spec;
      if (!tool.state.isTouching(-id)) continue;
      others.count = 0;
      all[i].listContacts(others);
      for (let k = 0; k < others.count; k++)
        if (others.values[k * Contact.stride + Contact.body] === -spec.id) list.addFrom(others, k, -id, -1);
    }
    for (let axis = 0; axis < 3; axis++) list.force[axis] = force[axis] - effectForce[axis] - carriedForce[axis];
    list.balance();
    for (let at = 0; at < list.count * Contact.stride; at += Contact.stride) {
      const id = list.values[at + Contact.body] | 0;
      const pose = id > 0 ? bodies.get(id)?.pose : this.get(-id)?.state.pose;
      if (pose) toLocal(list.values, at + Contact.local, pose, list.values, at + Contact.point);
    }
  }

  private followMembers(): void {
    const { all, solids, world } = this;
    if (all.length > 0) world.dynamics.scale = all[0].state.spec.scale;
    for (const tool of all.length > 1 ? all : []) {
      const body = solids.has(tool) ? undefined : tool.solidBody();
      if (!body) continue;
      solids.set(tool, body);
      world.bodies.add(body);
    }
  }
}
