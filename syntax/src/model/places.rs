//! The places that a mission names, on a model of any kind: states, cells, points and boxes.

use super::{Cell, ModelFile, Occupancy, PlaceError, Point, StateId};
use crate::mission::write_name;

impl ModelFile {
    /// Where its cells lie in metres, if it is made from an occupancy map.
    pub fn occupancy(&self) -> Option<&Occupancy> {
        self.grid()?.occupancy()
    }

    /// The state at a place, or why the robot cannot be there. `None` for an unknown name.
    pub fn state_at(&self, place: &str) -> Option<Result<StateId, PlaceError>> {
        match self.grid() {
            Some(grid) => grid.state_named(place).or_else(|| {
                let reason = format!(
                    "{} is no place of this map; write one in metres, as in `(2.1 m, 7.6 m)`",
                    crate::problem::cite(place)
                );
                grid.occupancy().map(|_| Err(reason.into()))
            }),
            None => (self.state_named(place).map(Ok))
                .or_else(|| Some(Err(PlaceError::without_metres(Point::named(place)?)))),
        }
    }

    /// What a mission writes for a state: its name, a cell, or on an occupancy map metres.
    pub fn place_text(&self, state: StateId) -> String {
        if let Some(grid) = self.grid() {
            return grid.place_text(grid.cell(state));
        }
        let name = self.state_name(state);
        let cell = Cell::named(&name).map(|cell| cell.to_string()).filter(|cell| *cell == name);
        cell.unwrap_or_else(|| write_name(&name).into_owned())
    }

    /// The free cells of the box with these opposite corners, of which there is at least one. In a
    /// model that is no grid, they are the states that are named like the box's cells.
    pub fn states_between(&self, first: &str, last: &str) -> Result<Vec<StateId>, PlaceError> {
        let (a, b) = (self.corner(first)?, self.corner(last)?);
        let states = self.grid().and_then(|grid| grid.states_between(a, b)).unwrap_or_else(|| {
            let is_inside = |cell: Cell| cell.is_between(a, b);
            let states = 0..self.state_count() as StateId;
            states.filter(|&id| Cell::named(&self.state_name(id)).is_some_and(is_inside)).collect()
        });
        if states.is_empty() {
            let cause = self.state_at(first).filter(|_| self.occupancy().is_some());
            let cause = cause.and_then(Result::err).map(|cause| format!(": {cause}"));
            let cause = cause.unwrap_or_default();
            return Err(format!("there is no free cell from `{first}` to `{last}`{cause}").into());
        }
        Ok(states)
    }

    /// The corner of a box, which may be a wall.
    fn corner(&self, name: &str) -> Result<Cell, PlaceError> {
        self.grid().and_then(|grid| grid.cell_named(name)).unwrap_or_else(|| {
            Cell::named(name).ok_or_else(|| match Point::named(name) {
                Some(point) => PlaceError::without_metres(point),
                None => String::from("the corners of a box are cells").into(),
            })
        })
    }
}
