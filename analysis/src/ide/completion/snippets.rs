//! The templates that completion offers. Those named in plain words are the manual's recipes.

/// Label, template and what it is for.
pub(super) type Snippet = (&'static str, &'static str, &'static str);

pub(super) const ITEMS: [Snippet; 13] = [
    ("spec", "spec ${1:name} = $0", "a mission that some run should satisfy"),
    ("let", "let ${1:name} = $0", "a named part"),
    ("assert", "assert ${1:name} = $0", "a property that every run must satisfy"),
    ("model", "model \"$1\"$0", "the transition system"),
    ("props", "props $0", "the allowed propositions"),
    ("accept", "accept ${1:name}: {$0}", "a word that must satisfy a spec"),
    ("reject", "reject ${1:name}: {$0}", "a word that must not satisfy a spec"),
    ("traces", "traces ${1:name} \"$2\"$0", "labelled words to learn from"),
    ("step", "step ${1:1} ${2:s}", "the length of a step"),
    ("label", "label ${1:Name} = $0", "a proposition on states or cells of the model"),
    ("column", "column ${1:name} = \"$2\"$0", "the name that formulas use for a column of a log"),
    ("assume", "assume ${1:signal} = $0", "a value for a signal that the model lacks"),
    ("require", "require ${1:name}: ${2:95}%", "how likely a spec must be when moves can slip"),
];

pub(super) const CLAUSES: [Snippet; 2] = [
    ("while", "while $0", "f while p: keep p true until f has finished"),
    ("within", "within $0", "f within b: one deadline for all of f"),
];

pub(super) const DURING: [Snippet; 1] = [(
    "during",
    "during [${1:0}, ${2:5}]",
    "f while p during [a, b]: keep p true on just these steps",
)];

pub(super) const FORMULAS: [Snippet; 9] = [
    ("hold", "H^${1:1} ${2:A}", "H^d A: stay in A for d more steps"),
    ("window", "[${1:A}]^[${2:0}, ${3:5}]", "[f]^[a, b]: finish f inside a window"),
    ("task", "[H^${1:1} ${2:A}]^[${3:0}, ${4:5}]", "[H^d A]^[a, b]: hold A inside a window"),
    ("sequence", "[${1:A}]^[0, ${2:10}] * [${3:B}]^[0, ${4:10}]", "one task, then another"),
    ("anyorder", "([${1:A}]^[0, ${2:20}] & [${3:B}]^[0, $2])", "both tasks, in any order"),
    ("either", "([${1:A}]^[0, ${2:10}] | [${3:B}]^[0, ${4:10}])", "whichever finishes first"),
    ("stay", "[H^${1:2} ${2:A}]^[0, ${3:10}]", "get to a place, and stay there"),
    ("avoid", "[${1:Goal}]^[0, ${2:10}] while !${3:Wet}", "reach a goal, and keep out of a region"),
    (
        "respond",
        "(H^${2:30} !${1:Alarm} | ([$1]^[0, $2] * [${3:Exit}]^[0, ${4:5}]))",
        "if an alarm comes, respond to it in time",
    ),
];

pub(super) const ITEM_RECIPES: [Snippet; 1] = [(
    "patrol",
    "let ${1:lap} = [${2:A}]^[0, ${3:10}] * [${4:B}]^[0, $3]\nspec ${5:patrol} = $1 * $1 * $1",
    "three laps between two places",
)];

pub(super) const CLAUSE_RECIPES: [Snippet; 5] = [
    ("never", "while !${1:Wet}", "keep out of a region until the tasks are done"),
    ("notbefore", "while !${1:Lab} during [0, ${2:9}]", "keep out of a region up to this step"),
    (
        "closed",
        "while !${1:Gate} during [${2:4}, ${3:8}]",
        "keep out of a region between two times",
    ),
    ("allwithin", "within ${1:15}", "one deadline for all the tasks"),
    ("battery", "while ${1:battery} > ${2:20}", "keep a signal above a level"),
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Mission;

    /// The text that an editor leaves if no placeholder is changed.
    fn with_defaults(template: &str) -> String {
        let mut text = template.to_owned();
        while let Some((_, rest)) = text.split_once("${") {
            let (number, default) = rest.split_once('}').unwrap().0.split_once(':').unwrap();
            let named = text.replace(&format!("${{{number}:{default}}}"), default);
            text = named.replace(&format!("${number}"), default);
        }
        text
    }

    #[test]
    fn every_recipe_is_a_mission_as_it_stands() {
        let clauses = CLAUSE_RECIPES.map(|it| format!("[A]^[0, 9] {}", it.1));
        let whole = FORMULAS.iter().chain(&ITEM_RECIPES).map(|it| it.1.to_owned());
        for text in whole.chain(clauses).map(|template| with_defaults(&template)) {
            assert_eq!(Mission::parse(&text).errors(), [], "{text}");
        }
    }
}
