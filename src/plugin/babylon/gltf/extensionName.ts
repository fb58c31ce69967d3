/** It is on nodes. */
export const EXTENSION_NAME = "BHAP_proxy";
