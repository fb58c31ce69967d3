/** Report descriptors for the layouts that the emulator decodes. */
const item = (tag, value, size = value >= -128 && value < 128 ? 1 : value >= -32768 && value < 32768 ? 2 : 4) => [
  tag | (size === 4 ? 3 : size),
  ...Array.from({ length: size }, (_, i) => (value >> (8 * i)) & 255),
];
const [INPUT, OUTPUT, FEATURE] = [0x80, 0x90, 0xb0];
const page = (id) => item(0x04, id);
const usage = (id) => item(0x08, id, id > 0xffff ? 4 : 1);
const collection = (id, ...inner) => [...usage(id), ...item(0xa0, 2), ...inner.flat(), 0xc0];
const report = (id, collectionUsage, ...inner) => collection(collectionUsage, item(0x84, id), ...inner);
const shape = (bits, count, min, max) => [
  ...item(0x14, min),
  ...item(0x24, max),
  ...item(0x74, bits),
  ...item(0x94, count),
];
const values = (kind, usages, bits, min, max) => [
  ...usages.flatMap(usage),
  ...shape(bits, usages.length, min, max),
  ...item(kind, 2),
];
const choice = (kind, id, usages) =>
  collection(id, usages.flatMap(usage), shape(8, 1, 1, usages.length), item(kind, 0));
const padding = (kind, bits) => [...shape(bits, 1, 0, 1), ...item(kind, 3)];
const [X, Y, FIRST, SECOND] = [0x10030, 0x10031, 0xa0001, 0xa0002];
const TYPES = [0x26, 0x27, 0x30, 0x31, 0x40];
const CONTROLS = [0x97, 0x98, 0x99, 0x9a, 0x9b, 0x9c];
const block = (kind) => values(kind, [0x22], 8, 1, 40);

/** A two-axis stick with a SideWinder's layout, or a wheel with a one-axis OpenFFBoard's. */
export function pidDescriptor(isWheel) {
  const times = (usages) => [
    ...item(0x54, isWheel ? -3 : 0x0d),
    ...values(OUTPUT, usages, 16, 0, 32_767),
    ...item(0x54, 0),
  ];
  const buttons = [...page(9), ...item(0x18, 1), ...item(0x28, 8), ...shape(1, 8, 0, 1), ...item(INPUT, 2)];
  const axes = isWheel
    ? [...buttons, ...padding(INPUT, 56), ...values(INPUT, [X, Y], 16, -32_767, 32_767)]
    : [...[X, Y].flatMap((axis) => [...values(INPUT, [axis], 10, -512, 511), ...padding(INPUT, 6)]), ...buttons];
  const gainAndTrigger = [...values(OUTPUT, [0x52], 8, 0, 255), ...values(OUTPUT, [0x53], 8, 1, 8)];
  const enable = (usages) => [
    ...collection(0x55, values(OUTPUT, usages, 1, 0, 1)),
    ...values(OUTPUT, [0x56], 1, 0, 1),
    ...padding(OUTPUT, 7 - usages.length),
  ];
  const effect = isWheel
    ? [
        times([0x50, 0x54, 0x51, 0xa7]),
        gainAndTrigger,
        enable([X]),
        collection(0x57, values(OUTPUT, [FIRST], 16, 0, 36_000)),
        collection(0x58, values(OUTPUT, [FIRST], 16, 0, 32_765)),
      ]
    : [
        times([0x50, 0x54, 0x51]),
        gainAndTrigger,
        enable([X, Y]),
        collection(0x57, values(OUTPUT, [FIRST, SECOND], 8, 0, 255)),
        times([0xa7]),
      ];
  const [most, features] = isWheel ? [32_767, 0x10] : [255, 0];
  return [
    ...page(1),
    ...collection(
      4,
      item(0x84, 1),
      axes,
      page(0x0f),
      report(1, 0x21, block(OUTPUT), choice(OUTPUT, 0x25, TYPES), ...effect),
      report(4, 0x6e, block(OUTPUT), values(OUTPUT, [0x70, 0x6f, 0x71, 0x72], 16, 0, 255)),
      report(5, 0x73, block(OUTPUT), values(OUTPUT, [0x70], 16, -most, most)),
      report(10, 0x77, block(OUTPUT), choice(OUTPUT, 0x78, [0x79, 0x7a, 0x7b]), values(OUTPUT, [0x7c], 8, 0, 255)),
      report(11, 0x90, block(OUTPUT)),
      report(
        12,
        0x95,
        isWheel ? [...values(OUTPUT, CONTROLS, 1, 1, 6), ...padding(OUTPUT, 2)] : choice(OUTPUT, 0x96, CONTROLS),
      ),
      report(13, 0x7d, values(OUTPUT, [0x7e], 8, 0, 255)),
      report(features + 1, 0xab, choice(FEATURE, 0x25, TYPES), values(FEATURE, [0x1003b], 16, 0, 511)),
      report(
        features + 2,
        0x89,
        block(FEATURE),
        choice(FEATURE, 0x8b, [0x8c, 0x8d, 0x8e]),
        values(FEATURE, [0xac], 16, 0, 65_535),
      ),
      report(
        features + 3,
        0x7f,
        values(FEATURE, [0x80], 16, 0, 65_535),
        values(FEATURE, [0x83], 8, 0, 255),
        values(FEATURE, [0xa9, 0xaa], 1, 0, 1),
        padding(FEATURE, 6),
      ),
    ),
  ];
}
