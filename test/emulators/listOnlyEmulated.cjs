// Preloaded into a process and its workers. The real node-hid then lists the emulated device, and no other.
const hid = require("node-hid");

hid.devicesAsync = async () => [JSON.parse(process.env.EMULATED_HID)];
