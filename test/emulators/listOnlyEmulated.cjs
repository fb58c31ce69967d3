// Preloaded into a process and its workers. The real node-hid then lists the emulated device, and no other.
const hid = require("node-hid");

// Listing also loads its binary, as this does.
hid.getHidapiVersion();
hid.devicesAsync = async () => [JSON.parse(process.env.EMULATED_HID)];
