use std::io::Cursor;

use twtl_analysis::Budget;
use twtl_syntax::trace::{Cell, Table, read_columns};

use super::*;
use crate::project::{Bytes, FileError, Project, Question, Reply, Words};

fn judge(formula: &str, log: Arc<Source>) -> Result<Reply, Error> {
    Project::of_formula(formula).ask(Question::Evaluate(Words::File(log)), &Budget::default())
}

#[derive(Debug)]
struct Speeds(Vec<f64>);

impl Table for Speeds {
    fn read(&self, request: &Request) -> Recording {
        read_columns(vec!["v".into()], self.0.len(), |row, _| Cell::Number(self.0[row]), request)
    }
}

#[test]
fn a_typed_table_is_judged_and_its_places_are_rows() {
    let table = Source::of_table("frame", Speeds(vec![0.0, f64::NAN, 2.0]));
    let reply = judge("[v > 1]^[0, 5]", table.clone()).unwrap();
    assert_eq!(serde_json::json!(reply.answers[0])["end"], 2);
    assert_eq!(reply.warnings[0].place.to_string(), "frame, row 2");
    let error = judge("w > 1", table).unwrap_err().to_string();
    assert!(error.starts_with("frame: the table has no column for `w`"), "{error}");
}

struct InMemory(String);

impl Files for InMemory {
    fn read(&self, _: &Source, reference: &str) -> Result<Arc<Source>, Unreadable> {
        Err(Unreadable::new(reference, FileError::Missing))
    }

    fn open(&self, _: &Path) -> Result<Box<dyn Bytes>, FileError> {
        Ok(Box::new(Cursor::new(self.0.clone())))
    }
}

#[test]
fn a_long_log_is_read_through_the_files_that_opened_it() {
    let row = format!("0,{}\n", "x".repeat(1_000));
    let text = format!("A,note\n{}1,x\n{}", row.repeat(3_000), "\0".repeat(400_000));
    let files: Arc<dyn Files> = Arc::new(InMemory(text));
    let log = Source::read_log_with(&files, Path::new("nowhere.csv")).unwrap();
    assert!(matches!(log.kind, Kind::Head(_)));
    let reply = judge("[A]^[0, 5000]", log).unwrap();
    assert_eq!(serde_json::json!(reply.answers[0])["end"], 3_000);
    assert_eq!(reply.warnings[0].place.to_string(), "nowhere.csv:3003:1");
}
