// Runs before the WebAssembly build of wcl starts under Node.js, which would otherwise see an environment of its own.
Module.preRun = () => Object.assign(ENV, process.env);
