//! The t or F of one term for each of many responses, on shared arrangements.

mod forms;
mod reading;
mod screen;

use rayon::prelude::*;

pub use reading::Responses;

use super::layout::Layout;
use super::sandwich::Sandwich;
use crate::base::checks::check_shape;
use crate::base::error::{Activity, Error, Result};
use crate::base::flaw::Flaw;
use crate::base::instructions::{prefetch, Instructions};
use crate::base::job::Job;
use crate::base::lanes::{Lanes, LANES};
use crate::contract::family::{Scale, Statistics};
use crate::randomize::design::Design;
use forms::{observed_groups, Form};
use reading::{Column, Reader};
use screen::{SumScreen, Tables};

/// With more values than this, the residuals are found again when they are needed, and not kept.
const MOST_KEPT: usize = 1 << 24;
/// The responses that a worker reads at a time.
const STRETCH: usize = 256;

pub(crate) struct Columns<'a> {
    reader: Reader<'a>,
    form: Form,
    design: Design,
    scale: Scale,
    screen: Option<SumScreen>,
    instructions: Instructions,
    /// For the screen, the whole numbers of one response after another.
    whole: Vec<u32>,
    /// For each response, its power of ten, and whether none of its values is missing.
    kinds: Vec<(Option<i16>, bool)>,
    kept: Vec<Loaded>,
    observed: Vec<f64>,
    pub estimates: Vec<f64>,
}

/// One response, with all that its keys need.
struct Loaded(Column, Option<Sandwich>);

pub(crate) struct Batch {
    weights: Vec<Vec<Lanes<f64>>>,
    members: Vec<Lanes<u32>>,
}

/// What a worker holds of the last response that it was asked for.
#[derive(Default)]
pub(crate) struct Room {
    loaded: Option<(usize, Loaded)>,
    tabulated: Option<usize>,
    tables: Tables,
}

impl<'a> Columns<'a> {
    /// With no `layout`, the responses are tested against 0 by their signs.
    pub fn new(
        responses: Responses<'a>,
        layout: Option<&'a Layout<'a>>,
        job: &Job,
    ) -> Result<Self> {
        let (objects, count) = (responses.rows.len(), responses.values.ncols());
        let rows = responses.mixture.map_or(Ok(objects), |mixture| mixture.count(objects))?;
        check_shape(layout.map_or(rows, |layout| layout.design.objects()), rows)?;
        check_shape(
            responses.rows.iter().filter(|&&row| row as usize >= responses.values.nrows()).count(),
            0,
        )?;
        if rows < 2 || count == 0 {
            return Err(Error::Input(Flaw::NoData));
        }
        let (form, design) = Form::new(layout, rows)?;
        let (df, mut df_residual) =
            layout.map_or((1.0, rows as f64 - 1.0), |own| (own.df, own.df_residual));
        if let Some(own) = form.own(layout, &vec![0.0; rows]) {
            df_residual =
                Some(own.df).filter(|&df| df >= 0.01).ok_or(Error::Input(Flaw::FewUnits))?;
        }
        let scale = Scale { df, df_residual };
        let mut columns = Self {
            reader: Reader {
                responses,
                layout,
                others: layout.map_or(Vec::new(), Layout::others),
                rows,
            },
            screen: SumScreen::new(&form, &design, scale, job.instructions),
            instructions: job.instructions,
            whole: Vec::new(),
            kinds: Vec::with_capacity(count),
            kept: Vec::new(),
            observed: Vec::with_capacity(count),
            estimates: Vec::with_capacity(count),
            form,
            design,
            scale,
        };
        columns.read_all(count, job)?;
        Ok(columns)
    }

    fn read_all(&mut self, count: usize, job: &Job) -> Result<()> {
        let (values, width) =
            (count * self.reader.rows, self.screen.as_ref().map_or(0, |own| own.width) + 1);
        let keep = values <= MOST_KEPT && 48.0 * values as f64 <= job.limits.memory;
        job.limits.check_memory(
            Activity::Fit,
            (4 * width + 100) as f64 * count as f64 + self.batch_bytes(),
        )?;
        let mut whole = job.limits.zeros(Activity::Fit, count * width)?;
        let observed = self.prepare(&observed_groups(&self.design));
        let read = |index: usize, whole: &mut [u32]| {
            let exponent = self.reader.exponent(index)?;
            let loaded = self.load(index, exponent);
            let Column { residuals, present, estimate } = &loaded.0;
            self.screen.iter().for_each(|screen| screen.narrow(residuals, whole));
            let key =
                if residuals.is_empty() { f64::NAN } else { self.keys_of(&loaded, &observed).0[0] };
            Ok(((exponent, present.is_empty()), key, *estimate, keep.then(|| Box::new(loaded))))
        };
        job.begin(count as u64);
        let stretches =
            whole.par_chunks_mut(STRETCH * width).enumerate().map(|(stretch, whole)| {
                job.advance(STRETCH as u64)?;
                (stretch * STRETCH..)
                    .zip(whole.chunks_mut(width))
                    .map(|(index, own)| read(index, own))
                    .collect()
            });
        for (kind, key, estimate, loaded) in
            stretches.collect::<Result<Vec<Vec<_>>>>()?.into_iter().flatten()
        {
            self.kinds.push(kind);
            self.observed.push(key);
            self.estimates.push(estimate);
            self.kept.extend(loaded.map(|loaded| *loaded));
        }
        self.whole = whole;
        Ok(())
    }

    fn load(&self, index: usize, exponent: Option<i16>) -> Loaded {
        let column = self.reader.read(index, exponent);
        let own = (!column.residuals.is_empty())
            .then(|| self.form.own(self.reader.layout, &column.residuals));
        Loaded(column, own.flatten().map(Sandwich::Strata))
    }

    #[inline(always)]
    fn whole_of(&self, index: usize, screen: &SumScreen) -> &[u32] {
        &self.whole[index * (screen.width + 1)..][..=screen.width]
    }

    fn keys_of(&self, Loaded(column, own): &Loaded, batch: &Batch) -> Lanes<f64> {
        self.instructions.run(
            #[inline(always)]
            || self.form.keys((column, own.as_ref()), &batch.weights, (&self.design, self.scale)),
        )
    }
}

impl Statistics for Columns<'_> {
    type Batch = Batch;
    type Room = Room;

    fn design(&self) -> &Design {
        &self.design
    }

    fn observed(&self) -> &[f64] {
        &self.observed
    }

    fn scale(&self) -> Scale {
        self.scale
    }

    fn prepare(&self, groups: &[Lanes<u32>]) -> Batch {
        let members = self.screen.as_ref().map_or(Vec::new(), |screen| screen.members(groups));
        Batch { weights: self.form.weights(&self.design, groups), members }
    }

    #[inline(never)]
    fn keys(&self, index: usize, batch: &Batch, room: &mut Room) -> Lanes<f64> {
        if let Some(kept) = self.kept.get(index) {
            return self.keys_of(kept, batch);
        }
        let held = room.loaded.take().filter(|held| held.0 == index);
        let held = held.unwrap_or_else(|| (index, self.load(index, self.kinds[index].0)));
        self.keys_of(&room.loaded.insert(held).1, batch)
    }

    #[inline(always)]
    fn estimates(&self, index: usize, batch: &Batch, room: &mut Room) -> Lanes<f32> {
        let Some(screen) = self.screen.as_ref().filter(|_| self.kinds[index].1) else {
            return self.keys(index, batch, room).map(|key| key as f32);
        };
        let whole = self.whole_of(index, screen);
        if room.tabulated.replace(index) != Some(index) {
            screen.tabulate(whole, &mut room.tables);
        }
        screen.estimates(whole, &room.tables, &batch.members)
    }

    #[inline(always)]
    fn prefetch(&self, index: usize) {
        if let Some(screen) = &self.screen {
            prefetch(self.whole_of(index, screen));
            prefetch(&self.kinds[index..=index]);
            prefetch(&self.observed[index..=index]);
        }
    }

    fn margin(&self) -> f64 {
        self.screen.as_ref().map_or(0.0, |screen| screen.margin)
    }

    fn work(&self) -> [f64; 2] {
        let rows = self.reader.rows as f64;
        let exact = match &self.form {
            Form::Rows { sandwich, .. } => 20.0 + 0.15 * sandwich.work(),
            Form::Strata { .. } => 20.0 + 0.3 * rows,
            form => (3.0 + 0.07 * rows) * form.vectors(&self.design) as f64,
        };
        [if self.screen.is_some() { 0.5 + 0.01 * rows } else { exact }, exact]
    }

    fn batch_bytes(&self) -> f64 {
        (LANES * self.reader.rows * (8 * self.form.vectors(&self.design) + 4)) as f64
    }
}
