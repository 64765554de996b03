//! What a task is. It reads its request on R's thread, and leaves all that takes
//! time for the background.

use super::fields::{Fields, Read};
use crate::inference::findings::Findings;
use crate::inference::stage::Stage;
use crate::run::job::{Failure, Outcome, Progress};
use std::sync::{Arc, OnceLock};

/// Named numeric vectors.
pub type Answer = Vec<(&'static str, Vec<f64>)>;

/// Work for the background, which gives a `T`.
pub type Deferred<T> = Box<dyn FnOnce(&Progress) -> Outcome<T> + Send>;

pub type Work = Deferred<Answer>;

/// Reads a stage, and gives its work.
pub type Task = Box<dyn FnMut(&Fields) -> Read<Work>>;

pub fn once(work: Work) -> Task {
    let mut work = Some(work);
    Box::new(move |stage| work.take().ok_or_else(|| stage.bad("task")))
}

/// A task whose first stage runs `build`, and keeps the result for the others.
pub fn staged<T: Send + Sync + 'static>(
    build: Deferred<T>,
    run: impl Fn(&T, &Stage, &Progress) -> Outcome<Answer> + Send + Sync + 'static,
) -> Task {
    let (mut build, shared) = (Some(build), Arc::new((OnceLock::new(), run)));
    Box::new(move |stage| {
        let (stage, build, shared) = (stage.stage()?, build.take(), Arc::clone(&shared));
        Ok(Box::new(move |progress| {
            let (built, run) = &*shared;
            if let Some(build) = build {
                built.set(build(progress)?).or(Err(Failure::Bug))?;
            }
            run(built.get().ok_or(Failure::Bug)?, &stage, progress)
        }))
    })
}

pub fn answer(findings: Findings) -> Answer {
    let mut answer = vec![
        ("p", findings.p),
        ("used", findings.used),
        ("z", findings.z),
        ("peak", findings.peak),
        ("leading", findings.leading),
    ];
    answer.extend(
        ["obs", "central", "lo", "hi"]
            .into_iter()
            .zip(findings.bands),
    );
    answer
}
