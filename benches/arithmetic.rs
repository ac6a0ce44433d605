//! The polynomial product beside tfhe-ntt, then the timings that set the cutoffs.
//!
//! A ladder crosses a cutoff between two neighbouring sizes. Where the cutoff is right, the time
//! does not jump there. Everything runs on one thread.

#[expect(dead_code, reason = "these benchmarks run no script")]
mod common;

use common::{dense_coefficients, duration, least_time};
use dfq::{Context, Field, Fp, Matrix, Method, Operator, Poly};

const PRIMES: [u64; 3] = [10007, 4294967311, 4611686018427387847];

fn main() {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()
        .expect("one thread");
    beside_tfhe();
    ladders();
}

fn time<T>(work: impl FnMut() -> T) -> f64 {
    least_time(3, 0.05, work)
}

fn field(p: u64) -> Fp {
    Fp::new(p).expect("a prime")
}

fn poly(field: &Fp, len: usize, seed: u64) -> Poly<Fp> {
    let mut random = fastrand::Rng::with_seed(seed);
    Poly::new(field, (0..len).map(|_| random.u64(1..field.p())).collect())
}

/// Two transforms, a product and an inverse transform, by one of tfhe-ntt's plans.
macro_rules! tfhe_time {
    ($module:ident, $word:ty, $bits:literal, $len:expr) => {{
        let q =
            tfhe_ntt::prime::largest_prime_in_arithmetic_progression64(1 << 20, 1, 0, 1 << $bits)
                .expect("a prime");
        let plan = tfhe_ntt::$module::Plan::try_new($len, q as $word).expect("a plan");
        let (mut a, mut b) = (vec![1; $len], vec![2; $len]);
        least_time(5, 0.5, || {
            plan.fwd(&mut a);
            plan.fwd(&mut b);
            plan.mul_assign_normalize(&mut a, &b);
            plan.inv(&mut a);
        })
    }};
}

/// A product modulo 10007 has integer terms of 41 to 45 bits: it takes tfhe-ntt's 50-bit prime, or two of 30 bits.
fn beside_tfhe() {
    println!(
        "| Length | dfq, p = 10007 | tfhe-ntt, 50 bits | Ratio (at most 1.5) | tfhe-ntt, one prime of 30 bits |\n|---|---|---|---|---|"
    );
    for log in [15, 19] {
        let [a, b] = [1, 2].map(|seed| poly(&field(10007), 1 << (log - 1), seed));
        let ours = least_time(5, 0.5, || &a * &b);
        let (wide, narrow) = (
            tfhe_time!(prime64, u64, 50, 1 << log),
            tfhe_time!(prime32, u32, 30, 1 << log),
        );
        println!(
            "| 2^{log} | {} | {} | {:.2} | {} |",
            duration(ours),
            duration(wide),
            ours / wide,
            duration(narrow)
        );
    }
}

fn ladder(name: &str, sizes: &[usize], measure: impl Fn(usize) -> f64) {
    let cells: Vec<_> = sizes
        .iter()
        .map(|&size| format!("{size}: {}", duration(measure(size))))
        .collect();
    println!("{name}\n    {}", cells.join(", "));
}

fn operator(p: usize, degree: usize, order: usize) -> Operator<Fp> {
    let field = (p as u64..).find_map(|p| Fp::new(p).ok()).expect("a prime");
    let rows = dense_coefficients(degree, order);
    Operator::from_polys(
        &field,
        rows.iter()
            .map(|row| Poly::from_integers(&field, row))
            .collect(),
    )
}

fn ladders() {
    for field in PRIMES.map(field) {
        println!("\n{field:?}");
        let pair = |first, second, work: fn(&Poly<Fp>, &Poly<Fp>)| {
            let (a, b) = (poly(&field, first, 1), poly(&field, second, 2));
            time(|| work(&a, &b))
        };
        ladder(
            "product, n by n",
            &[8, 12, 16, 17, 24, 32, 48, 64, 96, 128, 192, 256],
            |n| pair(n, n, |a, b| drop(a * b)),
        );
        ladder(
            "product, 20000 by n",
            &[4, 16, 32, 64, 96, 128, 256, 384, 512],
            |n| pair(20000, n, |a, b| drop(a * b)),
        );
        let divide: fn(&Poly<Fp>, &Poly<Fp>) = |a, b| drop(Fp::poly_div_rem(a, b));
        ladder(
            "division, 2n by n",
            &[32, 48, 56, 64, 128, 200, 202, 400],
            |n| pair(2 * n, n, divide),
        );
        ladder(
            "division, 20000 by n",
            &[2, 16, 32, 64, 128, 201, 202, 400],
            |n| pair(20000, n, divide),
        );
        ladder(
            "gcd",
            &[128, 256, 380, 390, 512, 760, 780, 2048, 16384],
            |n| pair(n + 1, n, |a, b| drop(Fp::poly_gcd(a, b))),
        );
        ladder("matrix product", &[4, 7, 8, 11, 12, 16, 64], |n| {
            let matrix = Matrix::from_fn(&field, n, n, |i, j| (i * j) as u64 + 1);
            time(|| &matrix * &matrix)
        });
    }
    println!();
    let context = Context::default();
    for (degree, order) in [(2, 2), (5, 5), (8, 20)] {
        for method in [Method::Katz, Method::Series] {
            ladder(
                &format!("{method:?} ({degree}, {order}), by p"),
                &[17, 23, 31, 43, 61, 83, 127],
                |p| {
                    let operator = operator(p, degree, order);
                    time(|| dfq::curvature(&operator, method, &context))
                },
            );
        }
    }
    for (degree, order) in [(2, 2), (8, 4)] {
        ladder(
            &format!("charpoly ({degree}, {order}), by log2 p: unrolling, then giant steps"),
            &[14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24],
            |log| {
                let operator = operator(1 << log, degree, order);
                time(|| dfq::curvature_charpoly(&operator, &context))
            },
        );
    }
}
