//! A scratch folder to run the binary in.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::{fmt, fs, thread};

use serde_json::Value;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_twtl-lsp");

/// A loop of three places. Only the dock and the bay let a run wait.
pub(crate) const YARD: &str = "name Yard
init {'dock': 1}
;
dock {'prop': set(), 'position': (0, 0)}
bay {'prop': {'Load'}, 'position': (2, 1)}
gate {'prop': {'Exit'}, 'position': (3, 0)}
;
dock dock {'duration': 1}
dock bay {'duration': 2}
bay bay {'duration': 1}
bay gate {'duration': 1}
gate dock {'duration': 3}
";

pub(crate) struct Project(tempfile::TempDir);

pub(crate) struct CommandOutput {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Project {
    /// With [`YARD`] as `yard.ts`.
    pub(crate) fn new(files: &[(&str, &str)]) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        project.write("yard.ts", YARD);
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// With all three streams piped.
    pub(crate) fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// `line` is split at spaces, except between single quotes.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = self.program(BINARY);
        for (index, piece) in line.split('\'').enumerate() {
            if index % 2 == 1 {
                command.arg(piece)
            } else {
                command.args(piece.split_whitespace())
            };
        }
        command
    }

    pub(crate) fn run(&self, line: &str) -> CommandOutput {
        self.pipe("", line)
    }

    pub(crate) fn pipe(&self, input: impl AsRef<[u8]>, line: &str) -> CommandOutput {
        CommandOutput::of(&mut self.command(line), input.as_ref())
    }

    /// Each command, followed by its outcome.
    pub(crate) fn transcript(&self, lines: &[&str]) -> String {
        lines.iter().map(|line| format!("$ {line}\n{}\n\n", self.run(line))).collect()
    }
}

impl CommandOutput {
    pub(crate) fn of(command: &mut Command, input: &[u8]) -> Self {
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = thread::scope(|scope| {
            // The command may have its answer before it has read everything.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap()
        });
        Self {
            status: output.status.code().expect("no signal ends the command"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    pub(crate) fn rows(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// A text field of every row.
    pub(crate) fn column(&self, field: &str) -> Vec<String> {
        self.rows().iter().map(|row| row[field].as_str().unwrap().into()).collect()
    }
}

impl fmt::Display for CommandOutput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.stdout)?;
        self.stderr
            .lines()
            .try_for_each(|line| writeln!(f, "{}", format!("! {line}").trim_end()))?;
        write!(f, "exit {}", self.status)
    }
}
