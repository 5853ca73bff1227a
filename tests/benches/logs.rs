//! Whole runs of the binary on logs of a million rows.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::commands::run;
use crate::timing::{median, row};

const ROWS: u32 = 1_000_000;

/// At 100 Hz: the time, `Dock`, columns of noise, and last `speed`. It docks in the last rows.
fn save(path: &Path, columns: usize) {
    let mut file = BufWriter::new(File::create(path).unwrap());
    let mut rng = fastrand::Rng::with_seed(1);
    let unread: String = (3..columns).map(|column| format!("c{column},")).collect();
    writeln!(file, "time,Dock,{unread}speed").unwrap();
    for step in 0..ROWS {
        write!(file, "{}.{:02},{},", step / 100, step % 100, u8::from(step + 500 >= ROWS)).unwrap();
        for _ in 3..columns {
            write!(file, "{}.{:03},", rng.u8(..100), rng.u16(..1_000)).unwrap();
        }
        writeln!(file, "0.{:03}", rng.u16(..500)).unwrap();
    }
}

pub(crate) fn long_logs() {
    let scratch = tempfile::tempdir().unwrap();
    for (columns, target) in [(3, ""), (20, ", target 1 s"), (60, "")] {
        save(&scratch.path().join("log.csv"), columns);
        let formula = "[H^100 (Dock & speed < 0.5)]^[0, 999999]";
        let arguments = ["eval", "-e", formula, "--trace", "log.csv", "--step", "10 ms"];
        let mut peak = 0;
        let time = median(|| {
            let (status, memory) = run(scratch.path(), &arguments);
            assert_eq!(status, 0);
            peak = peak.max(memory);
        });
        row(
            &format!("CSV of 1,000,000 rows and {columns} columns"),
            time,
            format!("{peak} MB{target}"),
        );
    }
}
