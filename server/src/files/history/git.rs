//! Runs Git in one repository.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::files::identity;

/// What Git sets for a hook. They describe the hook's repository, which need not be the one asked.
const HOOK_VARIABLES: [&str; 5] =
    ["GIT_DIR", "GIT_WORK_TREE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY", "GIT_INDEX_FILE"];

pub(in crate::files) struct Git {
    root: PathBuf,
    /// The index of the commit that is being made here, in a hook.
    index: Option<PathBuf>,
}

impl Git {
    /// For the repository whose working tree starts at `root`.
    pub(in crate::files) fn at(root: &Path) -> Self {
        let mut git = Self { root: root.into(), index: None };
        git.index = env::var_os("GIT_INDEX_FILE").map(|index| root.join(index)).filter(|index| {
            let own = git.line(&["rev-parse", "--absolute-git-dir"]).ok().flatten();
            own.is_some_and(|own| identity(index).parent() == Some(&identity(own.as_ref())))
        });
        git
    }

    pub(in crate::files) fn root(&self) -> &Path {
        &self.root
    }

    pub(in crate::files) fn output(&self, arguments: &[&str]) -> Result<Vec<u8>, String> {
        self.run(arguments)?.ok_or_else(|| format!("`git {}` failed", arguments[0]))
    }

    /// The output of a command with `-z`.
    pub(in crate::files) fn fields(&self, arguments: &[&str]) -> Result<Vec<String>, String> {
        let output = self.output(arguments)?;
        let fields = output.split(|&byte| byte == 0).filter(|field| !field.is_empty());
        Ok(fields.map(|field| String::from_utf8_lossy(field).into()).collect())
    }

    /// `None` for a quiet "no".
    pub(in crate::files) fn line(&self, arguments: &[&str]) -> Result<Option<String>, String> {
        Ok(self.run(arguments)?.map(|line| String::from_utf8_lossy(&line).trim().into()))
    }

    fn run(&self, arguments: &[&str]) -> Result<Option<Vec<u8>>, String> {
        let mut git = Command::new("git");
        // A repository's own settings could otherwise name a program to run.
        git.args(["-c", "core.fsmonitor=false"]).args(arguments);
        for variable in HOOK_VARIABLES {
            git.env_remove(variable);
        }
        git.envs(self.index.iter().map(|index| ("GIT_INDEX_FILE", index)));
        let output = git.current_dir(&self.root).stdin(Stdio::null()).output();
        let output = output.map_err(|cause| format!("cannot run `git`: {cause}"))?;
        match String::from_utf8_lossy(&output.stderr).lines().next() {
            _ if output.status.success() => Ok(Some(output.stdout)),
            Some(cause) => Err(format!("Git cannot read `{}`: {cause}", self.root.display())),
            None => Ok(None),
        }
    }
}
