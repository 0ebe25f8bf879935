// Serves the page as a user would, and opens it in headless Chromium. CHROMIUM names another browser than the PATH's.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { deflateSync } from "node:zlib";

import { chromium } from "playwright-core";

export const WIDE = { width: 1200, height: 700 };
export const NARROW = { width: 360, height: 740 };

async function addressFrom(server) {
  for await (const line of createInterface(server.stdout)) {
    const address = line.match(/http:\/\/127\.0\.0\.1:\d+\//);
    if (address) return address[0];
  }
  throw new Error("scripts/playground has served nothing");
}

/** The fragment of a link to these files. It is made here, so that the tests also pin the format of links. */
export function linkTo(files, rest = {}) {
  const list = Object.entries(files).map(([name, text]) => ({ name, text }));
  const project = { files: list, variables: "", select: "", view: "json", ...rest };
  return `#project=${deflateSync(JSON.stringify(project)).toString("base64url")}`;
}

export async function start() {
  const script = fileURLToPath(new URL("../../scripts/playground", import.meta.url));
  const server = spawn(script, ["--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  process.on("exit", () => server.kill());
  const address = await addressFrom(server);
  const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });

  /** Lends `work` a fresh page. An uncaught error or a request to any other place fails it. */
  async function visit(fragment, work, options = {}) {
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({ viewport: WIDE, permissions, ...options });
    context.setDefaultTimeout(120000);
    const faults = [];
    context.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on("console", (message) => /error|warning/.test(message.type()) && faults.push(message.text()));
    try {
      const page = await context.newPage();
      await page.goto(address + fragment);
      await settled(page);
      await work(page);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  }

  async function stop() {
    await browser.close();
    server.kill();
  }

  return { visit, stop };
}

/** Waits until the result is that of the latest change. */
export function settled(page) {
  return page.waitForSelector('#result[aria-busy="false"]');
}
