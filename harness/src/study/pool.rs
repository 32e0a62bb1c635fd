//! The threads that many runs share.

use parkett_scenarios::memory;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The allocator sets aside 64 MiB of addresses for a thread, and its run needs some more.
const BYTES_PER_THREAD: u64 = 256 << 20;

/// One for each core unless so many are `wanted`, and no more than a memory limit has room for.
pub(crate) fn pool(wanted: Option<u16>) -> Result<ThreadPool, String> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let threads = match memory::limit() {
        Some(limit) => {
            wanted.map_or_else(cores, usize::from).min((limit / BYTES_PER_THREAD).max(1) as usize)
        }
        None => wanted.unwrap_or(0).into(),
    };
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| format!("cannot start the threads: {error}"))
}
