//! Reads an operator over Q, and classifies its curvature at the primes below 100.
//!
//! `cargo run --example sweep -- "(1 - 4x)*D - 2"`

use dfq::{Context, Fp, Operator, Rationals};

const APERY: &str = "theta^3 - x*(2theta + 1)*(17theta^2 + 17theta + 5) + x^2*(theta + 1)^3";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::env::args().nth(1).unwrap_or_else(|| APERY.into());
    let operator: Operator<Rationals> = text.parse()?;
    println!("L = {operator}");

    let primes: Vec<u64> = (2..100).filter(|&n| Fp::new(n).is_ok()).collect();
    for row in dfq::sweep(&operator, &primes, false, &Context::default())? {
        println!("p = {:2}: {:?}", row.p, row.verdict);
    }
    Ok(())
}
