//! The moments of delta in a block design.
//!
//! With C the distances between two blocks, doubly centred, the variance comes from the sum of C^2
//! and the third moment from the sum of C^3 and the products of C around each triangle of blocks.

use ndarray::Array2;

use super::dense;
use super::dense::Dense;
use crate::base::error::{Activity, Result};
use crate::base::job::Job;
use crate::statistics::delta::Delta;

/// The variance and the third central moment of delta, with distances in units of `scale`.
pub(super) fn moments(delta: &Delta, scale: f64, job: &Job) -> Result<(f64, f64)> {
    let (size, blocks) = (delta.design.objects(), delta.design.strata.len());
    let block_of: Vec<usize> =
        delta.design.stratum_of_objects().iter().map(|&b| b as usize).collect();
    let g = delta.design.groups() as f64;
    if blocks > 2 {
        dense::admit(size, job)?;
    }
    job.limits.check_work(Activity::Moments, 10.0 * (size as f64).powi(2))?;
    job.limits.check_memory(Activity::Moments, 8.0 * (size * blocks + blocks * blocks) as f64)?;

    // The average distance from each object to each block, and between each two blocks.
    let (mut to_block, mut between) =
        (Array2::<f64>::zeros((size, blocks)), Array2::<f64>::zeros((blocks, blocks)));
    let mut entries = vec![0.0; size];
    for i in 0..size {
        delta.distances.row(i, &mut entries[..i]);
        for (j, entry) in entries[..i].iter().enumerate() {
            to_block[[i, block_of[j]]] += entry / scale / g;
            to_block[[j, block_of[i]]] += entry / scale / g;
        }
        job.check()?;
    }
    for (averages, &block) in to_block.outer_iter().zip(&block_of) {
        between.row_mut(block).scaled_add(g.recip(), &averages);
    }
    let row = |i: usize, entries: &mut [f64]| {
        delta.distances.row(i, entries);
        for (j, entry) in entries.iter_mut().enumerate() {
            let (own, other) = (block_of[i], block_of[j]);
            let centred =
                *entry / scale - to_block[[i, other]] - to_block[[j, own]] + between[[own, other]];
            *entry = if own == other { 0.0 } else { centred };
        }
    };
    let centred = Dense { size, row, job };
    let squares = centred.row_sums(|entry, _| entry * entry)?.sum() / 2.0;
    let cubes = if g > 2.0 {
        centred.row_sums(|entry, _| entry.powi(3))?.sum() / 2.0 * g / (g - 2.0)
    } else {
        0.0
    };
    let triangles = if blocks > 2 { centred.triangles()? } else { 0.0 };
    let pairs = g * crate::data::distance::triangle(blocks) as f64;
    Ok((
        squares / (g - 1.0) / pairs.powi(2),
        (cubes + triangles / (g - 1.0)) / (g - 1.0) / pairs.powi(3),
    ))
}
