//! What is said about the part of a formula under the cursor.

mod column;
mod comparison;
mod markdown;

use std::sync::Arc;

use twtl_syntax::word::Word;
use twtl_syntax::{TextRange, TextSize};

use crate::automata::{AutomatonSize, Deadlines, Terms};
use crate::budget::{Budget, Decided, Undecided, unless_cancelled};
use crate::cache::{Cache, Weigh};
use crate::mission::{ExprId, ExprKind, Mission, Place};
use crate::model::Model;
use crate::spec::{Automaton, DfaKind, Spec};
use crate::wording::{Phrase, counted, name, short_word};
pub use markdown::Hover;

/// A hover has to come at once; the commands have the whole budget.
const HOVER_STATES: u64 = 40_000;

/// Larger automata make pictures that do not fit a hover.
const PICTURE: AutomatonSize = AutomatonSize { states: 8, edges: 20 };

/// What there is to say about a formula, a proposition or a named number.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Description {
    /// The text that it is about.
    pub range: TextRange,
    /// What that means.
    pub summary: Phrase,
    /// To be shown as a list.
    pub facts: Vec<Phrase>,
    /// The DFA if it is small enough to draw, or else the relaxed DFA if that is.
    pub automaton: Option<Arc<Automaton>>,
}

struct Automata {
    sizes: [Decided<AutomatonSize>; 2],
    shortest: Decided<Option<Word>>,
    picture: Option<Arc<Automaton>>,
}

impl Weigh for Automata {
    fn bytes(&self) -> usize {
        let guards = self.picture.iter().flat_map(|picture| &picture.edges);
        let windows = self.picture.iter().flat_map(|picture| &picture.windows);
        self.shortest.iter().flatten().map(Word::bytes).sum::<usize>()
            + guards.map(|edge| &edge.guard).chain(windows).map(String::len).sum::<usize>()
    }
}

impl Mission {
    /// Describes the part of a formula at `offset`. The only error is [`Undecided::Cancelled`].
    pub fn describe(
        &self,
        offset: TextSize,
        model: Option<&Model>,
        cache: &Cache,
        budget: &Budget,
    ) -> Result<Option<Description>, Undecided> {
        if let Some((range, summary)) = self
            .about_number(offset)
            .or_else(|| self.about_label(offset, model))
            .or_else(|| self.about_assumption(offset))
            .or_else(|| self.about_column_item(offset))
        {
            return Ok(Some(Description { range, summary, facts: Vec::new(), automaton: None }));
        }
        let Some((id, range)) = self.formula_at(offset) else { return Ok(None) };
        if let ExprKind::Proposition(proposition) = &self.exprs[id].kind {
            let summary = self.about_proposition(proposition, model);
            let facts = self.about_column(proposition).into_iter().collect();
            return Ok(Some(Description { range, summary, facts, automaton: None }));
        }
        if let ExprKind::Comparison { comparison, .. } = &self.exprs[id].kind {
            let (summary, mut facts) = match self.assumptions.get(comparison.signal()) {
                Some(item) => comparison::about_assumed(comparison, &item.assumption),
                None => comparison::about(comparison, model),
            };
            facts.extend(self.about_column(comparison.signal()));
            return Ok(Some(Description { range, summary, facts, automaton: None }));
        }
        let (spec, budget) = (self.expand("", id), budget.capped(HOVER_STATES));
        let automata = cache.get(spec.formula(), None, &budget, || build(&spec, &budget))?;
        Ok(Some(Description {
            range,
            summary: spec.reading(),
            facts: facts(&spec, &automata),
            automaton: automata.picture.clone(),
        }))
    }

    /// The value of the number that is named at `offset`.
    fn about_number(&self, offset: TextSize) -> Option<(TextRange, Phrase)> {
        self.numbers.iter().find_map(|(name, number)| {
            let mut mentions = number.uses.iter().chain([&number.name_range]);
            let range = *mentions.find(|range| range.contains(offset))?;
            let value = number.value?;
            let compared =
                self.exprs.iter().filter(|it| matches!(it.kind, ExprKind::Comparison { .. }));
            let mut valued =
                compared.map(|it| it.range).chain(self.assumptions.values().map(|it| it.range));
            let shown = if range == number.name_range { number.uses.first() } else { Some(&range) };
            let is_threshold = shown.is_some_and(|&used| valued.any(|it| it.contains_range(used)));
            let is = match value.steps.filter(|_| !is_threshold) {
                Some(count) => self.clock().steps(count),
                None => value.quantity.to_string(),
            };
            Some((range, Phrase::of("Number ").code(name).text(format!(" is {is}"))))
        })
    }

    /// The proposition or the box at `offset` in a `label` item.
    fn about_label(&self, offset: TextSize, model: Option<&Model>) -> Option<(TextRange, Phrase)> {
        let label = self.labels.iter().find(|label| label.range.contains(offset))?;
        if label.name_range.contains(offset) {
            return Some((label.name_range, self.about_proposition(&label.proposition, model)));
        }
        let (place, range) = label.places.iter().find(|(_, range)| range.contains(offset))?;
        let states = matches!(place, Place::Area(_)).then(|| place.states(model?).ok())??;
        Some((*range, Phrase::of(format!("A box of {}", counted(states.len(), "free cell")))))
    }

    fn about_assumption(&self, offset: TextSize) -> Option<(TextRange, Phrase)> {
        let item = self.assumptions.values().find(|item| item.range.contains(offset))?;
        Some((item.range, comparison::assumed(&item.assumption)))
    }

    fn about_proposition(&self, proposition: &str, model: Option<&Model>) -> Phrase {
        match model.map(|model| self.with_labels(model)) {
            Some(Ok(Some(labelled))) => where_it_holds(proposition, Some(&labelled)),
            Some(Err(_)) => where_it_holds(proposition, None),
            Some(Ok(None)) | None => where_it_holds(proposition, model),
        }
    }

    /// The innermost formula at `offset`, or the one that a name there stands for.
    fn formula_at(&self, offset: TextSize) -> Option<(ExprId, TextRange)> {
        let definition = self
            .definitions
            .iter()
            .find(|definition| definition.range.contains_inclusive(offset))?;
        let root = definition.root?;
        let innermost =
            definition.exprs.clone().find(|&id| self.exprs[id].outer_range.contains(offset));
        let on_name = definition
            .name_range
            .contains_inclusive(offset)
            .then_some((root, definition.name_range));
        innermost.map(|id| (id, self.exprs[id].outer_range)).or(on_name)
    }
}

fn build(spec: &Spec, budget: &Budget) -> Decided<Automata> {
    let kinds = [DfaKind::Written, DfaKind::Relaxed];
    let size = |kind| unless_cancelled(spec.automaton_size(kind, budget));
    let sizes = [size(kinds[0])?, size(kinds[1])?];
    let fits = |size: &Decided<AutomatonSize>| {
        size.is_ok_and(|size| {
            (1..=PICTURE.states).contains(&size.states) && size.edges <= PICTURE.edges
        })
    };
    let picture = match sizes.iter().position(fits) {
        Some(index) => unless_cancelled(spec.automaton(kinds[index], budget))?.ok().map(Arc::new),
        None => None,
    };
    Ok(Automata { sizes, shortest: unless_cancelled(shortest_word(spec, budget))?, picture })
}

fn shortest_word(spec: &Spec, budget: &Budget) -> Decided<Option<Word>> {
    let formula = spec.formula();
    let mut terms = Terms::new(formula, budget.meter());
    let term = terms.compile(formula, formula.root(), Deadlines::WRITTEN)?;
    Ok(terms.shortest_word(term)?.map(|letters| terms.alphabet.spell(formula, &letters)))
}

fn facts(spec: &Spec, automata: &Automata) -> Vec<Phrase> {
    const TOO_LARGE: &str = "too large to work out in a hover";
    let (formula, clock) = (spec.formula(), spec.clock());
    let bounds = formula.facts(formula.root()).bounds;
    let [dfa, relaxed] = automata.sizes.map(|size| {
        size.map_or(TOO_LARGE.to_owned(), |size| {
            format!("{}, {}", counted(size.states, "state"), counted(size.edges, "edge"))
        })
    });
    let shortest = match &automata.shortest {
        Ok(Some(word)) => Phrase::default().code(short_word(word)),
        Ok(None) => Phrase::of("none; no word satisfies it"),
        Err(_) => Phrase::of(TOO_LARGE),
    };
    vec![
        Phrase::of(format!(
            "Bounds: finishes at {} at the earliest, decided by {}",
            clock.step(bounds.done),
            clock.step(bounds.bound)
        )),
        Phrase::of("Shortest word: ").then(shortest),
        Phrase::of(format!("DFA: {dfa}")),
        Phrase::of(format!("Relaxed DFA: {relaxed}")),
    ]
}

fn where_it_holds(proposition: &str, model: Option<&Model>) -> Phrase {
    const SHOWN: usize = 12;
    let mut phrase = Phrase::of("Proposition ").code(name(proposition));
    let Some(model) = model.filter(|model| !model.file().is_broken()) else {
        return phrase;
    };
    let states = model.states_labelled(proposition);
    if states.is_empty() {
        return phrase.text(" labels no state of the model");
    }
    phrase = phrase.text(format!(" labels {}", counted(states.len(), "state")));
    for (position, &state) in states.iter().take(SHOWN).enumerate() {
        phrase = phrase.text(if position == 0 { ": " } else { ", " });
        phrase = phrase.code(name(&model.state_name(state)));
    }
    match states.len().saturating_sub(SHOWN) {
        0 => phrase,
        more => phrase.text(format!(" and {more} more")),
    }
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::fixture::inputs;
    use crate::{Budget, Cache, Mission};

    fn hover(marked: &str) -> String {
        let (offset, text) = (marked.find('$').unwrap() as u32, marked.replace('$', ""));
        let mission = Mission::parse(&text);
        let model = inputs(&mission).model.and_then(Result::ok);
        let hover = mission
            .hover(offset.into(), model.as_deref(), &Cache::default(), &Budget::default())
            .unwrap()
            .unwrap();
        let picture = hover.automaton.map(|automaton| (automaton.relaxed, automaton.states.len()));
        format!("{}\n{}\npicture: {picture:?}", &text[hover.range], hover.markdown)
    }

    #[test]
    fn on_a_part_and_on_a_name() {
        insta::assert_snapshot!(hover("spec s = C * [H^1 A]$^[1, 3]"), @"
        [H^1 A]^[1, 3]
        hold `A` for 2 steps after 1 and within 3 steps

        - Bounds: finishes at step 2 at the earliest, decided by step 3
        - Shortest word: `{} {A}^2`
        - DFA: 5 states, 5 edges
        - Relaxed DFA: 4 states, 5 edges
        picture: Some((false, 5))
        ");
        insta::assert_snapshot!(hover("spec s$ = [H^2 A]^[0, 9] * (B => [!C]^[0, 2]) & !(H^1 D)"), @"
        s
        (hold `A` for 3 steps within 9 steps, then (if `B`, reach not `C` within 2 steps)) and fail to (hold `D` for 2 steps)

        - Bounds: finishes at step 3 at the earliest, decided by step 12
        - Shortest word: `{A}^4`
        - DFA: 27 states, 50 edges
        - Relaxed DFA: 9 states, 18 edges
        picture: None
        ");
    }

    #[test]
    fn on_a_comparison() {
        insta::assert_snapshot!(hover("let Top = 3\nspec s = H^1 sp$eed <= Top"), @"
        speed <= Top
        Comparison `speed <= 3`

        - False on a step where `speed` has no value
        picture: None
        ");
        assert!(hover("let Top = 3\nspec s = H^1 speed <= T$op").contains("`Top` is 3\n"));
        let column = hover("column v = 4\nspec s = $v > 1");
        assert!(column.contains("In a log, `v` is column 4"), "{column}");
        let clock = hover("column $time = \"t\" in us");
        assert!(clock.contains("the time is the column `t`, in microseconds"), "{clock}");
        let assumed = "assume v = 2\nspec s = H^1 v > 1";
        assert!(hover(&assumed.replace("v >", "$v >")).contains("is true on every step of"));
        assert!(hover(&format!("${assumed}")).contains("Words and logs keep their own values"));
        let whole = hover("spec $s = H^1 (v > 0.1 & v < 0.2) * m != \"park\"");
        assert!(whole.contains("`{v=0.15}^2 {m=\"other\"}`"), "{whole}");
    }

    #[test]
    fn on_a_proposition() {
        insta::assert_snapshot!(hover("model \"m.ts\"\nspec s = [$Home]^[0, 2]"), @"
        Home
        Proposition `Home` labels 1 state: `home`
        picture: None
        ");
    }

    #[test]
    fn names_stay_text_and_giving_up_shows() {
        insta::assert_snapshot!(hover("$[H^1 \"`![x](y) <b>\"]^[0, 1000000]"), @r#"
        [H^1 "`![x](y) <b>"]^[0, 1000000]
        hold `` "`![x](y) <b>" `` for 2 steps within 1000000 steps

        - Bounds: finishes at step 1 at the earliest, decided by step 1000000
        - Shortest word: `` {"`![x](y) <b>"}^2 ``
        - DFA: too large to work out in a hover
        - Relaxed DFA: 3 states, 4 edges
        picture: Some((true, 3))
        "#);
    }

    #[test]
    fn on_a_number_and_a_while_with_time() {
        let items = "step 2 s\nlet T = 1 min\n";
        let texts = ["spec s = [A]^[0, $T]", "let $Low = -0.50", "spec s = [A]^[1, T] $while !B"];
        insta::assert_snapshot!(texts.map(|text| hover(&format!("{items}{text}"))).join("\n"), @"
        T
        Number `T` is 30 steps (1 min)
        picture: None
        Low
        Number `Low` is -0.5
        picture: None
        [A]^[1, T] while !B
        reach `A` after 1 (2 s) and within 30 steps (1 min), with not `B` throughout

        - Bounds: finishes at step 1 (2 s) at the earliest, decided by step 30 (1 min)
        - Shortest word: `{} {A}`
        - DFA: 32 states, 60 edges
        - Relaxed DFA: 3 states, 3 edges
        picture: Some((true, 3))
        ");
    }

    #[test]
    fn the_missions_own_labels_count() {
        let texts =
            ["label A = b\nspec s = $A", "label $Far = b, vault", "label Far = nowhere\n$Far"];
        insta::assert_snapshot!(texts.map(|text| hover(&format!("model \"m.ts\"\n{text}"))).join("\n"), @"
        A
        Proposition `A` labels 2 states: `a`, `b`
        picture: None
        Far
        Proposition `Far` labels 2 states: `b`, `vault`
        picture: None
        Far
        Proposition `Far`
        picture: None
        ");
    }
}
