//! The greatest gap between the distribution functions of two groups, times the product of their
//! sizes.

use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::base::lanes::{Batch, Lanes, LANES};
use crate::contract::shortlist::{CountPlans, DistributionPlans};
use crate::contract::statistic::{Scratch, Screen, Statistic};
use crate::contract::tail::{Alternative, Region, Rule, Tail, TieWindow};
use crate::counting::plan::Test;
use crate::data::scores::Ranking;
use crate::randomize::arrangement::Arrangement;
use crate::randomize::design::Design;

const STEPS_PER_NODE: f64 = 8.0;

pub(crate) struct Smirnov {
    /// Its objects are in increasing order.
    design: Design,
    /// Whether each object is the last of its tie, where the functions are compared.
    ends_tie: Vec<bool>,
    /// Whether a gap counts when the function of group 0 is the higher, and when the lower.
    counted: [bool; 2],
    observed: i128,
}

impl Smirnov {
    /// With `Less`, a gap counts where the caller's group 0 has more of the smaller values.
    pub fn new(ranking: &Ranking, design: Design, alternative: Alternative) -> Self {
        let mut ends_tie = vec![false; design.objects()];
        ranking.ties.iter().for_each(|tie| ends_tie[tie.end - 1] = true);
        let own = if design.renumbered[0] == 0 { alternative } else { alternative.reversed() };
        let counted = [own != Alternative::Greater, own != Alternative::Less];
        let mut statistic =
            Self { design: design.reordered(&ranking.order), ends_tie, counted, observed: 0 };
        statistic.observed = statistic.observe();
        statistic
    }

    pub fn gap(&self, value: i128) -> f64 {
        value as f64 / self.nodes()
    }

    fn nodes(&self) -> f64 {
        self.design.sizes[0] as f64 * self.design.sizes[1] as f64
    }

    /// The gap when `first` of the `seen` smallest objects are in group 0.
    #[inline]
    fn gap_at(&self, first: usize, seen: usize) -> i64 {
        let lead = (first * self.design.objects()) as i64 - (seen * self.design.sizes[0]) as i64;
        let counts = seen > 0 && self.ends_tie[seen - 1] && self.counted[usize::from(lead < 0)];
        if counts {
            lead.abs()
        } else {
            0
        }
    }

    /// The lattice paths on which the gap reaches `least`. They are counted themselves, not as a
    /// remainder, so that a far tail keeps its digits.
    fn paths_reaching(&self, least: i128, job: &Job) -> Result<Count> {
        let (shorter, longer) = (self.design.sizes[0], self.design.sizes[1]);
        let mut paths = vec![(Count::ZERO, Count::ZERO); shorter + 1];
        job.begin(longer as u64);
        for second in 0..=longer {
            let mut before = (Count::from(f64::from(second == 0)), Count::ZERO);
            for (first, (all, reached)) in paths.iter_mut().enumerate() {
                *all += before.0;
                *reached = if i128::from(self.gap_at(first, first + second)) >= least {
                    *all
                } else {
                    *reached + before.1
                };
                before = (*all, *reached);
            }
            job.advance(1)?;
        }
        Ok(paths[shorter].1)
    }
}

impl Statistic for Smirnov {
    fn design(&self) -> &Design {
        &self.design
    }

    fn value(&self, arrangement: &Arrangement, scratch: &mut Scratch) -> i128 {
        scratch.objects.clear();
        scratch.objects.extend_from_slice(arrangement.members(0));
        scratch.objects.sort_unstable();
        let (mut first, mut greatest) = (0, 0);
        for object in 0..self.design.objects() {
            first += usize::from(scratch.objects.get(first) == Some(&(object as u32)));
            greatest = self.gap_at(first, object + 1).max(greatest);
        }
        greatest.into()
    }

    fn work(&self) -> f64 {
        4.0 * self.design.objects() as f64
    }

    fn screen(&self, _: &Job) -> Result<Option<Box<dyn Screen + '_>>> {
        Ok((self.nodes() < f64::from(i32::MAX)).then(|| Box::new(self) as Box<dyn Screen>))
    }
}

impl Screen for &Smirnov {
    fn estimate(&self, batch: &Batch, _: &mut Scratch, job: &Job) -> Result<Lanes<f64>> {
        let (down, up) = (self.design.sizes[0] as i32, self.design.sizes[1] as i32);
        let [above, below] = self.counted.map(i32::from);
        job.check()?;
        Ok(job.instructions.run(
            #[inline(always)]
            || {
                let (mut lead, mut greatest) = (Lanes::all(0), Lanes::all(0));
                for (labels, &ends_tie) in batch.iter().zip(&self.ends_tie) {
                    let (above, below) =
                        (above * i32::from(ends_tie), -below * i32::from(ends_tie));
                    for lane in 0..LANES {
                        lead.0[lane] += if labels.0[lane] == 0 { up } else { -down };
                        greatest.0[lane] =
                            greatest.0[lane].max(above * lead.0[lane]).max(below * lead.0[lane]);
                    }
                }
                greatest.map(f64::from)
            },
        ))
    }

    fn margin(&self) -> f64 {
        0.0
    }

    fn work(&self) -> f64 {
        0.15 * self.design.objects() as f64
    }
}

impl Test for Smirnov {
    fn observed(&self) -> i128 {
        self.observed
    }

    fn tail(&self, rule: Rule) -> Tail {
        Tail::upper(rule, TieWindow::around(self.observed, 0))
    }

    fn offer_counts<'a>(&'a self, regions: &'a [Region], plans: &mut CountPlans<'a>) -> Result<()> {
        let job = plans.job;
        if self.design.strata.len() == 1 {
            let count = move |region: &Region| self.paths_reaching(-region.as_lower_tail().1, job);
            let work = STEPS_PER_NODE * self.nodes() * regions.len() as f64;
            plans.offer(work, 0.0, move |_| regions.iter().map(count).collect());
        }
        Ok(())
    }

    /// Each value takes a pass of its own, and its count is a difference of two tails.
    fn offer_distribution<'a>(&'a self, plans: &mut DistributionPlans<'a>) -> Result<()> {
        let job = plans.job;
        if self.design.strata.len() > 1 || self.nodes().powf(1.5) > plans.to_beat() {
            return Ok(());
        }
        let along = |first: usize| {
            (0..=self.design.sizes[1]).map(move |second| self.gap_at(first, first + second))
        };
        let gaps: std::collections::BTreeSet<i64> =
            (0..=self.design.sizes[0]).flat_map(along).collect();
        plans.offer(STEPS_PER_NODE * self.nodes() * gaps.len() as f64, 0.0, move |_| {
            let (mut values, mut beyond) = (Vec::new(), Count::ZERO);
            for gap in gaps.into_iter().rev().map(i128::from) {
                let reaching = self.paths_reaching(gap, job)?;
                values.extend(reaching.excess_over(beyond).map(|ways| (gap, ways)));
                beyond = reaching;
            }
            values.reverse();
            Ok(values)
        });
        Ok(())
    }
}
