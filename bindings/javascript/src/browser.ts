// The entry module wherever there is no disk: browsers, their workers, and bundlers.
import { platform } from "./platform.js";

platform.fetchModule = () => fetch(new URL("wcl_wasm_bg.wasm", import.meta.url));

export * from "./index.js";
