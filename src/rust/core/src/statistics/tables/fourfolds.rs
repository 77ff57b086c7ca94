//! Fourfold tables with fixed margins, and the sum of their first cells under any common odds ratio.
//!
//! The sum's distribution is a convolution. Far in a tail its terms would underflow, so it is taken
//! under the odds ratio that centres it where it is wanted, and that tilt is then divided out.

use crate::base::count::Count;
use crate::base::error::{Activity, Result};
use crate::base::job::Job;
use crate::base::roots::crossing;
use crate::data::algebra::add_scaled;
use crate::data::factorials::ln_ratio;

/// Terms below this share of the greatest are left out.
const NEGLIGIBLE: f64 = 1e-60;
/// So many standard deviations hold all the other terms, on both sides together.
const BREADTH: f64 = 34.0;
/// No table of fewer than 2^53 objects has a log odds ratio further from 0.
pub(crate) const FARTHEST: f64 = 120.0;

/// The cells a, b, c and d, row after row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fourfold(pub [u64; 4]);

/// The weights of the whole numbers from `first` on.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub first: u64,
    pub weights: Vec<f64>,
}

impl Terms {
    pub fn iter(&self) -> impl Iterator<Item = (u64, f64)> + '_ {
        (self.first..).zip(self.weights.iter().copied())
    }

    pub fn at(&self, value: u64) -> f64 {
        self.weights.get(value.wrapping_sub(self.first) as usize).copied().unwrap_or(0.0)
    }

    /// The terms of the sum of two independent numbers.
    pub fn convolved(&self, other: &Self, job: &Job) -> Result<Self> {
        let mut weights = vec![0.0; self.weights.len() + other.weights.len() - 1];
        for (shift, &factor) in other.weights.iter().enumerate() {
            job.instructions.run(
                #[inline(always)]
                || add_scaled(&mut weights[shift..], factor, &self.weights),
            );
            job.check()?;
        }
        Ok(Self { first: self.first + other.first, weights })
    }

    /// Scales the greatest weight to 1, drops the negligible ones, and gives the factor taken out.
    fn trim(&mut self) -> f64 {
        let greatest = self.weights.iter().copied().fold(0.0, f64::max);
        self.weights.iter_mut().for_each(|weight| *weight /= greatest);
        self.first += self.weights.iter().take_while(|&&weight| weight < NEGLIGIBLE).count() as u64;
        self.weights.retain(|&weight| weight >= NEGLIGIBLE);
        greatest
    }
}

impl Fourfold {
    /// The least and the greatest first cell that the margins allow.
    pub fn range(self) -> (u64, u64) {
        let [a, b, c, d] = self.0;
        (a.saturating_sub(d), a + b.min(c))
    }

    fn with_first(self, first: u64) -> [u64; 4] {
        let [a, b, c, d] = self.0;
        [first, a + b - first, a + c - first, d + first - a]
    }

    /// The null mean and variance of the first cell.
    pub fn moments(self) -> (f64, f64) {
        let [a, b, c, d] = self.0.map(|count| count as f64);
        let (all, product) = (a + b + c + d, (a + b) * (a + c));
        (product / all, product * (c + d) * (b + d) / (all * all * (all - 1.0).max(1.0)))
    }

    /// The null chance of a first cell one more than `first`, over that of `first`.
    fn ratio(self, first: u64) -> f64 {
        let [a, b, c, d] = self.with_first(first).map(|count| count as f64);
        b * c / ((a + 1.0) * (d + 1.0))
    }

    /// The logarithm of the null chance of `first` over that of `other`.
    pub fn ln_odds(self, first: u64, other: u64) -> f64 {
        let cells = self.with_first(other).into_iter().zip(self.with_first(first));
        cells.map(|(other, own)| ln_ratio(other, own)).sum()
    }

    /// The likeliest first cell under a log odds ratio of `tilt`.
    pub fn mode(self, tilt: f64) -> u64 {
        let ((mut low, mut high), balance) = (self.range(), (-tilt).exp());
        while low < high {
            let middle = low + (high - low) / 2;
            (low, high) =
                if self.ratio(middle) > balance { (middle + 1, high) } else { (low, middle) };
        }
        low
    }

    /// The chances of the first cells under that log odds ratio, over the chance of its mode.
    pub fn terms(self, tilt: f64) -> Terms {
        let ((least, most), mode, odds) = (self.range(), self.mode(tilt), tilt.exp());
        let fade = |weight: &mut f64, ratio: f64| {
            *weight *= ratio;
            (*weight >= NEGLIGIBLE).then_some(*weight)
        };
        let down = (least..mode).rev().map(|first| (odds * self.ratio(first)).recip());
        let mut weights = Vec::from_iter(down.scan(1.0, fade));
        let first = mode - weights.len() as u64;
        weights.reverse();
        weights.push(1.0);
        weights.extend((mode..most).map(|first| odds * self.ratio(first)).scan(1.0, fade));
        Terms { first, weights }
    }
}

/// The table of each stratum.
pub(crate) struct Fourfolds(pub Vec<Fourfold>);

/// The distribution of the sum under a log odds ratio of `tilt`.
pub(crate) struct Tilted {
    pub terms: Terms,
    pub tilt: f64,
    /// A sum, and the logarithm of its null chance over its weight here.
    anchor: (u64, f64),
}

impl Tilted {
    /// The logarithm of the null chance of a `sum`, unless the terms left out could matter to it.
    pub fn ln_null(&self, sum: u64) -> Option<f64> {
        let (weight, beyond) = (self.terms.at(sum), sum as f64 - self.anchor.0 as f64);
        (weight > NEGLIGIBLE.sqrt()).then(|| weight.ln() + self.anchor.1 - self.tilt * beyond)
    }

    /// The weights below `sum`, at it and above it, when the log odds ratio is changed to `tilt`.
    pub fn about(&self, sum: u64, tilt: f64) -> [f64; 3] {
        let (below, rest) = self.terms.weights.split_at((sum - self.terms.first) as usize);
        let (up, down) = ((tilt - self.tilt).exp(), (self.tilt - tilt).exp());
        let inward =
            |factor: f64| move |sum: f64, weight: &f64| ((sum + weight) * factor).min(1e300);
        [
            below.iter().fold(0.0, inward(down)),
            rest[0],
            rest[1..].iter().rev().fold(0.0, inward(up)),
        ]
    }
}

impl Fourfolds {
    pub fn observed(&self) -> u64 {
        self.0.iter().map(|table| table.0[0]).sum()
    }

    pub fn range(&self) -> (u64, u64) {
        self.0.iter().map(|own| own.range()).fold((0, 0), |sum, own| (sum.0 + own.0, sum.1 + own.1))
    }

    /// The null mean and variance of the sum.
    pub fn moments(&self) -> (f64, f64) {
        let moments = self.0.iter().map(|table| table.moments());
        moments.fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1))
    }

    /// The ways to deal the objects of each stratum into its rows.
    pub fn arrangements(&self) -> Count {
        self.0.iter().map(|&Fourfold([a, b, c, d])| Count::binomial(a + b + c + d, a + b)).product()
    }

    /// Mantel and Haenszel's estimate, which for one table is its own odds ratio.
    pub fn odds_ratio(&self) -> f64 {
        let sum = |first: usize, second: usize| -> f64 {
            let product = |&Fourfold(cells): &Fourfold| {
                cells[first] as f64 * cells[second] as f64 / cells.iter().sum::<u64>() as f64
            };
            self.0.iter().map(product).sum()
        };
        sum(0, 3) / sum(1, 2)
    }

    /// About the steps and the bytes of one call of [`Self::around`].
    pub fn price(&self) -> (f64, f64) {
        let (mut steps, mut variance, mut terms) = (0.0, 0.0, 1.0);
        for table in &self.0 {
            let ((least, most), own) = (table.range(), table.moments().1);
            let breadth = |variance: f64| BREADTH * (variance.sqrt() + 2.0);
            let length = breadth(own).min((most - least) as f64 + 1.0);
            steps += length * (100.0 + terms / 2.0);
            variance += own;
            terms = breadth(variance).min(terms + length);
        }
        (steps, 32.0 * terms)
    }

    /// The log odds ratio under which the mean of the sum is `sum`, or half a step inside if that
    /// is at an end of its range.
    pub fn tilt_for(&self, sum: u64, job: &Job) -> Result<f64> {
        let (least, most) = self.range();
        let wanted = ((sum - least) as f64).min((most - least) as f64 - 0.5).max(0.5);
        let above_least = |table: &Fourfold, tilt: f64| {
            let (terms, least) = (table.terms(tilt), table.range().0);
            let moment: f64 = terms.iter().map(|(own, weight)| (own - least) as f64 * weight).sum();
            moment / terms.weights.iter().sum::<f64>()
        };
        let (mean, variance) = self.moments();
        let guess = ((sum as f64 - mean) / (variance + 1.0)).clamp(-2.0, 2.0);
        crossing((-FARTHEST, FARTHEST), (guess, (variance + 1.0).sqrt().recip()), |tilt| {
            job.check()?;
            Ok(self.0.iter().map(|table| above_least(table, tilt)).sum::<f64>() - wanted)
        })
    }

    /// The distribution that is centred on a `sum`.
    pub fn around(&self, sum: u64, activity: Activity, job: &Job) -> Result<Tilted> {
        let (steps, bytes) = self.price();
        job.limits.check_work(activity, steps)?;
        job.limits.check_memory(activity, bytes)?;
        let tilt = self.tilt_for(sum, job)?;
        let (mut terms, mut anchor) = (Terms { first: 0, weights: vec![1.0] }, (0, 0.0));
        for table in &self.0 {
            let (mode, null) = (table.mode(tilt), table.terms(0.0).weights.iter().sum::<f64>());
            let own = table.terms(tilt);
            let longer = own.weights.len() > terms.weights.len();
            terms = if longer { own.convolved(&terms, job) } else { terms.convolved(&own, job) }?;
            anchor.0 += mode;
            anchor.1 += table.ln_odds(mode, table.mode(0.0)) + (terms.trim() / null).ln();
        }
        Ok(Tilted { terms, tilt, anchor })
    }
}
