// node serve.js FOLDER PORT serves the files that lie directly in the folder, on loopback.
import fs from "node:fs/promises";
import http from "node:http";
import path from "node:path";

const [folder, port] = process.argv.slice(2);
const TYPES = { ".css": "text/css", ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };

const server = http.createServer(async (request, response) => {
  const name = request.url.split("?")[0].slice(1) || "index.html";
  const content = /^[\w.]+$/.test(name) && (await fs.readFile(path.join(folder, name)).catch(() => undefined));
  if (!content) return response.writeHead(404).end("not found\n");
  const type = TYPES[path.extname(name)] ?? "text/plain; charset=utf-8";
  response.writeHead(200, { "content-type": type, "cache-control": "no-cache" }).end(content);
});
server.on("error", (error) => {
  process.stderr.write(`wcl: cannot serve the playground: ${error.message}; choose another port with --port\n`);
  process.exitCode = 2;
});
server.listen(Number(port), "127.0.0.1", () => {
  process.stdout.write(`The playground is at http://127.0.0.1:${server.address().port}/\n`);
});
