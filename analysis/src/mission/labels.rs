//! `label` items: propositions that the mission places on its model.

use std::sync::Arc;

use twtl_syntax::mission::tree;
use twtl_syntax::model::{Point, StateId};
use twtl_syntax::{MAX_ERRORS, TextRange};

use super::Mission;
use crate::finding::{Code, Diagnostic};
use crate::limits::MAX_LABELLED;
use crate::model::{LabelledBox, Model, SystemError};

/// A `label` item without errors.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub(crate) proposition: String,
    pub(crate) name_range: TextRange,
    /// The whole item.
    pub(crate) range: TextRange,
    pub(crate) places: Vec<(Place, TextRange)>,
}

/// States by their names in a model, where a cell is `(3, 4)` or `(2.1 m, 7.6 m)`.
#[derive(Clone, Debug)]
pub(crate) enum Place {
    State(String),
    Area([String; 2]),
}

impl Place {
    fn of(place: &tree::Place) -> Option<Self> {
        Some(match place {
            tree::Place::State(state) => Self::State(state.text()),
            tree::Place::Cell(cell) => Self::State(cell.text()),
            tree::Place::Area(area) => Self::Area(area.corners()?.map(|corner| corner.text())),
        })
    }

    /// `None` if the model is no grid.
    fn on_grid(&self, label: &str, model: &Model) -> Option<LabelledBox> {
        let [first, last] = match self {
            Self::State(state) => [state, state],
            Self::Area([first, last]) => [first, last],
        };
        let cell = |name| model.grid()?.cell_named(name)?.ok();
        let (cells, points) =
            ([cell(first)?, cell(last)?], [first, last].map(|it| Point::named(it)));
        Some(LabelledBox { label: label.into(), cells, points })
    }

    pub(crate) fn states(&self, model: &Model) -> Result<Vec<StateId>, SystemError> {
        match self {
            Self::State(state) => Ok(vec![model.state_named(state)?]),
            Self::Area([first, last]) => model.cells_between(first, last),
        }
    }
}

impl Mission {
    pub(super) fn add_label(&mut self, item: &tree::Label) {
        let Some(proposition) = item.proposition().filter(|_| !item.has_errors()) else {
            return self.broken_labels.push(item.range());
        };
        let places = item.places().filter_map(|place| Some((Place::of(&place)?, place.range())));
        self.labels.push(Label {
            proposition: proposition.text(),
            name_range: proposition.range(),
            range: item.range(),
            places: places.collect(),
        });
    }

    /// The model with this mission's `label` items applied, which is the one to ask about its
    /// specs. The errors lie in the mission: with a label left out, an answer would be about
    /// another map. A model that has errors itself is returned as it is.
    pub fn labelled(&self, model: &Arc<Model>) -> Result<Arc<Model>, Vec<Diagnostic>> {
        Ok(self.with_labels(model)?.map_or_else(|| model.clone(), Arc::new))
    }

    /// `None` if there is nothing to add.
    pub(crate) fn with_labels(&self, model: &Model) -> Result<Option<Model>, Vec<Diagnostic>> {
        if model.file().is_broken() {
            return Ok(None);
        }
        let is_in_label = |error: &&Diagnostic| {
            let next = self.broken_labels.partition_point(|item| item.end() < error.range.end());
            self.broken_labels.get(next).is_some_and(|item| item.contains_range(error.range))
        };
        let mut errors: Vec<_> = self.errors.iter().filter(is_in_label).cloned().collect();
        let (mut placed, mut boxes, mut count) = (Vec::new(), Vec::new(), 0);
        let places =
            self.labels.iter().flat_map(|it| it.places.iter().map(move |place| (it, place)));
        for (label, (place, range)) in places {
            match place.states(model) {
                Ok(states) => {
                    count += states.len();
                    placed.push((label.proposition.clone(), states));
                    boxes.extend(place.on_grid(&label.proposition, model));
                }
                Err(cause) => errors.push(cause.at(*range)),
            }
            if count > MAX_LABELLED {
                let message =
                    format!("the `label` items name more than {MAX_LABELLED} states between them");
                errors.push(Diagnostic::new(Code::LimitExceeded, *range, message));
            }
            if count > MAX_LABELLED || errors.len() >= MAX_ERRORS {
                break;
            }
        }
        if !errors.is_empty() || !self.broken_labels.is_empty() {
            return Err(errors);
        }
        Ok((!placed.is_empty()).then(|| model.with_labels(placed).with_boxes(boxes)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostics::fixture::check;

    const GRID: &str = "!Grid\ninit: S\nmap: |\n  S.#A\n  .#..\n  ....\n";

    fn placed(items: &str) -> String {
        match Mission::parse(items).labelled(&Arc::new(Model::parse(GRID))) {
            Ok(model) => {
                let cells = |label: &String| {
                    let states = model.states_labelled(label).iter();
                    format!(
                        "{label}: {}",
                        states.map(|&it| model.state_name(it)).collect::<String>()
                    )
                };
                model.propositions().iter().map(cells).collect::<Vec<_>>().join("\n")
            }
            Err(errors) => errors
                .iter()
                .map(|it| format!("«{}»: {}\n", &items[it.range], it.message))
                .collect(),
        }
    }

    #[test]
    fn cells_and_boxes_add_to_the_models_own_labels() {
        insta::assert_snapshot!(placed("label Wet = (2, 2) to (1, 1), (0, 0)\nlabel A = \"(0,1)\"\nlabel Wet = (0, 0)"), @"
        S: (0, 0)
        A: (3, 0)(0, 1)
        Wet: (0, 0)(2, 1)(1, 2)(2, 2)
        ");
    }

    #[test]
    fn a_place_that_is_not_there_is_an_error() {
        insta::assert_snapshot!(placed(
            "label P = (2, 0), (4, 0), (-1, 0), (0, 0, 0), hall, (1, 1) to (1, 1), (0, 0) to (9, 9)\nlabel Q = (1,\nspec s = ["
        ), @r#"
        «,»: expected a cell's whole coordinate, as in `(3, 4)`, found the next item
        «(2, 0)»: the cell `(2, 0)` is a wall
        «(4, 0)»: the cell `(4, 0)` is outside the grid, whose last cell is `(3, 2)`
        «(-1, 0)»: the model has no state `"(-1, 0)"`
        «(0, 0, 0)»: `(0, 0, 0)` is no cell of this grid, whose cells are `(column, row)`
        «hall»: the model has no state `hall`
        «(1, 1) to (1, 1)»: there is no free cell from `(1, 1)` to `(1, 1)`
        «(0, 0) to (9, 9)»: the cell `(9, 9)` is outside the grid, whose last cell is `(3, 2)`
        "#);
    }

    #[test]
    fn labels_reach_plans_and_asserts() {
        insta::assert_snapshot!(check("model \"m.ts\"\nlabel Far = b, vault\nspec s = [Far]^[0, 9]\nassert p = H^4 !Far"), @"
        s -> plan: 4 steps of slack
        p -> holds
        ");
    }

    #[test]
    fn nothing_is_proved_with_a_label_left_out() {
        let rest = "\nassert p = H^9 !Wet";
        let texts = ["label Wet = hom", "label Wet = a b"];
        insta::assert_snapshot!(texts.map(|label| check(&format!("model \"m.ts\"\n{label}{rest}"))).concat(), @"
        error[model-error] «hom»: the model has no state `hom`; did you mean `home`?
          suggestion «Change to `home`»: label Wet = home
        error[syntax-error] «b»: expected `,`, found `b`
          suggestion «Insert `,`»: label Wet = a, b
        ");
    }
}
