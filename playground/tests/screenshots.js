// node tests/screenshots.js FOLDER takes pictures of the page: wide and narrow, light and dark, sound and faulty.
import { NARROW, settled, start, WIDE } from "./browser.js";

const folder = process.argv[2];
const { visit, stop } = await start();
for (const [name, viewport] of Object.entries({ wide: WIDE, narrow: NARROW })) {
  for (const colorScheme of ["light", "dark"]) {
    const take = async (page) => {
      // The time of a first evaluation is mostly that of compiling the module.
      await page.getByRole("tab", { name: "JSON" }).click();
      await settled(page);
      await page.screenshot({ path: `${folder}/${name}-${colorScheme}.png` });
      await page.getByText("8080").first().dblclick();
      await page.keyboard.type("80");
      await settled(page);
      await page.screenshot({ path: `${folder}/${name}-${colorScheme}-fault.png` });
    };
    await visit("", take, { viewport, colorScheme });
  }
}
await stop();
