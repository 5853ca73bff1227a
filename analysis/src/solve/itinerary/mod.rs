//! Plans for missions that are errands: an order of tasks, joined by shortest legs.
//!
//! Between the states where a task can be done, a mission only counts down. So the map is searched
//! once for each such site, and the tasks' order is searched without the map.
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
#[cfg(test)]
mod tests;

use super::Path;
use super::product::{Graph, Product};
use crate::budget::{Decided, Meter};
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
    /// The mission is not made of errands, or the real model cannot drive their best order.
    Nothing,
}

pub(super) struct Best {
    pub(super) path: Path,
    pub(super) finish: Finish,
    /// Whether its travel is proven least. `None` while the budget for travel is not spent.
    pub(super) least_travel: Option<bool>,
}

/// A run of least relaxation and earliest end. `travel_meter` pays for lowering its travel.
pub(super) fn best(
    product: &Product,
    graph: &Graph,
    travel_meter: &Meter,
) -> Decided<Proven<Best>> {
    let Some(errands) = Tasks::of(product, graph) else { return Ok(Proven::Nothing) };
    let mut orders = Orders::new(&errands, graph, &product.terms.meter)?;
    let Some(order) = any_order(&mut orders)? else { return Ok(Proven::NoPlan) };
    let (order, limit) = least_late(&mut orders, order)?;
    let end = errands.end(order.end(&errands, limit));
    // An order that ends before a hold beside it is no better than one that ends with it.
    let sooner = match end > errands.least_end {
        true => orders.search(limit, end - 1, Aim::Earliest)?,
        false => None,
    };
    let order = sooner.unwrap_or(order);
    let end = errands.end(order.end(&errands, limit));

    orders.for_least_travel(travel_meter);
    let cheapest = super::within_budget(orders.search(limit, end, Aim::Cheapest))?.flatten();
    for (candidate, is_cheapest) in cheapest.iter().map(|it| (it, true)).chain([(&order, false)]) {
        let Some(path) = candidate.drive(&errands, graph, limit) else { continue };
        let Some(finish) = product.finish_of(graph, &path)? else { continue };
        if (finish.relaxation, finish.end) == (limit, end as u64)
            && is_plan(product, graph, &path, limit)?
        {
            let is_least = is_cheapest && path.travel(graph) == candidate.travel();
            let least_travel = (is_least || cheapest.is_none()).then_some(is_least);
            return Ok(Proven::Plan(Best { path, finish, least_travel }));
        }
    }
    Ok(Proven::Nothing)
}

/// Any run that finishes under some relaxation.
pub(super) fn any(product: &Product, graph: &Graph) -> Decided<Proven<Path>> {
    let Some(errands) = Tasks::of(product, graph) else { return Ok(Proven::Nothing) };
    let mut orders = Orders::new(&errands, graph, &product.terms.meter)?;
    let Some(order) = any_order(&mut orders)? else { return Ok(Proven::NoPlan) };
    Ok(match order.drive(&errands, graph, ANY_LATENESS) {
        Some(path) if product.finish_of(graph, &path)?.is_some() => Proven::Plan(path),
        _ => Proven::Nothing,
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
    let errands = orders.errands;
    let mut limit = best.least_limit(errands);
    for (aim, mut stride) in [(Aim::Guess, ANY_LATENESS), (Aim::Earliest, 1)] {
        let mut least = errands.least_lateness();
        while least < limit {
            let tried = (limit - stride).max(least + (limit - 1 - least) / 2);
            match orders.search(tried, i64::MAX, aim)? {
                Some(order) => {
                    (limit, best) = (order.least_limit(errands), order);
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
