//! Tables of typed values, which must read as their text does.

use super::logs::request;
use crate::trace::*;

fn headings(names: &str) -> Vec<String> {
    names.split(',').map(String::from).collect()
}

#[test]
fn typed_rows_read_as_their_text() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let mut milliseconds = 0;
        let mut row = |_| {
            milliseconds += random.u32(..900);
            let held = [Cell::Empty, Cell::Bool(true), Cell::Integer(0), Cell::Text("no")];
            let x = [Cell::Empty, Cell::Number(5.5), Cell::Integer(3), Cell::Number(f64::NAN)];
            [
                Cell::Number(f64::from(milliseconds) / 1e3),
                held[random.usize(..4)],
                x[random.usize(..4)],
            ]
        };
        let rows: Vec<_> = (0..12).map(&mut row).collect();
        let text: String = rows.iter().map(|[time, a, x]| format!("{time},{a},{x}\n")).collect();
        let request = request("A x", "300 ms");
        let [typed, written] = [
            read_columns(headings("time,A,x"), rows.len(), |row, at| rows[row][at], &request),
            read(&format!("time,A,x\n{text}"), &request),
        ]
        .map(|Recording { traces, warnings, summary, .. }| {
            let mut said: Vec<_> =
                traces.errors.into_iter().chain(warnings).map(|it| it.message).collect();
            said.sort();
            (traces.words[0].word.clone(), said, summary)
        });
        assert_eq!(typed, written, "{text}");
    }
}

#[test]
fn a_clock_is_found_by_its_type_and_unread_columns_are_not_touched() {
    for heading in ["when", "time_ms"] {
        let cell = |row: usize, column| match column {
            0 => Cell::Duration(row as i64 * 2_000_000_000),
            1 => Cell::Bool(row > 0),
            _ if heading == "when" => Cell::Text("other"),
            _ => panic!("an unread column was touched"),
        };
        let table =
            read_columns(headings(&format!("{heading},A,other")), 2, cell, &request("A", "1 s"));
        assert_eq!(table.traces.words[0].word.to_string(), "{}^2 {A}");
    }
}

#[test]
fn the_place_of_a_problem_is_its_row() {
    let cell = |row, _| Cell::Integer([0, 1, 7][row]);
    let errors = read_columns(headings("A"), 3, cell, &request("A", "")).traces.errors;
    assert_eq!(Vec::from_iter(errors.iter().map(|it| usize::from(it.range.start()))), [3]);
    assert_eq!(Cell::of_f32(0.85), Cell::Number(0.85));
}
