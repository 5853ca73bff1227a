//! Notices that the editor has died, although a process that it started may keep our input open.

use std::time::Duration;

use sysinfo::{Pid, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System};

const POLL_EVERY: Duration = Duration::from_secs(1);

/// Calls `on_gone`, from another thread, once the process has ended.
///
/// A process that cannot be seen at the start is not watched: the editor may well be outside the
/// container or on another machine.
pub(super) fn watch(id: u32, on_gone: impl FnOnce() + Send + 'static) {
    let (id, mut system) = (Pid::from_u32(id), System::new());
    let mut is_alive = move || {
        let facts = ProcessRefreshKind::nothing().without_tasks();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), true, facts);
        system.process(id).is_some_and(|process| process.status() != ProcessStatus::Zombie)
    };
    if is_alive() {
        std::thread::spawn(move || {
            while is_alive() {
                std::thread::sleep(POLL_EVERY);
            }
            on_gone();
        });
    }
}
