import { NodeIO } from "@gltf-transform/core";

/** The meshes of one of the project's .glb files, by name. */
export async function readAsset(file) {
  const nodes = (await new NodeIO().read(`assets/${file}.glb`)).getRoot().getDefaultScene().listChildren();
  return Object.fromEntries(
    nodes.map((node) => {
      const [primitive] = node.getMesh().listPrimitives();
      const positions = primitive.getAttribute("POSITION").getArray();
      return [node.getName(), { positions, indices: primitive.getIndices().getArray() }];
    }),
  );
}
