//! Plans for missions that only visit single states: an order of tasks, joined by shortest legs.
//!
//! Between the states where a task can be done, such a mission only counts down. So the map is
//! searched once for each such site, and the tasks' order is searched without the map. It keeps sets
//! of tasks as bits and no terms, so it reaches about twice as many tasks as the general search.
//!
//! This solves an easier problem than the real one. The robot may wait anywhere at no cost, picks
//! its alternatives, and need not notice a task that it passes on the way to another. Every real
//! run is a solution of it with the same lateness, end and at most its travel, so its optimum is a
//! lower bound, and no solution means no plan. The best solution is then driven on the real model
//! and put to the evaluator. It is returned only if it meets the bound, which proves it optimal.

mod bounds;
mod clocks;
mod legs;
mod map_search;
mod order;
mod schedule;
mod tasks;

use super::product::{Graph, Product};
use super::{Optimality, Path, within_budget};
use crate::budget::{Decided, Meter, Undecided};
use crate::formula::Lateness;
use crate::words::{Finish, Outcome, UNBOUNDED};
use order::{Aim, Order, Orders};
use tasks::Tasks;

/// A lateness that no run reaches, and that can still be added up along a sequence.
const ANY_LATENESS: Lateness = 1 << 54;

/// The orders of each length that a guess keeps.
const GUESS_WIDTH: usize = 100;

/// What the search for an order could prove.
pub(super) enum Proven<T> {
    Plan(T),
    NoPlan,
    /// The mission has another form, the real model cannot drive its best order, or the budget ran
    /// out. `guess` drives the best order that was found.
    Nothing {
        guess: Option<Path>,
    },
}

/// A run, and what is known of its travel. That is `None` while the budget for travel is not spent.
type Best = ((Path, Finish), Option<Optimality>);

/// A run of least relaxation and earliest end. `travel_meter` pays for lowering its travel.
pub(super) fn best(
    product: &Product,
    graph: &Graph,
    travel_meter: &Meter,
) -> Decided<Proven<Best>> {
    let unproven = Ok(Proven::Nothing { guess: None });
    let Some(mission) = Tasks::of(product, graph) else { return unproven };
    let Some(mut orders) = within_budget(Orders::new(&mission, graph, &product.terms.meter))?
    else {
        return unproven;
    };
    match best_of(&mut orders, product, graph, travel_meter) {
        Ok(Proven::Nothing { .. }) | Err(Undecided::OutOfBudget) => {
            let to_path =
                |order: Order| order.to_path(&mission, graph, order.least_limit(&mission));
            Ok(Proven::Nothing { guess: orders.last_found.and_then(to_path) })
        }
        other => other,
    }
}

fn best_of(
    orders: &mut Orders,
    product: &Product,
    graph: &Graph,
    travel_meter: &Meter,
) -> Decided<Proven<Best>> {
    let mission = orders.mission;
    let Some(order) = any_order(orders)? else { return Ok(Proven::NoPlan) };
    let (order, limit) = least_late(orders, order)?;
    let end = mission.end(order.end(mission, limit));
    // An order that ends before a hold beside it is no better than one that ends with it.
    let sooner = match end > mission.least_end {
        true => orders.search(limit, end - 1, Aim::Earliest)?,
        false => None,
    };
    let order = sooner.unwrap_or(order);
    let end = mission.end(order.end(mission, limit));

    orders.for_least_travel(travel_meter);
    let cheapest = within_budget(orders.search(limit, end, Aim::Cheapest))?.flatten();
    for (candidate, is_cheapest) in cheapest.iter().map(|it| (it, true)).chain([(&order, false)]) {
        let Some(path) = candidate.to_path(mission, graph, limit) else { continue };
        let Some(finish) = product.finish_of(graph, &path)? else { continue };
        if (finish.relaxation, finish.end) == (limit, end as u64)
            && is_plan(product, graph, &path, limit)?
        {
            let is_least = is_cheapest && path.travel(graph) == candidate.travel();
            let travel = match is_least {
                true => Some(Optimality::Proven),
                false => cheapest.is_none().then_some(Optimality::Unproven),
            };
            return Ok(Proven::Plan(((path, finish), travel)));
        }
    }
    Ok(Proven::Nothing { guess: None })
}

/// Any run that finishes under some relaxation.
pub(super) fn any(product: &Product, graph: &Graph) -> Decided<Proven<Path>> {
    let Some(mission) = Tasks::of(product, graph) else {
        return Ok(Proven::Nothing { guess: None });
    };
    let mut orders = Orders::new(&mission, graph, &product.terms.meter)?;
    let Some(order) = any_order(&mut orders)? else { return Ok(Proven::NoPlan) };
    Ok(match order.to_path(&mission, graph, ANY_LATENESS) {
        Some(path) if product.finish_of(graph, &path)?.is_some() => Proven::Plan(path),
        _ => Proven::Nothing { guess: None },
    })
}

fn any_order(orders: &mut Orders) -> Decided<Option<Order>> {
    match orders.search(ANY_LATENESS, i64::MAX, Aim::Guess)? {
        None => orders.search(ANY_LATENESS, i64::MAX, Aim::Earliest),
        guess => Ok(guess),
    }
}

/// A full search costs the more the looser its limit. So guesses bisect first, and full searches
/// start just below the best guess, where one is usually enough.
fn least_late(orders: &mut Orders, mut best: Order) -> Decided<(Order, Lateness)> {
    let mission = orders.mission;
    let mut limit = best.least_limit(mission);
    for (aim, mut stride) in [(Aim::Guess, ANY_LATENESS), (Aim::Earliest, 1)] {
        let mut least = mission.least_lateness();
        while least < limit {
            let tried = (limit - stride).max(least + (limit - 1 - least) / 2);
            match orders.search(tried, i64::MAX, aim)? {
                Some(order) => {
                    (limit, best) = (order.least_limit(mission), order);
                    debug_assert!(limit <= tried, "the clocks and the schedule disagree");
                    stride = ANY_LATENESS.min(2 * stride);
                }
                None => least = tried + 1,
            }
        }
    }
    Ok((best, limit))
}

/// A late run is a plan only if some run satisfies φ(∞), and this one need not if φ is not monotone.
fn is_plan(product: &Product, graph: &Graph, path: &Path, relaxation: Lateness) -> Decided<bool> {
    Ok(relaxation <= 0
        || matches!(
            product.evaluate(graph, path, |evaluator| evaluator.relaxed_by(UNBOUNDED))?,
            Outcome::Finished { .. }
        ))
}
