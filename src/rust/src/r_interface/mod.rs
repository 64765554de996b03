//! The boundary with R: open a job, start and poll each of its stages, close it.
//!
//! Nothing here raises an R error, since extendr would use its text as a format
//! string. A failure or a bad field is returned as a word, and R phrases the
//! message.

mod benchmark;
mod curve_tasks;
mod domain_tasks;
mod fields;
mod memory;
mod near_tasks;
mod null_tasks;
mod read_marks;
mod read_null;
mod read_space;
mod read_test;
mod screen_tasks;
mod sizes;
mod tasks;
mod test_tasks;
mod work;

use crate::nulls::supplied::Channel;
use crate::run::job::{Failure, Running};
use extendr_api::prelude::*;
use fields::{BadField, Fields, Read};
use std::sync::Arc;
use std::time::Duration;
use work::{Answer, Task};

/// A task with all that it has built, and its latest stage.
struct Job {
    stage: Option<Running<Answer>>,
    task: Task,
}

/// `None` once the job is closed.
type Handle = ExternalPtr<Option<Job>>;

fn or_bad_field(read: Read<impl Into<Robj>>) -> Robj {
    read.map_or_else(|BadField(path)| path.into(), Into::into)
}

// The job, or the name of a bad field.
#[extendr]
fn job_open(task: Robj, request: Robj) -> Robj {
    let task = tasks::open(task.as_str().unwrap_or_default(), &Fields::new(request));
    or_bad_field(task.map(|task| Handle::new(Some(Job { stage: None, task }))))
}

// NULL, or the name of a bad field.
#[extendr]
fn job_start(mut job: Handle, stage: Robj) -> Robj {
    let stage = Fields::new(stage);
    let mut start = || {
        let Ok(Some(job)) = job.try_addr_mut() else {
            return Err(stage.bad("job"));
        };
        job.stage = Some(Running::start(stage.count("threads")?, (job.task)(&stage)?));
        Ok(())
    };
    or_bad_field(start())
}

// The share done so far, or a list of results, or the name of a failure.
#[extendr]
fn job_poll(job: Handle, seconds: f64) -> Robj {
    let Ok(Some(Job {
        stage: Some(stage), ..
    })) = job.try_addr()
    else {
        return "cancelled".into();
    };
    match stage.wait(Duration::from_secs_f64(seconds)) {
        None => stage.progress.share().into(),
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

// Stops the job's threads, and frees its memory.
#[extendr]
fn job_close(mut job: Handle) {
    if let Ok(job) = job.try_addr_mut() {
        *job = None;
    }
}

// A list of bytes, named by the ways to shrink them, or the name of a bad field.
#[extendr]
fn memory_needs(work: Robj, sizes: Robj) -> Robj {
    let needs = memory::needs(work.as_str().unwrap_or_default(), &Fields::new(sizes));
    let to_r = |(ways, bytes)| (ways, Robj::from(bytes));
    or_bad_field(needs.map(|needs| List::from_pairs(Vec::from_iter(needs.into_iter().map(to_r)))))
}

// A channel, through which a job can ask R for simulations.
#[extendr]
fn channel_open() -> Robj {
    ExternalPtr::new(Arc::new(Channel::default())).into()
}

// The numbers, from 1, of the simulations that the job is waiting for.
#[extendr]
fn channel_wanted(channel: ExternalPtr<Arc<Channel>>) -> Vec<i32> {
    let numbers = channel.try_addr().map_or(0..0, |open| open.take_wanted());
    numbers.map(|number| number as i32 + 1).collect()
}

// Sends the next simulation. NULL, or the name of a bad field.
#[extendr]
fn channel_send(channel: ExternalPtr<Arc<Channel>>, simulation: Robj) -> Robj {
    let simulation = Fields::new(simulation);
    let send = || {
        let components = simulation.components(simulation.count("n")?)?;
        let sent = channel
            .try_addr()
            .ok()
            .and_then(|open| open.send(components));
        sent.ok_or_else(|| simulation.bad("channel"))
    };
    or_bad_field(send())
}

/// Takes the vector, so that each is freed before the next is copied.
fn to_r(values: Vec<f64>) -> Robj {
    let na = f64::na();
    let with_na = |value: f64| if value.is_nan() { na } else { value };
    values.into_iter().map(with_na).collect_robj()
}

extendr_module! {
    mod limacomp;
    fn job_open;
    fn job_start;
    fn job_poll;
    fn job_close;
    fn memory_needs;
    fn channel_open;
    fn channel_wanted;
    fn channel_send;
}
