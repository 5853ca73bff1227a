//! Comparing two long missions, and generating examples. Each run parses its formulas anew.

use twtl_analysis::{Budget, Relation};

use crate::engine::spec;
use crate::timing::{median, row};

/// 20 tasks in sequence, of which the one at `changed` has this hold and this deadline.
fn mission(changed: usize, hold: u64, deadline: u64) -> String {
    let task = |n| {
        let (hold, deadline) = if n == changed { (hold, deadline) } else { (2, 1000) };
        format!("[H^{hold} T{n}]^[0, {deadline}]")
    };
    (0..20).map(task).collect::<Vec<_>>().join(" * ")
}

pub(crate) fn edits() {
    let old = mission(0, 2, 1000);
    for (edit, hold, deadline, relation) in [
        ("deadline 1,001", 2, 1001, Relation::Weaker),
        ("deadline 500", 2, 500, Relation::Stronger),
        ("a longer hold", 3, 1000, Relation::Incomparable),
    ] {
        // Nothing follows the last task, so a longer hold there is only stronger.
        let places = 0..if relation == Relation::Incomparable { 19 } else { 20 };
        let times = places.map(|changed| {
            let new = mission(changed, hold, deadline);
            median(|| {
                let found = spec(&old).compare(&spec(&new), &Budget::default()).unwrap();
                assert_eq!(found.relation, relation);
            })
        });
        let name = format!("compare, 20 tasks of 1,000, {edit}, slowest place");
        row(&name, times.max().unwrap(), if hold == 2 { "target 50 ms" } else { "" });
    }
    let time = median(|| {
        let found = spec(&old).examples(&[], &Budget::default()).unwrap();
        assert!(found.examples.len() >= 60 && found.undecided.is_none());
    });
    row("examples, 20 tasks of 1,000", time, "");
}
