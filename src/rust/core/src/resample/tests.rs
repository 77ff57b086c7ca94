use std::collections::HashMap;
use std::sync::Mutex;

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::*;
use crate::testing::*;
use crate::Settings;

/// Records every arrangement that is drawn. Its screen settles nothing.
struct Recorder<'a> {
    design: &'a Design,
    seen: Mutex<HashMap<Vec<u32>, u64>>,
}

impl Statistic for Recorder<'_> {
    fn value(&self, arrangement: &Arrangement, _: &mut Scratch) -> i128 {
        let mut labels = vec![u32::MAX; self.design.objects()];
        for (group, &new) in self.design.renumbered.iter().enumerate() {
            arrangement.members(new).iter().for_each(|&at| labels[at as usize] = group as u32);
        }
        *self.seen.lock().unwrap().entry(labels).or_default() += 1;
        0
    }

    fn work(&self) -> f64 {
        1.0
    }

    fn screen(&self, _: &Job) -> Result<Box<dyn Screen + '_>> {
        Ok(Box::new(Undecided))
    }
}

type Seen = HashMap<Vec<u32>, u64>;

fn drawn(design: &Design, batched: bool, draws: Draws, settings: Settings) -> Seen {
    let recorder = Recorder { design, seen: Mutex::default() };
    let draw = if batched { in_batches } else { one_by_one };
    run_with(settings, |job| draw(design, &recorder, &[Region::AtMost(0)], draws, job));
    recorder.seen.into_inner().unwrap()
}

#[test]
fn draws_are_uniform_over_the_reference_set() {
    for_seeds(24, |random| {
        let (groups, strata) = small_design(random);
        let (design, all) =
            (Design::new(&groups, Some(&strata)).unwrap(), all_labellings(&groups, &strata));
        let (expected, total) = (20.0, 20 * all.len() as u64);
        for batched in [true, false] {
            let seen = drawn(&design, batched, Draws::all(total), Settings::default());
            let times = all.iter().map(|labels| seen.get(labels).copied().unwrap_or(0));
            assert_eq!(times.clone().sum::<u64>(), total);
            let statistic: f64 = times.map(|n| (n as f64 - expected).powi(2) / expected).sum();
            if all.len() > 1 {
                let p_value = ChiSquared::new(all.len() as f64 - 1.0).unwrap().sf(statistic);
                assert!(p_value > 1e-4, "{p_value}");
            }
        }
    });
}

#[test]
fn draws_do_not_depend_on_threads_instructions_or_shares() {
    let groups: Vec<u32> = (0..700).map(|object| object % 3).collect();
    let design = Design::new(&groups, None).unwrap();
    for batched in [true, false] {
        let whole = drawn(&design, batched, Draws::all(1501), Settings::default());
        assert_eq!(whole.len(), 1501);
        for settings in all_settings() {
            assert!(drawn(&design, batched, Draws::all(1501), settings) == whole);
        }
        let share = |share| {
            drawn(&design, batched, Draws { total: 1501, share, shares: 3 }, Settings::default())
        };
        assert!(share(3).is_empty());
        assert_eq!((0..3).map(|index| share(index).len()).sum::<usize>(), 1501);
        assert!((0..3).flat_map(share).collect::<Seen>() == whole);
    }
}
