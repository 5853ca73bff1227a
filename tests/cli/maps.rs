//! Maps: a model by itself, under a route, and with what is reachable.

use base64::prelude::{BASE64_STANDARD, Engine};
use insta::assert_snapshot;
use roxmltree::{Document, Node};

use crate::pictures::words_in;
use crate::project::{Project, YARD};

const WARD: &str = "!Grid
init: S
legend:
  S: Dock
  \"~\": [Wet, Slow]
map: |
  S.~A
  .#.#
  ...B
forbid:
  - [[0, 1], [0, 0]]
";

const TOWER: &str = "!Grid\ninit: S\nlevels:\n  - |\n    S..\n    ##.\n  - |\n    ###\n    A..\n";

fn project() -> Project {
    Project::new(&[("ward.ts", WARD), ("tower.ts", TOWER)])
}

fn svg(project: &Project, line: &str) -> String {
    let outcome = project.run(&format!("{line} --format svg"));
    assert!(outcome.status < 2, "{outcome}");
    outcome.stdout
}

/// The last picture of a document.
fn map_in<'a>(document: &'a Document) -> Node<'a, 'a> {
    document.descendants().rfind(|node| node.has_attribute("role")).unwrap()
}

fn number(node: Node, name: &str) -> f64 {
    node.attribute(name).unwrap().parse().unwrap()
}

/// Each text of the map with its left, top, right and bottom.
fn texts(svg: &str) -> Vec<(String, [f64; 4])> {
    let document = Document::parse(svg).unwrap();
    let map = map_in(&document);
    let placed = |node: Node| {
        let text = node.text().unwrap_or_default();
        let (width, y) = (text.chars().count() as f64 * 7.2, number(node, "y"));
        let share = ["start", "middle", "end"]
            .map(Some)
            .iter()
            .position(|it| *it == node.attribute("text-anchor"));
        let left = number(node, "x") - width * share.unwrap() as f64 / 2.0;
        assert!(left >= 0.0 && left + width <= number(map, "width") && y <= number(map, "height"));
        (text.to_string(), [left, y - 9.0, left + width, y + 2.0])
    };
    map.descendants().filter(|node| node.has_tag_name("text")).map(placed).collect()
}

fn place_of(texts: &[(String, [f64; 4])], wanted: &str) -> [f64; 2] {
    let [left, top, right, _] = texts.iter().find(|it| it.0 == wanted).unwrap().1;
    [left.midpoint(right), top]
}

#[test]
fn a_small_grid_shows_its_route_or_what_is_reachable_as_text() {
    assert_snapshot!(project().transcript(&[
        "synth -e '[B]^[0, 9] * [A]^[0, 9]' --model ward.ts",
        "synth -e '[A]^[0, 9] while !Wet' --model ward.ts",
        "synth -e '[A]^[0, 9]' --model tower.ts",
    ]));
}

#[test]
fn what_maps_say() {
    let project = project();
    let lines = [
        "info --model ward.ts",
        "info --model tower.ts",
        "info --model yard.ts",
        "info -e '[B]^[0, 9] while !Wet' --model ward.ts",
        "info -e '([B]^[0, 9] while !Wet) * [Lab]^[0, 9] while !A' --model ward.ts",
        "info -e '[B]^[0, 9] while Dock | B' --model ward.ts",
        "synth -e '[H^1 B]^[0, 3] * [A]^[0, 9]' --model ward.ts",
        "synth -e '[A]^[0, 9] while !Wet' --model ward.ts",
        "synth -e '[B]^[0, 9] * ([Dock]^[0, 9] while !Wet)' --model ward.ts",
        "verify -e '[Exit]^[0, 2]' --model yard.ts",
    ];
    let said = |line| {
        let words: Vec<_> = texts(&svg(&project, line)).into_iter().map(|it| it.0).collect();
        format!("$ {line}\n{}\n\n", words.join(" ¦ "))
    };
    assert_snapshot!(lines.map(said).concat());
}

#[test]
fn a_grid_is_drawn_as_it_is_written_with_its_levels_side_by_side() {
    let ward = texts(&svg(&project(), "info --model ward.ts"));
    let [start, a, b] = ["S", "A", "B"].map(|symbol| place_of(&ward, symbol));
    assert!(start[0] < a[0] && start[1] == a[1] && a[0] == b[0] && a[1] < b[1]);
    let tower = texts(&svg(&project(), "info --model tower.ts"));
    let [low, high] = ["level 0", "level 1"].map(|title| place_of(&tower, title));
    assert!(low[0] < high[0] && low[1] == high[1] && place_of(&tower, "A")[0] > low[0] + 60.0);
}

#[test]
fn an_arrowhead_points_the_way_that_is_open() {
    let tip_and_base = |model: &str| {
        let svg = svg(&Project::new(&[("m.ts", model)]), "info --model m.ts");
        let document = Document::parse(&svg).unwrap();
        let mut paths = document.descendants().filter_map(|node| node.attribute("d"));
        let head = paths.find(|data| data.ends_with('Z'))?;
        let x = |point: &str| point.split(',').next().unwrap().parse::<f64>().unwrap();
        let xs: Vec<_> = head[1..].split('L').map(x).collect();
        Some(xs[0].total_cmp(&xs[1]))
    };
    let graph = "name m\ninit {'a': 1}\n;\na {'position': (0, 0)}\nb {'position': (1, 0)}\n;\n";
    let grid = "!Grid\ninit: S\nmap: |\n  S.\n";
    let (left, right) = (Some(std::cmp::Ordering::Less), Some(std::cmp::Ordering::Greater));
    assert_eq!(tip_and_base(&format!("{graph}a b\n")), right);
    assert_eq!(tip_and_base(&format!("{graph}b a\n")), left);
    assert_eq!(tip_and_base(&format!("{graph}b a\na b\n")), None);
    assert_eq!(tip_and_base(&format!("{grid}forbid:\n  - [[1, 0], [0, 0]]\n")), right);
    assert_eq!(tip_and_base(&format!("{grid}forbid:\n  - [[0, 0], [1, 0]]\n")), left);
    assert_eq!(tip_and_base(grid), None);
}

#[test]
fn positions_that_make_no_map_give_way_to_an_automatic_layout() {
    let is_automatic = |model: &str| {
        let project = Project::new(&[("m.ts", model)]);
        let words = words_in(&svg(&project, "synth -e '[Load]^[0, 5]' --model m.ts"));
        assert!(words.contains("Route") && words.contains("gate"), "{words}");
        words.contains("automatic")
    };
    assert!(!is_automatic(YARD) && !is_automatic(&YARD.replace("(2, 1)", "'north'")));
    assert!(!is_automatic(&YARD.replace("(2, 1)", "(1e308, 0)").replace("(3, 0)", "(-1e308, 0)")));
    assert!(is_automatic(&YARD.replace("(2, 1)", "(0, 0)").replace("(3, 0)", "(0, 0)")));
    assert!(is_automatic(&YARD.replace("position", "note")));
}

#[test]
fn no_names_overlap_on_random_graphs() {
    let (mut random, project, mut named) = (fastrand::Rng::with_seed(5), Project::new(&[]), 0);
    for round in 0..40 {
        let count = random.usize(1..if round % 4 == 0 { 200 } else { 30 });
        let name = |state: usize| format!("{}{state}", "s".repeat(1 + state % 4 * 4));
        let mut model = format!("name m\ninit {{'{}': 1}}\n;\n", name(0));
        for state in 0..count {
            let place =
                format!("({}, {}, {})", random.u8(..9), random.u8(..6), random.u8(..=round % 3));
            let key = if round % 2 == 0 { "position" } else { "note" };
            model += &format!(
                "{} {{'prop': {{'{}'}}, '{key}': {place}}}\n",
                name(state),
                random.char('A'..='M')
            );
        }
        model += ";\n";
        for edge in 0..2 * count {
            let (from, to) = (name(edge / 2), name(random.usize(..count)));
            model += &format!("{from} {to} {{'duration': {}}}\n", random.u8(1..4));
        }
        project.write("m.ts", &model);
        let svg = svg(&project, "synth -e '[A]^[0, 9] * [B]^[0, 9] while !C' --model m.ts");
        let texts = texts(&svg);
        assert!(words_in(&svg).contains(&name(0)));
        for (index, (text, a)) in texts.iter().enumerate() {
            let overlaps =
                |(_, b): &&(_, [f64; 4])| a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
            assert_eq!(texts[..index].iter().find(overlaps), None, "{text} in round {round}");
        }
        named += texts.iter().filter(|it| it.0.starts_with("ss")).count();
    }
    assert!(named > 200, "{named}");
}

#[test]
fn a_large_map_is_a_small_picture_that_keeps_its_walls() {
    const SIDE: usize = 512;
    let mut random = fastrand::Rng::with_seed(3);
    let is_wall: Vec<_> = (0..SIDE * SIDE).map(|cell| cell > 0 && random.u8(..5) == 0).collect();
    let row =
        |row: &[bool]| row.iter().map(|&wall| if wall { '@' } else { '.' }).collect::<String>();
    let rows: Vec<_> = is_wall.chunks(SIDE).map(row).collect();
    let map = format!("type octile\nheight {SIDE}\nwidth {SIDE}\nmap\n{}\n", rows.join("\n"));
    let svg = svg(&Project::new(&[("big.map", &map)]), "info --model big.map");
    assert!(svg.len() < 80_000, "{} bytes", svg.len());
    let data = svg.split("base64,").nth(1).unwrap().split('"').next().unwrap();
    let decoder = png::Decoder::new(std::io::Cursor::new(BASE64_STANDARD.decode(data).unwrap()));
    let mut pixels = vec![0; SIDE * SIDE];
    decoder.read_info().unwrap().next_frame(&mut pixels).unwrap();
    assert!(pixels.iter().map(|&shade| shade > 0).eq(is_wall));
}

#[test]
fn labels_that_repeat_names_leave_the_colours_to_others() {
    let states: String = (0..12).map(|it| format!("s{it} {{'prop': {{'s{it}'}}}}\n")).collect();
    let model = format!("name m\ninit s0\n;\n{states}t {{'prop': {{'Lab'}}}}\n;\ns0 t\n");
    let words = words_in(&svg(&Project::new(&[("m.ts", &model)]), "info --model m.ts"));
    assert!(words.contains("¦ Lab ¦ start") && words.contains("only repeat"), "{words}");
}

#[test]
fn odd_shapes_make_small_pictures() {
    let strip = format!("!Grid\ninit: S\nmap: |\n  S{}A\n", ".".repeat(20_000));
    let shaft = format!("!Grid\ninit: S\nlevels:\n  - [S]\n{}  - [A]\n", "  - ['.']\n".repeat(300));
    let edges: String = (0..5_000).map(|state| format!("s{state} s{}\n", state + 1)).collect();
    let chain = format!("name c\ninit {{'s0': 1}}\n;\ns5000 {{'prop': {{'A'}}}}\n;\n{edges}");
    let point = "name p\ninit {'s': 1}\n;\ns {'prop': {'A'}}\n;\n";
    for model in [&strip, &shaft, &chain, point] {
        let svg = svg(&Project::new(&[("m.ts", model)]), "synth -e '[A]^[0, 30000]' --model m.ts");
        let document = Document::parse(&svg).unwrap();
        let sides = ["width", "height"].map(|side| number(map_in(&document), side));
        assert!(
            svg.len() < 100_000 && sides.iter().all(|&side| side < 1_000.0),
            "{} {sides:?}",
            svg.len()
        );
        assert!(words_in(&svg).contains("start"));
    }
}

#[test]
fn the_library_gives_the_place_of_each_state_of_a_route() {
    use twtl_lsp::project::{Content, Project, Question, Source};
    let project = Project::of_formula("[A]^[0, 9]").with_model(Source::new("ward.ts", WARD));
    let answer = project.ask(Question::Synthesize, &Default::default()).unwrap().answers.remove(0);
    let Content::Plan(plan) = &answer.content else { panic!("{answer:?}") };
    let pictures = twtl_lsp::render::report(&answer).pictures();
    let stops = &plan.run.as_ref().unwrap().stops;
    let places: Vec<_> =
        stops.iter().map(|stop| pictures[1].place_of(stop.state).unwrap()).collect();
    assert!(places.len() == 4 && places.is_sorted() && pictures[0].place_of(0).is_none());
    assert!((places[3][0] - place_of(&texts(&pictures[1].svg), "A")[0]).abs() < 0.1);
}
