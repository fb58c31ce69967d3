import type { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Node } from "@babylonjs/core/node.js";
import type { ReactElement } from "react";
import type { Cursor } from "../babylon/cursor/cursor.js";
import { type HapticsComponent, hapticsOf } from "../babylon/hapticsComponent.js";
import { HapticProxy } from "../babylon/proxy/hapticProxy.js";
import { proxyAbove } from "../babylon/proxy/proxyNodes.js";
import { storedOn } from "../babylon/saving/nodeHooks.js";
import { DEFAULT_CUTOFF } from "../math/tolerances.js";
import { CONTACT_MODES, type ContactMode } from "../tools/toolSpec.js";
import { addEffectRows } from "./effectRows.js";
import { addFilterRows } from "./filterRows.js";
import type { Fields, Rows } from "./rows.js";
import { useRows } from "./rowsView.js";
import { addSubMeshRows } from "./subMeshRows.js";
import { pressOn } from "./testPress.js";
import { addVolumeRows } from "./volumeRows.js";

const milliseconds = { initial: 0, step: 0.1, least: 0, unit: "ms", factor: 1000 };
const DETAIL: Fields = {
  tolerance: { label: "Contact tolerance", initial: 0, step: 0.1, least: 0.1, most: 20, unit: "%", factor: 100 },
  velocityTime: { label: "Velocity time", ...milliseconds },
  viewAngle: { label: "View angle", initial: 0, step: 0.001, least: 0, unit: "rad" },
  timeBudget: { label: "Time budget", ...milliseconds },
};
const BAKED_FOR = { tree: "the point", clods: "the point and grasping", boxes: "all tools" };
const ORIGINS = { bake: "", cache: ", from the cache", file: ", from a file" };

/** What each node had when its proxy was last turned off, so that a slip of the mouse loses nothing. */
const lastOptions = new WeakMap<TransformNode, ConstructorParameters<typeof HapticProxy>[1]>();

export function setTouchable(node: TransformNode, isOn: boolean): void {
  const proxy = HapticProxy.Get(node);
  if (isOn && !proxy) new HapticProxy(node, lastOptions.get(node));
  if (isOn || !proxy) return;
  lastOptions.set(node, proxy.copyOptions());
  proxy.dispose();
}

export function addOverlayRows(rows: Rows, { overlays }: HapticsComponent): void {
  rows.toggle("Show haptic boxes", overlays.boxes, (boxes) => Object.assign(overlays, { boxes }));
  rows.toggle("Show CLOD patches", overlays.patches, (patches) => Object.assign(overlays, { patches }));
  rows.toggle("Show local minima", overlays.minima, (minima) => Object.assign(overlays, { minima }));
}

function addHoldingRows(rows: Rows, proxy: HapticProxy, scale: number): void {
  rows.toggle("Graspable", proxy.graspable, (graspable) => Object.assign(proxy, { graspable }));
  if (!proxy.graspable && !proxy.isInstrument) return;
  const mass = { label: "Mass", initial: 0, step: 5, least: 0.001, unit: "g", factor: 1000 };
  rows.number(mass, proxy.mass, (value) => Object.assign(proxy, { mass: value }));
  rows.choice("Contact", CONTACT_MODES, proxy.contact, (contact) =>
    Object.assign(proxy, { contact: contact as ContactMode }),
  );
  if (proxy.contact === "lmd") {
    const step = Number(((DEFAULT_CUTOFF * scale) / 10).toPrecision(1));
    rows.number({ label: "Cutoff", initial: DEFAULT_CUTOFF * scale, step, least: step }, proxy.cutoff, (cutoff) =>
      Object.assign(proxy, { cutoff }),
    );
    return;
  }
  rows.numbers(DETAIL, { ...proxy.detail }, (changes) =>
    Object.assign(proxy, { detail: { ...proxy.detail, ...changes } }),
  );
}

function addInstrumentRow(rows: Rows, proxy: HapticProxy, cursor: Cursor): void {
  rows.toggle("Is the cursor", cursor.holding.choice.proxy === proxy, (isOn) =>
    Object.assign(cursor, { tool: isOn ? { proxy } : "point" }),
  );
}

function addBakeRows(rows: Rows, proxy: HapticProxy): void {
  const state = proxy.bakeState;
  rows.text("Baked for", state ? BAKED_FOR[state.stage] + ORIGINS[state.origin] : "nothing yet");
  if (state)
    rows.text(
      "Baked size",
      `${state.triangleCount.toLocaleString("en-US")} triangles, ${Math.ceil(state.byteLength / 1000).toLocaleString("en-US")} kB`,
    );
  rows.button("Read the meshes again", () => proxy.refresh());
}

export function NodeSection({ node, select }: { node: TransformNode; select(node: Node): void }): ReactElement {
  return useRows((rows) => {
    const proxy = HapticProxy.Get(node);
    const haptics = hapticsOf(node.getScene());
    rows.toggle("Touchable", proxy !== null, (isOn) => setTouchable(node, isOn));
    if (!proxy) {
      const above = proxyAbove(node);
      if (above) {
        rows.text("Felt as part of", above.node.name);
        rows.button("Go to its settings", () => select(above.node));
      }
      if (storedOn(node) !== undefined) rows.text("Saved settings", "cannot be used; see the console");
      return;
    }
    if (haptics?.cursor.isSimulated) rows.button("Press on it", () => pressOn(haptics, proxy));
    if (haptics) rows.text("Force", `${haptics.cursor.force.length().toFixed(2)} N`);
    rows.toggle("Enabled", proxy.isEnabled, (isEnabled) => Object.assign(proxy, { isEnabled }));
    addFilterRows(rows, proxy);
    if (haptics) addInstrumentRow(rows, proxy, haptics.cursor);
    addHoldingRows(rows, proxy, haptics?.workspaceScale ?? 1);
    addSubMeshRows(rows, proxy);
    addVolumeRows(rows, proxy);
    addEffectRows(rows, proxy, haptics?.workspaceScale ?? 1);
    addBakeRows(rows, proxy);
    if (haptics) addOverlayRows(rows, haptics);
  });
}
