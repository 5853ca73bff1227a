// Asks which log to judge.

import * as vscode from "vscode";

const MOST_OFFERED = 200;

interface Choice extends vscode.QuickPickItem {
  uri?: vscode.Uri;
}

/** Offers the workspace's logs, the newest first, and a file dialog for any other. */
export async function pickLog(mission: vscode.Uri): Promise<vscode.Uri | undefined> {
  const title = "Judge a log";
  const chosen = await vscode.window.showQuickPick(choices(), { title, placeHolder: "Which log?" });
  if (chosen === undefined || chosen.uri !== undefined) {
    return chosen?.uri;
  }
  const folder = mission.scheme === "untitled" ? {} : { defaultUri: vscode.Uri.joinPath(mission, "..") };
  return (await vscode.window.showOpenDialog({ title, openLabel: "Judge", ...folder }))?.[0];
}

async function choices(): Promise<Choice[]> {
  const files = await vscode.workspace.findFiles(
    "**/*.{csv,CSV,tsv,jsonl,ndjson,mcap}",
    "**/{node_modules,.venv,target}/**",
    MOST_OFFERED,
  );
  const dated = await Promise.all(files.map(async (uri) => ({ uri, time: await modified(uri) })));
  const newest = dated.sort((a, b) => b.time - a.time).map(({ uri }) => wholeLog(uri));
  const distinct = new Map(newest.map((uri) => [uri.toString(), uri]));
  const logs = [...distinct.values()].map((uri) => ({ label: vscode.workspace.asRelativePath(uri), uri }));
  return [...logs, { label: "$(folder-opened) Browse…", alwaysShow: true }];
}

/** For a part of a ROS 2 bag, the bag's folder. The recorder names each part after that. */
function wholeLog(uri: vscode.Uri): vscode.Uri {
  const isPart = /\/([^/]+)\/(\1(_\d+)?|\d+_\1_[^/]+)\.mcap$/.test(uri.path);
  return isPart ? vscode.Uri.joinPath(uri, "..") : uri;
}

function modified(uri: vscode.Uri): Thenable<number> {
  return vscode.workspace.fs.stat(uri).then(
    (stat) => stat.mtime,
    () => 0,
  );
}
