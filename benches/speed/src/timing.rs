//! Stopwatches, and the lines that `benches/run.ts` reads.

use std::time::{Duration, Instant};

use crate::Outcome;

const LEAST_RUNS: usize = 3;
const LEAST_TIME: Duration = Duration::from_secs(2);

/// The shortest of several runs, in seconds. `reset` comes before each, and is not timed.
pub fn best(mut reset: impl FnMut(), mut run: impl FnMut() -> Outcome) -> Outcome<f64> {
    let (began, mut times) = (Instant::now(), Vec::new());
    while times.len() < LEAST_RUNS || began.elapsed() < LEAST_TIME {
        reset();
        let start = Instant::now();
        run()?;
        times.push(start.elapsed().as_secs_f64());
    }
    Ok(times.into_iter().fold(f64::INFINITY, f64::min))
}

pub fn on_threads<T: Send>(count: usize, work: impl FnOnce() -> Outcome<T> + Send) -> Outcome<T> {
    rayon::ThreadPoolBuilder::new().num_threads(count).build()?.install(work)
}

pub fn report(name: &str, value: f64) {
    println!("{}", serde_json::json!({ "name": name, "value": value }));
}
