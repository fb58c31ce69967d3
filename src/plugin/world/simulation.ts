import { ALL_GROUPS, DEFAULT_GROUP } from "../collision/filter.js";
import { Body } from "../dynamics/body.js";
import { BodySet } from "../dynamics/bodySet.js";
import type { ContactLink } from "../dynamics/contactForecast.js";
import { DynamicBody } from "../dynamics/dynamicBody.js";
import { DynamicSet } from "../dynamics/dynamicSet.js";
import { Islands } from "../dynamics/islands.js";
import { EffectSet } from "../forces/effectSet.js";
import { Clock } from "../math/clock.js";
import { vec3 } from "../math/vector.js";
import type { Shape } from "../shapes/shape.js";
import type { Tool, ToolWorld } from "../tools/tool.js";
import { VolumeSet } from "../volumes/volumeSet.js";
import type { SceneCommand, WorldCommand } from "./commands.js";
import { ToolSet } from "./toolSet.js";

/** The servo tick's whole state, for every tool at once. It knows nothing of threads or of real time: its host sets the clock. */
export class Simulation implements ToolWorld {
  readonly clock = new Clock();
  readonly bodies = new BodySet();
  readonly dynamics: DynamicSet;
  readonly islands: Islands;
  readonly viewpoint = vec3();
  readonly effects = new EffectSet();
  readonly volumes = new VolumeSet();
  readonly tools = new ToolSet(this, this.effects);

  /** `link` gives each line, rigid tool and dynamic body its way to the contact query. With `borrowsBodies`, dynamic bodies are a physics engine's. */
  constructor(
    private readonly link: () => ContactLink,
    borrowsBodies = false,
  ) {
    this.dynamics = new DynamicSet(this.bodies, borrowsBodies);
    this.islands = new Islands(this.dynamics);
  }

  toolOf(id: number): Tool | undefined {
    return this.tools.get(id);
  }

  /** A command for a body or a tool that has gone is ignored. */
  apply(command: SceneCommand): void {
    const { bodies, effects, tools } = this;
    switch (command.type) {
      case "body": {
        const { id, shape, material, pose, isScenery = false, group = DEFAULT_GROUP, mask = ALL_GROUPS } = command;
        bodies.add(Object.assign(new Body(id, shape, material, pose), { isScenery, group, mask }));
        break;
      }
      case "tool":
        tools.add(command.spec, command.shape, this.link, tools.get(command.replaces ?? 0));
        break;
      case "dropTool": {
        const tool = tools.get(command.id);
        if (tool) tools.remove(tool);
        break;
      }
      case "upgrade":
        for (const body of bodies.all) if (body.shape === command.former) body.shape = command.shape;
        break;
      case "effect":
        effects.set(command.id, command.spec);
        break;
      case "dropEffect":
        effects.remove(command.id);
        break;
      default: {
        const tool = tools.get(-command.id);
        const body = tool && command.type === "material" ? tool.solidBody() : bodies.get(command.id);
        if (tool && command.type === "filter") tools.setFilter(tool, command);
        else if (body) this.change(body, command);
      }
    }
  }

  /** Advances by `clock.dt`. */
  step(): void {
    const { clock, tools, dynamics, volumes } = this;
    clock.now += clock.dt;
    this.bodies.advance(clock);
    this.effects.advance(clock);
    tools.begin(clock);
    dynamics.gather(clock);
    this.islands.step(clock);
    dynamics.finish(clock);
    tools.finish(clock);
    if (volumes.all.length > 0) volumes.step(clock);
  }

  private change(body: Body, command: WorldCommand): void {
    const { bodies, dynamics, volumes } = this;
    switch (command.type) {
      case "dropBody":
        volumes.set(body, undefined);
        dynamics.remove(body);
        bodies.remove(body);
        break;
      case "reshape":
        this.reshape(body, command.shape);
        break;
      case "dynamics":
        if (command.spec) dynamics.add(new DynamicBody(body, command.spec, this.link(), this));
        else dynamics.remove(body);
        break;
      case "volume":
        if (!command.lattice || !body.volume) body.forgetContacts();
        volumes.set(body, command.lattice, command.memory);
        bodies.revision++;
        break;
      case "material":
        bodies.setMaterial(body, command.material);
        dynamics.wakeAll();
        break;
      case "filter":
        bodies.setFilter(body, command);
        // Its own planes may be on what it now passes through.
        body.dynamic?.followBody();
    }
  }

  /** Coupled tools and dynamic bodies are kept outside the new triangles by their contact queries. */
  private reshape(body: Body, shape: Shape): void {
    const { shape: former, dynamic } = body;
    body.shape = shape;
    this.bodies.revision++;
    for (const { tips } of this.tools.all) for (const tip of tips) tip.keepSide(body, former);
    if (!dynamic) return;
    const { isAwake, spec } = dynamic;
    const velocity = dynamic.mover.rigid.velocity.slice();
    const successor = new DynamicBody(body, spec, this.link(), this);
    this.dynamics.add(successor);
    if (isAwake) this.dynamics.disturb(successor);
    successor.setVelocity(velocity, 0);
  }
}
