import type { BaseTexture } from "@babylonjs/core/Materials/Textures/baseTexture.js";
import type { HapticProxy } from "../babylon/proxy/hapticProxy.js";
import type { HapticMaterial, ProxyMaterial } from "../babylon/proxy/proxyMaterial.js";
import { meshesFeltWith } from "../babylon/proxy/proxyNodes.js";
import { IMAGE_MAPPINGS } from "../materials/field.js";
import type { SurfaceMaterial } from "../materials/material.js";
import { PATTERNS } from "../materials/patterns.js";
import { type MaterialPreset, PRESETS } from "../materials/presets.js";
import { type Fields, MILLIMETRES, type Rows, type Values } from "./rows.js";

const NONE = "none";
const SAVED = "its image";
const fraction = { step: 0.01, most: 1 };

const SURFACE: Fields = {
  restitution: { label: "Restitution", initial: 0, ...fraction },
  creaseAngle: { label: "Crease angle", initial: 0.6, step: 0.05, most: 1.5, unit: "rad" },
};
const PARTS: Record<string, [label: string, fields: Fields]> = {
  dent: [
    "Dent",
    {
      depth: { label: "depth", initial: 0.005, step: 0.5, least: 0.5, most: 50, ...MILLIMETRES },
      radius: { label: "radius", initial: 0.015, step: 1, least: 1, most: 100, ...MILLIMETRES },
      recovery: { label: "recovery", initial: 0.05, step: 0.05, least: 0, unit: "s" },
    },
  ],
  tap: [
    "Tap",
    {
      strength: { label: "strength", initial: 4, step: 0.5, most: 20 },
      frequency: { label: "frequency", initial: 150, step: 5, least: 5, most: 400, unit: "Hz" },
      decay: { label: "decay", initial: 0.01, step: 1, least: 1, most: 100, unit: "ms", factor: 1000 },
    },
  ],
};
const SIZE: Fields = { size: { label: "size", initial: 0.003, step: 0.1, least: 0.1, most: 20, ...MILLIMETRES } };
const SOURCES: Record<string, [label: string, range: Fields]> = {
  texture: ["Texture", { height: { label: "height", initial: 3e-4, step: 0.05, most: 5, ...MILLIMETRES } }],
  frictionMap: ["Friction map", { low: { label: "on black", initial: 0, ...fraction } }],
};

/** The 2D textures that the proxy's meshes are drawn with, as sources. */
function drawnTextures({ node }: HapticProxy): Map<string, Values> {
  const sources = new Map<string, Values>();
  for (const { material } of meshesFeltWith(node)) {
    const { bumpTexture, albedoTexture, diffuseTexture } = (material ?? {}) as Record<string, BaseTexture | undefined>;
    const colour = albedoTexture ?? diffuseTexture;
    if (bumpTexture) sources.set(`normal map of ${material?.name}`, { normalMap: bumpTexture });
    if (colour) sources.set(`colour of ${material?.name}`, { image: colour });
  }
  return sources;
}

function addImageRows(rows: Rows, label: string, source: Values, change: (changes: Values) => void): void {
  const repeat = [source.repeat ?? 1].flat() as number[];
  rows.choice(`${label} mapping`, IMAGE_MAPPINGS, String(source.mapping ?? "uv"), (mapping) => change({ mapping }));
  rows.choice(`${label} axis`, ["x", "y", "z"], String(source.axis ?? "y"), (axis) => change({ axis }));
  rows.list([`${label} repeat u`, `${label} repeat v`], [repeat[0], repeat.at(-1) as number], (both) =>
    change({ repeat: both }),
  );
  rows.toggle(`${label} inverted`, source.invert === true, (invert) => change({ invert }));
}

function addSourceRows(
  rows: Rows,
  proxy: HapticProxy,
  use: string,
  source: Values | undefined,
  set: (source: Values | null) => void,
): void {
  const [label, range] = SOURCES[use];
  const change = (changes: Values): void => set({ ...source, ...changes });
  const drawn = drawnTextures(proxy);
  const chosen = source ? String(source.pattern ?? SAVED) : NONE;
  const names = [NONE, ...Object.keys(PATTERNS), ...(use === "texture" ? ["mesh"] : []), ...drawn.keys()];
  rows.choice(label, chosen === SAVED ? [...names, SAVED] : names, chosen, (name) => {
    if (name !== SAVED) set(name === NONE ? null : (drawn.get(name) ?? { pattern: name }));
  });
  if (!source) return;
  rows.numbers({ ...(source.pattern ? SIZE : {}), ...(chosen === "mesh" ? {} : range) }, source, change, `${label} `);
  if (chosen === SAVED) addImageRows(rows, label, source, change);
  else if (chosen === "waves")
    rows.vector(`${label} direction`, (source.direction as number[]) ?? [1, 0, 0], (direction) =>
      change({ direction }),
    );
  else if (chosen !== "mesh")
    rows.number({ label: `${label} seed`, initial: 0, step: 1 }, source.seed, (seed) => change({ seed }));
}

/** A proxy's own material, or that of one of its sub-meshes. */
export interface EditedMaterial {
  current(): ProxyMaterial;
  set(material: HapticMaterial): void;
}

/** Each row shows what is felt, preset and all. An edit adds only its own field to the material. */
export function addMaterialRows(rows: Rows, proxy: HapticProxy, edited: EditedMaterial): void {
  const ownFields = (): Values => {
    const { plain, given, isBeingRead } = edited.current();
    const material = isBeingRead ? given : plain;
    return typeof material === "string" ? { preset: material } : (material as Values);
  };
  const change = (changes: Values): void => {
    edited.set({ ...ownFields(), ...changes } as HapticMaterial);
  };
  const own = ownFields();
  const felt: Values = { ...PRESETS[own.preset as MaterialPreset], ...own };
  const { hardness, staticFriction, dynamicFriction } = edited.current().surface as SurfaceMaterial;
  const friction = { initial: 0, step: 0.01, most: Math.max(2, staticFriction) };
  rows.choice("Preset", [NONE, ...Object.keys(PRESETS)], String(own.preset ?? NONE), (name) => {
    edited.set(name === NONE ? {} : (name as MaterialPreset));
  });
  rows.number({ label: "Hardness", initial: 1, ...fraction }, hardness, (value) => change({ hardness: value }));
  rows.number({ label: "Static friction", ...friction }, staticFriction, (value) =>
    change({ staticFriction: value, dynamicFriction: Math.min(value, dynamicFriction) }),
  );
  rows.number({ label: "Dynamic friction", ...friction }, dynamicFriction, (value) =>
    change({ dynamicFriction: value, staticFriction: Math.max(value, staticFriction) }),
  );
  rows.numbers(SURFACE, felt, change);
  if (edited.current() === proxy.ownMaterial)
    rows.choice("Sides", ["both", "front", "back", NONE], String(felt.sides ?? "both"), (sides) => change({ sides }));
  for (const use of Object.keys(SOURCES))
    addSourceRows(rows, proxy, use, (felt[use] as Values) ?? undefined, (source) => change({ [use]: source }));
  for (const [name, [label, fields]] of Object.entries(PARTS)) {
    const part = felt[name] as Values | undefined;
    rows.toggle(label, Boolean(part), (isOn) => change({ [name]: isOn ? {} : null }));
    if (part) rows.numbers(fields, part, (changes) => change({ [name]: { ...part, ...changes } }), `${label} `);
  }
  rows.toggle("Pop through", Boolean(felt.popThrough), (isOn) => change({ popThrough: isOn ? 2 : null }));
  if (felt.popThrough)
    rows.numbers(
      { popThrough: { label: "Pop through at", initial: 2, step: 0.1, least: 0.1, unit: "N" } },
      felt,
      change,
    );
}
