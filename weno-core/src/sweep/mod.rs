//! One fused pass over the grid.
//!
//! A pass takes the grid a tile at a time: the kernel finds the one-sided derivatives, a tape
//! evaluates the rest, and the result is stored and reduced while it is still in cache. Stages,
//! initial data, reinitialisation and error norms are all such passes, with different [`Plan`]s.

mod blocks;
mod bricks;
mod field;
mod gates;
mod ghosts;
mod guard;
mod hoisted;
mod layout;
mod plan;
mod ranks;
mod ruler;
mod scale;
mod slopes;
mod tally;
mod threads;
mod upcoming;
mod update;
mod worker;

use std::sync::Arc;

use weno_symbolic::MAX_AXES;

pub(crate) use bricks::Bricks;
pub(crate) use field::{HeldField, NextSnapshot};
pub use layout::Stretch;
pub(crate) use layout::{Ghosts, Layout};
pub(crate) use plan::{ENVELOPE, Gate, NEXT_TIME, Plan, RELAXATION, STEP};
pub(crate) use ranks::agree;
pub use ranks::{Alone, Ranks};
pub(crate) use ruler::Ruler;
pub use scale::Scale;
pub(crate) use tally::{Tally, Watch};
pub(crate) use update::{Limits, Update};

use crate::error::Result;
use crate::scheme::Scheme;
use crate::scheme::kernel::Constants;
use crate::simd::Real;
use blocks::{Block, Blocks};
use threads::Threads;
use worker::Worker;

/// The numbers that change from pass to pass.
#[derive(Clone, Copy, Default)]
pub(crate) struct Moment<'a> {
    pub time: f64,
    /// The time that the result belongs to.
    pub next_time: f64,
    pub uniforms: &'a [f64],
    /// The unit of φ under [`Scale::Auto`], or zero for flat data.
    pub height: f64,
    /// Whether the slope guard is on.
    pub guarded: bool,
    /// The least and the greatest value that theory allows φ.
    pub envelope: [f64; 2],
    /// An update gives base + weight·(input − step·flux − base).
    pub step: f64,
    pub weight: f64,
    /// How fast a narrow band returns to a distance, in the units of [`Watch::Rate`].
    pub relaxation: f64,
    /// Whether to visit only the chosen bricks.
    pub sparse: bool,
}

/// What is the same for every pass.
pub(crate) struct Setup<T> {
    pub rulers: Vec<Ruler>,
    pub layout: Layout,
    pub scheme: Scheme,
    pub scale: Scale,
    pub fields: Vec<Option<HeldField<T>>>,
}

/// Everything that a worker reads during a pass.
struct Pass<'a, T> {
    setup: &'a Setup<T>,
    plan: &'a Plan,
    moment: Moment<'a>,
    constants: [Constants<f64>; MAX_AXES],
    input: &'a [T],
    base: Option<&'a [T]>,
}

/// Runs passes, on threads and across ranks.
pub(crate) struct Engine<T: Real> {
    pub setup: Setup<T>,
    pub ranks: Arc<dyn Ranks>,
    blocks: Blocks,
    /// What a sparse pass visits, unless that is everything.
    chosen: Option<Blocks>,
    workers: Vec<Worker<T>>,
    threads: Threads,
}

impl<T: Real> Engine<T> {
    pub fn new(setup: Setup<T>, threads: Option<usize>, ranks: Arc<dyn Ranks>) -> Result<Self> {
        let threads =
            threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let blocks = Blocks::new(&setup.layout, threads, size_of::<T>());
        let threads = agree(&*ranks, Threads::new(blocks.threads))?;
        let workers = (0..blocks.threads).map(|_| Worker::default()).collect();
        Ok(Self { setup, ranks, blocks, chosen: None, workers, threads })
    }

    /// Fills `output` from `input`, whose halos it refreshes first. Without a `base`, the input is that too.
    pub fn sweep(
        &mut self,
        plan: &Plan,
        moment: Moment<'_>,
        input: &mut [T],
        base: Option<&[T]>,
        output: &mut [T],
    ) -> Tally {
        if plan.axes_crossed() > 0 {
            ranks::exchange_halos(&*self.ranks, &self.setup.layout, plan.axes_crossed() > 1, input);
        }
        let pass = Pass {
            setup: &self.setup,
            plan,
            moment,
            constants: self.setup.constants(moment.height),
            input,
            base,
        };
        let blocks = self.chosen.as_ref().filter(|_| moment.sparse).unwrap_or(&self.blocks);
        let queue = blocks.share(output);
        let size = |(block, _): &(&Block, _)| block.extents.iter().product();
        self.threads.share_out(&mut self.workers, queue, size, |worker, (block, writer)| {
            worker.sweep(&pass, block, writer)
        });
        let tally = self
            .workers
            .iter_mut()
            .fold(Tally::default(), |tally, worker| tally.merge(worker.take_tally(plan)));
        tally.across(&*self.ranks)
    }

    /// Sets the bricks that sparse passes visit, or with none lets them visit everything.
    pub fn choose(&mut self, chosen: Option<(&Bricks, &[bool])>) {
        self.chosen = chosen.map(|(bricks, chosen)| {
            Blocks::of(&self.setup.layout, bricks.blocks(chosen, size_of::<T>()))
        });
    }

    /// [`Self::update_pairs`], at least where a sparse pass goes.
    pub fn update_chosen_pairs(
        &mut self,
        a: &mut [T],
        b: &mut [T],
        change: impl Fn(&mut T, &mut T) + Sync,
    ) {
        let Some(chosen) = &self.chosen else { return self.update_pairs(a, b, change) };
        for range in chosen.ranges() {
            a[range.clone()].iter_mut().zip(&mut b[range]).for_each(|(a, b)| change(a, b));
        }
    }

    /// What `find` gives for each of the `items`, on all threads.
    pub fn map<I: Sync, R: Clone + Default + Send>(
        &mut self,
        items: &[I],
        find: impl Fn(&I) -> R + Sync,
    ) -> Vec<R> {
        const PIECES_PER_THREAD: usize = 8;
        let mut results = vec![R::default(); items.len()];
        let len = items.len().div_ceil(PIECES_PER_THREAD * self.workers.len()).max(1);
        let pieces = items.chunks(len).zip(results.chunks_mut(len)).collect();
        self.threads.share_out(
            &mut self.workers,
            pieces,
            |_| 1,
            |_, (items, results)| {
                items.iter().zip(results).for_each(|(item, result)| *result = find(item))
            },
        );
        results
    }

    /// Sets each flag that any rank has set.
    pub fn unite(&self, flags: &mut [bool]) {
        if self.ranks.count() > 1 {
            for others in self.ranks.gather(bytemuck::cast_slice(flags)) {
                flags.iter_mut().zip(others).for_each(|(flag, other)| *flag |= other != 0);
            }
        }
    }

    /// Applies `change` to matching elements of two stored arrays.
    pub fn update_pairs(
        &mut self,
        a: &mut [T],
        b: &mut [T],
        change: impl Fn(&mut T, &mut T) + Sync,
    ) {
        const PIECE: usize = 1 << 15;
        let len = self.setup.layout.stored();
        let pieces = a[..len].chunks_mut(PIECE).zip(b[..len].chunks_mut(PIECE));
        self.threads.share_out(
            &mut self.workers,
            pieces.collect(),
            |_| 1,
            |_, (a, b)| a.iter_mut().zip(b).for_each(|(a, b)| change(a, b)),
        );
    }
}
