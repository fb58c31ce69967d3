/**
 * What is true of an emulated device in the room, on the user's axes: X right, Y up, Z towards them.
 * It can be shared with the thread that the emulator runs in.
 */
export class Desk {
  constructor(buffer = new SharedArrayBuffer(8 * 12)) {
    const values = new Float64Array(buffer);
    Object.assign(this, { buffer, position: values.subarray(0, 3), force: values.subarray(3, 6) });
    for (const [i, name] of ["buttons", "isUnplugged", "isSilent", "isGarbling", "isOpen"].entries()) {
      Object.defineProperty(this, name, {
        get: () => values[6 + i],
        set: (value) => values.set([Number(value)], 6 + i),
      });
    }
  }
}
