//! How likely a spec is when actions can go wrong, and what would make it likely enough.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use twtl_syntax::TextRange;
use twtl_syntax::mission::{Chance, DefinitionKind, TextEdit};
use twtl_syntax::word::Word;

use super::solving::{edits_relaxing_all, run};
use super::{Evaluation, Run, Spec};
use crate::budget::{Budget, Decided, Undecided, unless_cancelled};
use crate::cache::Weigh;
use crate::probability::{Loss, Mdp, Objective, Relaxation, Slips, Solver, meets};
use crate::wording::{exact_percent, percent_beside};

/// How much of a [`Probability`] is worked out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Detail {
    /// The fields of its JSON.
    #[default]
    Figures,
    /// Also its tasks, its route and its curve, which take about twenty times as long.
    Explained,
}

/// What is asked about a probability.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ProbabilityOptions {
    /// It takes the place of the mission's `require` items.
    pub required: Option<Chance>,
    /// How the model's chances are taken.
    pub slips: Slips,
    /// How much is worked out.
    pub detail: Detail,
}

impl ProbabilityOptions {
    /// With a field for each argument.
    pub fn new(required: Option<Chance>, slips: Slips, detail: Detail) -> Self {
        Self { required, slips, detail }
    }
}

/// How likely a formula is on a model with chances.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Probability {
    /// The spec's name.
    pub spec: String,
    /// That the formula as written is satisfied: under the best policy for a `spec`, and under the
    /// worst for an `assert`. It is 1 only if every run does, and 0 only if none.
    pub probability: f64,
    /// How the model's chances were taken.
    pub slips: Slips,
    /// The least chance that will do, and the deadlines that give it.
    pub requirement: Option<(f64, Relaxation)>,
    /// The parts that all have to finish, in the order of the text.
    pub tasks: Vec<TaskChance>,
    /// For each state, the chance of a run that begins there.
    pub from_states: Vec<f64>,
    /// The likeliest run that satisfies a `spec`, or that fails an `assert`, under that policy.
    pub route: Option<LikeliestRun>,
    /// The chance under some relaxations, in rising order.
    pub curve: Vec<(i64, f64)>,
    /// Why [`Detail::Explained`] has no route and no `from_states`, if it gave up on them.
    pub route_undecided: Option<Undecided>,
    objective: Objective,
}

/// One task of a formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TaskChance {
    /// Its text, cut short if it is long.
    pub label: String,
    /// In the mission's text.
    pub range: TextRange,
    /// The chance of the formula with the tasks after this one left out.
    pub chance: f64,
    /// How much less that is than without this task too.
    pub lost: f64,
}

/// One run of a policy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LikeliestRun {
    /// Its states.
    pub run: Run,
    /// The labels along it.
    pub word: Word,
    /// Of that word.
    pub evaluation: Evaluation,
}

/// What a check needs to know. It has no places in the text, so it can be cached.
pub(crate) struct Figures {
    probability: f64,
    requirement: Option<(f64, Relaxation)>,
    losses: Vec<Loss>,
}

impl Weigh for Figures {
    fn bytes(&self) -> usize {
        size_of_val(&self.losses[..])
    }
}

impl Spec {
    /// The chance that its mission's `require` item asks for.
    fn required_chance(&self) -> Option<Chance> {
        self.own_definition()?.required
    }

    /// How likely it is. `required` takes the place of its mission's `require` item.
    pub fn probability(
        &self,
        mdp: &Mdp,
        required: Option<Chance>,
        detail: Detail,
        budget: &Budget,
    ) -> Result<Probability, Undecided> {
        let spec = self.on_runs();
        let solver = Solver::new(&spec.formula, mdp, self.objective(), budget)?;
        let mut figures = Figures::of(&solver, required.or(self.required_chance()))?;
        if detail == Detail::Figures {
            return Ok(self.probability_report(&figures, mdp));
        }
        figures.losses = solver.losses(figures.probability)?;
        let mut found = self.probability_report(&figures, mdp);
        let mut known = vec![(0, found.probability)];
        if let Some((_, Relaxation::Enough { steps, chance })) = found.requirement {
            known.push((steps as i64, chance));
        }
        found.curve = solver.curve(&known)?;
        let route = solver.chances_and_route().and_then(|(from_states, path)| {
            found.from_states = from_states;
            let Some(path) = path else { return Ok(None) };
            let word = path.word(mdp.model(), &spec.formula);
            let evaluation = self.evaluate(&word, budget)?;
            Ok(Some(LikeliestRun { run: run(&path, mdp.model()), word, evaluation }))
        });
        match unless_cancelled(route)? {
            Ok(route) => found.route = route,
            Err(cause) => found.route_undecided = Some(cause),
        }
        Ok(found)
    }

    pub(crate) fn objective(&self) -> Objective {
        match self.own_definition().map(|definition| definition.kind) {
            Some(DefinitionKind::Assert) => Objective::Worst,
            _ => Objective::Best,
        }
    }

    /// With the losses only if the mission's requirement is missed.
    pub(crate) fn required_figures(&self, mdp: &Mdp, budget: &Budget) -> Decided<Figures> {
        let spec = self.on_runs();
        let solver = Solver::new(&spec.formula, mdp, self.objective(), budget)?;
        let mut figures = Figures::of(&solver, self.required_chance())?;
        if figures.requirement.is_some_and(|(required, _)| !meets(figures.probability, required)) {
            figures.losses = solver.losses(figures.probability)?;
        }
        Ok(figures)
    }

    pub(crate) fn probability_report(&self, figures: &Figures, mdp: &Mdp) -> Probability {
        let mut before = 1.0;
        let tasks = figures.losses.iter().map(|&Loss { task, chance }| TaskChance {
            label: self.label(task),
            range: self.place_of(task).in_spec,
            chance,
            lost: std::mem::replace(&mut before, chance) - chance,
        });
        Probability {
            spec: self.name().to_owned(),
            probability: figures.probability,
            slips: mdp.slips,
            requirement: figures.requirement,
            tasks: tasks.collect(),
            objective: self.objective(),
            ..Probability::default()
        }
    }

    /// They give every relaxable deadline the time that a missed requirement needs.
    pub(crate) fn edits_for_requirement(&self, found: &Probability) -> Vec<TextEdit> {
        found.relaxation().map(|steps| edits_relaxing_all(self, steps)).unwrap_or_default()
    }

    /// Such as "51.2% under the best policy, but 90% is required; no deadline is enough".
    pub fn describe_probability(&self, found: &Probability) -> String {
        let policy = if found.is_of_assert() { "worst" } else { "best" };
        let slips = if found.slips == Slips::WorstCase { " with worst-case slips" } else { "" };
        let figure =
            format!("{} under the {policy} policy{slips}", found.percent(found.probability));
        let Some((required, relaxation)) = found.requirement else { return figure };
        let remedy = match relaxation {
            Relaxation::Enough { steps: 0, .. } => {
                return format!("{figure}, which meets the required {}", exact_percent(required));
            }
            Relaxation::Enough { steps, chance } => format!(
                "with every deadline {} later it is {}",
                self.clock().steps(steps),
                found.percent(chance)
            ),
            Relaxation::Never { at_most: None } => "no deadline is enough".into(),
            Relaxation::Never { at_most: Some(most) } => {
                format!("no deadline is enough, since none gives more than {}", found.percent(most))
            }
            Relaxation::Unknown(cause) => {
                format!("it is not known whether later deadlines would do, because {cause}")
            }
        };
        format!("{figure}, but {} is required; {remedy}", exact_percent(required))
    }
}

impl Figures {
    /// No part of [`Spec::required_figures`] gave up, so a larger budget would change nothing.
    pub(crate) fn is_whole(&self) -> bool {
        match self.requirement {
            None | Some((_, Relaxation::Enough { steps: 0, .. })) => true,
            Some((_, Relaxation::Unknown(_))) => false,
            Some(_) => !self.losses.is_empty(),
        }
    }

    fn of(solver: &Solver, required: Option<Chance>) -> Decided<Self> {
        let probability = solver.chance(0)?;
        let requirement = required
            .map(|required| Ok((required.get(), solver.relaxation(probability, required.get())?)));
        Ok(Self { probability, requirement: requirement.transpose()?, losses: Vec::new() })
    }
}

impl Probability {
    /// It is that under the worst policy.
    pub fn is_of_assert(&self) -> bool {
        self.objective == Objective::Worst
    }

    /// Whether there is a requirement that the formula as written does not meet.
    pub fn misses_requirement(&self) -> bool {
        self.requirement.is_some() && self.relaxation() != Some(0)
    }

    /// The least steps that every relaxable deadline needs more, to meet the requirement.
    pub fn relaxation(&self) -> Option<u64> {
        match self.requirement? {
            (_, Relaxation::Enough { steps, .. }) => Some(steps),
            _ => None,
        }
    }

    /// Why the search for that relaxation gave up.
    pub fn relaxation_undecided(&self) -> Option<Undecided> {
        match self.requirement? {
            (_, Relaxation::Unknown(cause)) => Some(cause),
            _ => None,
        }
    }

    /// The first of `tasks` with the greatest loss, if there is any loss.
    pub fn riskiest_task(&self) -> Option<&TaskChance> {
        let losing = self.tasks.iter().filter(|task| task.lost > 0.0);
        losing.min_by(|a, b| b.lost.total_cmp(&a.lost))
    }

    /// A chance as text that is not taken for the required one.
    pub fn percent(&self, chance: f64) -> String {
        percent_beside(chance, self.requirement.map(|(required, _)| required).as_slice())
    }
}

impl Serialize for Probability {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut row = serializer.serialize_map(None)?;
        row.serialize_entry("spec", &self.spec)?;
        row.serialize_entry("probability", &self.probability)?;
        row.serialize_entry("required", &self.requirement.map(|(required, _)| required))?;
        row.serialize_entry("relaxation", &self.relaxation())?;
        row.serialize_entry("worst_case", &(self.slips == Slips::WorstCase))?;
        if let Some(cause) = self.relaxation_undecided() {
            row.serialize_entry("relaxation_undecided", &cause.to_string())?;
        }
        row.end()
    }
}
