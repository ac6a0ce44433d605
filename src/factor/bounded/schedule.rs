//! The order in which relations are sought. Each round has a budget, four times that of the round
//! before, and gives it to every order on both sides. The schedule does not depend on the prime.

use super::image::{Image, MARGIN, Side};
use super::relations::Shape;

/// The budget of the first round, in the units of [`work`]: about a millisecond in all.
const FIRST_BUDGET: f64 = 1e5;

/// A proof is begun if it needs no more than this: a few minutes.
pub(super) const PROOF_BUDGET: f64 = 1e12;

/// Where no proof is within reach, the search for a factor ends here: after about a second.
pub(super) const SEARCH_BUDGET: f64 = 1e9;

/// A measure of the time of an approximant basis. It charges more than the time for a high degree,
/// so that factors of low degree and higher order are not kept waiting.
pub(super) fn work(columns: usize, degree: usize) -> f64 {
    (columns as f64).powi(3) * (degree as f64 + 1.0).powf(1.5)
}

pub(super) fn budget(round: usize) -> f64 {
    FIRST_BUDGET * 4f64.powi(round as i32)
}

/// The shapes of one side and order, which stand for the factors of several orders.
#[derive(Clone, Debug)]
pub(super) struct Track {
    pub side: Side,
    /// The dimensions of the spaces of solutions that this track must find.
    pub dimensions: std::ops::RangeInclusive<usize>,
    /// The degree up to which it has been searched.
    pub searched: Option<usize>,
    /// The degree up to which there is no relation.
    pub cleared: Option<usize>,
}

/// A proper factor has at most half the order, or else its orthogonal has less than half. So the
/// orders 1, 2, 4, … up to half, on both sides, cover all factors.
pub(super) fn tracks(order: usize) -> Vec<Track> {
    let mut tracks = Vec::new();
    for (side, top) in [(Side::Direct, order / 2), (Side::Adjoint, (order - 1) / 2)] {
        let mut low = 1;
        while low <= top {
            let high = low.next_power_of_two().min(top);
            tracks.push(Track {
                side,
                dimensions: low..=high,
                searched: None,
                cleared: None,
            });
            low = high + 1;
        }
    }
    tracks.sort_by_key(Track::order);
    tracks
}

impl Track {
    pub fn order(&self) -> usize {
        *self.dimensions.end()
    }

    /// The number of series, for an operator of this order.
    pub fn columns(&self, size: usize) -> usize {
        size * (self.order() + 1)
    }

    /// The largest degree that the terms modulo p allow.
    pub fn reach(&self, image: &Image) -> Option<usize> {
        (image.max_len().saturating_sub(MARGIN / 2) / self.columns(image.order())).checked_sub(1)
    }

    /// The shape of a round, if it goes further than the last one. It goes straight to `bound` when
    /// that is near.
    pub fn next_shape(&mut self, image: &Image, round: usize, bound: usize) -> Option<Shape> {
        let columns = self.columns(image.order());
        let affordable = (budget(round) / work(columns, 0)).powf(1.0 / 1.5) as usize;
        let wanted = match affordable.checked_sub(1)? {
            degree if bound / 2 <= degree => bound,
            degree => degree,
        };
        let degree = wanted.min(self.reach(image)?);
        if self.searched >= Some(degree) {
            return None;
        }
        self.searched = Some(degree);
        Some(Shape {
            side: self.side,
            order: self.order(),
            degree,
        })
    }
}
