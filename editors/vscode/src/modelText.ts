// Tells a transition system from other files of the same extension. The Neovim plugin has the same rules,
// and both are tested on tests/editors/detection.json.

/** How much of a file is looked at: room for a licence header. */
export const HEAD_LINES = 200;

const YAML_TAG = /^(--- +)?!(Ts|Grid|Markov|Fsa|!python\/object:\S*\.Ts)( +[{#].*)?$/;
const YAML_PREAMBLE = /^(%YAML .*|---)$/;
const MAPPING_START = /^(\{|\w+:( |$))/;
const GRAPH_KEY = /^graph:( |$)|"graph":/;

/** Which line of the text form's header this is. An operator after the word would make it TypeScript. */
function headerKind(line: string): string | undefined {
  return /^;( *#.*)?$/.test(line) ? ";" : /^(name|init)(?:$|\{| +[^ =(.:])/.exec(line)?.[1];
}

/** Untagged YAML or JSON counts only in a `.ts` file: elsewhere a `graph` key may mean anything. */
export function isModel(text: string, fileName: string): boolean {
  const lines = text
    .split(/\r\n?|\n/, HEAD_LINES)
    .map((line) => line.replace(/\s/g, " ").trim())
    .filter((line) => line !== "" && !line.startsWith("#") && !YAML_PREAMBLE.test(line));
  const [first = "", second = ""] = lines;
  if (YAML_TAG.test(first) || (/^type +octile$/.test(first) && /^(height|width) +\d+$/.test(second))) {
    return true;
  }
  if (MAPPING_START.test(first)) {
    return fileName.endsWith(".ts") && lines.some((line) => GRAPH_KEY.test(line));
  }
  const [one, other] = [headerKind(first), headerKind(second)];
  return one !== undefined && one !== ";" && other !== undefined && other !== one;
}
