// Starts `gainsay lsp` for αProlog and Ott files. All else is the server's.

import { workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(): Promise<void> {
  const settings = workspace.getConfiguration("gainsay");
  const server = {
    command: settings.get<string>("path", "gainsay"),
    args: ["lsp", ...settings.get<string[]>("flags", [])],
  };
  client = new LanguageClient("gainsay", "Gainsay", server, { documentSelector: ["aprolog", "ott"] });
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}
