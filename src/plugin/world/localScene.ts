import type { Body } from "../dynamics/body.js";
import { DirectLink } from "../queries/directLink.js";
import { withClods } from "../shapes/bake.js";
import type { HapticBody } from "./bodyHandle.js";
import type { SceneCommand } from "./commands.js";
import { ContactScene } from "./contactScene.js";
import { Simulation } from "./simulation.js";
import type { HapticTool } from "./toolHandle.js";

/** A simulation with its contact query in line, and the handles that its user has been given. */
export class LocalScene {
  readonly simulation: Simulation;
  /** By a body's id, or minus a tool's. */
  readonly handles = new Map<number, HapticBody | HapticTool>();
  private readonly contacts = new ContactScene();
  private lastId = 0;

  constructor(ticksPerQuery: number) {
    this.simulation = new Simulation(() => new DirectLink(this.contacts.queries, ticksPerQuery));
  }

  newId(): number {
    return ++this.lastId;
  }

  send(command: SceneCommand): void {
    this.contacts.apply(command);
    this.simulation.apply(command);
  }

  /** Gives a body CLODs, if it was baked without. */
  complete({ shape }: Body): void {
    if (!shape.patches) this.send({ type: "upgrade", former: shape, shape: withClods(shape) });
  }
}
