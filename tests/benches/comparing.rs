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
    for tasks in [20, 200] {
        let all: Vec<_> = (0..tasks).map(|n| format!("[H^2 T{n}]^[0, 1000]")).collect();
        let mut size = 0;
        let time = median(|| {
            let found = spec(&all.join(" * ")).examples(&[], &Budget::default()).unwrap();
            assert!(found.examples.len() >= 3 * tasks && found.undecided.is_none());
            size = found.examples.iter().map(|it| it.word.to_string().len()).sum::<usize>();
        });
        row(&format!("examples, {tasks} tasks of 1,000"), time, format!("{} kB", size / 1000));
    }
}
