//! Queries inside a grid. None writes its cells out, so they stay quick on a large one.

use twtl_syntax::model::{Cell, Grid, LegendEntry, StateId};
use twtl_syntax::{TextRange, TextSize};

use super::{ModelHover, list, names};
use crate::ide::outline::{Entry, EntryKind};
use crate::ide::symbols::Mention;
use crate::model::Model;

/// A model that is a grid, for an editor.
#[derive(Clone, Copy)]
pub struct GridView<'a> {
    model: &'a Model,
    grid: &'a Grid,
}

impl<'a> GridView<'a> {
    /// `None` for any other model.
    pub fn of(model: &'a Model) -> Option<Self> {
        Some(Self { model, grid: model.grid()? })
    }

    /// About the cell or the legend's label at `offset`. `missions` are the name of each mission
    /// that uses the grid, and the grid with that mission's labels.
    pub fn hover(self, offset: TextSize, missions: &[(&str, &Model)]) -> Option<ModelHover> {
        if let Some(cell) = self.grid.cell_at(offset) {
            return self.describe(cell, missions);
        }
        let (label, range) = self.label_at(offset)?;
        let cells = names(self.model, self.model.states_labelled(label));
        let fact = cells.map_or("No cell has it".into(), |cells| format!("Holds in: {cells}"));
        Some(ModelHover { range, heading: format!("Proposition {label}"), facts: vec![fact] })
    }

    fn describe(self, cell: Cell, missions: &[(&str, &Model)]) -> Option<ModelHover> {
        let (heading, facts) = match self.grid.state(cell) {
            Some(state) => self.describe_state(state, missions),
            None => (format!("Wall {cell}"), Vec::new()),
        };
        Some(ModelHover { range: self.grid.range(cell)?, heading, facts })
    }

    pub(super) fn describe_state(
        self,
        state: StateId,
        missions: &[(&str, &Model)],
    ) -> (String, Vec<String>) {
        let own: Vec<_> = self.model.labels(state).collect();
        let mut facts = Vec::from_iter(list(own.iter().copied()).map(|it| format!("Labels: {it}")));
        for (mission, labelled) in missions {
            let added = list(labelled.labels(state).filter(|label| !own.contains(label)));
            facts.extend(added.map(|added| format!("Labels in {mission}: {added}")));
        }
        if facts.is_empty() {
            facts.push("No labels".into());
        }
        let centre = self.grid.occupancy().map(|map| map.centre(self.grid.cell(state)));
        facts.extend(centre.map(|centre| format!("Its middle is at {centre}")));
        let others = self.grid.moves(state).filter(|&(to, _)| to != state);
        let others = list(others.map(|(to, _)| self.model.state_name(to)));
        facts.push(others.map_or("No move leaves it".into(), |others| format!("To: {others}")));
        let is_initial = self.model.file().initial().iter().any(|initial| initial.state == state);
        let kind = if is_initial { "Initial cell" } else { "Cell" };
        (format!("{kind} {}", self.grid.cell(state)), facts)
    }

    /// The label that the legend has at `offset`, or the only one of the cell there.
    pub(in crate::ide) fn label_at(self, offset: TextSize) -> Option<(&'a str, TextRange)> {
        let Some(cell) = self.grid.cell_at(offset) else {
            let mut labels = self.grid.legend().iter().flat_map(|entry| &entry.labels);
            let (label, range) = labels.find(|(_, range)| range.contains_inclusive(offset))?;
            return Some((label, *range));
        };
        let mut labels = self.model.labels(self.grid.state(cell)?);
        Some((labels.next().filter(|_| labels.next().is_none())?, self.grid.range(cell)?))
    }

    /// The legend's entry for the cell at `offset`.
    pub fn definition(self, offset: TextSize) -> Option<TextRange> {
        let symbol = self.grid.symbol(self.grid.cell_at(offset)?)?;
        self.grid.legend().iter().rfind(|entry| entry.symbol == symbol).map(|entry| entry.range)
    }

    /// Where the label at `offset` is written, and the cells that have it.
    pub fn references(self, offset: TextSize) -> Vec<Mention> {
        let Some((label, _)) = self.label_at(offset) else { return Vec::new() };
        let file = self.model.file();
        let written = file.label_places(label).into_iter().map(|range| (range, true));
        let cells =
            self.model.states_labelled(label).iter().map(|&it| (file.state_range(it), false));
        let mention = |(range, is_declaration)| Mention { range, is_declaration };
        let mut mentions: Vec<_> = written.chain(cells).map(mention).collect();
        mentions.sort_by_key(|mention| mention.range.start());
        mentions.dedup_by_key(|mention| mention.range);
        mentions
    }

    /// The legend's symbols, with their labels.
    pub fn outline(self) -> Vec<Entry> {
        let entry = |entry: &LegendEntry| {
            let whole = entry.labels.iter().fold(entry.range, |whole, label| whole.cover(label.1));
            let labels = list(entry.labels.iter().map(|label| &label.0)).unwrap_or_default();
            Entry::new(EntryKind::State, &entry.symbol.to_string(), labels, whole, entry.range)
        };
        self.grid.legend().iter().map(entry).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::super::super::fixture::mark;
    use super::*;

    const WARD: &str = "!Grid\ninit: S\nlegend:\n  S: Dock\n  \"~\": [Wet, A]\nmap: |\n  S#A\n  .~#\nforbid: [[[0, 1], [0, 0]]]\n";

    fn offset(of: &str) -> TextSize {
        TextSize::new(WARD.find(of).unwrap() as u32)
    }

    #[test]
    fn hover_names_a_cell_and_its_labels() {
        let model = Model::parse(WARD);
        let labelled =
            model.with_labels(vec![("Hall".into(), vec![model.state_named("(0, 1)").unwrap()])]);
        let hover = |at| {
            let hover =
                GridView::of(&model).unwrap().hover(offset(at), &[("m.twtl", &labelled)]).unwrap();
            [vec![hover.heading], hover.facts].concat().join("; ")
        };
        insta::assert_snapshot!(["S#", "#A", "A\n", ".~", "~#", "A]"].map(hover).join("\n"), @r#"
        Initial cell (0, 0); Labels: Dock; To: (0, 1)
        Wall (1, 0)
        Cell (2, 0); Labels: A; No move leaves it
        Cell (0, 1); Labels in m.twtl: Hall; To: (1, 1)
        Cell (1, 1); Labels: A, Wet; To: (0, 1)
        Proposition A; Holds in: (2, 0), (1, 1)
        "#);
    }

    #[test]
    fn a_cell_leads_to_its_legend_and_a_label_to_its_cells() {
        let model = Model::parse(WARD);
        let view = GridView::of(&model).unwrap();
        assert_eq!(&WARD[view.definition(offset("~#")).unwrap()], "\"~\"");
        let marked = mark(WARD, view.references(offset("A]")).iter().map(|it| it.range));
        assert!(marked.contains("[Wet, <A>]\nmap: |\n  S#<A>\n  .<~>#"), "{marked}");
        assert_eq!(
            view.outline().iter().map(|it| &it.detail).collect::<Vec<_>>(),
            ["Dock", "Wet, A"]
        );
    }
}
