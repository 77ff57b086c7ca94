//! The mean of delta over the reference set.
//!
//! Without strata it is the average of all distances. With them, a pair's weight is the chance that
//! it falls within each group. Under given permutations it is the plain average over them.

use ndarray::{Array1, Array2};

use super::Delta;
use crate::base::count::Count;
use crate::base::error::Result;
use crate::base::job::Job;
use crate::contract::collect::Histogram;
use crate::counting::sampled::resample;
use crate::data::distance::{triangle, Geometry, Pairwise, Points};
use crate::randomize::draws::Draws;
use crate::randomize::scheme::{Exchange, FreeExchange};

/// A group and all its twins.
struct Profile {
    /// The weight of a pair in it, times the number of twins.
    weight: f64,
    size: f64,
    /// The strata that supply it, and how many objects each gives.
    supply: Vec<(usize, u32)>,
}

impl Delta<'_> {
    /// In whole distances.
    pub(super) fn mean(&self, job: &Job) -> Result<f64> {
        let count = match self.design.exchange() {
            Exchange::Free(free) => return self.mean_in_closed_form(free, job),
            Exchange::Given(count) => count,
        };
        let values = resample(self, Histogram::default(), Draws::all(count), job)?;
        let weighted = |(value, ways): (i128, Count)| value as f64 * ways.to_f64();
        let total: f64 = values.into_distribution().into_iter().map(weighted).sum();
        Ok((total + self.observed_value() as f64) / (count as f64 + 1.0) / self.weights.total)
    }

    fn mean_in_closed_form(&self, _: FreeExchange, job: &Job) -> Result<f64> {
        if self.design.strata.len() == 1 {
            let all = Vec::from_iter(0..self.design.objects() as u32);
            return Ok(self.distances.within_long(&all, job)? as f64 / triangle(all.len()) as f64);
        }
        let weighted_sum = match &self.distances.geometry {
            Geometry::Pairwise(pairwise) => self.pairwise_mean(pairwise, job)?,
            Geometry::Line(values) => self.line_mean(values, job)?,
            Geometry::Squares(points) => self.squares_mean(points),
        };
        Ok(weighted_sum / self.weights.total)
    }

    fn profiles(&self) -> Vec<Profile> {
        let mut supplies = self.design.supplies();
        let profile = |twins: Vec<usize>| Profile {
            weight: self.weights.of_pair(twins[0]) * twins.len() as f64,
            size: self.design.sizes[twins[0]] as f64,
            supply: std::mem::take(&mut supplies[twins[0]]),
        };
        self.twins().into_iter().map(profile).collect()
    }

    /// For each stratum, the profiles that it supplies and how many objects it gives to each.
    fn quotas(&self, profiles: &[Profile]) -> Vec<Vec<(usize, f64)>> {
        let mut quotas = vec![Vec::new(); self.design.strata.len()];
        for (index, profile) in profiles.iter().enumerate() {
            profile
                .supply
                .iter()
                .for_each(|&(stratum, count)| quotas[stratum].push((index, count.into())));
        }
        quotas
    }

    fn stratum_size(&self, stratum: usize) -> f64 {
        self.design.strata[stratum].objects.len() as f64
    }

    fn pairwise_mean(&self, pairwise: &Pairwise, job: &Job) -> Result<f64> {
        let (profiles, stratum_of) = (self.profiles(), self.design.stratum_of_objects());
        let quotas = self.quotas(&profiles);
        let row = |object: usize| {
            let own = stratum_of[object] as usize;
            let mut expected_weight = vec![0.0; quotas.len()];
            for &(profile, count) in &quotas[own] {
                let joined = profiles[profile].weight * count / self.stratum_size(own);
                for &(stratum, count) in &profiles[profile].supply {
                    let taken = f64::from(stratum == own);
                    let chance =
                        (f64::from(count) - taken) / (self.stratum_size(stratum) - taken).max(1.0);
                    expected_weight[stratum] += joined * chance;
                }
            }
            let mut distances = vec![0.0; object];
            pairwise.row(object, 0, &mut distances);
            Ok(distances
                .iter()
                .zip(&stratum_of)
                .map(|(d, &s)| d * expected_weight[s as usize])
                .sum::<f64>())
        };
        Ok(job.map(self.design.objects(), row)?.into_iter().sum())
    }

    /// A gap with c of a group's n objects below it lies between c(n - c) of its pairs, and c is a
    /// sum of independent hypergeometric counts.
    fn line_mean(&self, values: &[i64], job: &Job) -> Result<f64> {
        let (profiles, stratum_of) = (self.profiles(), self.design.stratum_of_objects());
        let quotas = self.quotas(&profiles);
        let (mut passed, mut expected_below) = (vec![0.0; quotas.len()], vec![0.0; profiles.len()]);
        let (mut across, mut total) = (0.0, 0.0);
        for (pair, &stratum) in values.windows(2).zip(&stratum_of) {
            let (stratum, size) = (stratum as usize, self.stratum_size(stratum as usize));
            for &(index, count) in &quotas[stratum] {
                let (profile, share, below) =
                    (&profiles[index], count / size, expected_below[index]);
                let variance_change = share * (1.0 - share) * (size - 2.0 * passed[stratum] - 1.0)
                    / (size - 1.0).max(1.0);
                across += profile.weight
                    * (share * (profile.size - 2.0 * below - share) - variance_change);
                expected_below[index] += share;
            }
            passed[stratum] += 1.0;
            total += across * (pair[1] - pair[0]) as f64;
            job.check()?;
        }
        Ok(total)
    }

    /// The pairs of a group of n add up to n times its sum of squares about its own mean.
    fn squares_mean(&self, points: &Points) -> f64 {
        let point = |object: u32| points.coordinates.row(object as usize).mapv(|x| x as f64);
        let mut centres = Array2::zeros((self.design.strata.len(), points.dimensions()));
        let mut variances = Vec::new();
        for (stratum, mut centre) in self.design.strata.iter().zip(centres.rows_mut()) {
            let size = stratum.objects.len() as f64;
            stratum.objects.iter().for_each(|&object| centre += &point(object));
            centre /= size;
            variances.push(
                stratum.objects.iter().map(|&at| squared(point(at) - &centre)).sum::<f64>() / size,
            );
        }
        let expected_sum = |profile: &Profile| {
            let supply =
                || profile.supply.iter().map(|&(stratum, count)| (stratum, f64::from(count)));
            let mut centre = Array1::zeros(points.dimensions());
            supply().for_each(|(stratum, count)| {
                centre.scaled_add(count / profile.size, &centres.row(stratum))
            });
            let from = |(stratum, count): (usize, f64)| {
                let (size, variance) = (self.stratum_size(stratum), variances[stratum]);
                let about_centre = variance + squared(&centres.row(stratum) - &centre);
                count
                    * (profile.size * about_centre
                        - variance * (size - count) / (size - 1.0).max(1.0))
            };
            profile.weight * supply().map(from).sum::<f64>()
        };
        self.profiles().iter().map(expected_sum).sum()
    }
}

fn squared(vector: Array1<f64>) -> f64 {
    vector.dot(&vector)
}
