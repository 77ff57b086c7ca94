//! The test of the sum of the first cells of some fourfold tables.

use std::cell::RefCell;

use super::fourfolds::{Fourfold, Fourfolds, Terms, Tilted};
use super::layered::Layered;
use crate::base::count::Count;
use crate::base::doubles::LARGEST_WHOLE;
use crate::base::error::{Activity, Result};
use crate::base::job::Job;
use crate::contract::collect::Collector;
use crate::contract::shortlist::{CountPlans, DistributionPlans};
use crate::contract::tail::{Region, Rule, Tail, TieWindow};
use crate::counting::exact::two_values::hypergeometric;
use crate::counting::plan::Test;
use crate::counting::reference::ReferenceSet;
use crate::randomize::draws::Draws;
use crate::randomize::scheme::Exchange;

/// Two chances tie if their logarithms are this near.
const TIED: f64 = 1e-9;

/// The null distribution of the sum, worked out wherever it is asked for.
pub(crate) struct NullSums<'a> {
    tables: &'a Fourfolds,
    arrangements: Count,
    known: RefCell<Vec<Tilted>>,
    job: &'a Job,
}

impl<'a> NullSums<'a> {
    pub fn new(tables: &'a Fourfolds, job: &'a Job) -> Self {
        Self { tables, arrangements: tables.arrangements(), known: RefCell::default(), job }
    }

    /// Gives `read` a distribution that holds `sum`, with the logarithm of that sum's null chance.
    fn near<T>(&self, sum: u64, read: impl Fn(&Tilted, f64) -> T) -> Result<T> {
        let mut known = self.known.borrow_mut();
        let central = |own: &Tilted| own.terms.at(sum) > 1e-20;
        let place = known.iter().position(central).unwrap_or(known.len());
        if place == known.len() {
            known.push(self.tables.around(sum, Activity::Exact, self.job)?);
        }
        Ok(read(&known[place], known[place].ln_null(sum).unwrap_or(f64::NEG_INFINITY)))
    }

    pub fn ln_chance(&self, sum: u64) -> Result<f64> {
        self.near(sum, |_, ln_chance| ln_chance)
    }

    /// The arrangements with this logarithm of their share.
    fn ways(&self, ln_share: f64) -> Count {
        self.arrangements.over(Count::from_ln(-ln_share.min(0.0))).rounded()
    }

    /// The arrangements that give each sum, if all are whole numbers that a double holds.
    fn whole_ways(&self) -> Result<Option<Terms>> {
        if self.arrangements.to_f64() > LARGEST_WHOLE {
            return Ok(None);
        }
        let mut all = Terms { first: 0, weights: vec![1.0] };
        for &Fourfold([a, b, c, d]) in &self.tables.0 {
            let (first, ways) = hypergeometric(a + c, b + d, a + b);
            let weights = ways.into_iter().map(Count::to_f64).collect();
            all = all.convolved(&Terms { first, weights }, self.job)?;
        }
        Ok(Some(all))
    }

    /// The arrangements that give exactly this `sum`.
    pub fn ways_at(&self, sum: u64) -> Result<Count> {
        Ok(match self.whole_ways()? {
            Some(ways) => ways.at(sum).into(),
            None => self.ways(self.ln_chance(sum)?),
        })
    }

    fn count(&self, region: Region) -> Result<Count> {
        if let Some(ways) = self.whole_ways()? {
            let inside = ways.iter().filter(|&(sum, _)| region.contains(sum.into()));
            return Ok(inside.map(|term| term.1).sum::<f64>().into());
        }
        let (least, most) = self.tables.range();
        let (edge, side, rest) = match region {
            Region::AtMost(last) => (last, 0, Region::AtLeast(last + 1)),
            Region::AtLeast(first) => (first, 2, Region::AtMost(first - 1)),
        };
        // Only a tail that leads away from the mean has its terms near its edge.
        let mean = self.tables.moments().0;
        if if side == 0 { edge as f64 > mean } else { edge as f64 <= mean } {
            return Ok(self.arrangements.excess_over(self.count(rest)?).unwrap_or(Count::ZERO));
        }
        if edge < least.into() || edge > most.into() {
            return Ok(Count::ZERO);
        }
        self.near(edge as u64, |tilted, ln_chance| {
            let parts = tilted.about(edge as u64, 0.0);
            self.ways(ln_chance + (parts[side] / parts[1]).ln_1p())
        })
    }

    /// The first sum on the other side of the mode that is no likelier than the observed one.
    pub fn as_unlikely(&self) -> Result<TieWindow> {
        let ((least, most), observed) = (self.tables.range(), self.tables.observed());
        let bar = self.ln_chance(observed)?;
        let excess = |sum: i128| match u64::try_from(sum) {
            Ok(sum) if (least..=most).contains(&sum) => Ok(self.ln_chance(sum)? - bar),
            _ => Ok(f64::NEG_INFINITY),
        };
        let (observed, mean) = (i128::from(observed), self.tables.moments().0);
        let step = if excess(observed + 1)? > excess(observed - 1)? { 1 } else { -1 };
        // The search starts at the mirror image, since each new stretch takes a convolution.
        let mirror = (2.0 * (mean - observed as f64) * step as f64).max(1.0) as i128;
        let (mut likelier, mut rarer, mut next, mut stride) =
            (0, (most - least) as i128 + 2, mirror, 1);
        while rarer - likelier > 1 {
            let distance = next.clamp(likelier + 1, rarer - 1);
            let above = excess(observed + step * distance)? > TIED;
            *(if above { &mut likelier } else { &mut rarer }) = distance;
            next = distance + if above { 1 } else { -1 } * stride.min((rarer - likelier) / 2);
            stride = stride.saturating_mul(2);
        }
        let sum = observed + step * rarer;
        Ok(match (excess(sum)? >= -TIED, step > 0) {
            (true, _) => TieWindow::around(sum, 0),
            (false, true) => TieWindow { first: sum, last: sum - 1 },
            (false, false) => TieWindow { first: sum + 1, last: sum },
        })
    }
}

pub(crate) struct FirstCells<'a> {
    /// The same sum as a measure of each table, by which it is drawn.
    pub layered: Layered<'a>,
    pub null: NullSums<'a>,
    /// The sums that are as extreme on the other side, unless that is judged by their distance.
    pub mirror: Option<TieWindow>,
}

impl ReferenceSet for FirstCells<'_> {
    fn exchange(&self) -> Exchange {
        self.layered.exchange()
    }

    fn arrangements(&self) -> Count {
        self.null.arrangements
    }

    fn draw<C: Collector>(&self, collector: C, draws: Draws, job: &Job) -> Result<C> {
        self.layered.draw(collector, draws, job)
    }
}

impl Test for FirstCells<'_> {
    fn observed(&self) -> i128 {
        self.layered.observed()
    }

    fn tail(&self, rule: Rule) -> Tail {
        match self.mirror {
            Some(mirror) => Tail::new(rule, TieWindow::around(self.observed(), 0), || mirror),
            None => self.layered.tail(rule),
        }
    }

    fn offer_counts<'a>(&'a self, regions: &'a [Region], plans: &mut CountPlans<'a>) -> Result<()> {
        let (steps, bytes) = self.null.tables.price();
        plans.offer(steps, bytes, |_| regions.iter().map(|&own| self.null.count(own)).collect());
        Ok(())
    }

    /// Leaves out the sums that are too improbable to show.
    fn offer_distribution<'a>(&'a self, plans: &mut DistributionPlans<'a>) -> Result<()> {
        let (null, (steps, bytes)) = (&self.null, self.null.tables.price());
        plans.offer(steps, 4.0 * bytes, move |_| {
            if let Some(ways) = null.whole_ways()? {
                return Ok(ways.iter().map(|(sum, ways)| (sum.into(), ways.into())).collect());
            }
            let (tables, all) = (null.tables, null.arrangements);
            let tilted =
                tables.around(tables.moments().0.round() as u64, Activity::Tabulate, null.job)?;
            let ways = |(sum, _)| Some((i128::from(sum), all * tilted.ln_null(sum)?.exp()));
            Ok(tilted.terms.iter().filter_map(ways).collect())
        });
        Ok(())
    }
}
