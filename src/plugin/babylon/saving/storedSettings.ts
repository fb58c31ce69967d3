/** A proxy's settings as JSON, in .babylon files and in glTF. docs/proxy.schema.json describes them. */
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { EncodeArrayBufferToBase64 } from "@babylonjs/core/Misc/stringTools.js";
import type { Node } from "@babylonjs/core/node.js";
import type { PlacedImage } from "../../materials/field.js";
import { MAX_VOXELS } from "../../volumes/volumeOptions.js";
import type { HapticProxy } from "../proxy/hapticProxy.js";
import type { HapticProxyOptions } from "../proxy/proxyOptions.js";
import { IMAGE_KEYS, readBase64, readImage, writeImage } from "./storedImage.js";
import { isRecord, type KnownFields, knownPart, leaves, unknownPart, withUnknown } from "./unknownFields.js";

const VERSION = 1;
const USES = ["texture", "frictionMap"];
const IMAGE_KINDS = ["image", "normalMap"];

const source: KnownFields = {
  ...leaves("pattern", "size", "seed", "direction", "mapping", "axis", "repeat", "invert"),
  image: leaves(...IMAGE_KEYS),
  normalMap: leaves(...IMAGE_KEYS),
};
const material: KnownFields = {
  ...leaves(
    "preset",
    "hardness",
    "staticFriction",
    "dynamicFriction",
    "restitution",
    "creaseAngle",
    "sides",
    "popThrough",
  ),
  texture: { ...source, height: null },
  frictionMap: { ...source, low: null },
  dent: leaves("depth", "radius", "recovery"),
  tap: leaves("strength", "frequency", "decay"),
};

export const KNOWN: KnownFields = {
  ...leaves("version", "graspable", "mass", "contact", "cutoff", "isEnabled", "group", "mask"),
  volume: {
    ...leaves("voxels", "stiffness", "pinnedBase", "stretch", "compression", "shear", "plasticity", "recovery"),
    stiffnessGrid: leaves("size", "from", "to", "data"),
    regions: leaves("center", "radius", "stiffness", "pinned"),
  },
  detail: leaves("tolerance", "velocityTime", "viewAngle", "timeBudget"),
  effects: leaves(
    "type",
    "range",
    "stiffness",
    "maxForce",
    "point",
    "force",
    "damping",
    "amplitude",
    "frequency",
    "direction",
  ),
  material,
  subMeshMaterials: material,
};

type Fields = Record<string, unknown>;

function sourcesIn(settings: Fields): [path: string, source: Fields][] {
  const parts = Array.isArray(settings.subMeshMaterials) ? settings.subMeshMaterials : [];
  return [settings.material, ...parts].flatMap((own, i) =>
    USES.flatMap((use): [string, Fields][] =>
      isRecord(own) && isRecord(own[use])
        ? [[`${i === 0 ? "material" : `subMeshMaterials.${i - 1}`}.${use}`, own[use]]]
        : [],
    ),
  );
}

function gridIn({ volume }: Fields): Fields | undefined {
  return isRecord(volume) && isRecord(volume.stiffnessGrid) ? volume.stiffnessGrid : undefined;
}

/** Every object in the settings that has vectors on the node's axes. */
function placedIn(settings: Fields): Fields[] {
  const regions = ((settings.volume as Fields | undefined)?.regions ?? []) as Fields[];
  return [
    ...sourcesIn(settings).map(([, own]) => own),
    ...(settings.effects as Fields[]),
    ...regions,
    gridIn(settings) ?? {},
  ];
}

function flip(owner: Fields, name: string, axis: number): void {
  const vector = owner[name];
  if (Array.isArray(vector))
    owner[name] = vector.map((value, i) => (i === axis && typeof value === "number" ? 0 - value : value));
}

/** Stored vectors are on the node's axes. A pattern's is given on the body's, whose z is the opposite under a mirror. */
function convertPatterns(settings: Fields, node: Node): void {
  if (node.computeWorldMatrix(true).determinant() < 0)
    for (const [, own] of sourcesIn(settings)) flip(own, "direction", 2);
}

/** `mirrorsX` is for an export that negates x in every node's space. */
export function writeSettings(proxy: HapticProxy, mirrorsX = false): Fields {
  if (proxy.materials.some(({ isBeingRead }) => isBeingRead)) {
    Logger.Warn(`${proxy.label}: a texture is still being read, and is not saved. Await whenReadyAsync first.`);
  }
  const options = proxy.copyOptions() as Fields;
  for (const [, own] of sourcesIn(options)) {
    for (const kind of IMAGE_KINDS) if (own[kind]) own[kind] = writeImage(own[kind] as PlacedImage, kind);
  }
  const grid = gridIn(options);
  if (grid) grid.data = EncodeArrayBufferToBase64(grid.data as Uint8Array);
  const asList = (_: string, value: unknown): unknown =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  const settings: Fields = JSON.parse(JSON.stringify({ version: VERSION, ...options }, asList));
  convertPatterns(settings, proxy.node);
  for (const owner of mirrorsX ? placedIn(settings) : []) {
    if (owner.pattern === "waves") owner.direction ??= [1, 0, 0];
    for (const name of ["direction", "point", "force", "center", "from", "to"]) flip(owner, name, 0);
  }
  return withUnknown(settings, proxy.unknownFields, KNOWN) as Fields;
}

/** Throws an error that starts with `where`. The options have yet to be checked. */
export function readSettings(
  where: string,
  stored: unknown,
  node: Node,
): { options: HapticProxyOptions; unknown: unknown } {
  if (!isRecord(stored) || !Number.isInteger(stored.version) || (stored.version as number) < 1) {
    throw new RangeError(`${where}: they have no version number`);
  }
  if ((stored.version as number) > VERSION) {
    throw new RangeError(
      `${where}: they are of version ${stored.version}, and this release reads version ${VERSION}. Upgrade babylon-haptics`,
    );
  }
  const { version: _, ...options } = knownPart(stored, KNOWN) as Fields;
  const { dent, tap } = isRecord(options.material) ? options.material : ({} as Fields);
  const objects = {
    material: options.material,
    detail: options.detail,
    volume: options.volume,
    "material.dent": dent,
    "material.tap": tap,
  };
  for (const [path, value] of Object.entries(objects)) {
    if (Array.isArray(value)) throw new RangeError(`${where}: ${path} must be an object, but is a list`);
  }
  for (const [path, own] of sourcesIn(options)) {
    for (const kind of IMAGE_KINDS) if (kind in own) own[kind] = readImage(where, own[kind], `${path}.${kind}`);
  }
  const grid = gridIn(options);
  if (grid) grid.data = new Uint8Array(readBase64(where, grid.data, "volume.stiffnessGrid.data", MAX_VOXELS));
  convertPatterns(options, node);
  return { options, unknown: unknownPart(stored, KNOWN) };
}
