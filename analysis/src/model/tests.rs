use super::*;

const GRID: &str = "!Grid\ninit: S\nmap: |\n  S.#A\n  ....\n";

#[test]
fn a_cell_is_found_or_its_fault_is_named() {
    let model = Model::parse(GRID);
    assert_eq!(model.state_named("(3,0)"), Ok(2));
    let faults = ["(2, 0)", "(4, 0)", "(0, 0, 0)", "dock"];
    insta::assert_snapshot!(faults.map(|name| model.state_named(name).unwrap_err().to_string()).join("\n"), @r"
    the cell `(2, 0)` is a wall
    the cell `(4, 0)` is outside the grid, whose last cell is `(3, 1)`
    `(0, 0, 0)` is no cell of this grid, whose cells are `(column, row)`
    the model has no state `dock`
    ");
}

#[test]
fn a_box_holds_its_free_cells() {
    let model = Model::parse(GRID);
    assert_eq!(model.cells_between("(2, 0)", "(1, 1)"), Ok(vec![1, 4, 5]));
    assert!(model.cells_between("(2, 0)", "(2, 0)").is_err());
    assert!(model.cells_between("(0, 0)", "(9, 0)").is_err());
    let graph = Model::parse("name n\n;\n;\n(0, 0) (0, 1)\n(0, 1) (5, 1)\n(5, 1) hall\n");
    assert_eq!(graph.cells_between("(0, 1)", "(9, 9)"), Ok(vec![1, 2]));
}

#[test]
fn added_labels_join_the_models_own() {
    let model = Model::parse(GRID);
    let labels = |last| vec![("A".into(), vec![2, 0]), ("Wet".into(), vec![last, 0, 99])];
    let labelled = model.with_labels(labels(1));
    assert_eq!(labelled.propositions(), ["S", "A", "Wet"]);
    assert_eq!(labelled.states_labelled("A"), [0, 2]);
    assert_eq!(labelled.labels(0).collect::<Vec<_>>(), ["S", "A", "Wet"]);
    assert_eq!(labelled.labels(2).collect::<Vec<_>>(), ["A"]);
    assert_eq!(model.states_labelled("A"), [2]);
    assert_eq!(labelled.identity, model.with_labels(labels(1)).identity);
    assert_ne!(labelled.identity, model.with_labels(labels(3)).identity);
}

#[test]
fn a_start_that_is_given_replaces_a_broken_one() {
    let system = |text, from| System::new(Arc::new(Model::parse(text)), from, false).map(drop);
    for text in ["name n\ninit gone\n;\n;\na a", "name n\ninit {'a'\n;\n;\na a"] {
        assert_eq!(system(text, None), Err(SystemError::BrokenModel));
        assert_eq!(system(text, Some("a")), Ok(()));
    }
    assert_eq!(system("name n\ninit gone\n;\n;\na a\na", Some("a")), Err(SystemError::BrokenModel));
}
