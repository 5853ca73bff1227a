//! The `.map` files of the Moving AI benchmarks: a header with the size, then the rows.

use super::Grid;
use super::builder::{GridBuilder, Meaning, Row, check_size};
use crate::data::{Span, content_lines, first_line, is_blank, lines};
use crate::model::findings::Findings;
use crate::model::{Model, ModelFile};
use crate::problem::{Problem, cite};

pub(in crate::model) fn starts(text: &str) -> bool {
    let mut header = content_lines(text).map(|line| line.split_where(is_blank));
    let is_size = |(key, _): (Span, Span)| matches!(key.text, "height" | "width");
    header.next().is_some_and(|(key, kind)| {
        key.text == "type" && (kind.trim().text == "octile" || header.next().is_some_and(is_size))
    })
}

pub(in crate::model) fn read(text: &str) -> ModelFile {
    let mut findings = Findings::new(text);
    match read_grid(&mut findings) {
        Ok((grid, propositions)) => {
            let model = Model { propositions, ..Model::default() };
            ModelFile { grid: Some(grid), ..findings.finish(model) }
        }
        Err(problem) => ModelFile::refused(problem),
    }
}

fn read_grid(findings: &mut Findings) -> Result<(Grid, Vec<String>), Problem> {
    let start = first_line(findings.text);
    let mut lines = lines(findings.text).map(Span::trim).filter(|line| !line.text.is_empty());
    let (mut height, mut width) = (None, None);
    for line in lines.by_ref().take_while(|line| line.text != "map") {
        let (key, value) = line.split_where(is_blank);
        match key.text {
            "height" => height = Some(side(value.trim())?),
            "width" => width = Some(side(value.trim())?),
            "type" if !value.trim().text.eq_ignore_ascii_case("octile") => {
                let message = format!(
                    "a map of the type {} is read as `octile`, so the robot may also move diagonally; \
                     for other moves, draw it as a `!Grid`",
                    cite(value.trim().text)
                );
                findings.warn(line.range(), "place", &message, None);
            }
            _ if key.text == "type" || line.at_comment() => {}
            _ => return Err(Problem::invalid(line.range(), "expected `height`, `width` or `map`")),
        }
    }
    let (Some((height, height_text)), Some((width, width_text))) = (height, width) else {
        return Err(Problem::invalid(start, "a Moving AI map needs its `height` and `width`"));
    };
    check_size([width, height, 1], height_text.range().cover(width_text.range()))?;
    let row = |Span { text, start }| Row { symbols: text, start, is_verbatim: true };
    let rows: Vec<_> = lines.by_ref().take(height).map(row).collect();
    // The size is stated, so a difference means that the file was cut or spoilt.
    if let Some(row) = rows.iter().find(|row| row.width() != width) {
        let message = format!("this row has {} cells, but the `width` is {width}", row.width());
        return Err(Problem::invalid(row.range(), message));
    }
    let count = rows.len() + lines.filter(|line| !line.at_comment()).count();
    if count != height {
        let message = format!("the `height` is {height}, but the number of rows is {count}");
        return Err(Problem::invalid(height_text.range(), message));
    }
    let sheet = GridBuilder {
        levels: &[rows],
        has_levels: false,
        is_diagonal: true,
        legend: Vec::new(),
        meaning,
        advice: |_| "in a Moving AI map `.`, `G`, `S` and `E` are free, and `@`, `O`, `T` and `W` are walls",
    };
    let (grid, propositions) = sheet.into_grid(findings)?;
    if grid.state_count() == 0 {
        return Err(Problem::invalid(start, "this map has no free cell"));
    }
    Ok((grid, propositions))
}

fn side(number: Span<'_>) -> Result<(usize, Span<'_>), Problem> {
    if number.text.is_empty() || !number.text.bytes().all(|byte| byte.is_ascii_digit()) {
        let message = format!("expected a number of cells, found {}", cite(number.text));
        return Err(Problem::invalid(number.range(), message));
    }
    Ok((number.text.parse().unwrap_or(usize::MAX), number))
}

fn meaning(symbol: char) -> Meaning {
    match symbol {
        '.' | 'G' | 'S' | 'E' => Meaning::Free,
        '@' | 'O' | 'T' | 'W' => Meaning::Wall,
        _ => Meaning::Unknown,
    }
}
