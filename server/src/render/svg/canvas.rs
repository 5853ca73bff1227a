//! Writes SVG elements. All text is escaped here.

use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use unicode_width::UnicodeWidthStr;

use super::Picture;
use crate::render::printable;

pub(super) const FONT_SIZE: f64 = 12.0;
pub(super) const LINE_HEIGHT: f64 = 15.0;
pub(super) const MARGIN: f64 = 16.0;

/// A colour by its purpose.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ink {
    Paper,
    Text,
    Muted,
    Faint,
    Accent,
    Good,
    Bad,
    Wall,
    /// Red, green and blue of a colour that reads in both themes.
    Fixed([u8; 3]),
}

/// Each ink with its class, its colour on light and its colour on dark.
const PALETTE: [(Ink, &str, &str, &str); 8] = [
    (Ink::Paper, "paper", "#ffffff", "#1e1f22"),
    (Ink::Text, "text", "#1f2328", "#e6edf3"),
    (Ink::Muted, "muted", "#59636e", "#9ea7b3"),
    (Ink::Faint, "faint", "#d8dee4", "#3b4048"),
    (Ink::Accent, "accent", "#0a62c9", "#63adff"),
    (Ink::Good, "good", "#1a7f37", "#4ac26b"),
    (Ink::Bad, "bad", "#cf222e", "#ff7b72"),
    (Ink::Wall, "wall", "#5c6570", "#6e7681"),
];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
}

pub(super) fn at(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub(super) fn distance(self, other: Self) -> f64 {
        (self.x - other.x).hypot(self.y - other.y)
    }

    pub(super) fn middle(self, other: Self) -> Self {
        at(self.x.midpoint(other.x), self.y.midpoint(other.y))
    }

    pub(super) fn moved(self, x: f64, y: f64) -> Self {
        at(self.x + x, self.y + y)
    }

    pub(super) fn towards(self, target: Self, length: f64) -> Self {
        let share = length / self.distance(target).max(f64::EPSILON);
        at(self.x + (target.x - self.x) * share, self.y + (target.y - self.y) * share)
    }
}

impl std::fmt::Display for Point {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.1},{:.1}", self.x, self.y)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Align {
    Start,
    Middle,
    End,
}

/// The path of a triangle that points away from `from`.
pub(super) fn arrowhead(from: Point, tip: Point, length: f64) -> String {
    let base = tip.towards(from, length);
    let side = at((tip.y - base.y) * 0.42, (base.x - tip.x) * 0.42);
    format!("M{tip}L{}L{}Z", base.moved(side.x, side.y), base.moved(-side.x, -side.y))
}

/// Exact enough because the font is monospaced.
pub(super) fn text_width(text: &str) -> f64 {
    printable(text).width() as f64 * FONT_SIZE * 0.605
}

fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// The light colours are attributes, so a viewer without CSS shows them too.
fn paint(ink: Ink) -> String {
    if let Ink::Fixed([red, green, blue]) = ink {
        return format!(r##"color="#{red:02x}{green:02x}{blue:02x}""##);
    }
    let (_, class, light, _) = PALETTE.into_iter().find(|it| it.0 == ink).unwrap_or(PALETTE[1]);
    format!(r#"class="twtl-{class}" color="{light}""#)
}

/// Grows to hold the text that is put on it.
#[derive(Default)]
pub(super) struct Canvas {
    body: String,
    extent: Point,
    is_in_legend: bool,
}

impl Canvas {
    pub(super) fn reach(&mut self, point: Point) {
        self.extent = at(self.extent.x.max(point.x), self.extent.y.max(point.y));
    }

    pub(super) fn bottom(&self) -> f64 {
        self.extent.y
    }

    /// Of what is drawn so far, with its margin.
    pub(super) fn size(&self) -> [f64; 2] {
        [self.extent.x, self.extent.y].map(|length| (length + MARGIN).ceil())
    }

    fn element(&mut self, name: &str, ink: Ink, attributes: std::fmt::Arguments) {
        let _ = writeln!(self.body, "<{name} {} {attributes}/>", paint(ink));
    }

    /// `anchor` is at half the height of the line.
    pub(super) fn text(&mut self, anchor: Point, align: Align, ink: Ink, text: &str) {
        self.styled_text(anchor, align, ink, text, "");
    }

    /// For a figure that must not be taken for a name.
    pub(super) fn small_text(&mut self, centre: Point, ink: Ink, text: &str) {
        let style = r#" font-size="10" font-style="italic""#;
        self.styled_text(centre, Align::Middle, ink, text, style);
    }

    /// Reads from the bottom up.
    pub(super) fn upright_text(&mut self, centre: Point, ink: Ink, text: &str) {
        let extent = self.extent;
        self.styled_text(
            centre,
            Align::Middle,
            ink,
            text,
            &format!(r#" transform="rotate(-90 {centre})""#),
        );
        self.extent = extent;
    }

    /// Returns the top of the space below it.
    pub(super) fn heading(&mut self, text: &str) -> f64 {
        if text.is_empty() {
            return MARGIN;
        }
        self.styled_text(
            at(MARGIN, MARGIN + 6.0),
            Align::Start,
            Ink::Text,
            text,
            r#" font-weight="bold""#,
        );
        MARGIN + 32.0
    }

    fn styled_text(&mut self, anchor: Point, align: Align, ink: Ink, text: &str, style: &str) {
        let (align, share) = match align {
            Align::Start => ("start", 1.0),
            Align::Middle => ("middle", 0.5),
            Align::End => ("end", 0.0),
        };
        self.reach(at(anchor.x + text_width(text) * share, anchor.y + LINE_HEIGHT / 2.0));
        let (x, y, paint, text) = (anchor.x, anchor.y + FONT_SIZE * 0.35, paint(ink), escape(text));
        let _ = writeln!(
            self.body,
            r#"<text {paint} x="{x:.1}" y="{y:.1}" text-anchor="{align}" fill="currentColor"{style}>{text}</text>"#
        );
    }

    /// `fill` is an opacity, and `stroke` a width.
    pub(super) fn rectangle(
        &mut self,
        corner: Point,
        size: Point,
        radius: f64,
        ink: Ink,
        fill: f64,
        stroke: f64,
    ) {
        self.reach(at(corner.x + size.x, corner.y + size.y));
        let (Point { x, y }, Point { x: width, y: height }) = (corner, size);
        self.element("rect", ink, format_args!(
            r#"x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" rx="{radius:.1}" fill="currentColor" fill-opacity="{fill}" stroke="currentColor" stroke-width="{stroke}""#
        ));
    }

    /// A wash of colour over other shapes, which lets clicks through to them.
    pub(super) fn tint(&mut self, corner: Point, size: Point, ink: Ink) {
        self.body.push_str(r#"<g pointer-events="none">"#);
        self.rectangle(corner, size, 0.0, ink, 0.14, 0.0);
        self.close_group();
    }

    /// A circle, or a wider shape with round ends.
    pub(super) fn pill(&mut self, centre: Point, size: Point, ink: Ink, fill: f64, stroke: f64) {
        let corner = at(centre.x - size.x / 2.0, centre.y - size.y / 2.0);
        self.rectangle(corner, size, size.x.min(size.y) / 2.0, ink, fill, stroke);
    }

    pub(super) fn path(&mut self, data: &str, ink: Ink, width: f64) {
        self.element("path", ink, format_args!(
            r#"d="{data}" fill="none" stroke="currentColor" stroke-width="{width}" stroke-linejoin="round""#
        ));
    }

    pub(super) fn line(&mut self, from: Point, to: Point, ink: Ink, width: f64) {
        self.path(&format!("M{from}L{to}"), ink, width);
    }

    /// Drawn as a shape, since a marker would need an id that is unique in the embedding page.
    pub(super) fn arrowhead(&mut self, from: Point, tip: Point, ink: Ink) {
        let data = arrowhead(from, tip, 8.0);
        self.element("path", ink, format_args!(r#"d="{data}" fill="currentColor""#));
    }

    /// Fills closed paths, if there are any.
    pub(super) fn fill(&mut self, data: &str, ink: Ink, opacity: f64) {
        if !data.is_empty() {
            let style = format!(r#"fill="currentColor" fill-opacity="{opacity:.2}""#);
            self.element("path", ink, format_args!(r#"d="{data}" {style}"#));
        }
    }

    /// Lines with round ends, if there are any, so a line of no length is a dot.
    pub(super) fn stroke(&mut self, data: &str, ink: Ink, width: f64, opacity: f64) {
        self.round_path(data, ink, width, &format!(r#"stroke-opacity="{opacity:.2}""#));
    }

    pub(super) fn dashes(&mut self, data: &str, ink: Ink, width: f64) {
        self.round_path(data, ink, width, r#"stroke-dasharray="3 4""#);
    }

    fn round_path(&mut self, data: &str, ink: Ink, width: f64, style: &str) {
        if !data.is_empty() {
            self.element("path", ink, format_args!(
                r#"d="{data}" fill="none" stroke="currentColor" stroke-width="{width:.1}" stroke-linejoin="round" stroke-linecap="round" {style}"#
            ));
        }
    }

    pub(super) fn disc(&mut self, centre: Point, radius: f64, ink: Ink, fill: f64, stroke: f64) {
        self.pill(centre, at(2.0 * radius, 2.0 * radius), ink, fill, stroke);
    }

    /// A PNG, stretched to `size`.
    pub(super) fn image(&mut self, corner: Point, size: Point, png: &[u8]) {
        let (Point { x, y }, Point { x: width, y: height }) = (corner, size);
        let _ = writeln!(
            self.body,
            r#"<image x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" preserveAspectRatio="none" href="data:image/png;base64,{}"/>"#,
            BASE64_STANDARD.encode(png)
        );
    }

    /// `window` lets an editor lead from the group back to the source.
    pub(super) fn open_group(&mut self, window: Option<usize>, tooltip: &str) {
        let window = window.map(|index| format!(r#" data-window="{index}""#)).unwrap_or_default();
        let _ = writeln!(self.body, "<g{window}><title>{}</title>", escape(tooltip));
    }

    /// All that follows, up to the next entry, is one entry of the legend: first its text, and then
    /// the sign around `centre` if it has one. That lets a panel set the entries in its own lines.
    pub(super) fn legend_entry(&mut self, centre: Option<Point>) {
        if std::mem::replace(&mut self.is_in_legend, true) {
            self.close_group();
        }
        let centre = centre.map(|centre| centre.to_string()).unwrap_or_default();
        let _ = writeln!(self.body, r#"<g data-legend="{centre}">"#);
    }

    pub(super) fn close_group(&mut self) {
        self.body.push_str("</g>\n");
    }

    /// The picture brings its own background, so it is legible even where the theme is misjudged.
    pub(super) fn finish(mut self, title: &str) -> Picture {
        if self.is_in_legend {
            self.close_group();
        }
        let [width, height] = self.size();
        let dark: String =
            PALETTE.map(|(_, class, _, dark)| format!(".twtl-{class}{{color:{dark}}}")).concat();
        let (description, paper, body) = (escape(title), paint(Ink::Paper), self.body);
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" aria-label="{description}" font-family="ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace" font-size="{FONT_SIZE}">
<style>@media (prefers-color-scheme:dark){{{dark}}}</style>
<rect {paper} width="{width}" height="{height}" rx="6" fill="currentColor"/>
{body}</svg>
"#
        );
        Picture {
            title: title.into(),
            svg,
            narrower: Vec::new(),
            ground: None,
            hit_test: None,
            size: [width, height],
            places: Default::default(),
            first_column: None,
        }
    }
}
