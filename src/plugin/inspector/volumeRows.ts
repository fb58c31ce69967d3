import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { HapticProxy } from "../babylon/proxy/hapticProxy.js";
import type { Fields, Rows, Values } from "./rows.js";

const fraction = { initial: 0, step: 0.01, most: 1 };
const limit = { initial: 0, step: 0.01, least: 0.01, most: 0.8 };
const STIFFNESS: Fields = { stiffness: { label: "stiffness", ...fraction } };
const TERMS: Fields = {
  voxels: { label: "voxels", initial: 0, step: 1000, least: 8 },
  stretch: { label: "stretch", ...limit },
  compression: { label: "compression", ...limit },
  shear: { label: "shear", ...limit },
  plasticity: { label: "plasticity", ...fraction },
  recovery: { label: "recovery", initial: 0, step: 0.01, least: 0.02, most: 2, unit: "s" },
};

/** A hard lump in the middle of the node's meshes. */
function firstRegion({ node }: HapticProxy): Values {
  const { min, max } = node.getHierarchyBoundingVectors();
  const [from, to] = [min, max].map((corner) =>
    Vector3.TransformCoordinates(corner, Matrix.Invert(node.getWorldMatrix())),
  );
  const short = (value: number): number => Number(value.toPrecision(3));
  return {
    center: Vector3.Center(from, to).asArray().map(short),
    radius: short(Vector3.Distance(from, to) / 8),
    stiffness: 1,
  };
}

export function addVolumeRows(rows: Rows, proxy: HapticProxy): void {
  const { volume } = proxy.settings;
  rows.toggle("Soft", Boolean(volume), (isOn) => Object.assign(proxy, { volume: isOn ? {} : null }));
  if (!volume) return;
  const { regions, pinnedBase } = volume;
  const change = (changes: Values): void => void Object.assign(proxy, { volume: { ...volume, ...changes } });
  if (volume.stiffnessGrid)
    rows.text("Soft stiffness", `from a grid of ${Array.from(volume.stiffnessGrid.size).join(" × ")}`);
  rows.numbers({ ...(volume.stiffnessGrid ? {} : STIFFNESS), ...TERMS }, volume, change, "Soft ");
  rows.toggle("Base pinned", pinnedBase !== null, (isOn) => change({ pinnedBase: isOn ? 0 : null }));
  if (pinnedBase !== null) rows.numbers({ pinnedBase: { label: "Pinned height", ...fraction } }, volume, change);
  for (const [i, region] of regions.entries()) {
    const label = `Region ${i + 1}`;
    const edit = (changes: Values): void => change({ regions: regions.with(i, { ...region, ...changes }) });
    rows.vector(label, region.center, (center) => edit({ center }));
    rows.numbers(
      {
        radius: { label: "radius", initial: 0, step: Number((region.radius / 10 || 0.01).toPrecision(1)), least: 0 },
        ...STIFFNESS,
      },
      region,
      edit,
      `${label} `,
    );
    rows.toggle(`${label} pinned`, region.pinned === true, (pinned) => edit({ pinned }));
    rows.button(`Remove region ${i + 1}`, () => change({ regions: regions.toSpliced(i, 1) }));
  }
  rows.button("Add a region", () => change({ regions: [...regions, firstRegion(proxy)] }));
}
