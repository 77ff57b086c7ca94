//! A term's least-squares statistic with an error of its own, as a function of some multipliers.
//!
//! A multiplier is the signed or moved residual of a row, or the sign of a whole stratum. The fit
//! and what it leaves are both linear in them, so nothing is fitted anew. The same arithmetic
//! serves one arrangement and a batch of `L`.

use crate::data::algebra::{add_scaled, dot, Basis, Symmetric};
use crate::randomize::design::Stratum;

/// A sum of squares below this share of the residuals' is rounding error.
const NOTHING: f64 = 1e-20;
/// The same for one that is found by subtraction.
const CANCELLED: f64 = 1e-13;
/// A statistic this large comes from an error that is 0 on paper in some direction.
const INFINITE: f64 = 1e11;

/// A model's fit in two steps. The `probes` take coordinates from a response, and the `columns`
/// turn those into fitted values. For least squares both are the orthonormal basis.
pub(super) struct Projector {
    pub probes: Vec<Vec<f64>>,
    pub columns: Vec<Vec<f64>>,
    /// How many of them, at the end, are the term's.
    pub tested: usize,
}

pub(super) enum Sandwich {
    Rows(ByRows),
    Strata(ByStrata),
}

impl Sandwich {
    /// The multiplications for one arrangement.
    pub fn work(&self) -> f64 {
        (match self {
            Self::Rows(own) => 2 * own.probes.len() + own.rows() * (3 + own.tested * own.tested),
            Self::Strata(own) => own.parts.len() * (own.parts[0].len() + own.width * own.fit.len()),
        }) as f64
    }

    #[inline(always)]
    pub fn statistic<const L: usize>(&self, multiplier: impl Fn(usize) -> [f64; L]) -> [f64; L] {
        let values = match self {
            Self::Rows(own) => own.statistic(multiplier),
            Self::Strata(own) => own.statistic(multiplier),
        };
        values.map(|value| if value < INFINITE { value } else { f64::INFINITY })
    }
}

/// The entries of some `columns`, row after row.
fn by_rows(columns: &[Vec<f64>]) -> Vec<f64> {
    (0..columns[0].len()).flat_map(|row| columns.iter().map(move |column| column[row])).collect()
}

/// Sets the `sums` to those of the rows of `parts`, each times its multiplier.
#[inline(always)]
fn add_up<const L: usize>(
    sums: &mut [[f64; L]],
    parts: &[f64],
    multiplier: impl Fn(usize) -> [f64; L],
) {
    sums.fill([0.0; L]);
    for (at, part) in parts.chunks_exact(sums.len()).enumerate() {
        let multiplier = multiplier(at);
        for (sum, &entry) in sums.iter_mut().zip(part) {
            add_scaled(sum, entry, &multiplier);
        }
    }
}

#[inline(always)]
fn add_squares<const L: usize>(sums: &mut [f64; L], factor: f64, values: &[f64; L]) {
    for lane in 0..L {
        sums[lane] += factor * (values[lane] * values[lane]);
    }
}

/// Wald's statistic over its degrees of freedom, with the HC3 covariance of MacKinnon and White
/// (1985). Each row has a multiplier.
pub(super) struct ByRows {
    width: usize,
    tested: usize,
    probes: Vec<f64>,
    columns: Vec<f64>,
    /// The weight of each row's residual in each of the term's coordinates.
    weights: Vec<f64>,
    /// The rows of each stratum, each with its share of their level. With no strata, one set holds
    /// all the rows, and their shares are 0.
    levels: Vec<Vec<(usize, f64)>>,
    squares: f64,
}

impl ByRows {
    /// Rows set the levels of any `strata` in proportion to their `densities`. `squares` is the sum
    /// of the squared multipliers.
    pub fn new(fit: &Projector, strata: &[Stratum], densities: &[f64], squares: f64) -> Self {
        let (width, tested) = (fit.probes.len(), fit.tested);
        let (probes, columns) = (by_rows(&fit.probes), by_rows(&fit.columns));
        let shares = |stratum: &Stratum| {
            let rows = stratum.objects.iter().map(|&row| row as usize);
            let total: f64 = rows.clone().map(|row| densities[row]).sum();
            rows.map(|row| (row, densities[row] / total)).collect()
        };
        let mut levels: Vec<Vec<_>> = strata.iter().map(shares).collect();
        if strata.is_empty() {
            levels.push((0..densities.len()).map(|row| (row, 0.0)).collect());
        }
        let mut weights = vec![0.0; densities.len() * tested];
        for &(row, share) in levels.iter().flatten() {
            let probes = &probes[row * width..][..width];
            let free = 1.0 - share - dot(probes, &columns[row * width..][..width]);
            let inflation = if free > 1e-9 { free.recip() } else { 0.0 };
            add_scaled(
                &mut weights[row * tested..][..tested],
                inflation,
                &probes[width - tested..],
            );
        }
        Self { width, tested, probes, columns, weights, levels, squares }
    }

    fn rows(&self) -> usize {
        self.probes.len() / self.width
    }

    #[inline(always)]
    fn statistic<const L: usize>(&self, multiplier: impl Fn(usize) -> [f64; L]) -> [f64; L] {
        let Self { width, tested, .. } = *self;
        let mut room = vec![[0.0; L]; width + tested * (tested + 1) / 2];
        let (coordinates, covariance) = room.split_at_mut(width);
        add_up(coordinates, &self.probes, &multiplier);
        for level in &self.levels {
            let mut total = [0.0; L];
            for &(row, _) in level.iter().take_while(|own| own.1 > 0.0) {
                add_scaled(&mut total, 1.0, &multiplier(row));
            }
            for &(row, share) in level {
                let mut left = multiplier(row);
                if share > 0.0 {
                    add_scaled(&mut left, -share, &total);
                }
                for (coordinate, &entry) in coordinates.iter().zip(&self.columns[row * width..]) {
                    add_scaled(&mut left, -entry, coordinate);
                }
                let (weights, mut entries) =
                    (&self.weights[row * tested..][..tested], covariance.iter_mut());
                for (at, &weight) in weights.iter().enumerate() {
                    for (&other, entry) in weights[..=at].iter().zip(&mut entries) {
                        add_squares(entry, weight * other, &left);
                    }
                }
            }
        }
        self.wald(&coordinates[width - tested..], covariance)
    }

    /// `triangle` is the lower one of the covariance of the `effects`.
    fn wald<const L: usize>(&self, effects: &[[f64; L]], triangle: &[[f64; L]]) -> [f64; L] {
        let (nothing, mut covariance) = (NOTHING * self.squares, Symmetric::zeros(self.tested));
        let floor = 1e-4 * nothing / self.rows() as f64;
        std::array::from_fn(|lane| {
            let explained: f64 = effects.iter().map(|effect| effect[lane] * effect[lane]).sum();
            if explained <= nothing {
                return 0.0;
            }
            if let [variance] = triangle {
                return explained / (variance[lane] + floor);
            }
            let mut entries = triangle.iter();
            for row in 0..self.tested {
                covariance.row(row).iter_mut().zip(&mut entries).for_each(|(to, x)| *to = x[lane]);
            }
            let effects = Vec::from_iter(effects.iter().map(|effect| effect[lane]));
            covariance.quadratic(&effects, floor) / self.tested as f64
        })
    }
}

/// F, with the error that the residuals have along each stratum's own effects. A stratum has a
/// multiplier, which is a sign, unless it has no such effect.
///
/// No sign changes the sum of squares of those effects. So the error follows from their coordinates
/// on a basis of what the fit can take from them, and the effects need not be visited.
pub(super) struct ByStrata {
    width: usize,
    tested: usize,
    /// For each response, what each stratum adds to the fit's coordinates and then to those others.
    parts: Vec<Vec<f64>>,
    /// For each of those others, what each of the fit's coordinates takes from it.
    fit: Vec<Vec<f64>>,
    /// The sums of squares of the strata's own effects, and of the residuals.
    squares: [f64; 2],
    /// What the model leaves of the degrees of freedom of the effects.
    pub df: f64,
}

impl ByStrata {
    pub fn new(
        (fit, model): (&Projector, &Basis),
        strata: &[Stratum],
        effects: &[Vec<f64>],
        residuals: &[Vec<f64>],
    ) -> Self {
        let own = |stratum: &Stratum, column: &[f64]| -> Vec<f64> {
            stratum.objects.iter().map(|&row| column[row as usize]).collect()
        };
        let directions = |stratum| {
            let mut basis = Basis::default();
            for effect in effects {
                basis.extend(own(stratum, effect));
            }
            (basis.rank() > 0).then_some((stratum, basis.columns))
        };
        let strata = Vec::from_iter(strata.iter().filter_map(directions));
        // The effects that a column has in one stratum after another.
        let along = |column: &Vec<f64>| {
            let mut effects = Vec::new();
            for (stratum, directions) in &strata {
                let values = own(stratum, column);
                effects.extend(directions.iter().map(|direction| dot(direction, &values)));
            }
            effects
        };
        let squares = |column: &Vec<f64>| dot(column, column);

        // In a balanced design most other terms take nothing from this error, and are left out.
        let (first_tested, mut basis) = (fit.probes.len() - fit.tested, Basis::default());
        let fitted = fit.columns.iter().map(along).enumerate();
        let kept =
            Vec::from_iter(fitted.filter(|own| own.0 >= first_tested || squares(&own.1) > 1e-24));
        for (_, column) in &kept {
            basis.extend(column.clone());
        }
        let parts = |residuals: &Vec<f64>| {
            let (effects, mut parts, mut first) = (along(residuals), Vec::new(), 0);
            for (stratum, directions) in &strata {
                let (values, places) = (own(stratum, residuals), first..first + directions.len());
                parts.extend(
                    kept.iter().map(|&(at, _)| dot(&own(stratum, &fit.probes[at]), &values)),
                );
                let part =
                    |column: &Vec<f64>| dot(&column[places.clone()], &effects[places.clone()]);
                parts.extend(basis.columns.iter().map(part));
                first = places.end;
            }
            parts
        };
        let taken = |column: &Vec<f64>| kept.iter().map(|own| dot(column, &own.1)).collect();
        let of_effects =
            |columns: &[Vec<f64>]| -> f64 { columns.iter().map(|own| squares(&along(own))).sum() };
        let all = strata.iter().map(|own| own.1.len()).sum::<usize>() as f64;
        let df: f64 = all - of_effects(&model.columns);
        Self {
            width: kept.len(),
            tested: fit.tested,
            parts: residuals.iter().map(parts).collect(),
            fit: basis.columns.iter().map(taken).collect(),
            squares: [of_effects(residuals), residuals.iter().map(squares).sum()],
            df: if (df - df.round()).abs() < 1e-7 { df.round() } else { df },
        }
    }

    pub fn multipliers(&self) -> usize {
        self.parts[0].len() / (self.width + self.fit.len())
    }

    #[inline(always)]
    fn statistic<const L: usize>(&self, multiplier: impl Fn(usize) -> [f64; L]) -> [f64; L] {
        let mut sums = vec![[0.0; L]; self.width + self.fit.len()];
        let (mut explained, mut error) = ([0.0; L], [self.squares[0]; L]);
        for parts in &self.parts {
            add_up(&mut sums, parts, &multiplier);
            let (coordinates, others) = sums.split_at(self.width);
            for coordinate in &coordinates[self.width - self.tested..] {
                add_squares(&mut explained, 1.0, coordinate);
            }
            for (other, taken) in others.iter().zip(&self.fit) {
                let mut left = *other;
                for (coordinate, &entry) in coordinates.iter().zip(taken) {
                    add_scaled(&mut left, -entry, coordinate);
                }
                add_squares(&mut error, -1.0, other);
                add_squares(&mut error, 1.0, &left);
            }
        }
        std::array::from_fn(|lane| match (explained[lane], error[lane]) {
            (explained, _) if explained <= NOTHING * self.squares[1] => 0.0,
            (_, error) if error <= CANCELLED * self.squares[0] => f64::INFINITY,
            (explained, error) => explained / self.tested as f64 / (error / self.df),
        })
    }
}
