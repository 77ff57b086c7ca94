//! Results and failures as R lists.

use extendr_api::prelude::*;
use pitman_core::{Activity, Error, Overrun, Resource, Result};

pub fn to_list(outcome: Result<List>) -> List {
    match outcome {
        Ok(value) => list!(status = "done", value = value),
        Err(Error::Input(flaw)) => list!(status = "input", flaw = format!("{flaw:?}")),
        Err(Error::Internal(message)) => list!(status = "internal", message = message),
        Err(Error::Cancelled) => list!(status = "cancelled"),
        Err(Error::Limit(Overrun { activity, resource, needed, allowed })) => {
            let activity = match activity {
                Activity::Distances => "distances",
                Activity::Exact => "exact",
                Activity::Tabulate => "tabulate",
                Activity::Resample => "resample",
                Activity::Moments => "moments",
                Activity::Fit => "fit",
                Activity::Interval => "interval",
            };
            let resource = match resource {
                Resource::Memory => "memory",
                Resource::Work => "work",
            };
            list!(
                status = "limit",
                activity = activity,
                resource = resource,
                needed = needed,
                allowed = allowed
            )
        }
    }
}
