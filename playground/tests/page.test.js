import assert from "node:assert/strict";
import { after, test } from "node:test";

import { linkTo, NARROW, settled, start } from "./browser.js";

const { visit, stop } = await start();
after(stop);

const ENDLESS = "let f = (f, n) => n < 2 ? n : f(f, n - 1) + f(f, n - 2)\nx = f(f, 90)";
const main = (text, rest) => linkTo({ "main.wcl": text }, rest);
const textOf = async (page, id) => (await page.locator(`#${id} .cm-line`).allTextContents()).join("\n");
const tab = (page, name) => page.getByRole("tab", { name });
const button = (page, name) => page.getByRole("button", { name, exact: true });

async function output(page) {
  await settled(page);
  return textOf(page, "output");
}

async function values(page) {
  return JSON.parse(await output(page));
}

async function retype(page, id, text) {
  await page.click(`#${id} .cm-content`);
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}

test("the tour follows its variables", () =>
  visit("", async (page) => {
    assert.equal((await values(page)).total_replicas, 2);
    await retype(page, "variables", 'environment = "production"');
    assert.equal((await values(page)).total_replicas, 8);
    await retype(page, "variables", "environment = nope");
    await settled(page);
    assert.equal(await page.textContent("#variables .cm-lintRange-error"), "nope");
  }));

test("variables keep their types", () =>
  visit(main("x = [a, b]", { variables: "a = 2.0\nb = 9007199254740993", view: "yaml" }), async (page) => {
    assert.match(await output(page), /- 2\.0\n +- 9007199254740993/);
  }));

test("each example evaluates with no problem", () =>
  visit("", async (page) => {
    const titles = await page.locator("#examples option:enabled").allTextContents();
    const outputs = new Set([await output(page)]);
    for (const label of titles.slice(1)) {
      const before = await page.textContent("#editor");
      await page.selectOption("#examples", { label });
      await page.waitForFunction((old) => document.querySelector("#editor").textContent !== old, before);
      outputs.add(await output(page));
      assert.match(await page.textContent("#status"), /^Evaluated/, `${label}: ${await page.textContent("#problems")}`);
    }
    assert.ok(titles.length > 5);
    assert.equal(outputs.size, titles.length);
  }));

test("the source is highlighted, across lines too", () => {
  const source = '/* a /* b */\n c */ let n = len("s${1}") // d\nt = <<E\nlet\nF\nE\nsite web { port = 80 }';
  return visit(main(source), async (page) => {
    const marked = async (tag) => (await page.locator(`#editor .tok-${tag}`).allTextContents()).join("|");
    assert.equal(await marked("comment"), "/* a /* b */| c */|// d");
    assert.equal(await marked("keyword"), "let");
    assert.equal(await marked("string"), '"s|"|<<E|let|F|E');
    assert.equal(await marked("number"), "1|80");
    assert.equal(await marked("className"), "site");
    assert.equal(await marked("propertyName"), "t|port");
  });
});

test("a fault is underlined as one types, and goes when it is mended", () =>
  visit(main("a = 1"), async (page) => {
    await retype(page, "editor", 'a = ["😀😀", nope]');
    await settled(page);
    assert.equal(await page.textContent("#editor .cm-lintRange-error"), "nope");
    assert.match(await page.textContent("#problems"), /E040.*main\.wcl:1:12/);
    assert.equal(await page.locator("#output.stale").count(), 1);
    await page.keyboard.insertText("\nnope = 2");
    assert.equal((await values(page)).nope, 2);
    assert.equal(await page.locator(".cm-lintRange, #problems li, .stale").count(), 0);
  }));

test("a problem leads to its place in another file", () =>
  visit(linkTo({ "main.wcl": 'import "./lib/a.wcl"', "lib/a.wcl": "a = 1\nb = nope" }), async (page) => {
    assert.equal(await tab(page, "lib/a.wcl").getAttribute("data-tone"), "error");
    await button(page, "lib/a.wcl:2:5").click();
    await page.keyboard.type("a // ");
    assert.deepEqual(await values(page), { a: 1, b: 1 });
  }));

test("files are added, renamed, evaluated and removed, and Back restores one", () =>
  visit(main('import? "b.wcl"\na = 1'), async (page) => {
    await button(page, "New file").click();
    for (const name of ["main.wcl", "../b.wcl", "b.wcl"]) {
      await page.fill("#file-name", name);
      await page.keyboard.press("Enter");
      assert.equal(await page.isVisible("dialog"), name !== "b.wcl");
    }
    await tab(page, "b.wcl").waitFor();
    await page.keyboard.type("b = 2");
    assert.deepEqual(await values(page), { b: 2, a: 1 });

    await button(page, "Rename or remove this file").click();
    await page.fill("#file-name", "c.wcl");
    await page.check("#file-entry");
    await button(page, "Save").click();
    await tab(page, "c.wcl").waitFor();
    assert.deepEqual(await values(page), { b: 2 });

    await button(page, "Rename or remove this file").click();
    await button(page, "Remove").click();
    await tab(page, "c.wcl").waitFor({ state: "detached" });
    assert.deepEqual(await values(page), { a: 1 });
    await page.goBack();
    await tab(page, "c.wcl").waitFor();
    assert.deepEqual(await values(page), { b: 2 });
  }));

test("each view shows its output, and a path selects", () =>
  visit(main("let n = 6\nsite { port = n * 7 }"), async (page) => {
    const shown = {};
    for (const name of ["YAML", "TOML", "IR", "Bytecode", "JSON"]) {
      await tab(page, name).click();
      shown[name] = await output(page);
    }
    assert.equal(shown.YAML, "site:\n  port: 42\n");
    assert.equal(shown.TOML, "[site]\nport = 42\n");
    assert.match(shown.IR, /port/);
    assert.match(shown.Bytecode, /port/);
    assert.notEqual(shown.IR, shown.Bytecode);
    await page.fill("#select", "site.port");
    await settled(page);
    await button(page, "Copy the output").click();
    assert.equal(await page.evaluate(() => navigator.clipboard.readText()), "42\n");
  }));

test("what a format cannot hold is a problem", () =>
  visit(main("a = [null]", { view: "toml" }), async (page) => {
    assert.match(await page.textContent("#problems"), /E058/);
  }));

test("Format lays out the file, can be undone, and leaves faulty text alone", () =>
  visit(main("a=[1,2]"), async (page) => {
    await button(page, "Format").click();
    await page.locator("#editor", { hasText: "a = [1, 2]" }).waitFor();
    await page.click("#editor .cm-content");
    await page.keyboard.press("ControlOrMeta+z");
    assert.equal(await textOf(page, "editor"), "a=[1,2]");
    await retype(page, "editor", "a=[1,");
    await page.keyboard.press("Shift+Alt+F");
    await page.getByText("Cannot format").waitFor();
    assert.equal(await textOf(page, "editor"), "a=[1,");
  }));

test("a link holds everything, and opening an example loses nothing", () =>
  visit("", async (page) => {
    await retype(page, "editor", 'a = "é😀 ${environment}"');
    await tab(page, "YAML").click();
    await button(page, "Copy link").click();
    await page.getByText("Copied a link").waitFor();
    const link = new URL(await page.evaluate(() => navigator.clipboard.readText()));
    await visit(link.hash, async (other) => assert.equal(await output(other), 'a: "é😀 staging"\n'));

    await page.selectOption("#examples", { index: 2 });
    await tab(page, "settings.wcl").waitFor();
    await page.goBack();
    await tab(page, "settings.wcl").waitFor({ state: "detached" });
    assert.equal(await output(page), 'a: "é😀 staging"\n');
  }));

test("a damaged link opens the tour, and says so", async () => {
  const damaged = [main("a = 1").slice(0, -9), main(5), main("", { view: "toString" }), main(" ".repeat(9e6))];
  for (const fragment of damaged) {
    await visit(fragment, async (page) => {
      assert.match(await page.textContent("#notice"), /damaged/);
      assert.equal((await values(page)).total_replicas, 2);
    });
  }
});

test("markup in a text, a name or a message stays text", () => {
  const markup = "<img src=x onerror=alert(1)>";
  const files = { "main.wcl": `a = "${markup}"`, "&amp;'\".wcl": "" };
  return visit(linkTo(files), async (page) => {
    assert.equal((await values(page)).a, markup);
    assert.equal(await page.textContent("#files-1"), "&amp;'\".wcl");
    await retype(page, "editor", `a = error("${markup}")`);
    await settled(page);
    await page.hover(".cm-lintRange-error");
    assert.ok((await page.textContent(".cm-tooltip-lint")).includes(markup));
    assert.ok((await page.textContent("#problems p")).includes(markup));
    assert.equal(await page.locator('img[src="x"]').count(), 0);
  });
});

test("a document that never ends gives way to the next, or meets a limit", () =>
  visit(main("a = 1"), async (page) => {
    await retype(page, "editor", ENDLESS);
    await page.getByText("Evaluating…").waitFor();
    const [worker] = page.workers();
    const ended = worker.waitForEvent("close");
    await retype(page, "editor", "a = 2");
    await ended;
    assert.deepEqual(await values(page), { a: 2 });
    for (const source of [ENDLESS, 'a = repeat("x", 900000000)', "let r = range(0, 9999)\na = map(r, n => r)"]) {
      await retype(page, "editor", source);
      await settled(page);
      assert.match(await page.textContent("#problems"), /E057/, source);
    }
  }));

test("the keyboard reaches every control, and chooses among tabs", () =>
  visit("", async (page) => {
    const stops = [];
    for (let count = 0; count < 13; ++count) {
      await page.keyboard.press("Tab");
      stops.push(await page.evaluate(() => document.activeElement.closest("[id]").id));
    }
    const expected =
      "examples format share files-0 add-file change-file editor variables views-0 select copy output about";
    assert.equal(stops.join(" "), expected);
    await page.focus("#views-0");
    await page.keyboard.press("ArrowRight");
    assert.match(await output(page), /^apps:/);
    await page.focus("#files-0");
    await page.keyboard.press("End");
    assert.match(await textOf(page, "editor"), /schema "service"/);
  }));

test("on a narrow screen the panes are stacked, and nothing is wider than it", () => {
  const files = { "main.wcl": `a = ${"x".repeat(300)}`, [`${"long/".repeat(30)}a.wcl`]: "" };
  const check = async (page) => {
    const [source, result] = await Promise.all(["#source", "#result"].map((id) => page.locator(id).boundingBox()));
    assert.ok(result.y >= source.y + source.height);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), NARROW.width);
  };
  return visit(linkTo(files), check, { viewport: NARROW });
});
