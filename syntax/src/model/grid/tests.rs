use insta::assert_snapshot;

use super::*;
use crate::ProblemKind;
use crate::model::tests::show;
use crate::model::tests::warnings::warnings;
use crate::model::{parse, read};

const WARD: &str = "!Grid\nname: Ward\ninit: S  # the dock\nlegend:\n  S: Dock\n  \"~\": [Wet, Slow]\n\
    map: |  # ground floor\n  S.~é\n  #.@.\n\nforbid:\n  - [[1, 0], [2, 0]]\n";

#[test]
fn cells_have_names_labels_and_places() {
    let file = read(WARD);
    let grid = file.grid().unwrap();
    assert_eq!(
        (grid.width(), grid.height(), grid.levels(), file.name()),
        (4, 2, None, Some("Ward"))
    );
    assert_eq!(file.propositions(), ["Dock", "Wet", "Slow", "é"]);
    assert_eq!(file.state_name(file.initial()[0].state), "(0, 0)");
    let next = |state| grid.moves(state).map(|(to, _)| to).collect::<Vec<_>>();
    assert_eq!((next(1), next(2)), (vec![1, 0, 4], vec![2, 3, 1]));
    for (column, row, symbol) in [(3, 0, "é"), (0, 1, "#"), (2, 1, "@")] {
        let cell = Cell::new(column, row, None);
        let range = grid.range(cell).unwrap();
        assert_eq!((&WARD[range], grid.cell_at(range.start())), (symbol, Some(cell)));
    }
    assert_eq!(grid.cell_at(3.into()), None);
    assert_eq!(file.label_places("Wet").iter().map(|&at| &WARD[at]).collect::<Vec<_>>(), ["Wet"]);
    assert_eq!((file.model().edges.len(), file.edge_count()), (15, 15));
}

#[test]
fn other_spellings_give_the_same_grid() {
    let rows = "|  # ground floor\n  S.~é\n  #.@.";
    for text in [
        WARD.replace('\n', "\r\n"),
        WARD.replace("  ", "\u{a0}\u{a0}").replace("\"~\"", "“~”"),
        format!("\u{feff}# a ward\n---\n{WARD}"),
        WARD.replace("init: S", "init: [[0, 0]]"),
        WARD.replace("init: S", "init: (0, 0)"),
        WARD.replace("\"~\"", "~"),
        WARD.replace(rows, "|-\n\n      S.~é  \n      #.@."),
        WARD.replace(rows, "\n  |\n  S.~é\n  #.@."),
        WARD.replace(rows, "\n- \"S.~é\"\n- '#.@.'"),
        WARD.replace(rows, "\"S.~\\xE9\\n#.@.\\n\""),
    ] {
        assert_eq!(show(&text), show(WARD), "{text}");
    }
    let floors = read("!Grid\nlevels:\n- &floor |\n  .A\n- *floor\n");
    assert_eq!((floors.state_name(3), floors.errors()), ("(1, 0, 1)".into(), &[][..]));
}

#[test]
fn faults_stand_at_their_cell() {
    let files = [
        "map: |\n  S?A?\n  . 1.",
        "map: |\n  ....\n  ..\n  ....",
        "levels:\n  - |\n    .\n    .\n  - |\n    .",
        "map: |\n  ...\n   ..",
        "map: |\n  ...\n#.#",
        "map:\n  #..\n  ...",
        "map: |\n  ##",
        "name: x",
        "init: [Q, [1, 0], [5, 0], Dock]\nmap: |\n  .#",
        "diagonals: true\nlegend: {s: Dock, '#': Wall, A: B, C}\nmap: |\n  S",
        "legend: {Dock: S}\nmap: |\n  S",
        "map: |\n  ..#\nforbid: [[[0, 0], [2, 0]], [[0, 0], [0, 1]], [[1, 0], [2, 0]], [0, 0]]",
    ];
    assert_snapshot!(files.map(|file| warnings(&format!("!Grid\n{file}\n"))).join("\n"), @r##"
    <?> unknown symbol `?`; say in the `legend` what it is: a label, `"#"` for a wall or `"."` for a free cell
    < > a blank in a map is no cell; write `.` or a wall, and keep comments outside
    <1> unknown symbol `1`; if 1 is a wall and 0 is free, add `legend: {1: "#", 0: "."}`
    <..> this row is short of the grid's 4 cells, and is padded with wall
      -> ..##
    <.> this level is short of the grid's 2 rows, and is padded with wall
    <..> this row is not indented like the first; a blank is no cell
    <#.#> this row is not indented like the first; a blank is no cell
    <map:> write `map: |`, so that the rows stay as they are
      -> map: |
    <!Grid> this grid has no free cell
    <!Grid> a grid needs `map: |` with its rows indented below, or `occupancy:` with a ROS map
    <Q> unknown initial state: no free cell is drawn as `Q`
    <[1, 0]> the cell `(1, 0)` is a wall
    <[5, 0]> the cell `(5, 0)` is outside the grid, whose last cell is `(1, 0)`
    <Dock> expected a symbol, or cells such as `[[0, 0]]`, found `Dock`
    <diagonals> the key `diagonals` is ignored; did you mean `diagonal`?
      -> diagonal: true
    <s> no cell is drawn as `s`; did you mean `S`?
      -> legend: {S: Dock, '#': Wall, A: B, C}
    <'#'> `#` is always a wall, so this entry is ignored
    <C> the comma ends the value, so `A` is `B` and `C` is ignored as a key without a value
      -> legend: {s: Dock, '#': Wall, A: [B, C]}
    <Dock> expected a symbol of one character, found `Dock`
    <[[0, 0], [2, 0]]> `(0, 0)` and `(2, 0)` do not touch; forbid each single move
    <[0, 1]> the cell `(0, 1)` is outside the grid, whose last cell is `(2, 0)`
    <[0, 0]> a forbidden move is two cells, as in `- [[1, 0], [2, 0]]`
    <[[1, 0], [2, 0]]> the grid has no such move to forbid; cells are `[column, row]`, from 0
    "##);
}

#[test]
fn a_key_that_kept_the_indentation_of_the_map_is_one_error_with_a_repair() {
    let text = "!Grid\nmap: |\n  S.A\n  slip: 5%\n";
    let file = read(text);
    let [error] = file.errors() else { panic!("{:?}", file.errors()) };
    assert_eq!(&text[error.range], "slip: 5%");
    let mended = crate::mission::TextEdit::apply(&file.repair(error).unwrap().edits, text);
    assert_eq!(read(&mended).slip().unwrap().left, 0.025);
    assert_eq!(read("!Grid\nnotes: |\n  Annex\n  map: by hand\nmap: |\n  S.A\n").errors(), []);
}

#[test]
fn a_legend_can_name_walls_and_free_cells() {
    for legend in [
        "{1: \"#\", 0: \".\"}",
        "{'1': ['@'], '0': .}",
        "\n  1: #\n  0: . # floor",
        "{1: '#', 0: [], '#': '#'}",
    ] {
        let text = format!("!Grid\nlegend: {legend}\nmap: |\n  S1G\n  000\n");
        assert_eq!(show(&text), show("!Grid\nmap: |\n  S#G\n  ...\n"), "{text}");
        assert_eq!(warnings(&text), "");
    }
    assert_eq!(read("!Grid\nlegend:\n  x: # no labels\nmap: |\n  x.\n").state_count(), 2);
}

#[test]
fn what_looks_like_a_wall_or_a_setting_and_is_none_is_reported() {
    let files = [
        "legend: {\"%\": Walls, o: obstacle}\nmap: |\n  S%G",
        "map: |\n  XXXXX\n  XSXG.\n  XXXXX",
        "legend: {W: \"#\"}\nmap: |\n  WwW\n  .w.",
        "robots: 2\nradius: 0.2\nmap: |\n  S.G",
    ];
    assert_snapshot!(files.map(|file| warnings(&format!("!Grid\n{file}\n"))).join("\n"), @r##"
    <Walls> `Walls` is only a label, so the robot can drive through these cells; for a wall, write `"#"`
      -> legend: {"%": "#", o: obstacle}
    <X> the border is drawn with `X`, which is a label and not a wall, so the robot can drive on it; put `X: "#"` in the `legend` for a wall, or `X: X` for a label
      -> #####
      -> #S#G.
      -> #####
    <w> the legend lacks `w`, so this is a free cell labelled `w` (here and at 1 other cell); did you mean `W`?
      -> WWW
      -> .W.
    <robots> the key `robots` does nothing in a `!Grid`
    <radius> `radius` does nothing here: it only counts beside `occupancy`, which names a ROS map
    "##);
    for quiet in [
        "legend: {X: X}\nmap: |\n  XXX\n  XSX\n  XXX",
        "map: |\n  AAA\n  ...\n  aaa",
        "floor: &floor ['..']\nlevels: [*floor, *floor]",
    ] {
        assert_eq!(warnings(&format!("!Grid\n{quiet}\n")), "");
    }
}

#[test]
fn a_drawing_by_itself_is_told_what_it_lacks() {
    assert_snapshot!(warnings("#####\n#S.G#\n#####\n"), @"
    <#####> this looks like the drawing of a grid; put a line `!Grid` and a line `map: |` above it, and indent its rows
      -> !Grid
      -> map: |
      -> #####
      -> #S.G#
      -> #####
    ");
    for text in ["S..\n.#G", "S.#.G", "0010\n0000\n", "  S.\n  ....\n"] {
        assert!(read(text).errors()[0].message.contains("`map: |`"), "{text}");
    }
    for text in ["# nothing yet", "#####\n", "hello"] {
        assert!(!read(text).errors()[0].message.contains("`map: |`"), "{text}");
    }
}

#[test]
fn moving_ai_maps() {
    let map = "type octile\nheight 2\nwidth 3\nmap\n.GS\nTW.\n";
    let file = read(map);
    assert_eq!((file.state_count(), file.edge_count(), file.propositions().len()), (4, 10, 0));
    assert_eq!(read(&map.replace('W', "E")).state_count(), 5);
    let broken = [
        map.replace("TW.", "TW"),
        map.replace("TW.\n", ""),
        map.replace('W', "?"),
        map.replace("octile", "tile"),
    ];
    assert_snapshot!(broken.map(|file| warnings(&file)).join("\n"), @"
    <TW> this row has 2 cells, but the `width` is 3
    <2> the `height` is 2, but the number of rows is 1
    <?> unknown symbol `?`; in a Moving AI map `.`, `G`, `S` and `E` are free, and `@`, `O`, `T` and `W` are walls
    <type tile> a map of the type `tile` is read as `octile`, so the robot may also move diagonally; for other moves, draw it as a `!Grid`
    ");
}

#[test]
fn grids_past_the_limits_are_refused() {
    let row = format!("  {}\n", ".".repeat(2000));
    for text in [
        "type octile\nheight 99999999999999999999999\nwidth 9\nmap\n".into(),
        format!("!Grid\nmap: |\n{row}{}", "  #\n".repeat(5001)),
        format!("type octile\nheight 1001\nwidth 2000\nmap\n{}", row.repeat(1001)),
    ] {
        let kinds: Vec<_> = parse(&text).errors.iter().map(|error| error.kind).collect();
        assert_eq!(kinds, [ProblemKind::Limit]);
    }
}

#[test]
fn moves_are_those_whose_bounding_box_is_free() {
    let mut random = fastrand::Rng::with_seed(11);
    for _ in 0..200 {
        let ([width, height, levels], is_diagonal) =
            ([(); 3].map(|()| random.u32(1..5)), random.bool());
        let mut text = format!("!Grid\ndiagonal: {is_diagonal}\nlevels:\n");
        for row in 0..levels * height {
            text += if row % height == 0 { "- |\n  " } else { "  " };
            text.extend((0..width).map(|_| if random.u8(..4) == 0 { '#' } else { '.' }));
            text += "\n";
        }
        let file = read(&text);
        let Some(grid) = file.grid() else { continue };
        for from in grid.all_states() {
            let expected = grid.all_states().filter_map(|to| {
                let (a, b) = (grid.cell(from), grid.cell(to));
                let apart = [(a.column, b.column), (a.row, b.row), (a.level?, b.level?)];
                let apart = apart.map(|(a, b)| a.abs_diff(b));
                let axes: u32 = apart.iter().sum();
                let touches = apart.iter().all(|&by| by <= 1) && (is_diagonal || axes <= 1);
                (touches && grid.states_between(a, b)?.len() == 1 << axes)
                    .then(|| (to, f64::from(axes).sqrt()))
            });
            let mut found: Vec<_> = grid.moves(from).collect();
            found.sort_by_key(|&(to, _)| to);
            assert_eq!(found, expected.collect::<Vec<_>>(), "{text}");
        }
    }
}

#[test]
fn the_landmarks_of_a_large_grid_are_its_labelled_cells() {
    let rows = format!("  {}\n", ".".repeat(200)).repeat(200);
    let file = crate::model::read(&format!("!Grid\nmap: |\n{rows}  {}A\n", ".".repeat(199)));
    let landmarks = file.landmarks();
    assert_eq!(landmarks.propositions, ["A"]);
    assert_eq!(Vec::from_iter(landmarks.states.iter().map(|state| &state.name)), ["(199, 200)"]);
}
