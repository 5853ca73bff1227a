// Bundles the extension and its results panel into dist/.

import * as path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

export const extensionFolder = path.dirname(path.dirname(fileURLToPath(import.meta.url)));

const common = {
  absWorkingDir: extensionFolder,
  outdir: "dist",
  bundle: true,
  minify: true,
  target: "es2022",
};

await build({ ...common, entryPoints: ["src/webview/panel.ts", "src/webview/panel.css"] });
const { metafile } = await build({
  ...common,
  entryPoints: ["src/extension.ts"],
  platform: "node",
  external: ["vscode"],
  metafile: true,
});

/** The folders of the npm packages whose code is in the bundle. */
export const bundledPackages = new Set(
  Object.keys(metafile.inputs).flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []),
);
