//! A formula as tasks at sites, the order among them, and the states to keep out of.
//!
//! A formula has that form if it joins tasks with `*`, `&`, `|` and `while`. A task is a hold, bare
//! or in a window, whose condition only a few separate states have. A hold beside the whole mission
//! may have any condition: it is a function of the time, not a task.

use twtl_syntax::model::StateId;

use crate::automata::Letter;
use crate::formula::{Formula, Lateness, Node, NodeId, Operator, Window};
use crate::solve::product::{Graph, Product};

/// A set of indices, of tasks, stages or guards.
pub(super) type Set = u128;

/// The ways of picking an alternative in every choice.
const MAX_SELECTIONS: usize = 4_096;

/// The map is searched from each state of a site, so larger ones are left to the general search.
const MAX_SITES: usize = 4;

pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let index = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(index)
    })
}

pub(super) struct Task {
    /// The states with its condition, in order.
    pub(super) sites: Vec<StateId>,
    pub(super) hold: u64,
    pub(super) opens: u64,
    deadline: u64,
    relaxable: bool,
    pub(super) stage: usize,
    /// It may start with the robot at a site, so getting there says nothing about when it is done.
    pub(super) may_start_on_site: bool,
}

/// The tasks that start together, on the step after all of `after` are done.
pub(super) struct Stage {
    pub(super) after: Set,
    pub(super) tasks: Set,
}

/// A condition that must hold from when `after` are done until `over` are.
pub(super) struct Guard {
    /// By letter.
    pub(super) allows: Vec<bool>,
    after: Set,
    over: Set,
    /// The last step of a hold beside the mission.
    pub(super) until: Option<u64>,
}

pub(super) struct Tasks {
    /// Each stands after those that it waits for.
    pub(super) tasks: Vec<Task>,
    /// The first starts on step 0.
    pub(super) stages: Vec<Stage>,
    pub(super) guards: Vec<Guard>,
    /// For each way of picking alternatives, the tasks left out. They count as done from the start.
    pub(super) selections: Vec<Set>,
    /// The end of the longest hold beside the mission.
    pub(super) least_end: i64,
}

/// What a part of the formula comes to.
struct TaskGroup {
    tasks: Set,
    selections: Vec<Set>,
}

struct Reader<'a> {
    formula: &'a Formula,
    product: &'a Product<'a>,
    graph: &'a Graph<'a>,
    labelled: Vec<StateId>,
    mission: Tasks,
}

impl Task {
    /// The most steps that it may take from its start, if it may be `limit` late.
    pub(super) fn due(&self, limit: Lateness) -> i64 {
        self.deadline as i64 + if self.relaxable { limit } else { 0 }
    }

    /// The fewest steps that it takes from its start.
    pub(super) fn shortest(&self) -> i64 {
        (self.opens + self.hold) as i64
    }

    /// Whether the robot may get there, and hold, sooner than it can finish.
    pub(super) fn may_keep_waiting(&self) -> bool {
        self.opens > 0 || self.may_start_on_site
    }

    pub(super) fn has_site(&self, state: StateId) -> bool {
        self.sites.binary_search(&state).is_ok()
    }

    pub(super) fn shares_a_site(&self, other: &Self) -> bool {
        self.sites.iter().any(|&site| other.has_site(site))
    }
}

impl Tasks {
    /// `None` if the formula has another form.
    pub(super) fn of(product: &Product, graph: &Graph) -> Option<Self> {
        let labelled = (0..).zip(&graph.letters).filter(|(_, letter)| **letter != Letter::EMPTY);
        let mut reader = Reader {
            formula: product.formula,
            product,
            graph,
            labelled: labelled.map(|(state, _)| state).collect(),
            mission: Self {
                tasks: Vec::new(),
                stages: vec![Stage { after: 0, tasks: 0 }],
                guards: Vec::new(),
                selections: Vec::new(),
                least_end: 0,
            },
        };
        let (after, beside_all) = (0, true);
        let whole = reader.part(product.formula.root(), after, beside_all)?;
        let mut mission = Self { selections: whole.selections, ..reader.mission };
        let relaxable = mission.tasks_that(|task| task.relaxable);
        // Without a relaxable window a finish has no lateness to bisect.
        if mission.selections.iter().any(|skipped| relaxable & !skipped == 0) {
            return None;
        }
        mission.relate_tasks(graph);
        Some(mission)
    }

    fn relate_tasks(&mut self, graph: &Graph) {
        for index in 0..self.tasks.len() {
            let task = &self.tasks[index];
            let mut others = members(self.all() & !(1 << index)).map(|other| &self.tasks[other]);
            let on_site = task.stage == 0
                && graph.initial.iter().any(|&state| task.has_site(state))
                || others.any(|other| task.shares_a_site(other));
            self.tasks[index].may_start_on_site = on_site;
        }
    }

    pub(super) fn all(&self) -> Set {
        self.tasks_that(|_| true)
    }

    pub(super) fn tasks_that(&self, test: impl Fn(&Task) -> bool) -> Set {
        set_of(&self.tasks, test)
    }

    /// The stages that have started and are not over.
    pub(super) fn running_stages(&self, done: Set) -> Set {
        set_of(&self.stages, |stage| stage.after & !done == 0 && stage.tasks & !done != 0)
    }

    pub(super) fn guards_after(&self, done: Set) -> Set {
        set_of(&self.guards, |guard| guard.after & !done == 0 && guard.over & !done != 0)
    }

    /// The guards that hold whatever has been done.
    pub(super) fn lasting_guards(&self) -> Set {
        let all = self.all();
        set_of(&self.guards, |guard| guard.after == 0 && all & !guard.over == 0)
    }

    pub(super) fn has_expiring_guard(&self) -> bool {
        self.guards.iter().any(|guard| guard.until.is_some())
    }

    /// The end of the mission if its last task finishes on `step`.
    pub(super) fn end(&self, step: i64) -> i64 {
        step.max(self.least_end)
    }

    pub(super) fn least_lateness(&self) -> Lateness {
        let relaxable = self.tasks.iter().filter(|task| task.relaxable);
        relaxable.map(|task| task.shortest() - task.due(0)).min().unwrap_or(0)
    }
}

fn set_of<T>(items: &[T], test: impl Fn(&T) -> bool) -> Set {
    items.iter().enumerate().filter(|(_, item)| test(item)).map(|(index, _)| 1 << index).sum()
}

impl Reader<'_> {
    /// `beside_all` says that nothing but `&` and `while` stands above `id`.
    fn part(&mut self, id: NodeId, after: Set, beside_all: bool) -> Option<TaskGroup> {
        if let Some((steps, condition)) = self.formula.as_hold(id) {
            if !beside_all {
                return self.task(&[condition], steps, None, after);
            }
            self.mission.least_end = self.mission.least_end.max(steps as i64);
            self.guard(condition, 0, Set::MAX, Some(steps))?;
            return Some(TaskGroup { tasks: 0, selections: vec![0] });
        }
        match self.formula.node(id) {
            Node::Window(index) => {
                let window = self.formula.windows()[*index];
                self.attempt(window.body, &[], window, after)
            }
            Node::While([task, condition]) => {
                let part = self.part(*task, after, beside_all)?;
                self.guard(*condition, after, part.tasks, None)?;
                Some(part)
            }
            Node::Chain(operator, operands) => {
                let mut whole =
                    self.part(operands[0], after, beside_all && *operator == Operator::And)?;
                for &operand in &operands[1..] {
                    let after = after | if *operator == Operator::Then { whole.tasks } else { 0 };
                    let next =
                        self.part(operand, after, beside_all && *operator == Operator::And)?;
                    whole = whole.joined(*operator, &next)?;
                }
                Some(whole)
            }
            Node::Not(_)
            | Node::During { .. }
            | Node::Within(_)
            | Node::Proposition(_)
            | Node::Comparison(_)
            | Node::Constant(_)
            | Node::Hold { .. } => None,
        }
    }

    /// The body of a window: a hold or a choice of holds, under the conditions of some `while`s.
    fn attempt(
        &mut self,
        id: NodeId,
        conditions: &[NodeId],
        window: Window,
        after: Set,
    ) -> Option<TaskGroup> {
        if let Some((steps, condition)) = self.formula.as_hold(id) {
            return self.task(&[conditions, &[condition]].concat(), steps, Some(window), after);
        }
        match self.formula.node(id) {
            Node::While([task, condition]) => {
                self.attempt(*task, &[conditions, &[*condition]].concat(), window, after)
            }
            Node::Chain(Operator::Or, operands) => {
                let first = self.attempt(operands[0], conditions, window, after)?;
                operands[1..].iter().try_fold(first, |whole, &operand| {
                    whole.joined(Operator::Or, &self.attempt(operand, conditions, window, after)?)
                })
            }
            _ => None,
        }
    }

    fn task(
        &mut self,
        conditions: &[NodeId],
        hold: u64,
        window: Option<Window>,
        after: Set,
    ) -> Option<TaskGroup> {
        let holds = self.by_letter(conditions);
        let Tasks { tasks, stages, .. } = &mut self.mission;
        let own = Set::checked_shl(1, tasks.len() as u32)?;
        if holds[Letter::EMPTY.index() as usize] {
            return None;
        }
        let stage = stages.iter().position(|stage| stage.after == after).unwrap_or_else(|| {
            stages.push(Stage { after, tasks: 0 });
            stages.len() - 1
        });
        stages[stage].tasks |= own;
        let is_site = |state: &StateId| holds[self.graph.letters[*state as usize].index() as usize];
        let sites: Vec<_> = self.labelled.iter().copied().filter(is_site).collect();
        // A leg holds in one state, which is all that a run can do unless an edge joins two of them.
        let leads_to_another = |&site: &StateId| {
            self.graph.moves(site).any(|edge| edge.to != site && is_site(&edge.to))
        };
        if sites.len() > MAX_SITES || hold > 0 && sites.iter().any(leads_to_another) {
            return None;
        }
        tasks.push(Task {
            sites,
            hold,
            opens: window.map_or(0, |window| window.opens),
            // A bare hold is a window with no step to spare.
            deadline: window.map_or(hold, |window| window.deadline),
            relaxable: window.is_some_and(|window| window.relaxable),
            stage,
            may_start_on_site: false,
        });
        Some(TaskGroup { tasks: own, selections: vec![0] })
    }

    fn guard(
        &mut self,
        condition: NodeId,
        after: Set,
        over: Set,
        until: Option<u64>,
    ) -> Option<()> {
        let allows = self.by_letter(&[condition]);
        self.mission.guards.push(Guard { allows, after, over, until });
        (self.mission.guards.len() <= Set::BITS as usize).then_some(())
    }

    fn by_letter(&self, conditions: &[NodeId]) -> Vec<bool> {
        self.product
            .terms
            .alphabet
            .sets()
            .map(|set| conditions.iter().all(|&it| self.formula.holds(it, set)))
            .collect()
    }
}

impl TaskGroup {
    fn joined(self, operator: Operator, next: &Self) -> Option<Self> {
        let selections: Vec<_> = match operator {
            Operator::Or | Operator::Implies => {
                let first = self.selections.iter().map(|skipped| skipped | next.tasks);
                first.chain(next.selections.iter().map(|skipped| skipped | self.tasks)).collect()
            }
            Operator::Then | Operator::And => {
                let pairs = self
                    .selections
                    .iter()
                    .flat_map(|own| next.selections.iter().map(move |other| own | other));
                pairs.take(MAX_SELECTIONS + 1).collect()
            }
        };
        (selections.len() <= MAX_SELECTIONS)
            .then_some(Self { tasks: self.tasks | next.tasks, selections })
    }
}
