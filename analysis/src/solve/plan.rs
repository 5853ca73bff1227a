//! The best plan: of least relaxation, then earliest end, then least travel. Or why there is none.

use super::itinerary::{self, Proven};
use super::product::{Graph, Product};
use super::synthesis::Optimiser;
use super::zones::{Aim, Planner};
use super::{
    Cause, CostliestPart, ExpiringHold, Infeasibility, Path, Travel, expiring_holds, infeasibility,
    within_budget,
};
use crate::automata::Deadlines;
use crate::budget::{Budget, Decided, Undecided};
use crate::cache::Weigh;
use crate::formula::{Formula, Lateness};
use crate::model::System;
use crate::words::Finish;

#[derive(Clone, Debug)]
pub(crate) enum Plan {
    Found(Found),
    None {
        infeasibility: Infeasibility,
        /// There is a plan if runs may wait.
        waiting_would_help: bool,
        /// On an occupancy map, there is a plan with cells of so many metres.
        finer_cell: Option<f64>,
    },
}

/// A run that the evaluator has confirmed.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) path: Path,
    pub(crate) finish: Finish,
    pub(crate) travel: Travel,
    /// Among the runs of that relaxation and end.
    pub(crate) travel_optimality: Optimality,
    pub(crate) expiring_holds: Vec<ExpiringHold>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Optimality {
    Proven,
    Unproven,
}

/// What is known when the budget runs out.
#[derive(Clone, Debug)]
pub(crate) struct Unproven {
    pub(crate) best: Option<Found>,
    /// No run has less relaxation.
    pub(crate) least_relaxation: Lateness,
    pub(crate) costliest: CostliestPart,
}

pub(super) enum Searched {
    Optimum(Found),
    NoPlan,
    GaveUp(Unproven),
}

impl Weigh for Plan {
    fn bytes(&self) -> usize {
        match self {
            Self::Found(found) => found.path.bytes() + size_of_val(&found.finish.spans[..]),
            Self::None { infeasibility, .. } => size_of_val(&infeasibility.parts[..]),
        }
    }
}

impl Found {
    /// Looking for expiring holds gets a budget of its own.
    fn new(
        product: &Product,
        graph: &Graph,
        (path, finish): (Path, Finish),
        travel_optimality: Optimality,
    ) -> Decided<Self> {
        product.terms.meter.refill();
        let expiring_holds = expiring_holds::find(product, graph, &path)?;
        Ok(Self { travel: path.travel(graph), path, finish, travel_optimality, expiring_holds })
    }
}

pub(crate) fn plan(formula: &Formula, system: &System, budget: &Budget) -> Decided<Plan> {
    plan_or_unproven(formula, system, budget)?.map_err(|_| Undecided::OutOfBudget)
}

pub(crate) fn plan_or_unproven(
    formula: &Formula,
    system: &System,
    budget: &Budget,
) -> Decided<Result<Plan, Box<Unproven>>> {
    match best(formula, system, budget)? {
        Searched::Optimum(found) => return Ok(Ok(Plan::Found(found))),
        Searched::GaveUp(unproven) => return Ok(Err(unproven.into())),
        Searched::NoPlan => {}
    }
    // Only hints: that there is no plan stands even if these searches give up.
    let infeasibility = infeasibility::find(formula, system, budget)?;
    let waiting_would_help = !system.waiting && has_plan(formula, &system.with_waiting(), budget)?;
    let finer_cell = finer_cell(formula, system, &infeasibility.cause, budget)?;
    Ok(Ok(Plan::None { infeasibility, waiting_would_help, finer_cell }))
}

fn finer_cell(
    formula: &Formula,
    system: &System,
    cause: &Cause,
    budget: &Budget,
) -> Decided<Option<f64>> {
    if matches!(cause, Cause::Unreachable { .. } | Cause::Breaks(_) | Cause::Alternatives(_)) {
        for (size, finer) in system.with_finer_cells() {
            if has_plan(formula, &finer, budget)? {
                return Ok(Some(size));
            }
        }
    }
    Ok(None)
}

pub(super) fn best(formula: &Formula, system: &System, budget: &Budget) -> Decided<Searched> {
    let (product, graph) = Product::new(formula, system, budget.meter());
    let (optimum, guess) = match itinerary::best(&product, &graph, &budget.meter())? {
        Proven::Plan((run, Some(travel))) => {
            return Found::new(&product, &graph, run, travel).map(Searched::Optimum);
        }
        Proven::Plan((run, None)) => (Some(run), None),
        Proven::NoPlan => return Ok(Searched::NoPlan),
        Proven::Nothing { guess } => (None, guess),
    };
    product.terms.meter.refill();
    let mut planner = Planner::new(product, &graph)?;
    match optimum {
        Some(run) => with_least_travel(&mut planner, run),
        None => search(&mut planner, guess),
    }
}

/// The general search. `guess` is a run to fall back on.
pub(super) fn search(planner: &mut Planner, guess: Option<Path>) -> Decided<Searched> {
    let formula = planner.product.formula;
    let mut optimiser = Optimiser::new(planner);
    match optimiser.best() {
        Err(Undecided::OutOfBudget) => {}
        found => return found?.map_or(Ok(Searched::NoPlan), |run| with_least_travel(planner, run)),
    }
    let costliest = match optimiser.counts_every_clock {
        true => CostliestPart::of_real_search(formula),
        false => CostliestPart::of_free_search(formula),
    };
    let best = optimiser.best_known(guess)?;
    let best =
        best.map(|run| Found::new(&planner.product, planner.graph, run, Optimality::Unproven));
    let best = within_budget(best.transpose())?.flatten();
    Ok(Searched::GaveUp(Unproven { best, least_relaxation: planner.least_lateness, costliest }))
}

/// `run` has the least relaxation and the earliest end. It stands if the search for travel gives up.
fn with_least_travel(planner: &mut Planner, run: (Path, Finish)) -> Decided<Searched> {
    planner.product.terms.meter.refill();
    let (run, travel) = match within_budget(cheapest(planner, &run.1))?.flatten() {
        Some(cheapest) => (cheapest, Optimality::Proven),
        None => (run, Optimality::Unproven),
    };
    Found::new(&planner.product, planner.graph, run, travel).map(Searched::Optimum)
}

fn cheapest(planner: &mut Planner, goal: &Finish) -> Decided<Option<(Path, Finish)>> {
    let (limit, end) = (goal.relaxation, goal.end);
    let aim = Aim::Cheapest { limit, end };
    // The free runs include the real ones, so the best of them is the answer if it is real.
    for deadlines in [None, Some(Deadlines::at_most(limit))] {
        let route = match deadlines {
            None => planner.free_route(aim)?,
            Some(deadlines) => planner.real_route(deadlines, aim)?,
        };
        if let Some(path) = route.map(|route| planner.path(&route, limit)).transpose()?
            && let Some(finish) = planner.product.finish_of(planner.graph, &path)?
            && (finish.relaxation, finish.end, path.last_step) == (limit, end, end)
        {
            return Ok(Some((path, finish)));
        }
    }
    Ok(None)
}

fn has_plan(formula: &Formula, system: &System, budget: &Budget) -> Decided<bool> {
    // Where more time cannot hurt, a finish under any relaxation is a finish of φ(∞).
    let found = if formula.facts(formula.root()).monotone {
        infeasibility::any_run(formula, system, budget.meter()).map(|run| run.is_some())
    } else {
        best(formula, system, budget).map(|it| matches!(it, Searched::Optimum(_)))
    };
    Ok(within_budget(found)? == Some(true))
}
