//! Far terms of a recurrence over Z, each modulo its own number, in quasi-linear time for them all.
//!
//! This is the accumulating remainder tree of Costa, Gerbicz and Harvey (2014), cut into the
//! remainder forest of Harvey and Sutherland (2014). The steps are taken in blocks. The matrices of
//! a block are multiplied in a balanced tree. The state at the start of the block then goes down
//! that tree, and is reduced at each node by the moduli of the stops below it. From one block to the
//! next, the state is kept modulo the product of the moduli that are still to come.

mod steps;
#[cfg(test)]
mod tests;

use std::ops::Range;

use dashu_base::BitTest;
use dashu_int::IBig;

use crate::arith::modular::{Divisor, ProductTree, matrix_product, multiply};
use crate::arith::{Context, Result, parallel};
pub(crate) use steps::IntegerRecurrence;

pub(crate) const NAME: &str = "an accumulating remainder forest";
pub(crate) const SOURCE: &str = "Costa, Gerbicz and Harvey (2014); Harvey and Sutherland (2014)";

/// A leaf has at most this many steps.
const LEAF_STEPS: u64 = 32;

/// A block has at least this many steps.
const BLOCK_STEPS: u64 = 128;

/// From this many steps on, each half of a tree is worth a task.
const PARALLEL_STEPS: u64 = 256;

/// While the moduli to come have at most this many bits for each unit of the order, it is cheaper
/// to apply the steps to the state than to multiply their matrices.
const PLAIN_BITS_PER_ORDER: usize = 64;

/// The bytes that each entry of a matrix needs for a bit of the moduli: in the levels of a tree, in
/// the state, and in transforms.
const BYTES_PER_BIT: f64 = 4.0;

/// What an entry needs however short the moduli are.
const BYTES_PER_ENTRY: f64 = 2048.0;

/// The cycles that a level of a tree takes for each bit of a matrix: for each of its entries, and for
/// each product of two entries. They were set by sweeps of orders 2 to 4 up to 10^5.
const CYCLES_PER_ENTRY: f64 = 2.6;
const CYCLES_PER_PRODUCT: f64 = 0.26;

/// The entries of a leaf have about this many bits.
const LEAF_BITS: f64 = 256.0;

/// Solutions of a recurrence. The columns of `state` are their windows.
pub(crate) struct Solutions<'a> {
    pub recurrence: &'a IntegerRecurrence,
    pub state: Vec<IBig>,
}

/// The states before step `index` are wanted modulo `modulus`.
pub(crate) struct Stop {
    pub index: u64,
    pub modulus: IBig,
}

/// Takes the positions of some stops, and for each of the [`Solutions`] the state at each of those
/// stops. An entry may be negative, and is no longer than the modulus.
pub(crate) type Visitor<'a> = &'a mut dyn FnMut(Range<usize>, Vec<Vec<Vec<IBig>>>) -> Result<()>;

/// The way from the step `from` to stops with rising indices.
pub(crate) struct Forest<'a> {
    solutions: &'a [Solutions<'a>],
    from: u64,
    stops: &'a [Stop],
    /// Runs of stops whose moduli fit in memory together. Each run starts again at `from`.
    passes: Vec<Range<usize>>,
}

/// The bits that the moduli of one pass may have, for matrices with so many entries in all. Half
/// of the budget is left for the results.
pub(crate) fn affordable_bits(entries: usize, context: &Context) -> f64 {
    (context.max_memory() as f64 / 2.0 / entries as f64 - BYTES_PER_ENTRY) / BYTES_PER_BIT
}

/// About how many cycles a step takes, for a recurrence of this order and growth, and moduli with so
/// many bits in all.
pub(crate) fn cost_of_step(order: usize, bits_per_step: f64, modulus_bits: f64) -> f64 {
    let levels = (modulus_bits / LEAF_BITS).log2().max(1.0);
    let order = order as f64;
    levels * bits_per_step * order * order * (CYCLES_PER_ENTRY + order * CYCLES_PER_PRODUCT)
}

/// Refuses a single modulus of this many bits if it is too long for the budget.
pub(crate) fn reserve(entries: usize, bits: f64, context: &Context) -> Result<()> {
    let bytes = entries as f64 * (BYTES_PER_ENTRY + BYTES_PER_BIT * bits);
    context.reserve(bytes, "the remainder forest", None)
}

impl<'a> Forest<'a> {
    pub fn new(
        solutions: &'a [Solutions<'a>],
        from: u64,
        stops: &'a [Stop],
        context: &Context,
    ) -> Result<Self> {
        let entries = solutions
            .iter()
            .map(|one| one.recurrence.order().pow(2))
            .sum();
        let affordable = affordable_bits(entries, context);
        let mut passes: Vec<Range<usize>> = Vec::new();
        let mut bits = 0.0;
        for (position, stop) in stops.iter().enumerate() {
            let own = stop.modulus.bit_len() as f64;
            reserve(entries, own, context)?;
            bits += own;
            match passes.last_mut() {
                Some(pass) if bits <= affordable => pass.end += 1,
                _ => {
                    passes.push(position..position + 1);
                    bits = own;
                }
            }
        }
        Ok(Self {
            solutions,
            from,
            stops,
            passes,
        })
    }

    /// The units of progress that [`Self::run`] reports.
    pub fn steps(&self) -> u64 {
        let steps = |pass: &Range<usize>| self.stops[pass.end - 1].index - self.from;
        self.passes.iter().map(steps).fold(0, u64::saturating_add)
    }

    /// Visits all stops in their order, a block at a time.
    pub fn run(&self, context: &Context, visit: Visitor) -> Result<()> {
        let mut passes = self.passes.iter();
        passes.try_for_each(|pass| self.pass(pass.clone(), context, visit))
    }

    fn pass(&self, mut ahead: Range<usize>, context: &Context, visit: Visitor) -> Result<()> {
        let moduli = self.stops[ahead.clone()]
            .iter()
            .map(|stop| stop.modulus.clone());
        let mut remaining = Divisor::new(ProductTree::new(moduli.collect()).product().clone());
        let mut states: Vec<_> = self.solutions.iter().map(|one| one.state.clone()).collect();
        let last = self.stops[ahead.end - 1].index;
        let mut index = self.from;
        while !ahead.is_empty() {
            let bits = remaining.modulus().bit_len();
            let end = last.min(index.saturating_add(self.block_steps(index, bits)));
            let count = self.stops[ahead.clone()].partition_point(|stop| stop.index <= end);
            let reached = ahead.start..ahead.start + count;
            ahead.start = reached.end;
            let leaves = leaves(index..end, &self.stops[reached.clone()]);
            let block = Stretch::of(&leaves);
            let later = (count > 0).then(|| block.modulus.div_rem(remaining.modulus()).0);
            let later = later.map(Divisor::new);
            let carry = later.as_ref().unwrap_or(&remaining);
            let cross = |(one, state): (&Solutions, &mut Vec<IBig>)| {
                let recurrence = one.recurrence;
                if bits <= PLAIN_BITS_PER_ORDER * recurrence.order() {
                    return step_by_step(recurrence, &leaves, state, &remaining, context);
                }
                let tree = Tree::of(recurrence, &block, context)?;
                let (found, next) = block.both(
                    || tree.descend(&block, &reduced(state, &block.modulus), context),
                    || (!ahead.is_empty()).then(|| tree.applied(state, carry)),
                );
                *state = next.unwrap_or_default();
                found
            };
            let pairs = self.solutions.iter().zip(&mut states);
            let found = match block.is_long() {
                true => parallel::try_map(pairs, cross),
                false => pairs.map(cross).collect(),
            }?;
            if count > 0 {
                visit(reached, found)?;
            }
            context.advance(end - index)?;
            remaining = later.unwrap_or(remaining);
            index = end;
        }
        Ok(())
    }

    /// The matrix of a block is about as long as the modulus that it is reduced by. The first blocks
    /// are shorter. That costs little while the state is short too, and brings early results.
    fn block_steps(&self, index: u64, modulus_bits: usize) -> u64 {
        let growth = |one: &Solutions| one.recurrence.bits_per_step(index);
        let bits_per_step = self.solutions.iter().map(growth).fold(1.0, f64::max);
        let balanced = (modulus_bits as f64 / bits_per_step) as u64;
        balanced.min(index).max(BLOCK_STEPS)
    }
}

/// A few steps, and the modulus of the stop before the first of them, if there is one.
type Leaf<'a> = (Range<u64>, Option<&'a IBig>);

/// Cuts steps at each stop, and wherever a leaf would be too long.
fn leaves(steps: Range<u64>, stops: &[Stop]) -> Vec<Leaf<'_>> {
    let starts = stops.iter().map(|stop| (stop.index, Some(&stop.modulus)));
    let starts = std::iter::once((steps.start, None)).chain(starts);
    let ends = stops.iter().map(|stop| stop.index).chain([steps.end]);
    let mut leaves = Vec::new();
    for ((mut start, mut modulus), end) in starts.zip(ends) {
        while start < end || modulus.is_some() {
            let cut = end.min(start.saturating_add(LEAF_STEPS));
            leaves.push((start..cut, modulus.take()));
            start = cut;
        }
    }
    leaves
}

/// The plain twin of a tree: the state at each stop, while `state` is kept modulo `modulus`.
fn step_by_step(
    recurrence: &IntegerRecurrence,
    leaves: &[Leaf],
    state: &mut Vec<IBig>,
    modulus: &Divisor,
    context: &Context,
) -> Result<Vec<Vec<IBig>>> {
    let mut found = Vec::new();
    for (steps, stop) in leaves {
        context.check()?;
        found.extend(stop.map(|own| state.iter().map(|entry| entry % own).collect()));
        steps.clone().for_each(|n| recurrence.step(n, state));
        *state = reduced(state, modulus);
    }
    Ok(found)
}

/// Short entries stay as they are, since the remainder of a negative one is as long as the modulus.
fn reduced(entries: &[IBig], divisor: &Divisor) -> Vec<IBig> {
    let bits = divisor.modulus().bit_len();
    let reduce = |entry: &IBig| match entry.bit_len() < bits {
        true => entry.clone(),
        false => divisor.rem(entry),
    };
    entries.iter().map(reduce).collect()
}

/// Consecutive leaves, with the product of the moduli of their stops. All recurrences share it.
struct Stretch {
    steps: Range<u64>,
    has_stops: bool,
    modulus: Divisor,
    halves: Option<Box<[Stretch; 2]>>,
}

impl Stretch {
    fn of(leaves: &[Leaf]) -> Self {
        if let [(steps, modulus)] = leaves {
            return Self {
                steps: steps.clone(),
                has_stops: modulus.is_some(),
                modulus: Divisor::new(modulus.cloned().unwrap_or(IBig::ONE)),
                halves: None,
            };
        }
        let (first, second) = leaves.split_at(leaves.len() / 2);
        let [first, second] = [first, second].map(Self::of);
        Self {
            steps: first.steps.start..second.steps.end,
            has_stops: first.has_stops || second.has_stops,
            modulus: Divisor::new(multiply(first.modulus.modulus(), second.modulus.modulus())),
            halves: Some(Box::new([first, second])),
        }
    }

    fn is_long(&self) -> bool {
        self.steps.end - self.steps.start >= PARALLEL_STEPS
    }

    /// The results of two parts of the work on this stretch, on two threads if it is long.
    fn both<A: Send, B: Send>(
        &self,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        match self.is_long() {
            true => parallel::join(first, second),
            false => (first(), second()),
        }
    }
}

/// The matrix of the steps of a [`Stretch`], and the trees of its halves if they hold a stop.
struct Tree {
    order: usize,
    matrix: Vec<IBig>,
    halves: Option<Box<[Tree; 2]>>,
}

impl Tree {
    fn of(recurrence: &IntegerRecurrence, stretch: &Stretch, context: &Context) -> Result<Self> {
        let order = recurrence.order();
        let Some([early, late]) = stretch.halves.as_deref() else {
            return Ok(Self {
                order,
                matrix: recurrence.matrix(stretch.steps.clone()),
                halves: None,
            });
        };
        let (first, second) = stretch.both(
            || Self::of(recurrence, early, context),
            || Self::of(recurrence, late, context),
        );
        let first = first?;
        let mut second = second?;
        context.check()?;
        // The way down uses the matrix of each first half only.
        let late_matrix = std::mem::take(&mut second.matrix);
        Ok(Self {
            order,
            matrix: matrix_product(&late_matrix, &first.matrix, [order; 3]),
            halves: stretch.has_stops.then(|| Box::new([first, second])),
        })
    }

    /// The state after these steps, modulo `divisor`.
    fn applied(&self, state: &[IBig], divisor: &Divisor) -> Vec<IBig> {
        let shape = [self.order, self.order, state.len() / self.order];
        let matrix = reduced(&self.matrix, divisor);
        reduced(&matrix_product(&matrix, state, shape), divisor)
    }

    /// The state at each stop, from that before the first step, modulo the product of their moduli.
    fn descend(
        &self,
        stretch: &Stretch,
        state: &[IBig],
        context: &Context,
    ) -> Result<Vec<Vec<IBig>>> {
        let (Some([first, second]), Some([early, late])) =
            (self.halves.as_deref(), stretch.halves.as_deref())
        else {
            return Ok(Vec::from_iter(stretch.has_stops.then(|| state.to_vec())));
        };
        context.check()?;
        let (found, later) = stretch.both(
            || first.descend(early, &reduced(state, &early.modulus), context),
            || {
                if !late.has_stops {
                    return Ok(Vec::new());
                }
                let state = first.applied(&reduced(state, &late.modulus), &late.modulus);
                second.descend(late, &state, context)
            },
        );
        let mut found = found?;
        found.extend(later?);
        Ok(found)
    }
}
