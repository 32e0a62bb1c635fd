//! Keeps the work within a memory limit that the system has set, as `ulimit -v` does.
//!
//! An allocation that fails would abort the process. So whatever can grow asks here first. Without
//! such a limit nothing is ever refused.

use std::cell::Cell;
use std::fs;

/// Each limit's name in `/proc/self/limits`, what it bounds in `/proc/self/status`, and its command.
const LIMITS: [(&str, &str, &str); 2] =
    [("Max address space", "VmSize:", "ulimit -v"), ("Max data size", "VmData:", "ulimit -d")];
/// This share of a limit is kept for what grows between two checks.
const MARGIN: u64 = 32;

/// How things stood when the present job began.
#[derive(Clone, Copy)]
struct Start {
    limits: [Option<u64>; 2],
    data: u64,
}

thread_local! {
    static START: Cell<Option<Start>> = const { Cell::new(None) };
}

fn number_after(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

fn in_use() -> [u64; 2] {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    LIMITS.map(|(_, label, _)| number_after(&status, label).unwrap_or(0) << 10)
}

/// Starts a job. What a host program such as Python holds by now is not expected to grow with it.
pub(crate) fn begin() {
    START.set(None);
    start();
}

fn start() -> Start {
    START.get().unwrap_or_else(|| {
        let text = fs::read_to_string("/proc/self/limits").unwrap_or_default();
        let limits = LIMITS.map(|(label, ..)| number_after(&text, label));
        let start = Start { limits, data: if limits == [None; 2] { 0 } else { in_use()[1] } };
        START.set(Some(start));
        start
    })
}

/// In bytes, if the process has one.
pub fn limit() -> Option<u64> {
    start().limits.into_iter().flatten().min()
}

/// Checks that `bytes` more would fit, and also as much again as the job holds, since lists grow by
/// doubling. `purpose` completes "there is no room for".
pub fn room_for(bytes: u64, purpose: impl FnOnce() -> String) -> Result<(), String> {
    let start = start();
    if start.limits == [None; 2] {
        return Ok(());
    }
    let used = in_use();
    let needed = bytes.max(used[1].saturating_sub(start.data));
    for ((limit, used), (.., command)) in start.limits.into_iter().zip(used).zip(LIMITS) {
        if let Some(limit) = limit.filter(|it| used.saturating_add(needed) > it - it / MARGIN) {
            return Err(format!(
                "the memory limit of {} MiB (`{command}`) leaves no room for {}; make the input \
                 smaller, or raise the limit",
                limit >> 20,
                purpose()
            ));
        }
    }
    Ok(())
}
