//! The mean and the sum of squares of some whole numbers.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spread {
    pub count: f64,
    pub mean: f64,
    /// About the mean.
    pub squares: f64,
}

impl Spread {
    /// There must be some `values`. Equal ones give exactly 0.
    pub fn of<I: IntoIterator<Item = i64> + Clone>(values: I) -> Self {
        let (count, sum) = values
            .clone()
            .into_iter()
            .fold((0, 0), |(count, sum), x| (count + 1, sum + i128::from(x)));
        let (whole, fraction) = ((sum / count) as i64, (sum % count) as f64 / count as f64);
        let squares = values.into_iter().map(|x| ((x - whole) as f64 - fraction).powi(2)).sum();
        Self { count: count as f64, mean: whole as f64 + fraction, squares }
    }

    /// From the exact sums of `count` values and of their squares.
    pub fn from_sums(count: usize, sum: i128, squares: i128) -> Self {
        let about_mean = (count as i128 * squares - sum * sum) as f64 / count as f64;
        Self { count: count as f64, mean: sum as f64 / count as f64, squares: about_mean }
    }

    pub fn variance(&self) -> f64 {
        self.squares / (self.count - 1.0)
    }
}
