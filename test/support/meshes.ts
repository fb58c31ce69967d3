import { gridFor, tube } from "../../assets/shapes/surface.js";

/** A box about the origin, with `cuts` squares along each edge. */
export function box(x, y, z, cuts = 1) {
  const half = [x / 2, y / 2, z / 2];
  const positions = [];
  const indices = [];
  for (let face = 0; face < 6; face++) {
    const w = face >> 1;
    const sign = face & 1 ? -1 : 1;
    const first = positions.length / 3;
    for (let i = 0; i <= cuts; i++) {
      for (let j = 0; j <= cuts; j++) {
        const point = [0, 0, 0];
        point[w] = sign;
        point[(w + 1) % 3] = sign * ((2 * i) / cuts - 1);
        point[(w + 2) % 3] = (2 * j) / cuts - 1;
        positions.push(...point.map((value, axis) => value * half[axis]));
        const at = first + i * (cuts + 1) + j;
        if (i < cuts && j < cuts) indices.push(at, at + cuts + 1, at + cuts + 2, at, at + cuts + 2, at + 1);
      }
    }
  }
  return { positions, indices };
}

/** An open square sheet at y = 0, facing up, optionally raised by `height(x, z)`. */
export function sheet(size, cuts = 1, height = (_x, _z) => 0) {
  const positions = [];
  const indices = [];
  for (let i = 0; i <= cuts; i++) {
    for (let j = 0; j <= cuts; j++) {
      const [x, z] = [size * (i / cuts - 0.5), size * (j / cuts - 0.5)];
      positions.push(x, height(x, z), z);
      const at = i * (cuts + 1) + j;
      if (i < cuts && j < cuts) indices.push(at, at + 1, at + cuts + 2, at, at + cuts + 2, at + cuts + 1);
    }
  }
  return { positions, indices };
}

/** A sphere, with bumps of this fraction of its radius. */
export function ball(radius, triangles, bumps = 0) {
  return tube(...gridFor(triangles, 0.5), (along, around) => {
    const ring = along === 1 ? 0 : Math.sin(Math.PI * along);
    const point = [
      ring * Math.cos(2 * Math.PI * around),
      -Math.cos(Math.PI * along),
      -ring * Math.sin(2 * Math.PI * around),
    ];
    const length = radius * (1 + bumps * Math.sin(9 * point[0]) * Math.sin(9 * point[1]) * Math.sin(9 * point[2]));
    return [point[0] * length, point[1] * length, point[2] * length];
  });
}

/** A ring about the Y axis, with knobs of this fraction of its thickness. */
export function ring(radius, thickness, triangles, knobs = 0) {
  return tube(...gridFor(triangles, thickness / radius), (along, around) => {
    const [inner, outer] = [2 * Math.PI * (along % 1), 2 * Math.PI * around];
    const girth = thickness * (1 + knobs * Math.sin(7 * inner) * Math.sin(19 * outer));
    const reach = radius + girth * Math.cos(inner);
    return [reach * Math.cos(outer), girth * Math.sin(inner), -reach * Math.sin(outer)];
  });
}

/** A capped cylinder along Z. */
export function stick(radius, length, segments = 24) {
  const profile = [
    [0, -1],
    [1, -1],
    [1, 1],
    [0, 1],
  ];
  return tube(3, segments, (along, around) => {
    const [width, end] = profile[Math.round(3 * along)];
    return [
      width * radius * Math.cos(2 * Math.PI * around),
      width * radius * Math.sin(2 * Math.PI * around),
      (end * length) / 2,
    ];
  });
}

export function joined(...meshes) {
  const positions = [];
  const indices = [];
  for (const mesh of meshes) {
    const first = positions.length / 3;
    for (const index of mesh.indices) indices.push(first + index);
    for (const value of mesh.positions) positions.push(value);
  }
  return { positions, indices };
}

export function shifted(mesh, offset) {
  return { positions: Array.from(mesh.positions, (value: number, i) => value + offset[i % 3]), indices: mesh.indices };
}

/** A sheet with ridges along Z, and a crest at x = 0. They stand up from y = 0 if `side` is 1, and hang from it if -1. */
export function ridgedSheet(size, pitch, height, side) {
  const columns = Math.round((12 * size) / pitch);
  const profile = (x) => (side * height * (1 + Math.cos((2 * Math.PI * x) / pitch))) / 2;
  const positions = [];
  const indices = [];
  const rows = 6;
  for (let i = 0; i <= columns; i++) {
    for (let j = 0; j <= rows; j++) {
      const [x, at] = [size * (i / columns - 0.5), i * (rows + 1) + j];
      positions.push(x, profile(x), size * (j / rows - 0.5));
      if (i < columns && j < rows) indices.push(at, at + 1, at + rows + 2, at, at + rows + 2, at + rows + 1);
    }
  }
  return { positions, indices: side > 0 ? indices : indices.reverse() };
}

/** With u along X and v along Z, running from 0 to 1 over a square of this size about the origin. */
export function withPlanarUvs(mesh, size) {
  const uvs = Array.from(mesh.positions, (value: number) => value / size + 0.5).filter((_, i) => i % 3 !== 1);
  return { ...mesh, uvs };
}

/** `pixel` is given the middle of each, from 0 to 1, and returns its channels. */
export function image(width, height, pixel) {
  const at = (i) => pixel(((i % width) + 0.5) / width, (Math.floor(i / width) + 0.5) / height);
  return { width, height, data: Array.from({ length: width * height }, (_, i) => at(i)).flat() };
}

/** A round plate whose top is y = 0, with a hole of this radius down its middle. */
export function plateWithHole(radius, thickness, segments = 48) {
  const section = [
    [radius, 0],
    [5 * radius, 0],
    [5 * radius, -thickness],
    [radius, -thickness],
  ];
  const [positions, indices] = [[], []];
  for (let i = 0; i < segments; i++) {
    const angle = (2 * Math.PI * i) / segments;
    for (const [j, [out, y]] of section.entries()) {
      const [a, b, c, d] = [
        [i, j],
        [i + 1, j],
        [i + 1, j + 1],
        [i, j + 1],
      ].map(([u, v]) => 4 * (u % segments) + (v % 4));
      positions.push(out * Math.cos(angle), y, out * Math.sin(angle));
      indices.push(a, b, c, a, c, d);
    }
  }
  return { positions: Float32Array.from(positions), indices: Uint32Array.from(indices) };
}
