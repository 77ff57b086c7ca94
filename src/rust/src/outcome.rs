//! Results and failures as R lists.

use extendr_api::prelude::*;
use pitman_core::{Error, Overrun, Resource, Result, Task};

pub fn to_list(outcome: Result<List>) -> List {
    match outcome {
        Ok(value) => list!(status = "done", value = value),
        Err(Error::Input(message)) => list!(status = "input", message = message),
        Err(Error::Internal(message)) => list!(status = "internal", message = message),
        Err(Error::Cancelled) => list!(status = "cancelled"),
        Err(Error::Limit(Overrun { task, resource, needed, allowed })) => {
            let task = match task {
                Task::Distances => "distances",
                Task::Exact => "exact",
                Task::Tabulate => "tabulate",
                Task::Resample => "resample",
                Task::Moments => "moments",
                Task::Fit => "fit",
            };
            let resource = match resource {
                Resource::Memory => "memory",
                Resource::Work => "work",
            };
            list!(
                status = "limit",
                task = task,
                resource = resource,
                needed = needed,
                allowed = allowed
            )
        }
    }
}
