import { Constants } from "@babylonjs/core/Engines/constants.js";
import "@babylonjs/core/Materials/Textures/baseTexture.polynomial.js";
import { RawCubeTexture } from "@babylonjs/core/Materials/Textures/rawCubeTexture.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CubeMapToSphericalPolynomialTools } from "@babylonjs/core/Misc/HighDynamicRange/cubemapToSphericalPolynomial.js";
import type { Scene } from "@babylonjs/core/scene.js";

/** What shiny things reflect, as `#rrggbb`: overhead, all round, and below. */
export interface Surroundings {
  readonly sky: string;
  readonly horizon: string;
  readonly ground: string;
}

const SIZE = 64;
/** The direction of a texel of each face, from its place across and down the face, in WebGL's order. */
const FACES: ((u: number, v: number) => Vector3)[] = [
  (u, v): Vector3 => new Vector3(1, -v, -u),
  (u, v): Vector3 => new Vector3(-1, -v, u),
  (u, v): Vector3 => new Vector3(u, 1, v),
  (u, v): Vector3 => new Vector3(u, -1, -v),
  (u, v): Vector3 => new Vector3(u, -v, 1),
  (u, v): Vector3 => new Vector3(-u, -v, -1),
];
/** Towards soft white lamps, which give curved surfaces their highlights. */
const LAMPS = [new Vector3(-1, 0.8, 0.5), new Vector3(1, 0.55, -0.3), new Vector3(0.3, 0.6, 1)].map((towards) =>
  towards.normalize(),
);
/** The cosines of the angles at which a lamp is at full brightness, and has faded out. */
const LAMP = { core: 0.96, rim: 0.9 };

/** Gives physically based materials their ambient light and reflections, without a file to fetch. */
export function addEnvironment(scene: Scene, surroundings: Surroundings): void {
  const [sky, horizon, ground] = [surroundings.sky, surroundings.horizon, surroundings.ground].map((hex) =>
    Color3.FromHexString(hex),
  );
  const colourTowards = (direction: Vector3): Color3 => {
    const nearest = Math.max(...LAMPS.map((lamp) => Vector3.Dot(lamp, direction)));
    const glow = Math.min(1, Math.max(0, (nearest - LAMP.rim) / (LAMP.core - LAMP.rim)));
    const backdrop = Color3.Lerp(horizon, direction.y > 0 ? sky : ground, Math.sqrt(Math.abs(direction.y)));
    return Color3.Lerp(backdrop, Color3.White(), glow);
  };
  const faces = FACES.map((directionAt) => {
    const texels = new Uint8Array(4 * SIZE * SIZE);
    for (let i = 0; i < SIZE * SIZE; i++) {
      const [u, v] = [i % SIZE, Math.floor(i / SIZE)].map((texel) => (2 * texel + 1) / SIZE - 1);
      const { r, g, b } = colourTowards(directionAt(u, v).normalize());
      texels.set([255 * r, 255 * g, 255 * b, 255], 4 * i);
    }
    return texels;
  });
  const [format, type] = [Constants.TEXTUREFORMAT_RGBA, Constants.TEXTURETYPE_UNSIGNED_BYTE];
  const [right, left, up, down, front, back] = faces;
  const texture = new RawCubeTexture(scene, faces, SIZE, format, type, true);
  const cube = { right, left, up, down, front, back, size: SIZE, format, type, gammaSpace: true };
  // Worked out here, since Babylon would read the faces back from the GPU.
  texture.sphericalPolynomial = CubeMapToSphericalPolynomialTools.ConvertCubeMapToSphericalPolynomial(cube);
  scene.environmentTexture = texture;
}
