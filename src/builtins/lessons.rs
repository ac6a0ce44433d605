//! The scripts of `scripts/`, built into the binary.

/// A script of the course.
#[non_exhaustive]
pub struct Lesson {
    pub title: &'static str,
    pub text: &'static str,
}

macro_rules! lesson {
    ($file:literal, $title:literal) => {
        Lesson {
            title: $title,
            text: include_str!(concat!("../../scripts/", $file, ".dfq")),
        }
    };
}

pub static LESSONS: &[Lesson] = &[
    lesson!(
        "01-division",
        "Operators do not commute, and yet they divide"
    ),
    lesson!("02-characteristic-p", "What changes in characteristic p"),
    lesson!("03-curvature", "The p-curvature, from its definition"),
    lesson!(
        "04-cartier-katz",
        "The curvature counts the solutions (Cartier and Katz)"
    ),
    lesson!("05-first-order", "First order, and logarithmic derivatives"),
    lesson!("06-second-order", "Second order, and the eigenring"),
    lesson!("07-hasse", "The Hasse polynomial"),
    lesson!(
        "08-grothendieck",
        "Grothendieck's conjecture, and a sweep that misleads"
    ),
    lesson!("09-race", "A race between the methods"),
    lesson!("10-walks", "From counting walks to an algebraic equation"),
    lesson!("11-factoring", "Factoring modulo p"),
    lesson!("12-quintic", "Counting curves on the quintic"),
    lesson!("13-gessel", "From Gessel's walks to a proof"),
];
