//! Completion of names, labels, states, keywords, snippets and paths.

mod context;
mod operands;
mod snippets;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use twtl_syntax::mission::{Time, quote, tree, write_name};
use twtl_syntax::model::{Cell, StateId};
use twtl_syntax::{TextRange, TextSize};

use super::outline::{keyword, matches_query};
use super::source;
use super::symbols::{SymbolKind, Symbols};
use crate::model::Model;
use context::Wanted;
use snippets::{CLAUSE_RECIPES, CLAUSES, DURING, FORMULAS, ITEM_RECIPES, ITEMS, Snippet};

pub(super) const LONGEST_LIST: usize = 500;

/// What can be written at one place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Completion {
    /// Each candidate replaces `range`. An incomplete list was narrowed by what has been typed.
    Candidates {
        /// What has been typed.
        range: TextRange,
        /// Most likely first.
        candidates: Vec<Candidate>,
        /// More typing may bring other candidates.
        is_incomplete: bool,
    },
    /// The entries of `folder`, as written in the mission, replace `range`. The caller lists them.
    Path {
        /// What has been typed of the file's name.
        range: TextRange,
        /// Empty, or up to its last slash.
        folder: String,
        /// Which files fit.
        kind: PathKind,
    },
}

/// The item that a path stands in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathKind {
    /// `model`.
    Model,
    /// `traces`.
    Traces,
}

/// One entry of a completion list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    /// Also the text to insert where there is no snippet.
    pub label: String,
    /// For its icon.
    pub kind: CandidateKind,
    /// To be shown beside the label.
    pub detail: String,
    /// In the usual `${1:placeholder}` syntax.
    pub snippet: Option<&'static str>,
}

/// What a [`Candidate`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CandidateKind {
    /// The name of a formula or a number.
    Definition,
    /// A proposition.
    Proposition,
    /// A state of the model.
    State,
    /// A keyword, a constant, a unit or a diagnostic's code.
    Keyword,
    /// Of no use without its snippet.
    Snippet,
}

impl Candidate {
    fn new(kind: CandidateKind, label: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { label: label.into(), kind, detail: detail.into(), snippet: None }
    }
}

/// What can be written at `offset`, most likely first. `codes` are those that `allow` takes.
/// `names` are further ones that a formula can read, each with where it comes from.
pub fn complete(
    file: &tree::File,
    model: Option<&Model>,
    names: &[(String, String)],
    codes: &[&str],
    offset: TextSize,
) -> Option<Completion> {
    let (wanted, range) = context::at(file, offset.min(file.range().end()))?;
    let typed = source(file, range);
    let keywords = |words: &[&str]| -> Vec<_> {
        words.iter().map(|&word| Candidate::new(CandidateKind::Keyword, word, "")).collect()
    };
    let formula = |tasks: &[Snippet]| {
        let mut candidates = definitions(file, range, |_| true);
        candidates.extend(propositions(file, model, names, range, wanted));
        candidates.extend(snippets(CandidateKind::Snippet, tasks));
        candidates.extend(keywords(&["true", "false"]));
        candidates
    };
    let with_recipes = |keywords: &[Snippet], recipes: &[Snippet]| {
        [snippets(CandidateKind::Keyword, keywords), snippets(CandidateKind::Snippet, recipes)]
            .concat()
    };
    let items = || with_recipes(&ITEMS, &ITEM_RECIPES);
    let clauses = || with_recipes(&CLAUSES, &CLAUSE_RECIPES);
    let mut candidates = match wanted {
        Wanted::Item => items(),
        Wanted::ItemOrFormula => [items(), formula(&FORMULAS)].concat(),
        Wanted::ItemOrClause => [items(), clauses()].concat(),
        Wanted::Clause => clauses(),
        Wanted::ClauseOrDuring => with_recipes(&[&CLAUSES[..], &DURING].concat(), &CLAUSE_RECIPES),
        Wanted::Formula => formula(&FORMULAS),
        Wanted::Condition => formula(&[]),
        Wanted::NumberName => Some(numbers(file)).filter(|numbers| !numbers.is_empty())?,
        Wanted::Operand => Some(operands::operands(file, range)).filter(|all| !all.is_empty())?,
        Wanted::Unit => keywords(&Time::units().collect::<Vec<_>>()),
        Wanted::Proposition => propositions(file, model, names, range, wanted),
        Wanted::ColumnName => {
            let mut candidates = propositions(file, model, &[], range, wanted);
            candidates.retain(|candidate| candidate.label != "time");
            candidates.push(Candidate::new(CandidateKind::Keyword, "time", "the clock of a log"));
            candidates
        }
        Wanted::Heading => {
            let of_model = model.map(super::model_signals).unwrap_or_default();
            let headings = names.iter().filter(|name| !of_model.contains(name));
            headings
                .map(|(name, detail)| {
                    Candidate::new(CandidateKind::Proposition, quote(name), detail)
                })
                .collect()
        }
        Wanted::In => keywords(&["in"]),
        Wanted::SpecName => definitions(file, range, |kind| kind != tree::DefinitionKind::Let),
        Wanted::State => states(model?, &typed),
        Wanted::ModelOption => keywords(&model_options(&file.model()?)),
        Wanted::Waiting => keywords(&["waiting"]),
        Wanted::DiagnosticCode => keywords(codes),
        Wanted::Path(kind) => {
            let folder = &typed[..typed.rfind(['/', '\\']).map_or(0, |slash| slash + 1)];
            let range = TextRange::new(range.start() + TextSize::of(folder), range.end());
            return Some(Completion::Path { range, folder: folder.into(), kind });
        }
    };
    let is_incomplete = candidates.len() > LONGEST_LIST;
    if is_incomplete {
        candidates.retain(|candidate| matches_query(&candidate.label, typed.trim_matches('"')));
        candidates.truncate(LONGEST_LIST);
    }
    Some(Completion::Candidates { range, candidates, is_incomplete })
}

fn snippets(kind: CandidateKind, snippets: &[Snippet]) -> Vec<Candidate> {
    let candidate = |&(label, snippet, detail): &Snippet| Candidate {
        snippet: Some(snippet),
        ..Candidate::new(kind, label, detail)
    };
    snippets.iter().map(candidate).collect()
}

fn model_options(model: &tree::Model) -> Vec<&'static str> {
    let options = [("from", model.start().is_some()), ("with waiting", model.waiting())];
    options.into_iter().filter(|(_, is_given)| !is_given).map(|(option, _)| option).collect()
}

fn current_item(file: &tree::File, typed: TextRange) -> Option<tree::Item> {
    file.items().take_while(|item| item.range().start() <= typed.start()).last()
}

/// Leaves out the definition that is being written, which may not use itself.
fn definitions(
    file: &tree::File,
    typed: TextRange,
    is_wanted: fn(tree::DefinitionKind) -> bool,
) -> Vec<Candidate> {
    let current = current_item(file, typed).map(|item| item.range());
    let others =
        file.definitions().filter(|it| Some(it.range()) != current && is_wanted(it.kind()));
    let candidates = others.filter_map(|definition| {
        let detail = keyword(definition.kind());
        Some(Candidate::new(CandidateKind::Definition, definition.name_text()?, detail))
    });
    candidates.collect()
}

fn numbers(file: &tree::File) -> Vec<Candidate> {
    let candidate = |number: tree::NumberDefinition| {
        let value = number.quantity()?.value()?.to_string();
        Some(Candidate::new(CandidateKind::Definition, number.name()?.text(), value))
    };
    file.numbers().filter_map(candidate).collect()
}

/// The model's labels and the file's own propositions or, where there is a `props` list, that.
fn propositions(
    file: &tree::File,
    model: Option<&Model>,
    names: &[(String, String)],
    typed: TextRange,
    wanted: Wanted,
) -> Vec<Candidate> {
    let in_formula = !matches!(wanted, Wanted::Proposition | Wanted::ColumnName);
    let symbols = Symbols::of(file);
    let mut details: IndexMap<&str, String> = model.map(labels).unwrap_or_default();
    details.extend(names.iter().map(|(name, detail)| (name.as_str(), detail.clone())));
    let elsewhere = symbols.occurrences.iter().filter(|found| {
        found.kind == SymbolKind::Proposition
            && !found.mention.range.contains_inclusive(typed.start())
    });
    let lists = file.items().filter_map(|item| tree::Props::cast(item.syntax().clone()));
    let listed: FxHashSet<_> = lists.flat_map(|list| list.names()).map(|it| it.range()).collect();
    let (declared, mut used): (Vec<_>, Vec<_>) =
        elsewhere.partition(|it| listed.contains(&it.mention.range));
    let first_token = current_item(file, typed).and_then(|item| item.syntax().first_token());
    let keyword = first_token
        .filter(|it| !in_formula && matches!(it.text(), "props" | "label" | "column" | "assume"));
    let in_props = keyword.as_ref().is_some_and(|keyword| keyword.text() == "props");
    // With nothing after it yet, the keyword was read as a proposition.
    used.retain(|found| keyword.as_ref().is_none_or(|it| it.text_range() != found.mention.range));
    for found in declared.iter().chain(&used) {
        let detail = details.entry(&found.name).or_insert_with(|| "proposition".into());
        if found.is_signal && detail == "proposition" {
            *detail = "signal".into();
        }
    }
    if !declared.is_empty() {
        let declared: FxHashSet<&str> = declared.iter().map(|found| found.name.as_str()).collect();
        details.retain(|name, _| declared.contains(name) != in_props);
    }
    let numbers = file.numbers().filter_map(|number| Some(number.name()?.text()));
    let defined: FxHashSet<String> =
        file.definitions().filter_map(|it| it.name_text()).chain(numbers).collect();
    let candidates = details.into_iter().map(|(name, detail)| {
        let is_shadowed = in_formula && defined.contains(name);
        let label = if is_shadowed { quote(name) } else { write_name(name).into() };
        Candidate::new(CandidateKind::Proposition, label, detail)
    });
    candidates.collect()
}

fn labels(model: &Model) -> IndexMap<&str, String> {
    let detail = |label: &str| match model.states_labelled(label) {
        &[state] => format!("labels {}", model.state_name(state)),
        states => format!("labels {} states", states.len()),
    };
    model.propositions().iter().map(|label| (label.as_str(), detail(label))).collect()
}

fn states(model: &Model, typed: &str) -> Vec<Candidate> {
    // Past this many, only the states that have a label or a name of their own are worth offering.
    const MOST_UNNAMED: usize = 20_000;
    let (file, count) = (model.file(), model.state_count());
    let offers_all = count <= MOST_UNNAMED || !file.listed_states().is_empty();
    let offered =
        (0..count as StateId).filter(|&it| offers_all || file.labels(it).next().is_some());
    let is_long = offered.clone().nth(LONGEST_LIST).is_some();
    let query = if is_long { typed.trim_matches('"') } else { "" };
    let names = offered.map(|it| model.state_name(it)).filter(|name| matches_query(name, query));
    let candidate = |name: &str| match Cell::named(name).filter(|cell| cell.to_string() == name) {
        Some(_) => Candidate::new(CandidateKind::State, name, "cell"),
        None => Candidate::new(CandidateKind::State, write_name(name), "state"),
    };
    names.take(LONGEST_LIST + 1).map(|name| candidate(&name)).collect()
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{Fixture, site};
    use super::*;

    const AFTER_A_FORMULA: &str = "wh> while within never notbefore closed allwithin battery";

    fn check(marked: &str) -> String {
        let fixture = Fixture::new(marked);
        match complete(&fixture.file, Some(&site()), &[], &["not-dfw"], fixture.cursor) {
            None => "nothing".into(),
            Some(Completion::Path { range, folder, kind }) => {
                format!("{kind:?} in {folder:?} for {:?}", &fixture.text[range])
            }
            Some(Completion::Candidates { range, candidates, .. }) => {
                let labels: Vec<_> = candidates.into_iter().map(|it| it.label).collect();
                format!("{}> {}", &fixture.text[range], labels.join(" "))
            }
        }
    }

    #[test]
    fn formulas_take_names_labels_and_snippets() {
        let rest = "hold window task sequence anyorder either stay avoid respond true false";
        assert_eq!(check("let B = P\nspec s = [H^1 $0"), "> B A \"room 1\" \"B\" P true false");
        assert_eq!(
            check("spec s = Q *\n  ro$0\nlet z = A"),
            format!("ro> z A \"room 1\" B Q {rest}")
        );
        assert_eq!(check("props B\nspec s = !\"r$0\""), format!("\"r\"> B {rest}"));
    }

    #[test]
    fn a_column_takes_a_name_a_heading_and_a_unit() {
        assert_eq!(check("spec s = v > 1\ncolumn $0"), "> A \"room 1\" B v time");
        assert_eq!(check("column time = 1 $0"), "> in");
        assert_eq!(check("column v = 1 $0"), "nothing");
        assert_eq!(check("column time = \"t\" in u$0"), "u> ns us ms s min h d");
        assert!(check("column volts = \"V\"\nspec s = $0").contains(" volts "));
        let Fixture { file, cursor, .. } = Fixture::new("column v = \"sp$0\"");
        let found = complete(&file, None, &[("speed (m/s)".into(), String::new())], &[], cursor);
        let Some(Completion::Candidates { candidates, .. }) = found else { panic!("{found:?}") };
        assert_eq!(candidates[0].label, "\"speed (m/s)\"");
    }

    #[test]
    fn each_item_gets_its_own_kind_of_name() {
        assert_eq!(
            check("spec s = A\nsp$0"),
            "sp> spec let assert model props accept reject traces step label column assume require patrol while within never notbefore closed allwithin battery"
        );
        assert_eq!(check("let a = A\nspec s = a\naccept $0"), "> s");
        assert_eq!(check("A\naccept m$0"), "m> main");
        assert_eq!(check("spec s = A\naccept s: {} {A, $0"), "> A \"room 1\" B");
        assert_eq!(check("props A, $0"), "> \"room 1\" B");
        assert_eq!(check("props $0"), "> A \"room 1\" B");
        assert_eq!(check("model \"m\" $0"), "> from with waiting");
        assert_eq!(check("model \"m\" from d$0"), "d> base dock yard");
        assert_eq!(check("model \"m\" from dock w$0"), "w> with waiting");
        assert_eq!(check("// twtl: allow(x, no$0"), "no> not-dfw");
    }

    #[test]
    fn paths_are_completed_a_folder_at_a_time() {
        assert_eq!(check("model \"maps/si$0\""), "Model in \"maps/\" for \"si\"");
        assert_eq!(check("traces s “$0"), "Traces in \"\" for \"\"");
    }

    #[test]
    fn nothing_is_offered_where_no_name_fits() {
        for marked in [
            "// a$0",
            "spec $0",
            "spec n$0",
            "[A]^[$0",
            "[A]^[0, $0]",
            "H^1$0",
            "A $0",
            "model \"m\"$0",
        ] {
            assert_eq!(check(marked), "nothing", "{marked}");
        }
    }

    #[test]
    fn signals_and_what_they_are_compared_with() {
        let above =
            "step 1 s\nlet Top = 2\nlet T = 2 s\nlet a = m == \"park\" & k == \"x\"\nspec s = ";
        assert_eq!(check(&format!("{above}m != $0")), "> Top \"park\"");
        assert_eq!(check(&format!("{above}v < T$0")), "T> Top");
        assert_eq!(check(&format!("{above}v < 3 wh$0")), AFTER_A_FORMULA);
        assert!(check(&format!("{above}H^1 $0")).contains(" m k "));
        assert_eq!(check("spec s = v < 1\naccept s: {v=$0"), "nothing");
    }

    #[test]
    fn while_numbers_units_and_labels() {
        for marked in ["spec s = A wh$0", "spec s = [A]^[0, 1] wh$0", "spec s = [(A) wh$0]^[0, 1]"]
        {
            assert_eq!(check(marked), AFTER_A_FORMULA, "{marked}");
        }
        let conditions = "> A \"room 1\" B true false";
        for marked in ["A while $0", "A while !$0", "A while (B & $0", "let N = 1\nH^N $0"] {
            assert_eq!(check(marked), conditions, "{marked}");
        }
        for marked in ["H^$0", "H^{$0", "[A]^[$0", "[A]^[0, $0]", "[A]^[N, $0"] {
            assert_eq!(check(&format!("let N = 1\nspec s = {marked}")), "> N", "{marked}");
        }
        assert_eq!(check("let T = 2 m$0"), "m> ns us ms s min h d");
        assert_eq!(check("label $0"), "> A \"room 1\" B");
        assert_eq!(check("label P = dock, $0"), "> base dock yard");
        assert_eq!(check("label P = dock\nspec s = H^1 $0"), "> A \"room 1\" B P true false");
        assert_eq!(check("model \"m\" from (0, 0) $0"), "> with waiting");
        assert_eq!(check("label P = (1, $0"), "nothing");
    }
}
