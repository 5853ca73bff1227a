//! The best plan: of least relaxation, then earliest end, then least travel. Or why there is none.

use super::itinerary::{self, Best, Proven};
use super::product::{Graph, Product};
use super::{
    ExpiringHold, Infeasibility, Path, Travel, expiring_holds, infeasibility, synthesis, travel,
    within_budget,
};
use crate::budget::{Budget, Decided, Undecided};
use crate::cache::Weigh;
use crate::formula::Formula;
use crate::model::System;
use crate::words::Finish;

#[derive(Clone, Debug)]
pub(crate) enum Plan {
    Found(Found),
    None {
        obstacle: Infeasibility,
        /// There is a plan if runs may wait.
        waiting_would_help: bool,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) path: Path,
    pub(crate) finish: Finish,
    pub(crate) travel: Travel,
    /// No run of that relaxation and end has less.
    pub(crate) least_travel: bool,
    pub(crate) expiries: Vec<ExpiringHold>,
}

impl Weigh for Plan {
    fn bytes(&self) -> usize {
        match self {
            Self::Found(found) => found.path.bytes() + size_of_val(&found.finish.spans[..]),
            Self::None { obstacle, .. } => size_of_val(&obstacle.parts[..]),
        }
    }
}

pub(crate) fn plan(formula: &Formula, system: &System, budget: &Budget) -> Decided<Plan> {
    let (product, graph) = Product::new(formula, system, budget.meter());
    let Some(mut best) = best(product, &graph, budget)? else {
        // Only hints: that there is no plan stands even if these searches give up.
        let obstacle = infeasibility::find(formula, system, budget)?;
        let waiting_would_help =
            !system.waiting && has_plan(formula, &system.with_waiting(), budget)?;
        return Ok(Plan::None { obstacle, waiting_would_help });
    };
    if best.least_travel.is_none() {
        best = travel::lessen(best, formula, system, budget)?;
    }
    let Best { path, finish, least_travel } = best;
    let least_travel = least_travel == Some(true);
    let (product, _) = Product::new(formula, system, budget.meter());
    let expiries = expiring_holds::find(&product, &graph, &path)?;
    Ok(Plan::Found(Found { travel: path.travel(&graph), path, finish, least_travel, expiries }))
}

fn best(mut product: Product, graph: &Graph, budget: &Budget) -> Decided<Option<Best>> {
    match itinerary::best(&product, graph, &budget.meter()) {
        Ok(Proven::Plan(best)) => return Ok(Some(best)),
        Ok(Proven::NoPlan) => return Ok(None),
        Ok(Proven::Nothing) | Err(Undecided::OutOfBudget) => product.terms.meter.refill(),
        Err(cause) => return Err(cause),
    }
    let found = synthesis::best(&mut product, graph)?;
    Ok(found.map(|(path, finish)| Best { path, finish, least_travel: None }))
}

fn has_plan(formula: &Formula, system: &System, budget: &Budget) -> Decided<bool> {
    let (mut product, graph) = Product::new(formula, system, budget.meter());
    // Where more time cannot hurt, a finish under any relaxation is a finish of φ(∞).
    let found = match formula.facts(formula.root()).monotone {
        true => infeasibility::any_run(&mut product, &graph).map(|run| run.is_some()),
        false => best(product, &graph, budget).map(|best| best.is_some()),
    };
    Ok(within_budget(found)? == Some(true))
}
