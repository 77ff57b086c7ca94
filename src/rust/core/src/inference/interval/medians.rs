//! A difference of medians at many shifts, from one set of draws.
//!
//! A draw gives each sample some places in the order of all the values, and the same places at
//! every shift. So the places of the middle ranks are found once, and a shift only looks them up.

use crate::base::error::{Error, Result};
use crate::base::job::Job;
use crate::contract::collect::Histogram;
use crate::contract::request::Counting;
use crate::contract::statistic::{Scratch, Statistic};
use crate::contract::tail::{Region, Rule, Tally};
use crate::counting::plan::Test;
use crate::counting::sampled::resample;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;
use crate::statistics::order::{kept_ranks, TrimmedDifference};

/// For each group, the places of its lower and its upper middle rank.
type Places = [[u32; 2]; 2];

/// The places as one number, so that they can be tabulated.
struct Middles<'a>(&'a Design);

impl Statistic for Middles<'_> {
    fn design(&self) -> &Design {
        self.0
    }

    fn value(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> i128 {
        let places: Places = [0, 1].map(|group| {
            let mut members = arrangement.members(group);
            if !members.windows(2).fold(true, |sorted, pair| sorted & (pair[0] < pair[1])) {
                scratch.objects.clear();
                scratch.objects.extend_from_slice(members);
                scratch.objects.sort_unstable();
                members = &scratch.objects;
            }
            [members[(members.len() - 1) / 2], members[members.len() / 2]]
        });
        zerocopy::transmute!(places)
    }

    fn work(&self) -> f64 {
        3.0 * self.0.objects() as f64
    }
}

/// The places that were drawn, and how often.
pub(crate) struct DrawnMedians {
    places: Vec<(Places, u64)>,
    draws: u64,
}

impl DrawnMedians {
    /// `None` unless the trimmed means are medians and the draws are the same at every shift. With
    /// strata they are not, since a shift changes which stratum has each place.
    pub fn new(design: &Design, trim: f64, counting: Counting, job: &Job) -> Result<Option<Self>> {
        let Counting::Resample(draws) = counting else { return Ok(None) };
        let medians = design.sizes.iter().all(|&size| kept_ranks(size, trim).len() <= 2);
        if !medians || design.strata.len() > 1 || design.free_exchange().is_none() {
            return Ok(None);
        }
        let drawn = match resample(&Middles(design), Histogram::default(), draws, job) {
            Err(Error::Limit(_)) => return Ok(None),
            drawn => drawn?.into_distribution(),
        };
        let places = drawn.into_iter().map(|(places, times)| {
            let places: Places = zerocopy::transmute!(places);
            (places, times.to_f64() as u64)
        });
        Ok(Some(Self { places: places.collect(), draws: draws.total }))
    }

    /// What `statistic` would count among the same draws.
    pub fn count(&self, statistic: &TrimmedDifference, rule: Rule) -> Tally {
        let tail = statistic.tail(rule);
        let inside = |region: Region| {
            let extreme = |drawn: &&(Places, u64)| region.contains(statistic.of_middles(drawn.0));
            self.places.iter().filter(extreme).map(|drawn| drawn.1).sum()
        };
        tail.pooling.sampled(tail.regions().into_iter().map(inside).collect(), self.draws)
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::data::grid::Grid;
    use crate::randomize::draws::Draws;
    use crate::testing::*;

    #[test]
    fn the_places_count_what_drawing_again_would() {
        for_seeds(40, |random| {
            let sizes = [random.random_range(1..9), random.random_range(1..200)];
            let design = Design::new(&shuffled_labels(random, &sizes), None).unwrap();
            let counting = Counting::Resample(Draws::all(300));
            let drawn = run(|job| DrawnMedians::new(&design, 0.5, counting, job)).unwrap();
            for _ in 0..3 {
                let grid = Grid::read(&random_values(random, design.objects()));
                let (test, rule) =
                    (TrimmedDifference::new(grid, design.clone(), 0.5), random_rule(random));
                assert_eq!(drawn.count(&test, rule), run(|job| test.count(rule, counting, job)));
            }
        });
    }
}
