//! Unknown keys are ignored, since models carry all sorts of attributes. These checks find the ones
//! that were meant to count.

use rowan::TextRange;

use super::findings::Findings;
use crate::data::{Shape, Span, Value, is_blank};
use crate::mission::TextEdit;
use crate::problem::{Problem, Repair, cite};
use crate::spelling::Spelling;

/// The keys of one kind of mapping.
pub(super) struct Keys {
    /// What such a mapping describes.
    noun: &'static str,
    /// They count, so a near spelling is a typo.
    pub(super) known: &'static [&'static str],
    /// They are expected, but a near spelling is nothing to speak of.
    passed_over: &'static [&'static str],
    /// Keys that count elsewhere, and why they do not here.
    misplaced: &'static [(&'static str, &'static str)],
}

const ON_STATES: (&str, &str) = ("prop", "only states have propositions");
const AT_THE_TOP: &str = "it belongs beside `graph`, not inside it";

pub(super) const MODEL: Keys = Keys {
    noun: "place",
    known: &["name", "init", "graph", "directed", "multi"],
    passed_over: &["final", "nodes", "edges"],
    misplaced: &[
        ("undirected", "write `directed: false` for edges that go both ways"),
        ("slip", "only a `!Grid` has one; give the edges a `control` and a `prob`"),
    ],
};
pub(super) const GRAPH: Keys = Keys {
    noun: "place",
    known: &["nodes", "edges"],
    passed_over: &[],
    misplaced: &[("init", AT_THE_TOP), ("directed", AT_THE_TOP), ("multi", AT_THE_TOP)],
};
pub(super) const STATE: Keys = Keys {
    noun: "state",
    known: &["prop", "position", "location"],
    passed_over: &["pos"],
    misplaced: &[],
};
pub(super) const EDGE: Keys = Keys {
    noun: "edge",
    known: &["duration", "weight", "cost", "edge_weight", "prob"],
    passed_over: &["control", "action"],
    misplaced: &[ON_STATES],
};
pub(super) const NODE_LINK: Keys = Keys {
    noun: "place",
    known: &["name", "init", "directed", "multigraph", "nodes", "edges", "links"],
    passed_over: &["graph"],
    misplaced: &[],
};
pub(super) const NODE_LINK_GRAPH: Keys = Keys { known: &["init"], misplaced: &[], ..GRAPH };
pub(super) const NODE: Keys = Keys { passed_over: &["pos", "id"], ..STATE };
pub(super) const LINK: Keys =
    Keys { passed_over: &["control", "action", "source", "target", "key", "id"], ..EDGE };
pub(super) const GRID: Keys = Keys {
    noun: "place",
    known: &[
        "name",
        "diagonal",
        "init",
        "legend",
        "map",
        "levels",
        "forbid",
        "slip",
        "occupancy",
        "keepout",
        "cell",
        "radius",
    ],
    passed_over: &[],
    misplaced: &[("walls", "draw walls in the map, as `#`")],
};
/// Its keys are symbols.
pub(super) const LEGEND: Keys = Keys { known: &[], misplaced: &[], ..GRID };

/// Other words for a key, as their letters in lower case.
const SYNONYMS: [(&str, &[&str]); 13] = [
    ("prop", &["labels", "properties", "property", "proposition", "propositions", "ap", "aps"]),
    ("init", &["initial", "initialstate", "initialstates", "initstate", "initstates", "start"]),
    ("duration", &["dur"]),
    ("prob", &["probability", "chance"]),
    ("slip", &["slippery", "slipping", "slippage", "slipprob", "slipprobability"]),
    ("multi", &["multigraph"]),
    ("nodes", &["states", "vertices"]),
    ("edges", &["links", "transitions", "arcs"]),
    ("diagonal", &["diag", "diagonalmoves", "allowdiagonal", "allowdiagonals"]),
    ("legend", &["labels", "symbols", "key"]),
    ("cell", &["cellsize", "resolution"]),
    ("radius", &["robotradius", "inflation", "inflationradius"]),
    ("forbid", &["forbidden", "forbiddenmoves", "oneway"]),
];

/// Words in their own right, though one typo away from a key.
const OTHER_WORDS: [&str; 11] = [
    "notes",
    "prob",
    "positive",
    "const",
    "coast",
    "cast",
    "coat",
    "director",
    "locator",
    "edgeheight",
    "max",
];

/// Warns of the keys of `map` that seem meant to count, and returns its other unknown entries.
pub(super) fn check<'v>(
    findings: &mut Findings,
    map: Value<'v>,
    keys: &Keys,
) -> Result<Vec<(Value<'v>, Value<'v>)>, Problem> {
    let mut others = Vec::new();
    let mut seen = 0_u32;
    let mut after_comma = AfterComma::default();
    for (key, value) in map.entries() {
        let Some(name) = key.text().filter(|&name| name != "<<") else { continue };
        if value.is_absent() && !has_colon(findings.text, key) {
            check_one_word(findings, key, name)?;
            after_comma.keys.push(key);
            continue;
        }
        std::mem::replace(&mut after_comma, AfterComma::of(key, value)).report(findings, keys);
        if let Some(index) = keys.known.iter().position(|&known| known == name) {
            if seen & 1 << index != 0 {
                let message = format!("`{name}:` is given again; only the last one counts");
                findings.warn(key.range(), keys.noun, &message, None);
            }
            seen |= 1 << index;
        } else if !keys.passed_over.contains(&name) && !warn(findings, map, (key, value), keys) {
            others.push((key, value));
        }
    }
    after_comma.report(findings, keys);
    for merged in map.merged() {
        others.extend(check(findings, merged, keys)?);
    }
    Ok(others)
}

/// Checks an unknown key in the header of the text form.
pub(super) fn check_header(findings: &mut Findings, key: Span, value: &str) {
    let is_false = ["false", "no", "0"].iter().any(|word| value.eq_ignore_ascii_case(word));
    let name = key.text.trim_end_matches(':');
    if name.eq_ignore_ascii_case("undirected") || name.eq_ignore_ascii_case("directed") && is_false
    {
        let message = format!("{} is ignored: edges of the text form go one way", cite(name));
        findings.warn(key.range(), "place", &message, None);
    } else if let Some(meant) = meant(key.text, &["name", "init"], |_| false) {
        let repair = findings.respell(key.range(), key.text, meant);
        findings.warn(key.range(), "place", &did_you_mean(key.text, meant), repair);
    }
}

pub(super) fn did_you_mean(key: &str, meant: &str) -> String {
    format!("the key {} is ignored; did you mean `{meant}`?", cite(key))
}

/// Warns of an unknown key if there is cause, and says whether there was.
fn warn(findings: &mut Findings, map: Value, (key, value): (Value, Value), keys: &Keys) -> bool {
    let name = key.text().unwrap_or_default();
    let is_given = |known: &str| map.get(known).is_some();
    // A probability is a number, so any other `prob` is a typo.
    let is_prop = name == "prob" && keys.known.contains(&"prop") && value.number().is_none();
    let inside = keys.known.iter().find(|known| value.get(known).is_some() && !is_given(known));
    let describes_one = matches!(keys.noun, "state" | "edge");
    let mut repair = None;
    let message = if let Some((_, why)) = keys.misplaced.iter().find(|(key, _)| *key == name) {
        format!("`{name}` is ignored here: {why}")
    } else if let Some(meant) = meant(name, keys.known, is_given).or(is_prop.then_some("prop")) {
        repair = findings.respell(key.range(), name, meant).filter(|_| !is_given(meant));
        did_you_mean(name, meant)
    } else if let Some(inside) = inside.filter(|_| describes_one) {
        format!("`{inside}` is ignored inside {}; move it out of there", cite(name))
    } else if value.is_absent() && describes_one {
        format!("the key {} has no value, and is ignored", cite(name))
    } else {
        return false;
    };
    findings.warn(key.range(), keys.noun, &message, repair);
    true
}

/// The known key that `name` is a typo or another word for.
fn meant(
    name: &str,
    known: &[&'static str],
    is_given: impl Fn(&str) -> bool,
) -> Option<&'static str> {
    const LONGEST: usize = 40;
    let spelling = Spelling::of(Some(name).filter(|name| name.len() <= LONGEST)?);
    let letters = String::from_iter(&spelling.letters);
    if OTHER_WORDS.contains(&&*letters) {
        return None;
    }
    let distance = |key: &str| {
        // A digit in it, as in `prop2`, is difference enough.
        let allowed = if spelling.marks.is_empty() { 1 + usize::from(key.len() >= 8) } else { 0 };
        let is_synonym =
            SYNONYMS.iter().any(|(of, words)| *of == key && words.contains(&&*letters));
        // Beside the real key, `labels` or `cost2` is something else.
        if (is_synonym || !spelling.marks.is_empty()) && is_given(key) {
            return None;
        }
        if is_synonym {
            return Some(allowed);
        }
        // Another first letter makes another word, as `height` is for `weight`.
        let starts_alike = letters.get(..1) == key.get(..1) || letters.get(..1) == key.get(1..2);
        (starts_alike && letters.len().abs_diff(key.len()) <= 3)
            .then(|| strsim::osa_distance(&letters, &key.replace('_', "")))
            .filter(|&distance| distance <= allowed)
    };
    known.iter().filter_map(|&key| Some((distance(key)?, key))).min().map(|(_, key)| key)
}

fn has_colon(text: &str, key: Value) -> bool {
    text[key.range().end().into()..].trim_start_matches(is_blank).starts_with(':')
}

/// YAML reads `{duration:2}` as one key without a value.
fn check_one_word(findings: &mut Findings, key: Value, text: &str) -> Result<(), Problem> {
    let Some((name @ ("duration" | "weight" | "prop"), value)) = text.split_once([':', '=', ' '])
    else {
        return Ok(());
    };
    let message = format!("{} is one word in YAML; write `{name}: …`", cite(text));
    let problem = Problem::invalid(key.range(), message);
    let mended = format!("{name}: {}", value.trim_start_matches(['=', ' ']));
    let label = format!("Change to {}", cite(&mended));
    findings.offer(&problem, Some(Repair::new(label, [TextEdit::replace(key.range(), mended)])));
    Err(problem)
}

/// In YAML's braces a comma ends a value, and what follows it becomes a key without one.
#[derive(Default)]
struct AfterComma<'v> {
    entry: Option<(Value<'v>, Value<'v>)>,
    keys: Vec<Value<'v>>,
}

impl<'v> AfterComma<'v> {
    fn of(key: Value<'v>, value: Value<'v>) -> Self {
        Self { entry: Some((key, value)), keys: Vec::new() }
    }

    fn report(self, findings: &mut Findings, keys: &Keys) {
        let (Some(&first), Some(&last)) = (self.keys.first(), self.keys.last()) else { return };
        let lost = cite(&first.name());
        let Some((key, value)) = self.entry.filter(|(_, value)| value.shape() == Shape::Scalar)
        else {
            let message = format!("the key {lost} has no value, and is ignored");
            let is_label = keys.known.contains(&"prop") && self.entry.is_none();
            let whole = first.range().cover(last.range());
            let repair = is_label.then(|| {
                let labels = format!("prop: [{}]", &findings.text[whole]);
                Repair::new("Make it a label", [TextEdit::replace(whole, labels)])
            });
            let repair = repair.filter(|_| is_in_braces(findings.text, whole));
            return findings.warn(first.range(), keys.noun, &message, repair);
        };
        let whole = value.range().cover(last.range());
        let (name, written) = (key.name(), &findings.text[whole]);
        let message = format!(
            "the comma ends the value, so {} is {} and {lost} is ignored as a key without a value",
            cite(&name),
            cite(&value.name())
        );
        let takes_list = matches!(&*name, "prop" | "init" | "position" | "location" | "pos");
        let mended = if takes_list || keys.known.is_empty() {
            let bare = written.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
            Some(format!("[{}]", bare.unwrap_or(written)))
        } else {
            // `1,000` could be either of two numbers, and a duration cannot be a fraction.
            let is_decimal = written.split_once(',').is_some_and(|(_, rest)| rest.len() != 3);
            let number = written.replace(',', ".");
            (is_decimal && name != "duration" && number.parse::<f64>().is_ok()).then_some(number)
        };
        let repair = mended.map(|mended| {
            Repair::new(format!("Change to {}", cite(&mended)), [TextEdit::replace(whole, mended)])
        });
        findings.warn(first.range(), keys.noun, &message, repair);
    }
}

fn is_in_braces(text: &str, range: TextRange) -> bool {
    text[..range.start().into()].trim_end().ends_with('{')
        && text[range.end().into()..].trim_start().starts_with('}')
}
