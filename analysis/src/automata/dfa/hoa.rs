//! The Hanoi Omega-Automata format, version 1: a deterministic Büchi automaton of the endless words
//! that have an accepted prefix.
//!
//! Propositions and comparisons are its atomic propositions. A long label becomes an alias, so the
//! text is never exponential in the size of a diagram.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use twtl_syntax::mission::write_name;

use crate::automata::diagram::Diagram;
use crate::automata::diagram::literals::{BooleanText, Connective, joined};
use crate::automata::{NO_STATE, Transitions};
use crate::formula::{Atoms, PRESENT, Rank, Slot, rank_of, slot_of};

const LONGEST_INLINE: usize = 200;

/// From each of these rising ranks on, the first 0, the atomic propositions of a slot are so.
type Valuations = Vec<(Rank, BooleanText)>;

/// For each live state that a diagram leads to, the steps that do. `None` is every step.
type Labels = BTreeMap<u32, Option<BooleanText>>;

struct Writer<'a> {
    transitions: &'a Transitions,
    valuations: FxHashMap<Slot, Valuations>,
    labels: FxHashMap<Diagram, Labels>,
    aliases: IndexSet<String, FxBuildHasher>,
}

pub(crate) fn hoa(name: &str, atoms: &Atoms, transitions: &Transitions) -> String {
    let mut writer = Writer {
        transitions,
        valuations: FxHashMap::default(),
        labels: FxHashMap::default(),
        aliases: IndexSet::default(),
    };
    let (names, possible) = writer.declare(atoms);
    let mut body = String::new();
    for (state, &root) in (0..).zip(transitions.roots()) {
        let mark = if Some(state) == transitions.accepting() { " {0}" } else { "" };
        let _ = writeln!(body, "State: {state}{mark}");
        for (to, label) in writer.labels(root) {
            let label = writer.join(Connective::And, label.into_iter().chain(possible.clone()));
            let _ = writeln!(body, "[{}] {to}", label.as_ref().map_or("t", |label| &label.0));
        }
    }
    if body.is_empty() {
        body += "State: 0\n";
    }
    let (name, states, count) = (quoted(name), transitions.len().max(1), names.len());
    let names: String = names.iter().map(|name| format!(" {}", quoted(name))).collect();
    let mut text =
        format!("HOA: v1\nname: {name}\nStates: {states}\nStart: 0\nAP: {count}{names}\n");
    for (number, alias) in writer.aliases.iter().enumerate() {
        let _ = writeln!(text, "Alias: @a{number} {alias}");
    }
    text += "acc-name: Buchi\nAcceptance: 1 Inf(0)\n";
    text += "properties: trans-labels explicit-labels state-acc deterministic\n";
    text + "--BODY--\n" + &body + "--END--\n"
}

/// HOA has no escape for a control character, so the name spells it out as a mission does.
fn quoted(text: &str) -> String {
    let mut quoted = String::from('"');
    for c in text.chars() {
        let reorders = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            _ if c.is_control() || reorders => _ = write!(quoted, "\\{}", c.escape_unicode()),
            _ => quoted.push(c),
        }
    }
    quoted + "\""
}

fn literal(index: usize, truth: bool) -> BooleanText {
    BooleanText(format!("{}{index}", if truth { "" } else { "!" }), None)
}

impl Writer<'_> {
    /// The names of the atomic propositions, and which of their valuations can occur, unless all can.
    fn declare(&mut self, atoms: &Atoms) -> (Vec<String>, Option<BooleanText>) {
        let compared: IndexSet<_> = atoms.comparisons.iter().map(ToString::to_string).collect();
        let mut names = Vec::new();
        for (name, label) in atoms.labels() {
            let sides = [(0, false), (PRESENT, true)];
            let sides = sides.map(|(rank, truth)| (rank, literal(names.len(), truth)));
            self.valuations.insert(slot_of(label), sides.into());
            // A proposition may be named like a comparison, and then keeps its quotes.
            names.push(if compared.contains(name) { write_name(name).into() } else { name.into() });
        }
        let mut by_slot: BTreeMap<Slot, Vec<Valuations>> = BTreeMap::new();
        for (index, comparison) in atoms.comparisons.iter().enumerate() {
            let (slot, scale) = atoms.compared(index);
            let truths = scale.truths(comparison).into_iter();
            let own = truths.map(|(rank, truth)| (rank, literal(names.len(), truth))).collect();
            by_slot.entry(slot).or_default().push(own);
            names.push(comparison.to_string());
        }
        let mut limits = Vec::new();
        for (slot, comparisons) in by_slot {
            let together = self.together(&comparisons);
            self.valuations.insert(slot, together);
            if comparisons.len() > 1 {
                limits.extend(self.among(slot, 0..PRESENT + 1));
            }
        }
        let possible = self.join(Connective::And, limits);
        (names, possible.map(|possible| self.alias(possible)))
    }

    /// By halves, since each comparison changes at only a few ranks.
    fn together(&mut self, comparisons: &[Valuations]) -> Valuations {
        if let [only] = comparisons {
            return only.clone();
        }
        let (first, second) = comparisons.split_at(comparisons.len() / 2);
        let halves = [self.together(first), self.together(second)];
        let mut ranks: Vec<_> = halves.iter().flatten().map(|it| it.0).collect();
        ranks.sort_unstable();
        ranks.dedup();
        let both = ranks.into_iter().filter_map(|rank| {
            let at =
                |half: &Valuations| half[half.partition_point(|it| it.0 <= rank) - 1].1.clone();
            Some((rank, self.join(Connective::And, halves.iter().map(at))?))
        });
        both.collect()
    }

    /// Ranks with the same valuation lead to the same states, so labels never overlap.
    fn among(&mut self, slot: Slot, ranks: Range<Rank>) -> Option<BooleanText> {
        let all = &self.valuations[&slot];
        let first = all.partition_point(|it| it.0 <= ranks.start) - 1;
        let inside = all[first..].iter().take_while(|it| it.0 < ranks.end);
        let mut seen = IndexSet::<_, FxBuildHasher>::default();
        let distinct: Vec<_> =
            inside.filter(|it| seen.insert(&it.1.0)).map(|it| it.1.clone()).collect();
        self.join(Connective::Or, distinct)
    }

    fn labels(&mut self, diagram: Diagram) -> Labels {
        let slot = match self.transitions.node(diagram) {
            Ok(branch) => slot_of(branch.on),
            Err(NO_STATE) => return Labels::new(),
            Err(state) => return [(state, None)].into(),
        };
        if let Some(known) = self.labels.get(&diagram) {
            return known.clone();
        }
        let mut cases: BTreeMap<u32, Vec<BooleanText>> = BTreeMap::new();
        let mut rest = Some((0, diagram));
        while let Some((from, at)) = rest {
            let link = self.transitions.node(at).ok().filter(|link| slot_of(link.on) == slot);
            rest = link.map(|link| (rank_of(link.on), link.present));
            let below = self.labels(link.map_or(at, |link| link.absent));
            let own = self.among(slot, from..rest.map_or(PRESENT + 1, |(rank, _)| rank));
            for (to, label) in below {
                let case = self.join(Connective::And, own.clone().into_iter().chain(label));
                cases.entry(to).or_default().extend(case);
            }
        }
        let labels: Labels =
            cases.into_iter().map(|(to, cases)| (to, self.join(Connective::Or, cases))).collect();
        self.labels.insert(diagram, labels.clone());
        labels
    }

    fn join(
        &mut self,
        connective: Connective,
        parts: impl IntoIterator<Item = BooleanText>,
    ) -> Option<BooleanText> {
        parts.into_iter().reduce(|left, right| {
            let whole = joined(connective, left, right);
            if whole.0.len() > LONGEST_INLINE { self.alias(whole) } else { whole }
        })
    }

    fn alias(&mut self, text: BooleanText) -> BooleanText {
        BooleanText(format!("@a{}", self.aliases.insert_full(text.0).0), None)
    }
}
