//! Generated missions, models and words.

use std::fmt::Write;

use fastrand::Rng;

/// `count` tasks `[H^2 pi]^[0, deadline]`, joined by `operator`.
pub(crate) fn tasks(count: usize, deadline: u64, operator: &str) -> String {
    let tasks: Vec<_> = (0..count).map(|index| format!("[H^2 p{index}]^[0, {deadline}]")).collect();
    tasks.join(&format!(" {operator} "))
}

/// The paper's mission, with one deadline for all its windows.
pub(crate) fn mission(deadline: usize) -> String {
    format!(
        "[H^2 A]^[0, {deadline}] * ([H^1 B]^[0, {deadline}] | [H^1 C]^[1, {deadline}]) * [H^1 D]^[0, {deadline}]"
    )
}

/// An n×n map with four neighbours and self-loops.
pub(crate) fn grid(n: usize) -> String {
    let (mut states, mut edges) = (String::new(), String::new());
    for (x, y) in cells(n) {
        let labels = site(n, (x, y)).map_or("set()".into(), |site| format!("{{'{site}'}}"));
        writeln!(states, "s{x}_{y} {{'prop': {labels}, 'position': ({x}, {y})}}").unwrap();
        for (to_x, to_y) in moves(n, (x, y)) {
            writeln!(edges, "s{x}_{y} s{to_x}_{to_y} {{'duration': 1}}").unwrap();
        }
    }
    format!("name grid\ninit {{'s0_0': 1}}\n;\n{states};\n{edges}")
}

/// [`grid`] in the YAML form.
pub(crate) fn yaml_grid(n: usize) -> String {
    let (mut states, mut edges) = (String::new(), String::new());
    for (x, y) in cells(n) {
        let labels = site(n, (x, y)).unwrap_or_default();
        writeln!(states, "    s{x}_{y}: {{prop: [{labels}], position: [{x}, {y}]}}").unwrap();
        for (to_x, to_y) in moves(n, (x, y)) {
            writeln!(edges, "  - [s{x}_{y}, s{to_x}_{to_y}, {{duration: 1}}]").unwrap();
        }
    }
    format!("!Ts\ninit: [s0_0]\ngraph:\n  nodes:\n{states}  edges:\n{edges}")
}

type Cell = (usize, usize);

fn cells(n: usize) -> impl Iterator<Item = Cell> {
    (0..n).flat_map(move |x| (0..n).map(move |y| (x, y)))
}

fn moves(n: usize, (x, y): Cell) -> impl Iterator<Item = Cell> {
    let near = [(x, y), (x + 1, y), (x, y + 1), (x.wrapping_sub(1), y), (x, y.wrapping_sub(1))];
    near.into_iter().filter(move |&(x, y)| x < n && y < n)
}

fn site(n: usize, cell: Cell) -> Option<&'static str> {
    let sites =
        [((n - 1, 0), "A"), ((n - 1, n - 1), "B"), ((n / 2, n / 2), "C"), ((0, n - 1), "D")];
    sites.into_iter().find(|site| site.0 == cell).map(|site| site.1)
}

/// A word of `steps` steps that changes on each, and does the tasks of [`mission`] far apart.
pub(crate) fn long_word(steps: usize) -> String {
    let noise = "{A} {B} {C} {D} ".repeat((steps - 10) / 12);
    format!("{noise}{{}} {{A}}^3 {noise}{{}} {{B}}^2 {noise}{{}} {{D}}^2")
}

/// Words that do four tasks after random waits. One is positive if no wait is long, but `noise` of
/// the labels are drawn at random.
pub(crate) fn labelled_words(count: usize, noise: f64) -> Vec<(String, bool)> {
    let mut rng = Rng::with_seed(1);
    let word = |_| {
        let waits: [u32; 4] = std::array::from_fn(|_| rng.u32(..200));
        let parts: Vec<_> = waits
            .iter()
            .enumerate()
            .map(|(index, wait)| format!("{{}}^{wait} {{p{index}}}^3"))
            .collect();
        (
            parts.join(" "),
            if rng.f64() < noise { rng.bool() } else { waits.iter().all(|&wait| wait < 168) },
        )
    };
    (0..count).map(word).collect()
}
