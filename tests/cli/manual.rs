//! The sample files in the manual are read as the manual says.

use crate::project::Project;

/// What `line` prints for each sample of `page`, saved as `sample`.
fn outputs(page: &str, line: &str) -> Vec<String> {
    let blocks = page.split("```").skip(1).step_by(2);
    let samples =
        blocks.filter_map(|block| block.strip_prefix("text").or(block.strip_prefix("yaml")));
    samples.map(|sample| Project::new(&[("sample", sample)]).run(line).to_string()).collect()
}

#[test]
fn the_sample_grid_is_read_and_both_forms_of_the_sample_graph_agree() {
    let expected =
        "{\"states\":2,\"edges\":3,\"initial\":[\"dock\"],\"propositions\":[\"Load\"]}\nexit 0";
    let read = outputs(include_str!("../../docs/models.md"), "info --model sample --format json");
    assert!(read[0].starts_with("{\"states\":10,\"edges\":30,"), "{}", read[0]);
    // The second sample needs its image, and the test of the page's commands reads it.
    assert_eq!(read[2..], [expected; 2]);
}

#[test]
fn all_forms_of_the_sample_trace_agree() {
    let line = "eval -e '!Scan * H^1 (Scan & !Upload) * (Scan & Upload)' --trace sample";
    let expected = Project::new(&[])
        .run(&line.replace("--trace sample", "--word '{} {Scan}^2 {Scan, Upload}'"));
    assert_eq!(expected.status, 0);
    let reading = "  Read sample: 4 rows; `time` counts the steps, so each row is one.\n\n";
    let found = outputs(include_str!("../../docs/traces.md"), line);
    let found: Vec<_> = found.iter().map(|output| output.replace(reading, "")).collect();
    assert_eq!(found, vec![expected.to_string(); 4]);
}
