//! From the terms of a sequence to its operator, and from there to a verdict modulo p.
//!
//! `cargo run --example guess --no-default-features`

use dfq::{Context, Field, Fp, Limits, Rationals};

fn main() -> dfq::Result<()> {
    let context = Context::default();
    let mut catalan = 1;
    let mut terms = Vec::new();
    for n in 0..30 {
        terms.push(Rationals.integer(catalan));
        catalan = catalan * (4 * n + 2) / (n + 2);
    }
    let Some(fit) = dfq::guess(&Rationals, &terms, Limits::default(), &context)?.fit else {
        println!("no operator fits these terms");
        return Ok(());
    };
    println!("the Catalan numbers fit {}", fit.equation);

    // An algebraic series has a full basis of solutions modulo almost every prime.
    let reduced = fit.equation.reduce(&Fp::new(10007)?)?;
    let is_zero = dfq::has_zero_curvature(&reduced, &context)?;
    println!("zero curvature modulo 10007: {is_zero}");
    Ok(())
}
