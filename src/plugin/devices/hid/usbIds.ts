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
