//! Follows names between definitions, without recursion: chains of them can be long.

use super::expr::Context;
use super::{ExprId, ExprKind, Mission};
use crate::finding::{Code, Diagnostic};
use crate::formula::Operator;
use crate::limits::{MAX_FORMULA_DEPTH, MAX_FORMULA_SIZE};
use crate::spec::Usage;
use crate::wording::name;

impl Mission {
    /// Fills in summaries and contexts, and takes the meaning from definitions that have none.
    pub(super) fn resolve(&mut self) {
        let order = self.dependency_order();
        for &definition in &order {
            if !self.summarise(definition) {
                self.definitions[definition].root = None;
            }
        }
        for &definition in order.iter().rev() {
            self.spread_context(definition);
        }
    }

    fn references(&self, definition: usize) -> impl Iterator<Item = (ExprId, usize)> {
        self.definitions[definition].exprs.clone().filter_map(|id| match self.exprs[id].kind {
            ExprKind::Reference(target) => Some((id, target)),
            _ => None,
        })
    }

    /// Each definition after those that it uses. Those in or behind a cycle are left out.
    /// It also notes who uses whom.
    fn dependency_order(&mut self) -> Vec<usize> {
        let count = self.definitions.len();
        let (mut waits_for, mut users) = (vec![0; count], vec![Vec::new(); count]);
        for (definition, waiting) in waits_for.iter_mut().enumerate() {
            for (_, target) in self.references(definition) {
                *waiting += 1;
                users[target].push(definition);
            }
        }
        let mut order: Vec<_> =
            (0..count).filter(|&definition| waits_for[definition] == 0).collect();
        let mut next = 0;
        while let Some(&definition) = order.get(next) {
            for &user in &users[definition] {
                waits_for[user] -= 1;
                if waits_for[user] == 0 {
                    order.push(user);
                }
            }
            next += 1;
        }
        self.report_cycles(&waits_for);
        let usage = self.definitions.iter().zip(users).map(|(definition, users)| Usage {
            name: definition.name.clone(),
            range: definition.range,
            kind: definition.kind,
            required: definition.requirement.map(|(chance, _)| chance),
            users,
        });
        self.usage = usage.collect();
        order
    }

    fn report_cycles(&mut self, waits_for: &[usize]) {
        let mut walked = vec![false; waits_for.len()];
        for start in (0..waits_for.len()).filter(|&definition| waits_for[definition] > 0) {
            self.definitions[start].root = None;
            let (mut walk, mut at) = (Vec::new(), start);
            while !std::mem::replace(&mut walked[at], true)
                && let Some((id, target)) =
                    self.references(at).find(|&(_, target)| waits_for[target] > 0)
            {
                walk.push((at, id));
                at = target;
            }
            if let Some(entry) = walk.iter().position(|&(definition, _)| definition == at) {
                self.errors.push(self.cycle(&walk[entry..]));
            }
        }
    }

    fn cycle(&self, uses: &[(usize, ExprId)]) -> Diagnostic {
        let own = &self.definitions[uses[0].0].name;
        let message = match uses.get(1) {
            None => format!(
                "`{}` is defined in terms of itself; for a proposition of that name, write it in quotes",
                name(own)
            ),
            Some(&(next, _)) => format!(
                "`{}` is defined in terms of itself, through `{}`",
                name(own),
                name(&self.definitions[next].name)
            ),
        };
        let cycle =
            Diagnostic::new(Code::RecursiveDefinition, self.exprs[uses[0].1].range, message);
        uses[1..]
            .iter()
            .take(8)
            .fold(cycle, |cycle, &(_, id)| cycle.with_note(self.exprs[id].range, "and used here"))
    }

    /// Says whether the definition has a meaning.
    fn summarise(&mut self, definition: usize) -> bool {
        for id in self.definitions[definition].exprs.clone() {
            let expr = &self.exprs[id];
            if let Some(condition) = expr.condition().map(|condition| &self.exprs[condition])
                && condition.summary.temporal
            {
                let taker =
                    if matches!(expr.kind, ExprKind::Hold { .. }) { "a hold" } else { "`while`" };
                let message = format!(
                    "{taker} takes a Boolean condition, but this names a formula with a hold, a deadline, `*` or `while`"
                );
                self.errors.push(Diagnostic::new(Code::SyntaxError, condition.range, message));
                return false;
            }
            let summary = match expr.kind {
                ExprKind::Reference(target) => {
                    let Some(root) = self.definitions[target].root else { return false };
                    super::expr::Summary {
                        depth: self.exprs[root].summary.depth + 1,
                        ..self.exprs[root].summary
                    }
                }
                _ => expr.summarise(|operand| self.exprs[operand].summary),
            };
            self.exprs[id].summary = summary;
        }
        let definition = &self.definitions[definition];
        let Some(summary) = definition.root.map(|root| self.exprs[root].summary) else {
            return false;
        };
        let excess = match (summary.size, summary.depth) {
            (size, _) if size > MAX_FORMULA_SIZE => {
                format!("has {size} operators and names; the limit is {MAX_FORMULA_SIZE}")
            }
            (_, depth) if depth > MAX_FORMULA_DEPTH => {
                format!("nests {depth} deep; the limit is {MAX_FORMULA_DEPTH}")
            }
            _ => return true,
        };
        let message =
            format!("with its definitions written out, `{}` {excess}", name(&definition.name));
        self.errors.push(Diagnostic::new(Code::LimitExceeded, definition.name_range, message));
        false
    }

    fn spread_context(&mut self, definition: usize) {
        for id in self.definitions[definition].exprs.clone().rev() {
            let expr = &self.exprs[id];
            let Context { in_condition, negated, starts_next } = expr.context;
            if let ExprKind::Reference(target) = expr.kind
                && let Some(root) = self.definitions[target].root
            {
                self.exprs[root].context.negated |= negated;
                self.exprs[root].context.starts_next |= starts_next;
                continue;
            }
            let count = expr.operands().len();
            for position in 0..count {
                let expr = &self.exprs[id];
                let precedes = expr.operator() == Some(Operator::Then) && position + 1 < count;
                let operand = expr.operands()[position];
                let context = Context {
                    in_condition: in_condition || expr.condition() == Some(operand),
                    negated: negated || expr.negates(position),
                    starts_next: precedes || starts_next && !expr.negates(position),
                };
                self.exprs[operand].context = context;
            }
        }
    }
}
