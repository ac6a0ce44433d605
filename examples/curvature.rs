//! The p-curvature of Legendre's operator, and the polynomial solution that it foretells.
//!
//! `cargo run --example curvature --no-default-features`

use dfq::{Context, Fp, Method, Operator};

fn main() -> dfq::Result<()> {
    let context = Context::with_max_memory(1 << 30);
    let legendre = Operator::from_integers(&Fp::new(7)?, &[&[-1], &[4, -8], &[0, 4, -4]]);
    println!("L = {legendre}");

    let matrix = dfq::curvature(&legendre, Method::Auto, &context)?.into_matrix(&context)?;
    println!("curvature = {matrix}");
    println!("charpoly = {}", matrix.charpoly(&context)?);
    println!("rank = {}", matrix.rank(&context)?);

    for solution in dfq::solutions(&legendre, &context)? {
        println!("solution = {solution}");
    }
    Ok(())
}
