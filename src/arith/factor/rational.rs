//! Factors and roots over Q, from those modulo a prime. Each is proved by exact division.

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::Factors;
use super::hensel::{class_product, lift, log_derivatives, precisions};
use super::knapsack::{FED_BITS, KnapsackLattice, log_derivative_bits};
use super::rings::{PrimePower, Truncated};
use crate::arith::{Context, Field, Fp, Poly, Rationals, Result, Ring, is_prime};

/// Of this many primes, the one with the fewest factors is lifted.
const TRIED_PRIMES: usize = 5;

/// With this few factors, lifting costs less than trying another prime.
const FEW_FACTORS: usize = 8;

/// The primes start here: they fit the fastest kernels, and few of them are unlucky.
const FIRST_PRIME: u64 = 101;

/// The first lifting goes this many bits beyond the norm of the polynomial. Each later one doubles it.
const SPARE_BITS: usize = 96;

/// With coprime integer coefficients, the leading one positive.
fn primitive(f: &Poly<Rationals>) -> Poly<Rationals> {
    f.scale(&(RBig::ONE / Rationals.content(std::slice::from_ref(f))))
}

fn integers(f: &Poly<Rationals>) -> Vec<IBig> {
    f.coeffs().iter().map(|c| c.numerator().clone()).collect()
}

/// The images of a squarefree integer polynomial that keep its degree and stay squarefree.
fn good_images(f: &Poly<Rationals>, context: &Context) -> impl Iterator<Item = Result<Poly<Fp>>> {
    let image = move |p: u64| {
        context.check()?;
        let image = f.reduce(&Fp::new(p)?)?;
        let is_good = image.len() == f.len() && image.gcd(&image.derivative()).is_constant();
        Ok(is_good.then_some(image))
    };
    let primes = (FIRST_PRIME..).filter(|&n| is_prime(n));
    primes.filter_map(move |p| image(p).transpose())
}

/// The rings Z/p^k on the way to one of at least `bits` bits.
fn rings_up_to(p: u64, bits: usize) -> Vec<PrimePower> {
    let steps = precisions(bits.div_ceil(p.ilog2() as usize));
    steps.into_iter().map(|k| PrimePower::new(p, k)).collect()
}

pub(super) fn factors(f: &Poly<Rationals>, context: &Context) -> Result<Factors<Rationals>> {
    context.algorithm(
        "lifting from a prime, then a knapsack",
        "van Hoeij 2002",
        || "lattice reduction finds which factors modulo p^k belong together".into(),
    );
    let mut found = Vec::new();
    for (part, multiplicity) in f.squarefree_factors() {
        let factors = of_squarefree(primitive(&part), context)?;
        found.extend(factors.into_iter().map(|q| (q, multiplicity)));
    }
    Ok(found)
}

/// A polynomial g(x^k), such as x^n − 1, has many factors modulo every prime. Those of g part them.
fn of_squarefree(f: Poly<Rationals>, context: &Context) -> Result<Vec<Poly<Rationals>>> {
    let degree = f.len() - 1;
    let mut strides = (2..=degree)
        .rev()
        .filter(|k| degree.is_multiple_of(*k) && is_prime(*k as u64));
    let Some((stride, deflated)) = strides.find_map(|k| Some((k, f.deflate(k)?))) else {
        return by_lifting(f, context);
    };
    let mut found = Vec::new();
    for factor in of_squarefree(deflated, context)? {
        found.extend(by_lifting(factor.inflate(stride), context)?);
    }
    Ok(found)
}

fn by_lifting(f: Poly<Rationals>, context: &Context) -> Result<Vec<Poly<Rationals>>> {
    if f.len() == 2 {
        return Ok(vec![f]);
    }
    let mut images = Vec::new();
    for image in good_images(&f, context).take(TRIED_PRIMES) {
        let factors = image?.irreducible_factors(context)?;
        if images.is_empty() || factors.len() < images.len() {
            images = factors.into_iter().map(|(q, _)| q).collect();
        }
        if images.len() <= FEW_FACTORS {
            break;
        }
    }
    let p = images[0].field().p();
    context.note(|| format!("the number of factors modulo {p} is {}", images.len()));
    if images.len() == 1 {
        return Ok(vec![f]);
    }
    let coeffs = integers(&f);
    let squared_norm: IBig = coeffs.iter().map(|c| c * c).sum();
    let mut bits = squared_norm.bit_len().div_ceil(2) + SPARE_BITS;
    loop {
        let bytes = (images.len() + 32) as f64 * f.len() as f64 * (bits / 8 + 32) as f64;
        context.reserve(bytes, "factoring this polynomial", Some("roots"))?;
        let rings = rings_up_to(p, bits);
        let whole = rings[rings.len() - 1].poly(&coeffs);
        let lifted = context.stage("Hensel lifting", 0, || {
            lift(whole.monic(), &images, &rings, &|c| IBig::from(*c), context)
        })?;
        let knapsack = Knapsack {
            f: &f,
            whole,
            lifted,
        };
        if let Some(found) = context.stage("knapsack", 0, || knapsack.solve(context))? {
            return Ok(found);
        }
        bits *= 2;
    }
}

/// The search for the sets of lifted factors that make true ones.
struct Knapsack<'a> {
    f: &'a Poly<Rationals>,
    /// f modulo p^k.
    whole: Poly<PrimePower>,
    lifted: Vec<Poly<PrimePower>>,
}

impl Knapsack<'_> {
    /// `None` if the precision is too low.
    ///
    /// The coefficients of the logarithmic derivatives enter the lattice by rising size, and each
    /// enters a few bits at a time (Hart, van Hoeij and Novocin 2011).
    fn solve(&self, context: &Context) -> Result<Option<Vec<Poly<Rationals>>>> {
        let ring = self.whole.field();
        let derivatives = log_derivatives(&self.whole, &self.lifted, context)?;
        let mut lattice = KnapsackLattice::new(self.lifted.len());
        let mut tried = Vec::new();
        for (size, j) in log_derivative_bits(&integers(self.f)) {
            let usable = ring.bits().saturating_sub(size);
            if usable < FED_BITS {
                break;
            }
            lattice.add_column();
            for bits in (FED_BITS..=usable).step_by(FED_BITS) {
                context.check()?;
                let modulus = &*ring.modulus;
                let rounded =
                    |f: &Poly<PrimePower>| ((f.coeff(j) << bits) + (modulus >> 1)) / modulus;
                if !lattice.refine(derivatives.iter().map(rounded).collect(), context)? {
                    continue;
                }
                if let Some(partition) = lattice.partition().filter(|found| *found != tried) {
                    if let Some(found) = self.true_factors(&partition, context)? {
                        return Ok(Some(found));
                    }
                    tried = partition;
                }
            }
        }
        Ok(None)
    }

    /// The factors of the classes, if each divides f.
    fn true_factors(
        &self,
        partition: &[Vec<usize>],
        context: &Context,
    ) -> Result<Option<Vec<Poly<Rationals>>>> {
        let ring = self.whole.field();
        let degree = |class: &&Vec<usize>| {
            class
                .iter()
                .map(|&i| self.lifted[i].len() - 1)
                .sum::<usize>()
        };
        let mut by_degree: Vec<_> = partition.iter().collect();
        by_degree.sort_by_key(degree);
        // The largest factor is what remains, so its coefficients need not fit the precision.
        by_degree.pop();
        let mut rest = self.f.clone();
        let mut found = Vec::new();
        for class in by_degree {
            context.check()?;
            let image = class_product(&self.lifted, class, &self.whole.leading());
            let coeffs = image.coeffs().iter().map(|c| ring.balanced(c).into());
            let candidate = primitive(&Poly::new(&Rationals, coeffs.collect()));
            let Some(quotient) = exact_quotient(&rest, &candidate)? else {
                return Ok(None);
            };
            rest = quotient;
            found.push(candidate);
        }
        found.push(rest);
        Ok(Some(found))
    }
}

/// The quotient of integer polynomials, if it is exact. A division over Q that fails would swell,
/// so one modulo a large prime comes first.
fn exact_quotient(
    f: &Poly<Rationals>,
    divisor: &Poly<Rationals>,
) -> Result<Option<Poly<Rationals>>> {
    let field = Fp::new((1 << 61) - 1)?;
    if !f.reduce(&field)?.rem(&divisor.reduce(&field)?).is_zero() {
        return Ok(None);
    }
    let (quotient, rest) = f.div_rem(divisor);
    Ok(rest.is_zero().then_some(quotient))
}

/// Lifts each root modulo a prime by Newton's iteration (Loos 1983).
pub(super) fn roots(f: &Poly<Rationals>, context: &Context) -> Result<Vec<RBig>> {
    let low = f.valuation().unwrap_or(0);
    let mut found = vec![RBig::ZERO; low.min(1)];
    let f = f.shift_down(low);
    if f.is_constant() {
        return Ok(found);
    }
    let mut rest = primitive(&f.div_exact(&f.gcd(&f.derivative())));
    let image = good_images(&rest, context)
        .next()
        .expect("the primes do not end")?;
    let coeffs = integers(&rest);
    let lead = &coeffs[coeffs.len() - 1];
    // The product of the leading coefficient and a root is an integer that divides this one.
    let ends = (lead * &coeffs[0]).unsigned_abs();
    let rings = rings_up_to(image.field().p(), ends.bit_len() + 1);
    let steps: Vec<_> = rings.iter().map(|ring| ring.poly(&coeffs)).collect();
    let ring = &rings[rings.len() - 1];
    for residue in crate::arith::fp::roots(&image, context)? {
        let mut root = IBig::from(residue);
        for step in &steps[1..] {
            context.check()?;
            let ring = step.field();
            let inverse = ring.inv(&step.derivative().eval(&root));
            let correction = ring.mul(&step.eval(&root), &inverse.expect("the root is simple"));
            root = ring.sub(&root, &correction);
        }
        let root = RBig::from_parts_signed(ring.balanced(&ring.mul(&root, lead)), lead.clone());
        let factor = primitive(&Poly::new(&Rationals, vec![-&root, RBig::ONE]));
        if let Some(quotient) = exact_quotient(&rest, &factor)? {
            rest = quotient;
            found.push(root);
        }
    }
    Ok(found)
}
