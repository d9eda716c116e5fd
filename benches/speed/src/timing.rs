//! Stopwatches, and the lines that `benches/run.ts` reads.

use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Outcome;

const LEAST_RUNS: usize = 5;
const LEAST_TIME: Duration = Duration::from_secs(2);

/// The shortest of several runs, in seconds. `reset` comes before each, and is not timed.
pub fn best(mut reset: impl FnMut(), mut run: impl FnMut() -> Outcome) -> Outcome<f64> {
    Ok(best_of_each(1, |_| reset(), |_| run())?[0])
}

/// The same for several numbered rivals. They take turns, so that a slow spell of the machine falls on all alike.
pub fn best_of_each(
    count: usize,
    mut reset: impl FnMut(usize),
    mut run: impl FnMut(usize) -> Outcome,
) -> Outcome<Vec<f64>> {
    let (began, mut least, mut rounds) = (Instant::now(), vec![f64::INFINITY; count], 0);
    while rounds < LEAST_RUNS || began.elapsed() < LEAST_TIME * count as u32 {
        for (rival, least) in least.iter_mut().enumerate() {
            reset(rival);
            let start = Instant::now();
            run(rival)?;
            *least = least.min(start.elapsed().as_secs_f64());
        }
        rounds += 1;
    }
    Ok(least)
}

pub fn pool(threads: usize) -> Outcome<ThreadPool> {
    Ok(ThreadPoolBuilder::new().num_threads(threads).build()?)
}

pub fn report(name: &str, value: f64) {
    println!("{}", serde_json::json!({ "name": name, "value": value }));
}
