import type { Cursor } from "../babylon/cursor/cursor.js";
import { CURSOR_KINDS, sizesOf } from "../babylon/cursor/cursorTool.js";
import type { HapticContact } from "../babylon/cursor/hapticCursor.js";
import type { Vec3Like } from "../math/vector.js";
import { addFilterRows } from "./filterRows.js";
import type { NumberField, Rows } from "./rows.js";

const INSTRUMENT = "instrument";
const NO_BUTTON = "none";
const BUTTONS = [NO_BUTTON, "0", "1", "2", "3"];

function addToolRows(rows: Rows, cursor: Cursor, prefix: string): void {
  const { choice } = cursor.holding;
  const { radius, opening } = sizesOf(choice, cursor.workspaceScale);
  const size = (label: string): NumberField => ({
    label: prefix + label,
    initial: 0,
    step: 10 ** Math.floor(Math.log10(radius / 10)),
  });
  const set = (tool: unknown): unknown => Object.assign(cursor, { tool });
  const names = choice.proxy ? [...CURSOR_KINDS, INSTRUMENT] : CURSOR_KINDS;
  rows.choice(
    `${prefix}Tool`,
    names,
    choice.proxy ? INSTRUMENT : choice.kind,
    (name) => name === INSTRUMENT || set(name),
  );
  if (choice.proxy) {
    rows.text(`${prefix}Instrument`, choice.proxy.node.name);
    rows.vector(`${prefix}Grip`, Array.from(choice.grip as Vec3Like), (grip) => set({ proxy: choice.proxy, grip }));
  }
  if (radius > 0)
    rows.number(size("Radius"), radius, (value) =>
      set({ kind: choice.kind, radius: value, ...(opening > 0 && { opening }) }),
    );
  if (opening === 0) return;
  rows.number(size("Widest opening"), opening, (value) => set({ kind: choice.kind, radius, opening: value }));
  rows.text(`${prefix}Grip force`, `${cursor.gripForce.toFixed(2)} N`);
}

function describe({ proxy, mesh, subMeshId, faceId, force }: HapticContact): string {
  const place = mesh ? `${mesh.name}, sub-mesh ${subMeshId}, face ${faceId}` : (proxy?.node.name ?? "another cursor");
  return `${place}: ${force.length().toFixed(2)} N`;
}

/** `prefix` tells one cursor's rows from another's. */
export function addCursorRows(rows: Rows, cursor: Cursor, prefix: string): void {
  const { graspButton, contacts, zones } = cursor;
  const button = String(graspButton ?? NO_BUTTON);
  addToolRows(rows, cursor, prefix);
  rows.choice(`${prefix}Grasp button`, [...new Set([...BUTTONS, button])], button, (name) =>
    Object.assign(cursor, { graspButton: name === NO_BUTTON ? null : Number(name) }),
  );
  addFilterRows(rows, cursor, prefix);
  const strongest = contacts.toSorted((a, b) => b.force.length() - a.force.length())[0];
  rows.text(`${prefix}Contacts`, strongest ? `${contacts.length}; ${describe(strongest)}` : "none");
  if (zones.length > 0) rows.text(`${prefix}In zones`, zones.map(({ node }) => node.name).join(", "));
}
