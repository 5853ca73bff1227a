//! The durations and costs of edges. They are settled last, since a later edge can update an
//! earlier one, and one fractional weight changes what all weights mean.

use std::collections::hash_map::Entry;

use rowan::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::builder::check_attributes;
use super::chances::{Chances, EdgeChance};
use super::file::Details;
use super::findings::Findings;
use super::unknown_keys::{self, Keys};
use super::{Edge, MAX_COST, MAX_DURATION};
use crate::data::{Shape, Value};
use crate::problem::{Problem, cite};

/// What the attributes of an edge say.
#[derive(Clone, Copy, Default, PartialEq)]
struct Attributes {
    duration: Option<u32>,
    weight: Option<(f64, TextRange)>,
    cost: Option<f64>,
    edge_weight: Option<f64>,
    chance: EdgeChance,
    /// An index into `Edges::strays`.
    stray: Option<u32>,
}

/// The default stands for no attributes.
#[derive(Clone, Copy, Default)]
pub(super) struct AttributesId(u32);

/// An unknown numeric attribute, which may have been meant as the duration.
struct UnknownNumber {
    key: String,
    range: TextRange,
    could_be_duration: bool,
}

pub(super) struct Edges {
    pub(super) list: Vec<Edge>,
    pub(super) directed: bool,
    /// Two states may be joined by several edges.
    pub(super) multi: bool,
    pub(super) chances: Chances,
    terms_of: Vec<AttributesId>,
    terms: Vec<Attributes>,
    strays: Vec<UnknownNumber>,
    /// The keys that tell parallel edges apart, by index into `list`.
    keys: FxHashMap<usize, String>,
}

impl Edges {
    pub(super) fn new() -> Self {
        let (list, chances, terms_of, strays, keys) = Default::default();
        let terms = vec![Attributes::default()];
        Self { list, directed: true, multi: true, chances, terms_of, terms, strays, keys }
    }

    pub(super) fn add(&mut self, edge: Edge, key: Option<Value>, terms: AttributesId) {
        if let Some(key) = key.filter(|key| key.shape() != Shape::Null) {
            self.keys.insert(self.list.len(), key.name().into());
        }
        self.list.push(edge);
        self.terms_of.push(terms);
    }

    pub(super) fn read_terms(
        &mut self,
        attributes: Value,
        keys: &Keys,
        findings: &mut Findings,
    ) -> Result<AttributesId, Problem> {
        check_attributes(attributes, "`{'duration': 2}`")?;
        let others = unknown_keys::check(findings, attributes, keys)?;
        let chance = self.chances.read_edge(attributes);
        let number = |value: Value| {
            let number = value.number().map(|number| (number, value.range()));
            number.ok_or_else(|| value.expected("a duration, a whole number of steps"))
        };
        let duration = attributes.get("duration");
        let duration = duration.map(|value| steps(number(value)?, findings)).transpose()?;
        let weight = attributes.get("weight").map(number);
        // Beside a duration, a weight need not be a number.
        let weight = weight.filter(|weight| weight.is_ok() || duration.is_none()).transpose()?;
        let [cost, edge_weight] = ["cost", "edge_weight"].map(|key| {
            let value = attributes.get(key).filter(|value| value.shape() != Shape::Null)?;
            usable_cost(key, value.number(), value.range(), findings)
        });
        let stray = others.into_iter().find(|(_, value)| duration.is_none() && is_amount(*value));
        let stray = stray.map(|(key, value)| {
            let is_whole = value.number().is_some_and(|steps| steps.fract() == 0.0 && steps >= 1.0);
            let could_be_duration = is_whole && weight.is_none();
            self.strays.push(UnknownNumber {
                key: key.name().into(),
                range: key.range(),
                could_be_duration,
            });
            self.strays.len() as u32 - 1
        });
        Ok(self.store(Attributes { duration, weight, cost, edge_weight, chance, stray }))
    }

    fn store(&mut self, terms: Attributes) -> AttributesId {
        if self.terms.last() != Some(&terms) {
            self.terms.push(terms);
        }
        AttributesId(self.terms.len() as u32 - 1)
    }

    /// Whether settling these terms can report nothing that needs a place for each edge.
    pub(super) fn are_plain(&self, terms: AttributesId) -> bool {
        let Attributes { weight, stray, .. } = self.terms[terms.0 as usize];
        let in_range = |(weight, _)| (0.0..=f64::from(MAX_DURATION)).contains(&weight);
        stray.is_none() && weight.is_none_or(in_range)
    }

    /// The directed edges. Their costs and chances go into `details`.
    pub(super) fn settle(mut self, findings: &mut Findings, details: &mut Details) -> Vec<Edge> {
        if !self.multi || !self.keys.is_empty() {
            self.merge_repeats(details);
        }
        details.chances = std::mem::take(&mut self.chances);
        let all_terms = || self.terms_of.iter().map(|id| &self.terms[id.0 as usize]);
        let mut weights = all_terms().filter_map(|terms| terms.weight);
        let fraction = weights.find(|&(weight, _)| weight.fract() > 0.0);
        if let Some((weight, range)) = fraction {
            let message = format!(
                "the weight `{weight}` is not whole, so all weights are read as costs, not durations; an edge without a `duration` takes 1 step"
            );
            findings.warn(range, "edge", &message, None);
        }
        let mut edges = Vec::with_capacity(self.list.len() * if self.directed { 1 } else { 2 });
        details.costs.reserve(edges.capacity());
        for (&edge, terms) in self.list.iter().zip(all_terms()) {
            let (as_duration, as_cost) =
                if fraction.is_some() { (None, terms.weight) } else { (terms.weight, None) };
            let duration = terms.duration.unwrap_or_else(|| match as_duration {
                Some(weight) => steps(weight, findings).unwrap_or_else(|problem| {
                    findings.error(problem);
                    1
                }),
                None => {
                    terms.stray.inspect(|&at| self.strays[at as usize].report(findings));
                    1
                }
            });
            let Edge { from, to, from_range, to_range, .. } = edge;
            let cost = terms.cost.or(terms.edge_weight).or_else(|| {
                as_cost.and_then(|(weight, at)| usable_cost("weight", Some(weight), at, findings))
            });
            edges.push(Edge { duration, ..edge });
            if !self.directed && from != to {
                let (from_range, to_range) = (to_range, from_range);
                edges.push(Edge { from: to, to: from, duration, from_range, to_range });
            }
            let cost = cost.unwrap_or(if from == to { 0.0 } else { duration.into() });
            details.chances.set_edges(details.costs.len()..edges.len(), terms.chance);
            details.costs.resize(edges.len(), cost);
        }
        edges
    }

    /// As in networkx, an edge that is given again updates the attributes of the first. Among
    /// parallel edges that takes an equal key, and one without a key gets the next free number.
    fn merge_repeats(&mut self, details: &mut Details) {
        let list = std::mem::take(&mut self.list);
        let terms_of = std::mem::take(&mut self.terms_of);
        let mut first = FxHashMap::default();
        let mut next_key = FxHashMap::<_, usize>::default();
        let mut used = FxHashSet::default();
        for (index, (edge, terms)) in list.into_iter().zip(terms_of).enumerate() {
            let Edge { from, to, .. } = edge;
            let ends = if self.directed || from <= to { (from, to) } else { (to, from) };
            let key = self.multi.then(|| {
                let count = next_key.entry(ends).or_default();
                let mut free = (*count..).map(|key| key.to_string());
                let is_free = |key: &String| !used.contains(&(ends, key.clone()));
                let key = self.keys.remove(&index).or_else(|| free.find(is_free));
                *count += usize::from(used.insert((ends, key.clone().unwrap_or_default())));
                key
            });
            match first.entry((ends, key)) {
                Entry::Vacant(entry) => {
                    entry.insert(self.list.len());
                    self.list.push(edge);
                    self.terms_of.push(terms);
                }
                Entry::Occupied(entry) => {
                    let old = self.terms[self.terms_of[*entry.get()].0 as usize];
                    self.terms_of[*entry.get()] = self.store(self.terms[terms.0 as usize].or(old));
                    details.repeated_states.extend([(from, edge.from_range), (to, edge.to_range)]);
                }
            }
        }
    }
}

impl Attributes {
    fn or(self, old: Self) -> Self {
        Self {
            duration: self.duration.or(old.duration),
            weight: self.weight.or(old.weight),
            cost: self.cost.or(old.cost),
            edge_weight: self.edge_weight.or(old.edge_weight),
            chance: self.chance.or(old.chance),
            stray: self.stray.or(old.stray),
        }
    }
}

impl UnknownNumber {
    fn report(&self, findings: &mut Findings) {
        let message = format!(
            "{} is ignored, and without a `duration` this edge takes 1 step",
            cite(&self.key)
        );
        let repair = findings.respell(self.range, &self.key, "duration");
        findings.warn(self.range, "edge", &message, repair.filter(|_| self.could_be_duration));
    }
}

/// A number, perhaps with a unit of time.
fn is_amount(value: Value) -> bool {
    const UNITS: [&str; 9] = ["ms", "s", "sec", "seconds", "min", "minutes", "h", "step", "steps"];
    let text = value.text().unwrap_or_default();
    let has_unit =
        |unit: &&str| text.strip_suffix(unit).is_some_and(|n| n.trim().parse::<f32>().is_ok());
    value.number().is_some() || UNITS.iter().any(has_unit)
}

fn usable_cost(
    key: &str,
    cost: Option<f64>,
    range: TextRange,
    findings: &mut Findings,
) -> Option<f64> {
    let cause = match cost {
        Some(0.0..=MAX_COST) => return cost,
        Some(..0.0) => "negative",
        Some(_) => "above the limit of 1,000,000,000,000",
        None => "not a finite number",
    };
    let message = format!("this `{key}` is {cause}, so travel is counted as if it were not given");
    findings.warn(range, "edge", &message, None);
    None
}

fn steps((steps, range): (f64, TextRange), findings: &mut Findings) -> Result<u32, Problem> {
    let fault = |cause: &str| format!("the duration {} {cause}", cite(&steps.to_string()));
    if steps < 0.0 {
        Err(Problem::invalid(range, fault("is negative")))
    } else if steps > f64::from(MAX_DURATION) {
        Err(Problem::limit(range, fault("is above the limit of 1,000,000,000 steps")))
    } else if steps.fract() != 0.0 {
        let cause = "is not a whole number of steps; scale the model to a finer step";
        Err(Problem::invalid(range, fault(cause)))
    } else if steps == 0.0 {
        findings.warn(range, "edge", "a duration of 0 counts as 1 step", None);
        Ok(1)
    } else {
        Ok(steps as u32)
    }
}
