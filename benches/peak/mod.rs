//! What the benchmarks of memory share.

use std::error::Error;

/// The most that this process has had in memory so far.
pub fn peak_bytes() -> Result<f64, Box<dyn Error>> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("the system gives no peak")?;
    Ok(line.trim_end_matches("kB").trim().parse::<f64>()? * 1024.0)
}
