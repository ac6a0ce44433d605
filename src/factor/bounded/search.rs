//! Finds one proper right factor, or proves that there is none.

use std::cell::RefCell;
use std::sync::Arc;

use super::bound::{Bounds, OUT_OF_REACH};
use super::endomorphisms::{Endomorphisms, Structure};
use super::family::Family;
use super::image::Image;
use super::local_factor::local_factor;
use super::norton::Norton;
use super::piece::{Piece, sort_pieces};
use super::relations::{Choice, Relations};
use super::schedule::{PROOF_BUDGET, SEARCH_BUDGET, Track, budget, tracks, work};
use crate::arith::{Context, Factorable, Fp, Result};
use crate::operator::Operator;

/// The search up to the bounds is made at this many primes and points before it is given up.
const FULL_SEARCHES: usize = 3;

/// Over F_p, this many endomorphisms are tried. About half of a matrix algebra has an eigenvalue.
const MODULAR_TRIALS: usize = 12;

/// `explain` shows factors up to this degree.
const SHOWN_DEGREE: usize = 24;

pub(super) enum Outcome<F: Factorable> {
    Split(Split<F>),
    Irreducible,
    /// No factor was found. The text says what was ruled out, and what stands in the way.
    Undecided(String),
}

/// The operator is a multiple of `left`·`right` by a fraction.
pub(super) struct Split<F: Factorable> {
    pub left: Piece<F>,
    pub right: Piece<F>,
}

impl<F: Factorable> Split<F> {
    /// It is `None` if the operator with polynomial coefficients `right` is no right factor.
    pub fn by(piece: &Piece<F>, right: &Operator<F>, context: &Context) -> Result<Option<Self>> {
        let right = piece.part(right);
        let (left, rest) = context.stage("proof by division", 0, || {
            piece.operator.right_div(&right.operator, &context.quiet())
        })?;
        Ok(rest.is_zero().then(|| Self {
            left: piece.part(&left),
            right,
        }))
    }

    fn announce(self, reason: &str, context: &Context) -> Outcome<F> {
        let [above, below] = [self.left.order(), self.right.order()];
        context.note(|| {
            format!(
                "order {} splits as {above} + {below}: {reason}",
                above + below
            )
        });
        match self.right.degree() {
            ..=SHOWN_DEGREE => {
                context.show(|| ("the right factor".into(), self.right.operator.clone()));
            }
            degree => context.note(|| format!("the right factor has degree {degree}")),
        }
        Outcome::Split(self)
    }
}

/// For an operator of positive order.
pub(super) fn split<F: Factorable>(piece: &Piece<F>, context: &Context) -> Result<Outcome<F>> {
    let order = piece.order();
    if order == 1 {
        return Ok(Outcome::Irreducible);
    }
    let mut bounds = Bounds::of(piece, context)?;
    let mut norton = Norton::new();
    let mut tracks = tracks(order);
    let mut endomorphisms = None;
    let mut full_searches = 0;
    for round in 0.. {
        if bounds.leave_no_order()
            || norton.proves(piece, &mut bounds, 2.0 * budget(round), context)?
        {
            break;
        }
        let Some(image) = Image::of_attempt(piece, round) else {
            return Ok(Outcome::Undecided(
                "the prime is too small for a search by series".into(),
            ));
        };
        // A track that met relations is searched again, in case its prime was unlucky.
        tracks.retain(|track| bound_of(track, &bounds) > track.cleared);
        let mut unexplained = Vec::new();
        for track in &mut tracks {
            let bound = bound_of(track, &bounds).expect("the track is kept for its bound");
            track.searched = track.cleared;
            let Some(shape) = track.next_shape(&image, round, bound) else {
                continue;
            };
            let relations = context.stage("search for relations", 0, || {
                Relations::find(&image, shape, round, &context.quiet())
            })?;
            if relations.leads().is_empty() {
                track.cleared = track.searched;
                continue;
            }
            let relations = Arc::new(relations);
            if let Some(split) = split_by_relations(piece, &image, &relations, round, context)? {
                let reason = format!(
                    "from the relations of order {} among the solutions",
                    shape.order
                );
                return Ok(split.announce(&reason, context));
            }
            unexplained.push(relations);
        }
        let is_full = tracks
            .iter()
            .all(|track| bound_of(track, &bounds) <= track.searched);
        if is_full && unexplained.is_empty() {
            context.note(|| {
                format!("the solutions in order {order} have no relation within the bounds")
            });
            break;
        }
        if !unexplained.is_empty() {
            let is_first = endomorphisms.is_none();
            let ring = match &mut endomorphisms {
                Some(ring) => ring,
                empty => empty.insert(Endomorphisms::within_reach(piece, context)?),
            };
            let structure = match ring {
                Some(ring) => ring.structure(piece, &image, context)?,
                None => Structure::Unknown,
            };
            let (right, reason) = match structure {
                Structure::Factor(right) => (Some(right), "from the kernel of an endomorphism"),
                Structure::Field(field)
                    if is_full && field.explains(&image, &unexplained, context)? =>
                {
                    context.note(|| {
                        "the endomorphisms are a field, which accounts for every relation".into()
                    });
                    break;
                }
                Structure::Unknown if is_first => {
                    (local_factor(piece, context)?, "from a local solution")
                }
                _ => (None, ""),
            };
            if let Some(right) = right
                && let Some(split) = Split::by(piece, &right, context)?
            {
                return Ok(split.announce(reason, context));
            }
        }
        full_searches += usize::from(is_full);
        if full_searches == FULL_SEARCHES {
            return Ok(Outcome::Undecided(
                "its solutions have relations modulo each prime that was tried, so it probably splits over the algebraic numbers, but no factor over the ground field was found".into(),
            ));
        }
        let search_work =
            |track: &Track| work(track.columns(order), bound_of(track, &bounds).unwrap_or(0));
        let proof_work = tracks.iter().map(search_work).fold(0.0, f64::max);
        let limit = match proof_work.min(norton.work(order, &bounds)) <= PROOF_BUDGET {
            true => 4.0 * PROOF_BUDGET,
            false => SEARCH_BUDGET,
        };
        let is_exhausted =
            |track: &Track| track.searched >= bound_of(track, &bounds).min(track.reach(&image));
        if budget(round + 1) > limit || (!is_full && tracks.iter().all(is_exhausted) && round > 4) {
            return Ok(Outcome::Undecided(ruled_out(&tracks, &bounds)));
        }
    }
    Ok(Outcome::Irreducible)
}

fn bound_of(track: &Track, bounds: &Bounds) -> Option<usize> {
    let dimensions = track.dimensions.clone();
    dimensions
        .filter_map(|m| bounds.of_dimension(track.side, m))
        .max()
}

fn ruled_out(tracks: &[Track], bounds: &Bounds) -> String {
    let open = || {
        tracks
            .iter()
            .filter(|track| bound_of(track, bounds) > track.cleared)
    };
    let cleared = match open().map(|track| track.cleared).min().flatten() {
        Some(degree) => format!("there is no factor of degree {degree} or less"),
        None => "no factor was found".into(),
    };
    match open().filter_map(|track| bound_of(track, bounds)).max() {
        Some(bound @ ..OUT_OF_REACH) => format!(
            "{cleared}, but the exponents allow degrees up to {bound}, which is out of reach"
        ),
        _ => format!("{cleared}, but the exponents allow degrees above 10^9"),
    }
}

/// The split that the leading coefficients of some relations give, or else an endomorphism.
fn split_by_relations<F: Factorable>(
    piece: &Piece<F>,
    image: &Image,
    relations: &Arc<Relations>,
    attempt: usize,
    context: &Context,
) -> Result<Option<Split<F>>> {
    let leads = relations.leads();
    let family = |degree| Family::new(piece, image, relations.clone(), degree, attempt);
    let is_proper = |lead: &&_| relations.leading_space(**lead).rows() < piece.order();
    if let Some(lead) = leads.iter().find(is_proper) {
        let split = RefCell::new(None);
        let divides = |right: &Operator<F>| {
            split.replace(Split::by(piece, right, context)?);
            Ok(split.borrow().is_some())
        };
        family(lead.degree).leading_factor(*lead, &divides, context)?;
        return Ok(split.into_inner());
    }
    let lead = leads[0];
    let family = family(lead.degree);
    let trials = match piece.field().characteristic() {
        0 => 1,
        _ => MODULAR_TRIALS,
    };
    for trial in 0..trials {
        let choice = Choice { lead, trial };
        let mut factors = Vec::new();
        for eigenvalue in family.eigenvalues(choice, context)? {
            let factor = family.eigenfactor(choice, &eigenvalue, context)?;
            factors.extend(factor.map(|factor| piece.part(&factor)));
        }
        sort_pieces(&mut factors, &context.quiet())?;
        if let Some(right) = factors.first() {
            return Split::by(piece, &right.operator, context);
        }
    }
    Ok(None)
}

/// A proper right factor modulo p that relations of at most this degree show, with no regard to
/// exponents. The search ends when its work passes `limit`.
pub(crate) fn small_right_factor(
    operator: &Operator<Fp>,
    degree: usize,
    limit: f64,
    context: &Context,
) -> Result<Option<Operator<Fp>>> {
    let piece = Piece::unplaced(operator);
    let Some(image) = Image::of_attempt(&piece, 0) else {
        return Ok(None);
    };
    let mut tracks = tracks(piece.order());
    for round in (0..).take_while(|round| budget(*round) <= limit) {
        for track in &mut tracks {
            let Some(shape) = track.next_shape(&image, round, degree) else {
                continue;
            };
            let relations = Arc::new(Relations::find(&image, shape, round, context)?);
            if !relations.leads().is_empty()
                && let Some(split) = split_by_relations(&piece, &image, &relations, round, context)?
            {
                return Ok(Some(split.right.operator));
            }
        }
    }
    Ok(None)
}
