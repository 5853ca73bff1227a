//! What a spec makes of a model's states, for maps: which it forbids, and how far its runs get.

use std::cell::OnceCell;

use twtl_syntax::model::StateId;

use crate::automata::{Alphabet, Letter};
use crate::budget::Budget;
use crate::formula::{Formula, Node, NodeId, Operator};
use crate::model::{Model, System};
use crate::solve::letters_of;
use crate::spec::Spec;

/// Whether a spec keeps its runs out of a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Ban {
    /// It says nothing against it.
    Never,
    /// During some task, or for some steps.
    AtTimes,
    /// From its start to its finish.
    Throughout,
}

/// Where runs can get, however long they take.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reachable {
    /// For each state.
    pub states: Vec<bool>,
    /// The text of the task from whose finish they set out, if it is not from the start.
    pub after: Option<String>,
    /// The text of the conditions that they keep to, if those close some way.
    pub conditions: Vec<String>,
}

impl Spec {
    /// For each state, whether a `while`, the hold of a negation or a negated window rules it out.
    /// If the budget is too small for the whole formula, only the `while`s around it are looked at.
    pub fn forbidden_states(&self, model: &Model, budget: &Budget) -> Vec<Ban> {
        let spec = self.on_runs();
        let reachability = Reachability::new(spec.formula(), model, budget);
        let mut bans = vec![Ban::Never; model.state_count()];
        let mut ban = |states: States, ban: Ban| {
            let banned = bans.iter_mut().zip(states).filter(|it| it.1);
            banned.for_each(|(known, _)| *known = ban.max(*known));
        };
        for condition in spec.formula().outer_conditions() {
            ban(reachability.breaking(condition), Ban::Throughout);
        }
        if reachability.is_affordable() {
            reachability.avoided(self.formula().root(), &mut |states| ban(states, Ban::AtTimes));
        }
        bans
    }

    /// What is open to the first task that no route leads to. If routes lead to all, so that only
    /// time is in the way, or the budget is too small to tell, it is what runs reach from the start.
    pub fn reachable_states(&self, system: &System, budget: &Budget) -> Reachable {
        let spec = self.on_runs();
        let reachability = Reachability::new(spec.formula(), system.model(), budget);
        let mut from = vec![false; reachability.model.state_count()];
        system.initial().into_iter().for_each(|state| from[state as usize] = true);
        let stage = Stage { from, after: None, conditions: Vec::new() };
        let followed = reachability
            .is_affordable()
            .then(|| reachability.follow(self.formula().root(), &stage));
        let stuck = followed.and_then(Result::err).flatten();
        let outer = Stage { conditions: spec.formula().outer_conditions(), ..stage };
        reachability.described(self, &stuck.unwrap_or(outer))
    }
}

/// A truth value for each state.
type States = Vec<bool>;

struct Reachability<'a> {
    formula: &'a Formula,
    model: &'a Model,
    budget: &'a Budget,
    /// The letter of each state, which a formula that forbids nothing never needs.
    letters: OnceCell<(Alphabet, Vec<Letter>)>,
}

/// Where a task may start, and what it is under.
#[derive(Clone)]
struct Stage {
    from: States,
    after: Option<NodeId>,
    conditions: Vec<NodeId>,
}

fn combined(mut left: States, right: States, operator: impl Fn(bool, bool) -> bool) -> States {
    left.iter_mut().zip(right).for_each(|(left, right)| *left = operator(*left, right));
    left
}

fn members(states: &States) -> impl Iterator<Item = StateId> {
    (0..).zip(states).filter(|it| *it.1).map(|it| it.0)
}

impl<'a> Reachability<'a> {
    fn new(formula: &'a Formula, model: &'a Model, budget: &'a Budget) -> Self {
        Self { formula, model, budget, letters: OnceCell::new() }
    }

    /// Each part of the formula takes a pass over the states.
    fn is_affordable(&self) -> bool {
        self.budget.meter().spend(self.formula.size() * self.model.state_count()).is_ok()
    }

    fn is_boolean(&self, id: NodeId) -> bool {
        self.formula.facts(id).boolean
    }

    /// Of a Boolean node.
    fn truth(&self, id: NodeId) -> States {
        let (alphabet, letters) = self.letters.get_or_init(|| {
            let mut alphabet = Alphabet::new(self.formula);
            let letters = letters_of(self.formula, self.model, &mut alphabet);
            (alphabet, letters)
        });
        let truths = alphabet.truths(self.formula, id);
        letters.iter().map(|letter| truths[letter.index() as usize]).collect()
    }

    fn breaking(&self, condition: NodeId) -> States {
        self.truth(condition).into_iter().map(|holds| !holds).collect()
    }

    /// Calls `found` with each set of states that a run keeps out of for a while, to finish `id`.
    fn avoided(&self, id: NodeId, found: &mut dyn FnMut(States)) {
        let operands = self.formula.operands(id);
        match *self.formula.node(id) {
            _ if self.is_boolean(id) => {}
            Node::While([task, condition]) | Node::During { operands: [task, condition], .. } => {
                found(self.breaking(condition));
                self.avoided(task, found);
            }
            Node::Hold { condition, .. } if self.formula.holds(condition, &[]) => {
                found(self.breaking(condition));
            }
            Node::Not(operand) => self.avoided_to_fail(operand, found),
            // The premises are no demands.
            Node::Chain(Operator::Implies, _) => self.avoided(operands[operands.len() - 1], found),
            _ => operands.iter().for_each(|&operand| self.avoided(operand, found)),
        }
    }

    /// The same to make `id` fail.
    fn avoided_to_fail(&self, id: NodeId, found: &mut dyn FnMut(States)) {
        let operands = self.formula.operands(id);
        match self.formula.node(id) {
            Node::Window(_) if self.is_boolean(operands[0]) => found(self.truth(operands[0])),
            Node::Window(_) | Node::Chain(Operator::Or, _) => {
                operands.iter().for_each(|&operand| self.avoided_to_fail(operand, found));
            }
            // One failing part is enough to deny a sequence or a conjunction, so none is ruled out.
            _ => {}
        }
    }

    fn allowed(&self, conditions: &[NodeId]) -> States {
        let all = vec![true; self.model.state_count()];
        conditions.iter().fold(all, |all, &id| combined(all, self.truth(id), |a, b| a && b))
    }

    /// With the forbidden states at its rim, since a task may finish in transit to one.
    fn spread(&self, from: &States, conditions: &[NodeId]) -> States {
        let allowed = self.allowed(conditions);
        let may_travel = conditions.iter().all(|&id| self.formula.holds(id, &[]));
        let (mut seen, mut open) = (from.clone(), members(from).collect::<Vec<_>>());
        while let Some(state) = open.pop() {
            for edge in self.model.moves.of(state).iter().filter(|_| allowed[state as usize]) {
                let is_open = may_travel || edge.duration == 1;
                if is_open && !std::mem::replace(&mut seen[edge.to as usize], true) {
                    open.push(edge.to);
                }
            }
        }
        seen
    }

    /// At least the states in which, or on the way to which, `id` can finish. It ignores time. If
    /// there are none, the error has the stage of the window to blame, where there is one.
    fn follow(&self, id: NodeId, stage: &Stage) -> Result<States, Option<Stage>> {
        let anywhere = || self.spread(&stage.from, &stage.conditions);
        let condition = match self.formula.node(id) {
            _ if self.budget.is_cancelled() => return Err(None),
            _ if self.is_boolean(id) => id,
            &Node::Hold { condition, .. } => condition,
            &Node::While([task, condition]) => {
                let mut inner = stage.clone();
                inner.conditions.push(condition);
                return self.follow(task, &inner);
            }
            Node::During { .. } | Node::Within(_) => {
                return self.follow(self.formula.operands(id)[0], stage);
            }
            &Node::Window(index) => {
                let inner = Stage { from: anywhere(), ..stage.clone() };
                let found = self.follow(self.formula.windows()[index].body, &inner);
                return found.map_err(|blamed| blamed.or_else(|| Some(stage.clone())));
            }
            Node::Chain(operator, operands) => {
                return self.follow_chain(*operator, operands, stage);
            }
            _ => return Ok(anywhere()),
        };
        if self.formula.holds(condition, &[]) {
            return Ok(anywhere());
        }
        let conditions = [&stage.conditions[..], &[condition]].concat();
        let reached = self.spread(&stage.from, &conditions);
        let ends = combined(reached, self.allowed(&conditions), |a, b| a && b);
        if ends.contains(&true) { Ok(ends) } else { Err(None) }
    }

    fn follow_chain(
        &self,
        operator: Operator,
        operands: &[NodeId],
        stage: &Stage,
    ) -> Result<States, Option<Stage>> {
        let either = |left, right| combined(left, right, |a, b| a || b);
        let mut each = operands.iter().map(|&operand| self.follow(operand, stage));
        match operator {
            Operator::And => {
                each.try_fold(vec![false; stage.from.len()], |all, ends| Ok(either(all, ends?)))
            }
            Operator::Or | Operator::Implies => {
                let any = each.reduce(|left, right| match (left, right) {
                    (Ok(left), Ok(right)) => Ok(either(left, right)),
                    (Err(left), Err(right)) => Err(left.or(right)),
                    (left, right) => left.or(right),
                });
                any.unwrap_or(Err(None))
            }
            Operator::Then => {
                let (mut stage, mut ends) = (stage.clone(), Vec::new());
                for &task in operands {
                    ends = self.follow(task, &stage)?;
                    (stage.from, stage.after) = (ends.clone(), Some(task));
                    for edge in members(&ends).flat_map(|state| self.model.moves.of(state)) {
                        stage.from[edge.to as usize] = true;
                    }
                }
                Ok(ends)
            }
        }
    }

    fn described(&self, spec: &Spec, Stage { from, after, conditions }: &Stage) -> Reachable {
        let (reached, allowed) = (self.spread(from, conditions), self.allowed(conditions));
        let states = combined(reached, allowed, |a, b| a && b);
        let is_hindered = !conditions.is_empty() && states != self.spread(from, &[]);
        let conditions = conditions.iter().filter(|_| is_hindered);
        Reachable {
            conditions: conditions.map(|&id| spec.label(id)).collect(),
            after: after.map(|id| spec.label(id)),
            states,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::{Budget, Mission};

    fn spec(formula: &str) -> Spec {
        let mission = Mission::parse_formula(formula);
        mission.spec(mission.specs().next().unwrap()).unwrap()
    }

    fn system(model: &str) -> System {
        System::new(Arc::new(Model::parse(model)), None, false).unwrap()
    }

    /// The door from `A` to the right opens one way only.
    fn corridor() -> System {
        system("!Grid\ninit: S\nmap: |\n  BSW.AC#D\nforbid:\n  - [[4, 0], [3, 0]]\n")
    }

    #[test]
    fn what_a_spec_forbids() {
        let corridor = corridor();
        for (formula, expected) in [
            ("[A]^[0, 9] while !W", "..X...."),
            ("[A]^[0, 9] while S | W", "X..XXXX"),
            ("([A]^[0, 9] while !B) * [C]^[0, 9] while !W", "x.X...."),
            ("[A]^[0, 9] & H^9 !W & ![B | D]^[0, 9]", "x.x...x"),
            ("![A * W]^[0, 9] & ![H^2 B]^[0, 9]", "......."),
            ("[W]^[0, 3] => [H^1 A]^[0, 9] * [!C]^[0, 3]", "......."),
        ] {
            let bans = spec(formula).forbidden_states(corridor.model(), &Budget::default());
            let drawn: String = bans.iter().map(|&ban| ['.', 'x', 'X'][ban as usize]).collect();
            assert_eq!(drawn, expected, "{formula}");
        }
    }

    #[test]
    fn what_the_task_that_fails_can_reach() {
        for (formula, expected) in [
            ("[D]^[0, 9]", "oooooo. None []"),
            ("[D]^[0, 9] while !D", "oooooo. None []"),
            ("[A]^[0, 9] while !W", "oo..... None [\"!W\"]"),
            ("[A]^[0, 9] * [B]^[0, 9]", "....oo. Some(\"[A]^[0, 9]\") []"),
            ("[B]^[0, 9] * ([A]^[0, 9] while !W)", "oo..... Some(\"[B]^[0, 9]\") [\"!W\"]"),
            ("H^1 A while !C", "ooooo.. None [\"!C\"]"),
        ] {
            let found = spec(formula).reachable_states(&corridor(), &Budget::default());
            let drawn: String = found.states.iter().map(|&it| if it { 'o' } else { '.' }).collect();
            assert_eq!(format!("{drawn} {:?} {:?}", found.after, found.conditions), expected);
        }
    }

    #[test]
    fn no_task_is_blamed_where_there_is_a_plan() {
        fn formula(random: &mut fastrand::Rng, depth: u32) -> String {
            let literal = format!("{}{}", ["", "!"][random.usize(..2)], random.char('A'..='C'));
            let mut part = || formula(random, depth - 1);
            let (left, right) = if depth > 0 { (part(), part()) } else { Default::default() };
            match random.u32(..if depth > 0 { 7 } else { 2 }) {
                0 => format!("H^{} {literal}", random.u8(..3)),
                1 => format!("[H^{} {literal}]^[0, 4]", random.u8(..2)),
                2 => format!("({left} while {literal})"),
                3 => format!("[{left}]^[0, 12]"),
                kind => format!("({left} {} {right})", ["*", "&", "|"][kind as usize - 4]),
            }
        }
        let (mut random, mut blamed) = (fastrand::Rng::with_seed(4), 0);
        for _ in 0..600 {
            let mut model = String::from("name m\ninit {'s0': 1}\n;\n");
            for state in 0..5 {
                model += &format!("s{state} {{'prop': {{'{}'}}}}\n", random.char('A'..='D'));
            }
            model += ";\n";
            for edge in 0..9 {
                let (to, duration) = (random.u8(..5), random.u8(1..3));
                model += &format!("s{} s{to} {{'duration': {duration}}}\n", edge % 5);
            }
            let (text, system) = (formula(&mut random, 3), system(&model));
            let mission = Mission::parse_formula(&text);
            let Some(spec) = mission.specs().next().and_then(|it| mission.spec(it)) else {
                continue;
            };
            let budget = Budget::default();
            let reachability = Reachability::new(spec.formula(), system.model(), &budget);
            let from = (0..5).map(|state| state == 0).collect();
            let stage = Stage { from, after: None, conditions: Vec::new() };
            if reachability.follow(spec.formula().root(), &stage).is_err() {
                let plan = spec.synthesize(&system, &budget).unwrap();
                assert!(!plan.found, "{text}\n{model}");
                blamed += 1;
            }
        }
        assert!(blamed > 50);
    }
}
