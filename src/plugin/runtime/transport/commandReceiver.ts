import { Shape } from "../../shapes/shape.js";
import { UNUSED_TOOL_FIELDS } from "../../tools/toolSpec.js";
import type { SceneCommand } from "../../world/commands.js";
import { MaterialReceiver } from "./materialWire.js";
import type { Command } from "./protocol.js";
import { countAsGarbage } from "./sharedGarbage.js";

/** Turns the commands that a worker is sent into those that a scene applies. It keeps the shapes and grids that they name. */
export class CommandReceiver {
  private readonly shapes = new Map<number, Shape>();
  private readonly materials = new MaterialReceiver();
  /** The id of each device's tool. */
  readonly tools: number[] = [];

  /** Undefined if the command changes nothing in the scene. */
  resolve(command: Command): SceneCommand | undefined {
    const { shapes, materials, tools } = this;
    switch (command.type) {
      case "shape":
      case "dropShape":
        return this.setShape(command.id, command.type === "shape" ? new Shape(command.buffer) : undefined);
      case "grid":
      case "dropGrid":
        materials.obey(command);
        return undefined;
      case "body":
        return { ...command, shape: shapes.get(command.shape) as Shape, material: materials.unpack(command.material) };
      case "reshape":
        return { ...command, shape: shapes.get(command.shape) as Shape };
      case "material":
        return { ...command, material: materials.unpack(command.material) };
      case "tool": {
        const { spec: given, material, isReshaped, device = 0 } = command;
        const spec = { ...UNUSED_TOOL_FIELDS, ...given, material: material && materials.unpack(material) };
        const replaces = tools[device];
        tools[device] = spec.id;
        return { type: "tool", spec, shape: shapes.get(command.shape ?? -1), replaces, isReshaped };
      }
      case "dropDevice":
        return { type: "dropTool", id: tools[command.device] ?? 0 };
      case "dropBody":
      case "dynamics":
      case "volume":
      case "filter":
      case "effect":
      case "dropEffect":
        return command;
      default:
        return undefined;
    }
  }

  private setShape(id: number, shape: Shape | undefined): SceneCommand | undefined {
    const former = this.shapes.get(id);
    countAsGarbage(former?.buffer);
    if (shape) this.shapes.set(id, shape);
    else this.shapes.delete(id);
    return shape && former && { type: "upgrade", former, shape };
  }
}
