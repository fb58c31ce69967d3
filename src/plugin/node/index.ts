export { type Bridge, type BridgeOptions, startBridge } from "../bridge/server/bridge.js";
