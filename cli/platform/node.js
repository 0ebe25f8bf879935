// Runs before the WebAssembly build of wcl starts under Node.js. Left alone, Emscripten would give it an environment of
// its own, and take each standard stream for a terminal.
Module.preRun = () => Object.assign(ENV, process.env);
Module.onRuntimeInitialized = () => {
  for (const stream of FS.streams) stream.tty = require("node:tty").isatty(stream.nfd);
};
