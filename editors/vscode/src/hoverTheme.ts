const SVG_IMAGE = /(?<=data:image\/svg\+xml;base64,)[\w+/=]+/g;

/**
 * A picture picks its colours by the system's light or dark mode, which need not be the editor's.
 * This settles the choice in every picture of a hover.
 */
export function withTheme(markdown: string, isDark: boolean): string {
  return markdown.replace(SVG_IMAGE, (encoded) => {
    const svg = Buffer.from(encoded, "base64").toString();
    const settled = svg.replace(
      /@media \(prefers-color-scheme: ?dark\)/,
      isDark ? "@media all" : "@media not all",
    );
    return Buffer.from(settled).toString("base64");
  });
}
