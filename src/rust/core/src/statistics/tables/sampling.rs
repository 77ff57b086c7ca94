//! Three ways to draw a table. Its shape and size decide which is the cheapest.

use super::products::Products;
use super::TableTest;
use crate::base::count::Count;
use crate::base::error::{Activity, Result};
use crate::base::job::Job;
use crate::base::lanes::LANES;
use crate::contract::collect::Collector;
use crate::counting::reference::ReferenceSet;
use crate::counting::sampled::{each_draw, record_draws};
use crate::data::crosstab::Cell;
use crate::randomize::draws::Draws;
use crate::randomize::generator::{swap_back, Generator, NARROW_BOUND};
use crate::randomize::scheme::Exchange;
use crate::randomize::tables::{TableDrawer, STEPS_PER_CELL};

pub(super) const STEPS_PER_OBJECT: f64 = 8.0;
/// For each object and column, when a table is dealt in every lane.
const STEPS_PER_LANE: f64 = 0.1;

/// Where a worker builds a table.
#[derive(Default)]
pub(super) struct Workspace {
    cells: Vec<Cell>,
    left: Vec<u64>,
    columns: Vec<u32>,
    tree: Vec<u64>,
    picks: Vec<u32>,
    numbers: Vec<f64>,
    /// The cells of a table in each lane, and the number of those tables still unused.
    dealt: Vec<[i16; LANES]>,
    unused: usize,
}

impl TableTest<'_> {
    fn draw_cells(&self, drawer: &TableDrawer, space: &mut Workspace, generator: &mut Generator) {
        space.left.clone_from(&self.table.columns.totals);
        let mut remaining = self.table.total;
        for (row, &objects) in (0..).zip(&self.table.rows.totals) {
            let cell =
                |column: usize, count| space.cells.push(Cell { row, column: column as u32, count });
            drawer.deal_row(objects, &mut space.left, remaining, generator, cell);
            remaining -= objects;
        }
    }

    /// The steps of a draw cell by cell, and of one object by object.
    pub(super) fn prices(&self) -> (f64, f64) {
        let cells = self.table.degrees_of_freedom() + 1.0;
        (STEPS_PER_CELL * cells, STEPS_PER_OBJECT * self.table.total as f64)
    }

    /// The value of an additive measure on the draw with this `number`, in a workspace that other
    /// tables share.
    pub(super) fn draw_alone(
        &self,
        (drawer, number): (&TableDrawer, u64),
        space: &mut Workspace,
        generator: &mut Generator,
    ) -> i128 {
        let (table, (by_cells, by_objects)) = (self.table, self.prices());
        space.cells.clear();
        if let Some(given) = &table.given {
            given.fill(number, &mut space.cells);
        } else if by_cells <= by_objects {
            self.draw_cells(drawer, space, generator);
        } else {
            space.columns.clear();
            for (column, &total) in (0..).zip(&table.columns.totals) {
                space.columns.extend(std::iter::repeat(column).take(total as usize));
            }
            let count = space.columns.len();
            swap_back(
                &mut space.columns,
                generator.falling(count as u32, count - 1, &mut space.picks),
            );
            self.tabulate_objects(space);
        }
        self.measure.value(table, &space.cells, &mut space.tree)
    }

    /// For a table with more cells than objects. A sum of products is estimated first.
    fn sample_by_objects<C: Collector>(&self, collector: C, draws: Draws, job: &Job) -> Result<C> {
        let (table, objects) = (self.table, self.table.total as f64);
        let price = (STEPS_PER_OBJECT * objects, 48.0 * objects);
        job.limits.check_memory(Activity::Resample, price.1)?;
        let (all, factors) = (table.columns.objects(), self.measure.factors.as_ref());
        let products = factors
            .filter(|_| C::SCREENED)
            .map(|(factors, rounding)| Products::new(table, factors, *rounding));
        let record = |collector: &mut C, space: &mut Workspace, generator: &mut Generator, _| {
            let picks = job.instructions.run(
                #[inline(always)]
                || generator.falling(all.len() as u32, all.len() - 1, &mut space.picks),
            );
            if let Some(products) = &products {
                let estimate = products.estimate(picks, &mut space.numbers, job.instructions);
                if collector.settle_one(estimate, products.margin) {
                    return job.check();
                }
            }
            space.columns.clone_from(&all);
            swap_back(&mut space.columns, picks);
            self.tabulate_objects(space);
            collector.record(self.measure.value(table, &space.cells, &mut space.tree), job)
        };
        record_draws(collector, (draws, self.exchange()), price, job, record)
    }

    /// The cells, from the column of each object when the objects are listed row after row.
    fn tabulate_objects(&self, space: &mut Workspace) {
        space.cells.clear();
        space.left.resize(self.table.columns.len(), 0);
        let mut rest = &space.columns[..];
        for (row, &total) in (0..).zip(&self.table.rows.totals) {
            let own;
            (own, rest) = rest.split_at(total as usize);
            if self.measure.is_additive() {
                space.cells.extend(own.iter().map(|&column| Cell { row, column, count: 1 }));
            } else {
                own.iter().for_each(|&column| space.left[column as usize] += 1);
                let cells = own.iter().map(|&column| Cell {
                    row,
                    column,
                    count: std::mem::take(&mut space.left[column as usize]),
                });
                space.cells.extend(cells.filter(|cell| cell.count > 0));
            }
        }
    }

    /// For few objects in few cells. Each object draws one of the places that the columns have
    /// left.
    fn deal_in_lanes(&self, space: &mut Workspace, generator: &mut Generator) {
        let (rows, columns) = (&self.table.rows.totals, &self.table.columns.totals);
        if space.unused == 0 {
            // The places left in each column and those before it.
            let mut ends = Vec::from_iter(
                (1..=columns.len()).map(|end| [columns[..end].iter().sum::<u64>() as i16; LANES]),
            );
            let mut remaining = self.table.total as u16;
            space.dealt.clear();
            for &objects in rows {
                let before = ends.clone();
                if objects == u64::from(remaining) {
                    ends.fill([0; LANES]);
                } else {
                    for _ in 0..objects {
                        let places = generator.narrow_lanes_below(remaining).0;
                        for ends in &mut ends {
                            ends.iter_mut()
                                .zip(places)
                                .for_each(|(end, place)| *end -= i16::from((place as i16) < *end));
                        }
                        remaining -= 1;
                    }
                }
                let mut earlier = [0; LANES];
                for (before, after) in before.iter().zip(&ends) {
                    let taken: [i16; LANES] =
                        std::array::from_fn(|lane| before[lane] - after[lane]);
                    space.dealt.push(std::array::from_fn(|lane| taken[lane] - earlier[lane]));
                    earlier = taken;
                }
            }
            space.unused = LANES;
        }
        space.unused -= 1;
        for (row, counts) in (0..).zip(space.dealt.chunks(columns.len())) {
            let cell = |(column, counts): (usize, &[i16; LANES])| Cell {
                row,
                column: column as u32,
                count: counts[space.unused] as u64,
            };
            space.cells.extend(counts.iter().enumerate().map(cell));
        }
    }
}

impl ReferenceSet for TableTest<'_> {
    fn exchange(&self) -> Exchange {
        Exchange::under(self.table.given.as_ref().map(|given| &given.permutations))
    }

    fn arrangements(&self) -> Count {
        self.arrangements
    }

    fn draw<C: Collector>(&self, collector: C, draws: Draws, job: &Job) -> Result<C> {
        let table = self.table;
        let (objects, rows, columns) =
            (table.total as f64, table.rows.len() as f64, table.columns.len() as f64);
        if let Some(given) = &table.given {
            let record = |collector: &mut C, space: &mut Workspace, _: &mut Generator, number| {
                given.fill(number, &mut space.cells);
                collector.record(self.measure.value(table, &space.cells, &mut space.tree), job)
            };
            let price = (STEPS_PER_OBJECT * objects, 24.0 * objects);
            return record_draws(collector, (draws, self.exchange()), price, job, record);
        }
        let (by_cells, by_objects) = self.prices();
        let in_lanes = (STEPS_PER_LANE * objects + 4.0 * rows) * columns;
        let by_lanes = table.total <= NARROW_BOUND as u64 && in_lanes < by_cells.min(by_objects);
        if !by_lanes && by_objects < by_cells {
            return self.sample_by_objects(collector, draws, job);
        }
        let run = |steps: f64,
                   bytes: f64,
                   draw: &(dyn Fn(&mut Workspace, &mut Generator) + Sync)| {
            job.limits.check_memory(Activity::Resample, bytes)?;
            each_draw(collector, draws, (steps, bytes), job, |space: &mut Workspace, generator| {
                space.cells.clear();
                draw(space, generator);
                self.measure.value(table, &space.cells, &mut space.tree)
            })
        };
        if by_lanes {
            run(in_lanes, 144.0 * rows * columns, &|space, generator| {
                self.deal_in_lanes(space, generator)
            })
        } else {
            let drawer = TableDrawer::new(table.total);
            run(by_cells, 16.0 * rows * columns, &|space, generator| {
                self.draw_cells(&drawer, space, generator)
            })
        }
    }
}
