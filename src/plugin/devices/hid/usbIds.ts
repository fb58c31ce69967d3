/** Joystick, gamepad and multi-axis controller. */
export const STICK_FILTERS = [4, 5, 8].map((usage) => ({ usagePage: 1, usage }));
/** The second vendor also makes ordinary mice. */
export const SPACE_MICE = [
  ...[0xc625, 0xc626, 0xc627, 0xc628, 0xc629, 0xc62b].map((productId) => ({ vendorId: 0x046d, productId })),
  ...[0xc62e, 0xc62f, 0xc631, 0xc632, 0xc633, 0xc635, 0xc636, 0xc638, 0xc63a, 0xc652].map((productId) => ({
    vendorId: 0x256f,
    productId,
  })),
];
export const DUAL_SENSES = [0x0ce6, 0x0df2].map((productId) => ({ vendorId: 0x054c, productId }));

/** Product ids of direct-drive wheels, by vendor: FFBeast, Moza, Cammus, VRS, PXN and Asetek. */
const WHEELS: Record<number, number[] | undefined> = Object.fromEntries([
  [0x045b, [0x59d7]],
  [0x346e, [0x0000, 0x0002, 0x0004, 0x0005, 0x0006, 0x0010, 0x0012, 0x0014, 0x0015, 0x0016]],
  [0x3416, [0x0301, 0x0302]],
  [0x0483, [0xa355]],
  [0x11ff, [0x3245, 0x1212, 0x1112, 0x1211, 0x2141]],
  [0x2433, [0xf300, 0xf301, 0xf303, 0xf306]],
]);

/** Many wheels declare a second force axis that they do not have, so a descriptor cannot tell. */
export function isKnownWheel({
  vendorId,
  productId,
  name,
}: {
  vendorId: number;
  productId: number;
  name: string;
}): boolean {
  return WHEELS[vendorId]?.includes(productId) === true || /wheel|simucube/i.test(name);
}
