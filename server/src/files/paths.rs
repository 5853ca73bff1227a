use std::path::{Component, Path, PathBuf};

/// The file that `reference` names in the mission at `mission`.
pub(crate) fn resolve(mission: &Path, reference: &str) -> PathBuf {
    let folder = mission.parent().unwrap_or(Path::new(""));
    let mut path = folder.join(reference);
    // A mission written on Windows should work elsewhere too.
    if reference.contains('\\') && !path.exists() {
        path = folder.join(reference.replace('\\', "/"));
    }
    let tidy: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
    if tidy.as_os_str().is_empty() { ".".into() } else { tidy }
}

/// The same for every spelling of one file, even if the file does not exist.
pub(crate) fn identity(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let through_existing = |existing: &Path| {
        let missing = absolute.strip_prefix(existing).ok()?;
        Some(existing.canonicalize().ok()?.iter().chain(missing).collect())
    };
    absolute.ancestors().find_map(through_existing).unwrap_or_else(|| absolute.clone())
}

/// `maps/m.ts` for `missions/../maps/m.ts`, unless a link makes that another file.
pub(crate) fn simplified(path: &Path) -> PathBuf {
    let mut short = PathBuf::new();
    for part in path.components() {
        match (part, short.components().next_back()) {
            (Component::ParentDir, Some(Component::Normal(_))) => _ = short.pop(),
            _ => short.push(part),
        }
    }
    let is_same = || short.exists() == path.exists() && identity(&short) == identity(path);
    if short != path && !short.as_os_str().is_empty() && is_same() { short } else { path.into() }
}
