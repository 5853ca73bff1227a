//! The items that set a mission's numbers, step and labels.

use rowan::TextRange;

use super::{Name, SyntaxKind, SyntaxNode, child, choice, nodes, token, tokens};
use crate::mission;
use crate::mission::grammar::numbers::is_amount;

nodes! {
    /// `let Shift = 2 min`.
    NumberDefinition,
    /// `step 500 ms`.
    Step,
    /// A number with an optional unit.
    Quantity,
    /// `label Dock = (3, 4), hall`.
    Label,
    /// `(3, 4)`, or `(2.1 m, 7.6 m)`.
    Cell,
    /// `(1, 1) to (3, 2)`.
    Area,
}

choice! {
    /// One or more states of the model.
    Place {
        State(Name),
        Cell(Cell),
        Area(Area),
    }
}

impl NumberDefinition {
    /// What formulas call it.
    pub fn name(&self) -> Option<Name> {
        child(&self.0, Name::cast)
    }

    /// What stands after the `=`.
    pub fn quantity(&self) -> Option<Quantity> {
        child(&self.0, Quantity::cast)
    }
}

impl Step {
    /// How long a step is.
    pub fn length(&self) -> Option<mission::Time> {
        child(&self.0, Quantity::cast)?.value()?.time()
    }
}

impl Quantity {
    /// `None` if it has errors.
    pub fn value(&self) -> Option<mission::Quantity> {
        let unit = token(&self.0, SyntaxKind::Unit);
        let unit = unit.as_ref().map(|unit| unit.text());
        mission::Quantity::new(self.0.first_token()?.text(), unit).ok()
    }
}

impl Label {
    /// The name before the `=`.
    pub fn proposition(&self) -> Option<Name> {
        Name::cast(self.0.first_child()?).filter(|name| {
            let is_separator = |kind| matches!(kind, SyntaxKind::Equals | SyntaxKind::Colon);
            let separator = tokens(&self.0).find(|token| is_separator(token.kind()));
            separator.is_none_or(|separator| name.range().end() <= separator.text_range().start())
        })
    }

    /// Where the proposition holds.
    pub fn places(&self) -> impl Iterator<Item = Place> + use<> {
        let named = usize::from(self.proposition().is_some());
        self.0.children().skip(named).filter_map(Place::cast)
    }
}

impl Cell {
    /// The column, the row and, if it is given, the level.
    pub fn coordinates(&self) -> Vec<i32> {
        tokens(&self.0).filter_map(|token| token.text().parse().ok()).collect()
    }

    /// What a model finds its state by. The digits of metres stay as they are written.
    pub fn text(&self) -> String {
        if token(&self.0, SyntaxKind::Unit).is_none() {
            return cell_name(&self.coordinates());
        }
        let amounts = tokens(&self.0).filter(|token| is_amount(token.kind()));
        let amounts: Vec<_> = amounts.map(|amount| format!("{amount} m")).collect();
        format!("({})", amounts.join(", "))
    }
}

/// The name of the state at these coordinates, such as `(3, 4)`.
pub fn cell_name(coordinates: &[i32]) -> String {
    let coordinates: Vec<_> = coordinates.iter().map(i32::to_string).collect();
    format!("({})", coordinates.join(", "))
}

impl Area {
    /// Two opposite corners, in any order.
    pub fn corners(&self) -> Option<[Cell; 2]> {
        let mut cells = self.0.children().filter_map(Cell::cast);
        Some([cells.next()?, cells.next()?])
    }
}
