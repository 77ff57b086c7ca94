//! Responses as points with whole coordinates in one common unit.

use ndarray::Array2;

use crate::base::divisors::greatest_common_divisor;
use crate::base::doubles::LARGEST_WHOLE;
use crate::data::grid::Grid;

/// The error, in units of 2^-52 of the widest span, of bringing responses to one unit. It covers
/// the rounding of units that commensuration has computed.
const RESCALING_ERROR: f64 = 24.0;

/// One measurement of every object.
#[derive(Clone, Debug)]
pub(crate) struct Response {
    pub grid: Grid,
    /// The length of the circle on which the values lie, in the grid's units.
    pub period: Option<i64>,
}

impl Response {
    pub fn linear(grid: Grid) -> Self {
        Self { grid: grid.on_any_lattice(), period: None }
    }

    pub fn read(values: &[f64], period: Option<f64>) -> Self {
        // If the values span no more than half of the circle, the short way round is the plain one.
        let reaches =
            |period: &f64| values.iter().any(|value| (value - values[0]).abs() > period / 4.0);
        let Some(period) = period.filter(reaches) else { return Self::linear(Grid::read(values)) };
        let mut grid = Grid::read(&[values, &[period]].concat());
        let period = grid.whole.pop().unwrap_or(1).max(1);
        let turns = grid.whole.iter().map(|value| value.abs() / period).max().unwrap_or(0);
        grid.whole.iter_mut().for_each(|value| *value = value.rem_euclid(period));
        grid.error *= turns as f64 + 2.0;
        Self { grid, period: Some(period) }
    }

    /// The greatest difference that the response can show.
    fn span(&self) -> i64 {
        let (least, greatest) = self.grid.extremes();
        self.period.unwrap_or(greatest - least)
    }
}

/// Objects in rows and responses in columns. Each column starts at 0.
#[derive(Clone, Debug)]
pub(crate) struct Points {
    pub coordinates: Array2<i64>,
    pub unit: f64,
    /// For each column, the error of a coordinate, in units.
    pub errors: Vec<f64>,
    pub periods: Vec<Option<i64>>,
}

impl Points {
    /// Drops the responses that do not vary, since they add nothing to any distance. Coordinates
    /// stay exact if they can without passing `largest`.
    pub fn new(responses: &[Response], objects: usize, largest: f64) -> Self {
        let varies = |response: &&Response| {
            let (least, greatest) = response.grid.extremes();
            (greatest - least) as f64 > 2.0 * response.grid.error
        };
        let responses: Vec<&Response> = responses.iter().filter(varies).collect();
        if responses.is_empty() {
            let coordinates = Array2::zeros((objects, 1));
            return Self { coordinates, unit: 1.0, errors: vec![0.0], periods: vec![None] };
        }
        let (unit, factors, exact) = common_unit(&responses, largest.min(2.0 * LARGEST_WHOLE));
        let mut coordinates = Array2::zeros((objects, responses.len()));
        let (mut errors, mut periods) = (Vec::new(), Vec::new());
        for ((response, factor), mut column) in
            responses.iter().zip(factors).zip(coordinates.columns_mut())
        {
            let scaled =
                |x: i64| if exact { x * factor as i64 } else { (x as f64 * factor).round() as i64 };
            let origin = response.grid.extremes().0;
            column
                .iter_mut()
                .zip(&response.grid.whole)
                .for_each(|(to, &x)| *to = scaled(x - origin));
            errors.push(response.grid.error * factor + if exact { 0.0 } else { RESCALING_ERROR });
            periods.push(response.period.map(scaled));
        }
        let mut points = Self { coordinates, unit, errors, periods };
        if points.is_exact() {
            points.coarsen();
        }
        points
    }

    pub fn is_exact(&self) -> bool {
        self.errors.iter().all(|&error| error == 0.0)
    }

    pub fn dimensions(&self) -> usize {
        self.coordinates.ncols()
    }

    /// The coordinates of one object.
    #[inline]
    pub fn point(&self, object: usize) -> &[i64] {
        let dimensions = self.dimensions();
        &self.coordinates.as_slice().unwrap_or_default()[object * dimensions..][..dimensions]
    }

    /// Sorts the objects, so that nothing depends on the order of the rows. Returns their old
    /// numbers.
    pub fn sort(&mut self, strata: &[u32]) -> Vec<u32> {
        let mut order: Vec<(i64, u32)> =
            self.coordinates.column(0).iter().copied().zip(0..).collect();
        let rest = |object: u32| (self.point(object as usize), strata[object as usize]);
        order.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| rest(a.1).cmp(&rest(b.1))));
        let sorted =
            |(row, column): (usize, usize)| self.coordinates[[order[row].1 as usize, column]];
        self.coordinates = Array2::from_shape_fn(self.coordinates.raw_dim(), sorted);
        order.into_iter().map(|(_, object)| object).collect()
    }

    /// Takes the largest unit that keeps the coordinates whole.
    fn coarsen(&mut self) {
        let mut divisor = 0;
        for &value in self.coordinates.iter().chain(self.periods.iter().flatten()) {
            divisor = greatest_common_divisor(value as u128, divisor);
            if divisor == 1 {
                return;
            }
        }
        if (self.unit * divisor as f64).is_finite() {
            let values = self.coordinates.iter_mut().chain(self.periods.iter_mut().flatten());
            values.for_each(|value| *value /= divisor as i64);
            self.unit *= divisor as f64;
        }
    }
}

/// A unit for all responses, how many of it each of their own units holds, and whether exactly.
fn common_unit(responses: &[&Response], largest: f64) -> (f64, Vec<f64>, bool) {
    let units: Vec<f64> = responses.iter().map(|response| response.grid.unit).collect();
    let widest = |factors: &[f64]| {
        responses
            .iter()
            .zip(factors)
            .map(|(r, factor)| r.span() as f64 * factor)
            .fold(0.0, f64::max)
    };
    let coarsest = units.iter().copied().fold(0.0, f64::max);
    let shared = if units.iter().all(|&unit| unit == coarsest) {
        Grid { whole: vec![1; units.len()], unit: coarsest, error: 0.0 }
    } else {
        Grid::read(&units)
    };
    let factors: Vec<f64> = shared.whole.iter().map(|&factor| factor as f64).collect();
    if shared.is_exact() && !factors.contains(&0.0) && widest(&factors) <= largest {
        return (shared.unit, factors, true);
    }
    let relative: Vec<f64> = units.iter().map(|unit| unit / coarsest).collect();
    let stretch = largest.min(LARGEST_WHOLE / 2.0) / widest(&relative);
    (coarsest / stretch, relative.iter().map(|factor| factor * stretch).collect(), false)
}
