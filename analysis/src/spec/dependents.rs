//! Which other specs an edit of one spec's text would change.

use rustc_hash::FxHashSet;
use serde::Serialize;
use twtl_syntax::TextRange;
use twtl_syntax::mission::{Chance, DefinitionKind, TextEdit};

use super::Spec;
use crate::wording::listed;

/// A definition of the mission, and the definitions that name it.
#[derive(Debug)]
pub(crate) struct Usage {
    pub(crate) name: String,
    pub(crate) range: TextRange,
    pub(crate) kind: DefinitionKind,
    pub(crate) required: Option<Chance>,
    pub(crate) users: Vec<usize>,
}

/// The reach of new deadlines beyond the spec that they were found for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Shared {
    /// The rewritten definitions that other specs use, or that are other specs.
    pub definitions: Vec<String>,
    /// The other specs and asserts whose meaning changes.
    pub specs: Vec<String>,
}

impl Spec {
    pub(super) fn own_definition(&self) -> Option<&Usage> {
        self.places.usage.iter().find(|usage| usage.name == self.name())
    }

    /// `None` if `edits` of its deadlines change no other spec.
    pub(crate) fn shared_by(&self, edits: &[TextEdit]) -> Option<Shared> {
        let all = &self.places.usage;
        let edited: FxHashSet<_> = edits.iter().map(|edit| edit.range).collect();
        let moved = self.places.deadlines.iter().filter(|site| edited.contains(&site.edited));
        let mut moved: Vec<_> = moved.map(|site| site.used.start()).collect();
        moved.sort_unstable();
        let is_edited = |usage: &Usage| {
            let next = moved.partition_point(|&start| start < usage.range.start());
            moved.get(next).is_some_and(|&start| usage.range.contains(start))
        };
        let is_other =
            |usage: &Usage| usage.kind != DefinitionKind::Let && usage.name != self.name();
        let edited: Vec<_> = all.iter().map(is_edited).collect();
        let changed = spread(edited.clone(), |index| all[index].users.clone());

        let mut used = vec![Vec::new(); all.len()];
        for (index, usage) in all.iter().enumerate() {
            usage.users.iter().for_each(|&user| used[user].push(index));
        }
        let in_others = spread(all.iter().map(is_other).collect(), |index| used[index].clone());

        let names = |is_wanted: &dyn Fn(usize) -> bool| -> Vec<_> {
            (0..all.len())
                .filter(|&index| is_wanted(index))
                .map(|it| all[it].name.clone())
                .collect()
        };
        let specs = names(&|index| changed[index] && is_other(&all[index]));
        let definitions = names(&|index| edited[index] && in_others[index]);
        (!specs.is_empty()).then_some(Shared { definitions, specs })
    }

    /// The title of a fix that moves deadlines, with the other specs that it changes.
    pub(crate) fn title_of_edits(&self, title: &str, edits: &[TextEdit]) -> String {
        let Some(Shared { specs, .. }) = self.shared_by(edits) else { return title.into() };
        format!("{title} (also changes {})", listed(specs.iter().map(|it| format!("`{it}`")), 3))
    }
}

/// Marks all that the marked lead to.
fn spread(mut marked: Vec<bool>, next: impl Fn(usize) -> Vec<usize>) -> Vec<bool> {
    let mut open: Vec<_> = (0..marked.len()).filter(|&index| marked[index]).collect();
    while let Some(index) = open.pop() {
        open.extend(
            next(index).into_iter().filter(|&it| !std::mem::replace(&mut marked[it], true)),
        );
    }
    marked
}

#[cfg(test)]
mod tests {
    use twtl_syntax::word::parse_word;

    use crate::diagnostics::fixture::check;
    use crate::{Budget, Mission, Sample};

    fn shared(others: &str) -> String {
        let mission = Mission::parse(&format!(
            "let go = [A]^[0, 9]\nlet own = [B]^[0, 9]\nlet kept = [C]^[0, 0]\nspec s = go * own * kept\n{others}"
        ));
        let word = parse_word("{} {A} {B} {C}").unwrap();
        let spec = mission.spec(mission.definition("s").unwrap()).unwrap();
        let samples = [Sample { word: &word, positive: true }];
        let learned = spec.learn(&samples, &Budget::default(), &mut drop).unwrap();
        learned.shared.map_or("none".into(), |it| format!("{:?} in {:?}", it.definitions, it.specs))
    }

    #[test]
    fn learning_names_the_other_specs_that_it_changes() {
        assert_eq!(shared("spec t = kept\nlet spare = go"), "none");
        assert_eq!(shared("let via = go\nspec t = via\nassert p = !go"), r#"["go"] in ["t", "p"]"#);
        assert_eq!(shared("spec twice = s * s"), r#"["go", "own"] in ["twice"]"#);
    }

    #[test]
    fn so_does_a_fix_that_moves_deadlines() {
        insta::assert_snapshot!(check("model \"m.ts\"\nstep 30 s\nlet go = [A]^[0, 1]\nspec s = go\nassert p = go\nreject s: {}^2 {A}\naccept s: {}^2"), @"
        warning[deadline-missed] «go»: the best plan for `s` is 1 step (30 s) late: `go` is due at step 1 (30 s) and finishes at step 2 (1 min)
          suggestion «Apply the plan's deadlines: 1 → 2 (also changes `p`)»: let go = [A]^[0, 2]
        error[assert-failed] «p»: `p` fails on the run home → a: `go` starts at step 0 (0 s) and has not finished by step 1 (30 s); it holds if every deadline is 1 step (30 s) later
          suggestion «Relax every deadline by 1 (also changes `s`)»: let go = [A]^[0, 2]
        error[example-failed] «{}^2»: `s` should accept this word, but `go` starts at step 0 (0 s) and has not finished by step 1 (30 s)
          note «[A]^[0, 1]»: the part that fails
        s -> plan: 1 step (30 s) late
        p -> fails: 1 step (30 s) late
        example → 1 step (30 s) late
        example → fails at step 1 (30 s)
        ");
    }
}
