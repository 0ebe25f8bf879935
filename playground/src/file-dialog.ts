import { byId } from "./dom.js";
import { problemWithName } from "./project.js";

export type FileChoice = { name: string; isEntry: boolean } | "remove" | undefined;

/** Asks for the name of a new file, or what is to become of `file`. Gives nothing if the user cancels. */
export function askAboutFile(others: string[], file?: { name: string; isEntry: boolean }): Promise<FileChoice> {
  const dialog = byId<HTMLDialogElement>("file-dialog");
  const name = byId<HTMLInputElement>("file-name");
  const entry = byId<HTMLInputElement>("file-entry");
  byId("file-title").textContent = file ? "Change this file" : "New file";
  byId("file-remove").hidden = !file || others.length === 0;
  entry.checked = entry.disabled = file?.isEntry ?? false;
  name.value = file?.name ?? "";
  name.oninput = () => name.setCustomValidity(problemWithName(name.value.trim(), others));
  name.setCustomValidity("");
  dialog.returnValue = "";
  dialog.showModal();
  name.select();
  return new Promise((settle) => {
    dialog.onclose = () => {
      if (dialog.returnValue === "save") settle({ name: name.value.trim(), isEntry: entry.checked });
      else settle(dialog.returnValue === "remove" ? "remove" : undefined);
    };
  });
}
