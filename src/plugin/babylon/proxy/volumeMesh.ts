import { Quaternion } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { surfaceNets } from "../../volumes/chainmail/surfaceNets.js";
import { parseVolume, type VolumeOptions } from "../../volumes/volumeOptions.js";
import { HapticProxy } from "./hapticProxy.js";

/**
 * A smooth mesh round a block of voxels or a scan, with a soft proxy on it. It takes the options of the core's `addVolume`,
 * but for `pinned`. The voxels are right-handed, so in a left-handed scene their x is negated, as a glTF model's is.
 */
export function createVolumeMesh(name: string, options: Omit<VolumeOptions, "pinned">, scene: Scene): Mesh {
  const { grid, pins, position, rotation, material, group, mask, stretch, compression, shear, plasticity, recovery } =
    parseVolume("createVolumeMesh", options);
  const { size, spacing, stiffness } = grid;
  const { positions, indices } = surfaceNets(grid);
  if (pins)
    throw new RangeError("createVolumeMesh: pinned is not an option; set pinnedBase or regions in the proxy's volume");
  if (indices.length === 0) throw new RangeError("createVolumeMesh: the volume is empty: no voxel is half full");
  const sign = scene.useRightHandedSystem ? 1 : -1;
  const data = Object.assign(new VertexData(), {
    positions: Float32Array.from(positions, (value, at) => (at % 3 === 0 ? sign * value : value)),
    indices,
    normals: new Float32Array(positions.length),
  });
  VertexData.ComputeNormals(data.positions, indices, data.normals, { useRightHandedSystem: sign > 0 });
  const mesh = Object.assign(new Mesh(name, scene), { sideOrientation: 1 });
  data.applyToMesh(mesh, true);
  mesh.position.fromArray(Array.from(position));
  mesh.rotationQuaternion = Quaternion.FromArray(rotation).normalize();
  const corner = (side: number): number[] =>
    size.map((count, axis) => (axis === 0 ? sign : 1) * (grid.position[axis] + (side * count * spacing) / 2));
  const stiffnessGrid = {
    size,
    from: corner(-1),
    to: corner(1),
    data: Uint8Array.from(stiffness, (value) => Math.round(255 * value)),
  };
  const own = typeof options.stiffness === "object" ? { stiffnessGrid } : { stiffness: options.stiffness };
  const volume = { voxels: Math.max(8, stiffness.length), ...own, stretch, compression, shear, plasticity, recovery };
  try {
    new HapticProxy(mesh, { material: material as VolumeOptions["material"], volume, group, mask });
  } catch (error) {
    mesh.dispose();
    throw error;
  }
  return mesh;
}
