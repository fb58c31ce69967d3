import type { DynamicSpec } from "../dynamics/dynamicSpec.js";
import type { SurfaceMaterial } from "../materials/material.js";
import { DEFAULT_MATERIAL } from "../materials/material.js";
import { ContactQuery } from "../queries/contactQuery.js";
import type { Shape } from "../shapes/shape.js";
import { solidShapeOf } from "../tools/coupled/toolShape.js";
import type { ToolSpec } from "../tools/toolSpec.js";
import { usesContactQuery } from "../tools/toolSpec.js";
import type { SceneCommand } from "./commands.js";

interface KnownBody {
  shape: Shape;
  material: SurfaceMaterial;
  revision: number;
  dynamics?: DynamicSpec;
}

/** What the contact query knows of a world: the shapes and materials, and a query for each tool and dynamic body. */
export class ContactScene {
  /** By client: a tool's id, or minus a body's. */
  readonly queries = new Map<number, ContactQuery>();
  /** By a body's id, or minus a tool's. */
  private readonly bodies = new Map<number, KnownBody>();
  /** Lines, whose shafts are baked only if another tool meets them. */
  private readonly lines = new Map<number, ToolSpec>();

  apply(command: SceneCommand): void {
    const { bodies, queries } = this;
    const body = "id" in command ? bodies.get(command.id) : undefined;
    switch (command.type) {
      case "body":
        bodies.set(command.id, { shape: command.shape, material: command.material, revision: 0 });
        break;
      case "dropBody":
        bodies.delete(command.id);
        queries.delete(-command.id);
        break;
      case "reshape":
        if (body) this.reshape(command.id, body, command.shape);
        break;
      case "dynamics":
        if (body) this.describeDynamics(command.id, Object.assign(body, { dynamics: command.spec }));
        break;
      case "material":
        if (body) body.material = command.material;
        break;
      case "tool":
        this.addTool(command);
        break;
      case "dropTool":
        this.dropTool(command.id);
        break;
      case "upgrade":
        for (const known of bodies.values()) if (known.shape === command.former) known.shape = command.shape;
        for (const query of queries.values()) query.upgrade(command.former, command.shape);
    }
  }

  private readonly bodyOf = (id: number): KnownBody | undefined => {
    const line = id < 0 && !this.bodies.has(id) ? this.lines.get(-id) : undefined;
    if (line) this.bodies.set(id, { shape: solidShapeOf(line, undefined), material: DEFAULT_MATERIAL, revision: 0 });
    return this.bodies.get(id);
  };

  private addTool({ spec, shape, replaces = 0, isReshaped }: SceneCommand & { type: "tool" }): void {
    const former = this.queries.get(replaces);
    this.dropTool(replaces);
    if (!usesContactQuery(spec.kind)) return;
    const query = ContactQuery.ofTool(spec, shape, this.bodyOf);
    if (former && isReshaped) query.succeed(former);
    this.queries.set(spec.id, query);
    if (shape) this.bodies.set(-spec.id, { shape, material: spec.material ?? DEFAULT_MATERIAL, revision: 0 });
    else this.lines.set(spec.id, spec);
  }

  private dropTool(id: number): void {
    this.queries.delete(id);
    this.bodies.delete(-id);
    this.lines.delete(id);
  }

  private reshape(id: number, body: KnownBody, shape: Shape): void {
    const former = this.queries.get(-id);
    body.shape = shape;
    body.revision++;
    this.describeDynamics(id, body);
    if (former) this.queries.get(-id)?.succeed(former);
  }

  private describeDynamics(id: number, { dynamics, shape }: KnownBody): void {
    if (dynamics) this.queries.set(-id, ContactQuery.ofBody(dynamics, shape, this.bodyOf));
    else this.queries.delete(-id);
  }
}
