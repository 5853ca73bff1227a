//! Measuring and printing.

use std::time::{Duration, Instant};

/// The median of at least 5 runs, and of as many more as fit in a second.
pub(crate) fn median(mut work: impl FnMut()) -> Duration {
    let (started, mut times) = (Instant::now(), Vec::new());
    while times.len() < 5 || started.elapsed() < Duration::from_secs(1) {
        times.push(once(&mut work));
    }
    percentile(times, 50)
}

pub(crate) fn once(work: impl FnOnce()) -> Duration {
    let started = Instant::now();
    work();
    started.elapsed()
}

pub(crate) fn percentile(mut times: Vec<Duration>, percent: usize) -> Duration {
    times.sort_unstable();
    times[(times.len() - 1) * percent / 100]
}

pub(crate) fn row(workload: &str, time: Duration, remark: impl AsRef<str>) {
    println!("  {workload:<62} {:>9.2} ms  {}", time.as_secs_f64() * 1e3, remark.as_ref());
}

pub(crate) fn times(time: Duration, base: Duration) -> String {
    format!("{:.1} times that", time.as_secs_f64() / base.as_secs_f64())
}
