/** Adds, renames and deletes files. */
import type { WorkspaceEdit } from "vscode-languageserver-protocol";
import { askForName, confirmFirst } from "../../page/dialogs";
import { problemWithName, uriOf } from "../../project";
import type { Editor } from "../editor";
import type { OpenFile } from "../files";

export function addFile({ files, view }: Editor): void {
  let number = 1;
  while (files.find(uriOf(`file${number}.fip`))) number++;
  const value = `file${number}.fip`;
  askForName({
    title: "New file",
    verb: "Add",
    value,
    selected: value.lastIndexOf("."),
    accept: (name) => files.add({ name: validName(name, files.own), text: "" }),
    done: () => view.focus(),
  });
}

/** Renames a file, and has the server update the `open`s that lead to it or from it. */
export function renameFile(editor: Editor, file: OpenFile): void {
  const { files, client, view } = editor;
  askForName({
    title: `Rename ${file.name}`,
    verb: "Rename",
    value: file.name,
    selected: file.name.lastIndexOf("."),
    async accept(given, signal) {
      const others = files.own.filter((each) => each !== file);
      const name = validName(given, others);
      if (name === file.name) return;
      if (others.length) {
        const moves = { files: [{ oldUri: file.uri, newUri: uriOf(name) }] };
        editor.apply((await client.request<WorkspaceEdit | null>("workspace/willRenameFiles", moves, signal)) ?? {});
      }
      files.rename(file, name);
    },
    done: () => view.focus(),
  });
}

/** Closes a tab of the library, or deletes a file, after asking if it has any text. */
export function removeFile({ files, view }: Editor, file: OpenFile): void {
  const remove = () => {
    files.remove(file);
    view.focus();
  };
  if (file.isLibrary || !file.text.trim()) remove();
  else confirmFirst(`Delete ${file.name}?`, "Its text will be lost.", "Delete", remove);
}

/** Returns the name, with `.fip` if it has no extension, or throws the reason why a file can't have it. */
function validName(given: string, others: OpenFile[]): string {
  const name = (given.includes(".") ? given : `${given}.fip`).normalize();
  const taken = others.map((file) => file.name);
  const problem = problemWithName(name, taken);
  if (problem) throw new Error(problem);
  return name;
}
