//! The boundary with R: start a task, poll it, serve it, stop it.
//!
//! Nothing here raises an R error, since extendr would use its text as a format
//! string. A failure is returned as a word, and R phrases the message.

mod fields;
mod read_marks;
mod read_null;
mod read_space;
mod read_test;
mod screen_tasks;
mod tasks;

use crate::nulls::given::Desk;
use crate::run::job::{Failure, Job};
use extendr_api::prelude::*;
use std::sync::Arc;
use std::time::Duration;
use tasks::Answer;

type Handle = Option<Job<Answer>>;

// The job, or NULL if the request is not well formed.
#[extendr]
fn job_start(task: Robj, request: Robj, threads: Robj) -> Robj {
    let start = || {
        let work = tasks::prepare(task.as_str()?, &fields::Fields(request))?;
        let threads = usize::try_from(threads.as_integer()?).ok()?;
        Some(ExternalPtr::<Handle>::new(Some(Job::start(threads, work))))
    };
    start().map_or_else(|| ().into(), Robj::from)
}

// The share done so far, or a list of results, or the name of a failure.
#[extendr]
fn job_poll(job: ExternalPtr<Handle>, seconds: f64) -> Robj {
    let Ok(Some(job)) = job.try_addr() else {
        return "cancelled".into();
    };
    match job.wait(Duration::from_secs_f64(seconds)) {
        None => job.progress.share().into(),
        Some(Ok(answer)) => List::from_pairs(
            answer
                .into_iter()
                .map(|(name, values)| (name, to_r(values)))
                .collect::<Vec<_>>(),
        )
        .into(),
        Some(Err(Failure::Cancelled)) => "cancelled".into(),
        Some(Err(Failure::Memory)) => "memory".into(),
        Some(Err(Failure::Threads)) => "threads".into(),
        Some(Err(Failure::Bug)) => "bug".into(),
    }
}

#[extendr]
fn job_stop(mut job: ExternalPtr<Handle>) {
    if let Ok(handle) = job.try_addr_mut() {
        *handle = None;
    }
}

// A desk, at which a job can ask R for simulations.
#[extendr]
fn desk_open() -> Robj {
    ExternalPtr::new(Arc::new(Desk::default())).into()
}

// The numbers, from 1, of the simulations that the job is waiting for.
#[extendr]
fn desk_question(desk: ExternalPtr<Arc<Desk>>) -> Vec<i32> {
    let numbers = desk.try_addr().map_or(0..0, |desk| desk.take_question());
    numbers.map(|number| number as i32 + 1).collect()
}

// Hands in the next simulation, and says whether it is well formed.
#[extendr]
fn desk_answer(desk: ExternalPtr<Arc<Desk>>, simulation: Robj) -> bool {
    let simulation = fields::Fields(simulation);
    let answer = || {
        desk.try_addr()
            .ok()?
            .answer(simulation.components(simulation.count("n")?)?)
    };
    answer().is_some()
}

/// Takes the vector, so that each is freed before the next is copied.
fn to_r(values: Vec<f64>) -> Robj {
    let na = f64::na();
    let with_na = |value: f64| if value.is_nan() { na } else { value };
    values.into_iter().map(with_na).collect_robj()
}

extendr_module! {
    mod limacomp;
    fn job_start;
    fn job_poll;
    fn job_stop;
    fn desk_open;
    fn desk_question;
    fn desk_answer;
}
