import { NODE_COUNT, NODE_LINK, NODE_WORDS, type TriangleTree } from "../../geometry/triangleTree.js";
import { BoxFitter } from "./boxFitter.js";
import { boxesFrom, type HapticBoxes, NO_BOXES, Piece } from "./boxLayout.js";

/** With fewer triangles the tree is as quick as a box; with more, the walk from a sample is long. */
const [FEWEST_TRIANGLES, MOST_TRIANGLES] = [8, 8192];
/** Boxes lose on a smaller mesh than this, and on one that has under this fraction of its area in them. It then gets none. */
const [SMALLEST_MESH, LEAST_BOXED] = [4096, 0.6];

/** The triangles of a node, which follow each other. */
function rangeOf({ links }: TriangleTree, node: number): [first: number, count: number] {
  const [first, last] = [0, 1].map((side) => {
    let at = node * NODE_WORDS;
    while (links[at + NODE_COUNT] === 0) at = (links[at + NODE_LINK] + side) * NODE_WORDS;
    return links[at + NODE_LINK] + side * links[at + NODE_COUNT];
  });
  return [first, last - first];
}

/** Cuts the triangle tree at the highest nodes that are nearly flat, and boxes those. */
export function buildBoxes(tree: TriangleTree): HapticBoxes {
  if (tree.indices.length / 3 < SMALLEST_MESH) return NO_BOXES;
  const fitter = new BoxFitter(tree);
  const [pieces, samples, top]: number[][] = [[], [], []];
  const nodes = [0];
  let [boxedArea, wholeArea] = [0, 0];
  for (const node of nodes) {
    const [first, count] = rangeOf(tree, node);
    const words = tree.links.slice(node * NODE_WORDS, (node + 1) * NODE_WORDS);
    const isBoxed = count <= MOST_TRIANGLES && fitter.fit(first, count) && count >= FEWEST_TRIANGLES;
    const isLeaf = isBoxed || count < 2 * FEWEST_TRIANGLES || words[NODE_COUNT] > 0;
    if (!isLeaf) nodes.push(words[NODE_LINK], words[NODE_LINK] + 1);
    words.set(isLeaf ? [pieces.length / Piece.stride, 1] : [nodes.length - 2, 0], NODE_LINK);
    top.push(...words);
    if (!isLeaf) continue;
    const { piece, area } = fitter;
    piece[Piece.node] = node;
    piece[Piece.firstSample] = samples.length;
    if (isBoxed) samples.push(...fitter.samples);
    else piece[Piece.side] = 0;
    pieces.push(...piece);
    wholeArea += area;
    boxedArea += isBoxed ? area : 0;
  }
  if (boxedArea < LEAST_BOXED * wholeArea) return NO_BOXES;
  return boxesFrom(Float64Array.from(pieces), Uint32Array.from(top), Uint16Array.from(samples));
}
