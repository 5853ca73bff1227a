//! The least travel among the runs that have a plan's relaxation and end, for any formula.

use rustc_hash::FxHashSet;

use super::itinerary::Best;
use super::product::{Graph, Product};
use super::search::Goal;
use super::{Path, within_budget};
use crate::automata::Deadlines;
use crate::budget::{Budget, Decided};
use crate::formula::Formula;
use crate::lists::Lists;
use crate::model::{Move, System};
use crate::words::Finish;

/// Tidying is the last resort, so it gets this fraction of the budget.
const TIDYING_SHARE: u64 = 4;

/// If the whole map is too much for the budget, the plan is tidied among the states that it visits.
pub(super) fn lessen(
    plan: Best,
    formula: &Formula,
    system: &System,
    budget: &Budget,
) -> Decided<Best> {
    let search = |among: Option<&Path>, budget: &Budget| {
        let (mut product, graph) = Product::new(formula, system, budget.meter());
        let kept = among.map(|path| moves_among(path, &graph));
        let graph = Graph { moves: kept.as_ref().unwrap_or(graph.moves), ..graph };
        within_budget(cheapest(&mut product, &graph, &plan.finish)).map(Option::flatten)
    };
    if let Some((path, finish)) = search(None, budget)? {
        return Ok(Best { path, finish, least_travel: Some(true) });
    }
    let tidied = search(Some(&plan.path), &budget.capped(budget.max_states() / TIDYING_SHARE))?;
    Ok(tidied.map_or(plan, |(path, finish)| Best { path, finish, least_travel: Some(false) }))
}

/// No run that is as little late ends sooner than `goal`, so the earliest ones are the plans.
fn cheapest(
    product: &mut Product,
    graph: &Graph,
    goal: &Finish,
) -> Decided<Option<(Path, Finish)>> {
    // The free runs include the real ones, so the best of them is the answer if it is real.
    for deadlines in [Deadlines::Free(Some(goal.relaxation)), Deadlines::at_most(goal.relaxation)] {
        if let Some(path) = product.earliest(graph, deadlines, Goal::TidyFinish)?
            && let Some(finish) = product.finish_of(graph, &path)?
            && (finish.relaxation, finish.end, path.last_step)
                == (goal.relaxation, goal.end, goal.end)
        {
            return Ok(Some((path, finish)));
        }
    }
    Ok(None)
}

fn moves_among(path: &Path, graph: &Graph) -> Lists<Move> {
    let states: FxHashSet<_> = path.stops.iter().map(|&(_, state)| state).collect();
    let moves =
        states.iter().flat_map(|&from| graph.moves.of(from).iter().map(move |&edge| (from, edge)));
    let kept: Vec<_> = moves.filter(|(_, edge)| states.contains(&edge.to)).collect();
    Lists::new(graph.letters.len(), &kept)
}
