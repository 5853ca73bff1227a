//! Completion of keys, states and labels in a model of any form.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use twtl_syntax::model::{ModelFile, StateId};
use twtl_syntax::{TextRange, TextSize};

use super::form::{Form, in_quotes};
use super::list;
use super::nesting::{self, Nesting, Step};
use crate::ide::completion::{CandidateKind, LONGEST_LIST};
use crate::ide::outline::matches_query;
use crate::model::Model;

/// Each with what it is for.
type Keys = &'static [(&'static str, &'static str)];

const NAME: (&str, &str) = ("name", "the model's name");
const INIT: (&str, &str) = ("init", "where a run starts");
const DIRECTED: (&str, &str) = ("directed", "false lets every edge be taken both ways");
const NODES: (&str, &str) = ("nodes", "the states");
const EDGES: (&str, &str) = ("edges", "the moves between states");
const PROP: (&str, &str) = ("prop", "the labels that hold here");
const POSITION: (&str, &str) = ("position", "coordinates, for pictures");
const DURATION: (&str, &str) = ("duration", "the steps that it takes");
const COST: (&str, &str) = ("cost", "what it adds to a plan's travel");
const GRID: Keys = &[
    NAME,
    INIT,
    ("diagonal", "true allows moves to any touching cell"),
    ("legend", "the labels of each symbol"),
    ("map", "the rows; # is a wall and . is free"),
    ("levels", "a list of maps, from the lowest up"),
    ("occupancy", "in place of map, the YAML file of a ROS map"),
    ("keepout", "the YAML files of ROS masks that add obstacles"),
    ("cell", "on a ROS map, the side of a cell in metres"),
    ("radius", "on a ROS map, the robot's radius in metres"),
    ("forbid", "single moves that are not allowed"),
    ("slip", "the chance that a move goes to the side"),
];

/// What can be written at a place in a model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModelCompletion {
    /// What each candidate replaces, with its quotes.
    pub range: TextRange,
    /// The most likely first.
    pub candidates: Vec<ModelCandidate>,
    /// The list was narrowed by what has been typed.
    pub is_incomplete: bool,
}

/// A key, state or label.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModelCandidate {
    /// Without quotes.
    pub name: String,
    /// As the model's form writes it there.
    pub text: String,
    /// A key is a keyword.
    pub kind: CandidateKind,
    /// What it is, in a few words. May be empty.
    pub detail: String,
}

#[derive(Clone, Copy)]
enum Wanted {
    Keys(Keys),
    /// To be written as they stand.
    Words(Keys),
    States,
    /// Those that only edges mention.
    UndeclaredStates,
    Labels,
    /// The characters on a grid's map.
    Symbols,
}

/// What can be written at `offset` in `text`, which reads as `model`. `wished` are the propositions
/// of the missions that use it.
pub fn model_completion(
    text: &str,
    model: &Model,
    wished: &[String],
    offset: TextSize,
) -> Option<ModelCompletion> {
    let form = Form::of(text);
    let range = word_at(text, usize::from(offset).min(text.len()));
    let (before, typed, after) =
        (&text[..range.start().into()], &text[range], &text[range.end().into()..]);
    let (wanted, nesting) = match form {
        Form::Text => in_text_form(before)?,
        Form::Generated => return None,
        _ => nesting::after(before).and_then(|it| Some((in_tree(form, &it)?, Some(it))))?,
    };
    let (kind, mut names) = names(wanted, text, model, wished, range);
    let taken = nesting.as_ref().and_then(|nesting| nesting.earlier_keys.as_ref());
    names.retain(|(name, _)| taken.is_none_or(|taken| !taken.contains(name.as_str())));
    if nesting.as_ref().is_some_and(|nesting| nesting.path.is_empty()) && form != Form::Text {
        let keys =
            after.split(['\r', '\n']).skip(1).filter_map(|line| Some(line.split_once(':')?.0));
        let later: FxHashSet<_> = keys.filter(|key| !key.starts_with(' ')).collect();
        names.retain(|(name, _)| !later.contains(name.as_str()));
    }
    let is_incomplete = names.len() > LONGEST_LIST;
    if is_incomplete {
        names.retain(|(name, _)| matches_query(name, typed.trim_matches(['"', '\''])));
        names.truncate(LONGEST_LIST);
    }
    let quote = typed.chars().next().filter(|first| matches!(first, '"' | '\''));
    let spell = |name: &str| match (wanted, quote) {
        (Wanted::Words(_), _) => name.into(),
        (_, Some(quote)) => in_quotes(name, quote),
        _ => form.spell(name, nesting.is_some()),
    };
    let needs_colon = matches!(wanted, Wanted::Keys(_)) && !after.trim_start().starts_with(':');
    let candidate = |(name, detail): (String, String)| {
        let text = spell(&name) + if needs_colon { ":" } else { "" };
        ModelCandidate { name, text, kind, detail }
    };
    let candidates = names.into_iter().map(candidate).collect();
    Some(ModelCompletion { range, candidates, is_incomplete })
}

/// The word or quoted name around `offset`. An open quote ends there.
fn word_at(text: &str, offset: usize) -> TextRange {
    let range =
        |start: usize, end: usize| TextRange::new((start as u32).into(), (end as u32).into());
    let line_end = text[offset..].find(['\r', '\n']).map_or(text.len(), |at| offset + at);
    let mut at = text[..offset].rfind(['\r', '\n']).map_or(0, |at| at + 1);
    while let Some(start) = text[at..offset].find(['"', '\'']).map(|quote| at + quote) {
        match nesting::quoted(&text[start..line_end]).and_then(|(_, length)| length) {
            Some(length) if start + length <= offset => at = start + length,
            length => return range(start, length.map_or(offset, |length| start + length)),
        }
    }
    let is_inside = |c: char| c.is_alphanumeric() || c == '_';
    let start = text[..offset].trim_end_matches(is_inside).len();
    range(start, text.len() - text[offset..].trim_start_matches(is_inside).len())
}

/// The nesting is there for a place inside a literal.
fn in_text_form(before: &str) -> Option<(Wanted, Option<Nesting<'_>>)> {
    let mut lines = before.split(['\r', '\n']).map(str::trim_start);
    let line = lines.next_back()?;
    let section = lines.filter(|line| line.starts_with(';')).count();
    if line.starts_with(['#', ';']) || line.starts_with("//") {
        return None;
    }
    if let Some(init) = line.strip_prefix("init").filter(|_| section == 0) {
        let nesting = nesting::after(init)?;
        let is_value = matches!(nesting.path[..], [.., Step::Key(_)]);
        return (!is_value)
            .then_some((Wanted::States, init.contains(['{', '[']).then_some(nesting)));
    }
    if let Some(brace) = line.find('{') {
        let nesting = nesting::after(&line[brace..])?;
        let wanted = match (section, &nesting.path[..]) {
            (1, []) => Wanted::Keys(&[PROP, POSITION]),
            (1, [Step::Key("prop"), ..]) => Wanted::Labels,
            (2, []) => Wanted::Keys(&[DURATION, COST]),
            _ => return None,
        };
        return Some((wanted, Some(nesting)));
    }
    let after_first = match (nesting::quoted(line), line.strip_prefix('(')) {
        (Some((_, length)), _) => &line[length?..],
        (_, Some(tuple)) => tuple.split_once(')')?.1,
        _ => line.trim_start_matches(|c: char| !c.is_whitespace()),
    };
    let wanted = match section {
        0 if line.is_empty() => Wanted::Words(&[NAME, INIT]),
        1 if line.is_empty() => Wanted::UndeclaredStates,
        2 if after_first.trim().is_empty() => Wanted::States,
        _ => return None,
    };
    Some((wanted, None))
}

fn in_tree(form: Form, nesting: &Nesting) -> Option<Wanted> {
    use Step::{Item, Key};
    let at_key = nesting.earlier_keys.is_some();
    Some(match (form, &nesting.path[..], at_key) {
        (_, [Key("directed" | "multi" | "multigraph" | "diagonal")], false) => {
            Wanted::Words(&[("true", ""), ("false", "")])
        }
        (Form::Grid, [], _) => Wanted::Keys(GRID),
        (Form::Grid, [Key("init")] | [Key("init"), Item(_)], _) => Wanted::Symbols,
        (Form::Grid, [Key("legend")], true) => Wanted::Symbols,
        (Form::Grid, [Key("legend"), Key(_), ..], _) => Wanted::Labels,
        (Form::Grid, ..) => return None,

        (_, [Key("graph"), Key("init"), ..] | [Key("init"), ..], _) => match nesting.path[..] {
            [.., Key("init") | Item(_)] => Wanted::States,
            _ => return None,
        },
        (_, [.., Key("prop")] | [.., Key("prop"), Item(_)], _) => Wanted::Labels,

        (Form::NodeLink, [], _) => {
            Wanted::Keys(&[DIRECTED, ("graph", "the name and the initial states"), NODES, EDGES])
        }
        (Form::NodeLink, [Key("graph")], true) => Wanted::Keys(&[NAME, INIT]),
        (Form::NodeLink, [Key("nodes"), Item(_)], true) => {
            Wanted::Keys(&[("id", "the state's name"), PROP, POSITION])
        }
        (Form::NodeLink, [Key("nodes"), Item(_), Key("id")], _) => Wanted::UndeclaredStates,
        (Form::NodeLink, [Key("edges" | "links"), Item(_)], true) => Wanted::Keys(&[
            ("source", "where it starts"),
            ("target", "where it ends"),
            DURATION,
            COST,
        ]),
        (Form::NodeLink, [_, Item(_), Key("source" | "target")], _) => Wanted::States,
        (Form::NodeLink, ..) => return None,

        (_, [], _) => Wanted::Keys(&[
            NAME,
            INIT,
            ("graph", "the states and edges"),
            DIRECTED,
            ("multi", "false lets a later edge replace an earlier one"),
        ]),
        (_, [Key("graph")], true) => Wanted::Keys(&[NODES, EDGES]),
        (_, [_, Key("nodes")], true) | (_, [_, Key("nodes"), Item(_)], false) => {
            Wanted::UndeclaredStates
        }
        (_, [_, Key("nodes"), Key(_)] | [_, Key("nodes"), Item(_), _], true) => {
            Wanted::Keys(&[PROP, POSITION])
        }
        (_, [_, Key("edges"), Item(_), Item(0 | 1)], false) => Wanted::States,
        (_, [_, Key("edges"), Item(_), Item(2..)], _) => Wanted::Keys(&[DURATION, COST]),
        _ => return None,
    })
}

/// Each with its detail. What exists only because it is being typed at `typed` is left out.
fn names(
    wanted: Wanted,
    text: &str,
    model: &Model,
    wished: &[String],
    typed: TextRange,
) -> (CandidateKind, Vec<(String, String)>) {
    let file = model.file();
    let is_elsewhere = |range: TextRange| range.intersect(typed).is_none();
    let states =
        (0..file.state_count() as StateId).filter(|&it| is_elsewhere(file.state_range(it)));
    let described =
        |name: &str, state| (name.into(), list(model.labels(state)).unwrap_or_default());
    let named = |state| described(&file.state_name(state), state);
    match wanted {
        Wanted::Keys(keys) | Wanted::Words(keys) => {
            (CandidateKind::Keyword, keys.iter().map(|it| (it.0.into(), it.1.into())).collect())
        }
        Wanted::States => (CandidateKind::State, states.map(named).collect()),
        Wanted::UndeclaredStates => {
            let undeclared = states.filter(|&it| {
                file.listed_states().get(it as usize).is_some_and(|it| it.declaration.is_none())
            });
            (CandidateKind::State, undeclared.map(named).collect())
        }
        Wanted::Symbols => {
            let mut seen = FxHashSet::from_iter([".", ""]);
            let symbols = states.map(|state| (&text[file.state_range(state)], state));
            let first = symbols.filter(|(symbol, _)| seen.insert(*symbol));
            (CandidateKind::State, first.map(|(symbol, state)| described(symbol, state)).collect())
        }
        Wanted::Labels => {
            let known = known_labels(file, is_elsewhere);
            let missing: IndexSet<_> = wished.iter().filter(|it| !known.contains(it)).collect();
            let missing =
                missing.into_iter().map(|name| (name.clone(), "a mission needs it".into()));
            let known = known.iter().map(|&name| (name.clone(), String::new()));
            (CandidateKind::Proposition, missing.chain(known).collect())
        }
    }
}

/// Those that are written at a place that `counts`, and the letters that stand for themselves.
fn known_labels(file: &ModelFile, counts: impl Fn(TextRange) -> bool) -> IndexSet<&String> {
    let names = file.propositions();
    let of_states = file.listed_states().iter().flat_map(|state| &state.labels);
    let of_states = of_states.map(|label| (&names[label.proposition as usize], label.range));
    let in_legend = file.legend().iter().flat_map(|entry| &entry.labels);
    let written = of_states.chain(in_legend.map(|(name, range)| (name, *range)));
    let all_written: IndexSet<_> = written.clone().map(|(name, _)| name).collect();
    let letters = names.iter().filter(|name| !all_written.contains(name));
    written.filter(|&(_, range)| counts(range)).map(|(name, _)| name).chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The texts offered at each `$`, a line for each.
    fn offers(marked: &str) -> String {
        let text = marked.replace('$', "");
        let model = Model::parse(&text);
        let at = |(count, (offset, _)): (usize, (usize, &str))| {
            let offset = TextSize::new((offset - count) as u32);
            let found = model_completion(&text, &model, &["Wish".into()], offset);
            let texts = found.iter().flat_map(|found| &found.candidates).map(|it| it.text.as_str());
            format!("> {}", texts.collect::<Vec<_>>().join(" ")).trim_end().to_owned()
        };
        marked.match_indices('$').enumerate().map(at).collect::<Vec<_>>().join("\n")
    }

    #[test]
    fn in_the_text_form() {
        insta::assert_snapshot!(offers(
            "name M$\n$\ninit {'$a': 1$}\n;\na {'prop': {'A', \"W$\"}, $}\n'b 2' {'p$': 1}\n$\n;\n\
             a c {$}\n$a a\n'b 2' d$ # $\n"
        ), @r#"
        >
        > name init
        > 'a' 'b 2' 'c' 'd'
        >
        > "Wish" "A"
        > 'position':
        > 'prop' 'position'
        > c d
        > 'duration': 'cost':
        > a 'b 2' c d
        > a 'b 2' c
        >
        "#);
    }

    #[test]
    fn in_yaml() {
        insta::assert_snapshot!(offers(
            "!Ts\ninit: [$a]\ndirected: f$alse\n$\ngraph:\n  nodes:\n    a: {prop: [A, $], $}\n    'no':\n      \
             prop: !!set {W$: null}\n      $\n    $\n  $\n  edges:\n  - [a, $c, {$}]\n  - - a\n    - $a\n    - d$uration: 2\n"
        ), @r#"
        > a "no" c
        > true false
        > name: multi:
        > Wish A W
        > position:
        > Wish A
        > position:
        > c
        > edges:
        > a "no"
        > duration: cost:
        > a "no" c
        > duration cost
        "#);
    }

    #[test]
    fn any_place_in_any_text_is_safe() {
        let pieces = [
            "é", "'", "\"", "\\", "- ", ": ", "{", "]", ",", "|", "#", "\n", "\r", " ", ";",
            "init", "!Grid\n",
        ];
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2_000 {
            let text: String = (0..12).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let model = Model::parse(&text);
            for (offset, _) in text.char_indices() {
                let offset = TextSize::new(offset as u32);
                let found = model_completion(&text, &model, &[], offset);
                assert!(
                    found.is_none_or(|found| found.range.contains_inclusive(offset)),
                    "{text:?}"
                );
            }
        }
    }

    #[test]
    fn in_node_link_json() {
        insta::assert_snapshot!(offers(
            r#"{"directed": true, "graph": {"init": ["$a"]}, "nodes": [{"id": "a", "prop": ["A", "W$"]},
               {"id": "b", $}], "links": [{"source": "a", "target": "$b", "d$": 1}], $}"#
        ), @r#"
        > "a" "b"
        > "Wish" "A"
        > "prop": "position":
        > "a" "b"
        > "duration" "cost"
        > "edges":
        "#);
    }

    #[test]
    fn in_a_grid() {
        insta::assert_snapshot!(offers(
            "!Grid\ninit: $S\nlegend:\n  S: Dock\n  \"~\": [Wet, W$]\n  $\nmap: |\n  S.$~A\n  #...$\n$\n"
        ), @r#"
        > S "~" A
        > Wish Dock Wet A
        > A
        >
        >
        > name: diagonal: levels: occupancy: keepout: cell: radius: forbid: slip:
        "#);
    }
}
