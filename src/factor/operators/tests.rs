//! Planted products and lclms, against the definition of the curvature and exhaustive search.

use super::charpoly::PolyInT;
use super::*;
use crate::arith::testing::{Random, campaign, fp};
use crate::arith::{Field, Fraction, FunctionField, Matrix, Poly, factor_polynomial};
use crate::curvature::{Method, curvature};
use crate::local::twisted;

const QUICK_CASES: u64 = 120;

fn context() -> Context {
    Context::with_max_memory(1 << 30)
}

fn product(a: &Operator<Fp>, b: &Operator<Fp>) -> Operator<Fp> {
    a.compose(b, &context()).unwrap()
}

fn operator(field: &Fp, coeffs: &[&[i64]]) -> Operator<Fp> {
    Operator::from_polys(
        field,
        coeffs
            .iter()
            .map(|l| Poly::from_integers(field, l))
            .collect(),
    )
}

/// The factors one by one, once their product is checked.
fn checked_factors(operator: &Operator<Fp>) -> Result<Vec<Operator<Fp>>> {
    let powers = factor_operator(operator, &context())?;
    let factors: Vec<_> = powers
        .into_iter()
        .flat_map(|(factor, power)| vec![factor; power as usize])
        .collect();
    let one = Operator::derivation(operator.field(), 0);
    assert_eq!(
        factors
            .iter()
            .fold(one, |left, right| product(&left, right)),
        operator.monic()
    );
    assert!(factors.iter().all(|factor| factor.leading().is_one()));
    Ok(factors)
}

fn orders(operator: &Operator<Fp>) -> Result<Vec<usize>> {
    let mut orders: Vec<_> = checked_factors(operator)?
        .iter()
        .filter_map(Operator::order)
        .collect();
    orders.sort_unstable();
    Ok(orders)
}

/// The operator of the U(y), if U is invertible on the solutions y.
fn gauged(operator: &Operator<Fp>, random: &mut Random) -> Option<Operator<Fp>> {
    let gauge = random.operator(operator.field(), 1, operator.order()? - 1);
    let multiple = operator.lclm(&gauge, &context()).unwrap();
    Some(multiple.right_div(&gauge, &context()).unwrap().0)
        .filter(|image| image.order() == operator.order())
}

#[test]
fn campaign_of_planted_and_searched_factors() {
    let mut refused = 0;
    let cases = campaign("factoring", QUICK_CASES, |seed| {
        let case = if seed % 3 == 0 { searched } else { planted };
        match case(&mut Random::new(seed)) {
            Ok(()) => {}
            Err(Error::Domain(why)) if why.contains("p-Riccati") => refused += 1,
            Err(error) => panic!("{error}"),
        }
    });
    assert!(refused <= 1 + cases / 50, "{refused} cases were refused");
}

/// By Jordan and Hölder, the orders of the factors do not depend on the factorization.
fn planted(random: &mut Random) -> Result<()> {
    let field = fp(random.pick(&[2, 2, 3, 3, 5, 7, 17, 37]));
    let [a, other] = [(); 2].map(|()| {
        let order = 1 + random.below(2);
        match random.below(2) {
            0 => random.edgy_operator(&field, 1, order),
            _ => random.operator(&field, 1, order),
        }
    });
    let b = match random.below(3) {
        0 if field.p() <= 7 => {
            gauged(&a, random).inspect(|b| assert_eq!(is_equivalent(&a, b, &context()), Ok(true)))
        }
        1 => Some(a.clone()),
        _ => None,
    };
    let b = b.unwrap_or(other);
    let sum = a.lclm(&b, &context())?;
    let is_direct = sum.coeffs().len() + 1 == a.coeffs().len() + b.coeffs().len();
    let whole = if is_direct && random.below(2) == 0 {
        sum
    } else {
        product(&a, &b)
    };
    if field.p() <= 5 {
        invariants_follow_the_definition(&whole)?;
    }
    assert!(!is_irreducible(&whole, &context())?);
    let right = right_factor(&whole, &context())?.unwrap();
    assert!(whole.right_div(&right, &context())?.1.is_zero());
    let mut expected = [orders(&a)?, orders(&b)?].concat();
    expected.sort_unstable();
    assert_eq!(orders(&whole)?, expected);
    Ok(())
}

/// The kernel of f(M) has the dimension Σ deg gcd(f, F) over the invariant factors F.
fn invariants_follow_the_definition(operator: &Operator<Fp>) -> Result<()> {
    let context = context();
    let matrix = curvature(operator, Method::Division, &context)?.into_matrix(&context)?;
    let functions = FunctionField(*operator.field());
    let p = functions.0.p() as usize;
    let in_x = |f: &PolyInT| {
        Poly::new(
            &functions,
            f.coeffs().iter().map(|c| c.inflate(p)).collect(),
        )
    };
    let invariants = curvature_invariants(operator, &context)?;
    assert!(
        invariants
            .windows(2)
            .all(|pair| pair[1].rem(&pair[0]).is_zero())
    );
    let charpoly = invariants
        .iter()
        .fold(Poly::one(&functions), |all, f| all * f);
    assert_eq!(in_x(&charpoly), matrix.charpoly(&context)?);
    let size = matrix.rows();
    for (factor, multiplicity) in factor_polynomial(&charpoly, &context)? {
        for f in (1..multiplicity).map(|k| factor.pow(k)) {
            let step = |sum: Matrix<_>, c: &Fraction<Fp>| {
                sum * &matrix + Matrix::identity(&functions, size).scale(c)
            };
            let image = in_x(&f)
                .coeffs()
                .iter()
                .rev()
                .fold(Matrix::zero(&functions, size, size), step);
            let nullity: usize = invariants.iter().map(|g| g.gcd(&f).len() - 1).sum();
            assert_eq!(image.rank(&context)? + nullity, size);
        }
    }
    Ok(())
}

/// In order 2 or 3, a reducible operator or its adjoint has a right factor b·D − a.
fn searched(random: &mut Random) -> Result<()> {
    let (p, len) = random.pick(&[(2, 4), (3, 3)]);
    let field = fp(p);
    let order = 2 + random.below(2);
    let operator = match random.below(3) {
        0 => random.edgy_operator(&field, 1, order),
        // D^p − c is central, and irreducible for about half of the c.
        1 => {
            Operator::derivation(&field, p as usize)
                - Operator::from(random.fraction(&field, 3).inflate(p as usize))
        }
        _ => random.operator(&field, 2, order),
    };
    let factors = checked_factors(&operator)?;
    assert_eq!(is_irreducible(&operator, &context())?, factors.len() == 1);
    let poly = |n: u64| Poly::new(&field, (0..len).map(|k| n / p.pow(k) % p).collect());
    let polys: Vec<_> = (0..p.pow(len)).map(poly).collect();
    for factor in factors.iter().filter(|factor| factor.order() > Some(1)) {
        let sides = [factor.clone(), factor.adjoint(&context())?];
        for bottom in polys.iter().filter(|b| b.leading() == field.one()) {
            for top in &polys {
                let candidate = Operator::from_polys(&field, vec![top.clone(), bottom.clone()]);
                for side in &sides {
                    assert!(
                        !side.right_rem(&candidate, &context())?.is_zero(),
                        "{factor:?}"
                    );
                }
            }
        }
    }
    Ok(())
}

/// Nothing of degree near p fits this budget.
#[test]
fn small_factors_are_found_at_a_large_prime() {
    let field = fp(10_000_019);
    let mut random = Random::new(1);
    let airy = operator(&field, &[&[0, -1], &[], &[1]]);
    let other = operator(&field, &[&[1, 0, 0, 1], &[0, 3], &[1]]);
    let twin = gauged(&airy, &mut random).unwrap();
    let half = operator(&field, &[&[-1], &[0, 2]]);
    let third = operator(&field, &[&[1], &[3, 3]]);
    let cases = [
        (product(&other, &airy), vec![2, 2]),
        (product(&airy, &airy), vec![2, 2]),
        (airy.lclm(&twin, &context()).unwrap(), vec![2, 2]),
        (product(&half, &third), vec![1, 1]),
        (product(&product(&half, &airy), &third), vec![1, 1, 2]),
    ];
    for (whole, expected) in cases {
        let factors = factor_operator(&whole, &Context::with_max_memory(1 << 26)).unwrap();
        assert!(factors.iter().all(|(factor, _)| degree(factor) < 40));
        assert_eq!(orders(&whole), Ok(expected));
    }
}

#[test]
fn a_large_factor_is_built_or_refused_with_its_size() {
    let legendre = |p| operator(&fp(p), &[&[-1], &[4, -8], &[0, 4, -4]]);
    assert_eq!(degree(&checked_factors(&legendre(1009)).unwrap()[1]), 504);
    let large = legendre(1_000_003);
    let tight = Context::with_max_memory(1 << 22);
    assert!(matches!(
        factor_operator(&large, &tight),
        Err(Error::Memory { .. })
    ));
    assert_eq!(is_irreducible(&large, &tight), Ok(false));
}

/// The primes lie on both sides of that up to which every kernel is tried.
#[test]
fn every_route_splits_copies_and_blocks() {
    for p in [2, 3, 5, 11, 97, 101] {
        let field = fp(p);
        let legendre = operator(&field, &[&[-1], &[4, -8], &[0, 4, -4]]);
        let square = product(&legendre, &legendre);
        assert!(orders(&square).unwrap().iter().all(|order| *order == 1));
        // Two blocks of size 2 leave two large copies on the left, with and without an exponential.
        let moved = legendre.translate(&2, &context()).unwrap();
        let sum = legendre.lclm(&moved, &context()).unwrap();
        let x = Fraction::from(Poly::x(&field));
        for whole in [twisted(&sum, &x, &context()).unwrap(), sum] {
            assert!(orders(&whole).unwrap().iter().all(|order| *order == 1));
        }
        let mut random = Random::new(p);
        for _ in 0..4 {
            let whole = random.operator(&field, 1, 4);
            let factored = FactoredCharpoly::of(&whole, &context()).unwrap();
            if !factored.has_repeats() {
                let degrees: Vec<_> = factored
                    .0
                    .iter()
                    .map(|(factor, _)| factor.len() - 1)
                    .collect();
                assert_eq!(orders(&whole), Ok(degrees));
            }
        }
    }
}

/// Modulo 2, D² + x has the characteristic polynomial T² + x², and T² + y is inseparable.
#[test]
fn copies_of_an_inseparable_factor_split() {
    let field = fp(2);
    let simple = operator(&field, &[&[0, 1], &[], &[1]]);
    let mut random = Random::new(1);
    let mut sum = simple.clone();
    for copies in 2..=3 {
        let twins = std::iter::repeat_with(|| gauged(&simple, &mut random)).flatten();
        let mut sums = twins
            .take(40)
            .map(|twin| sum.lclm(&twin, &context()).unwrap());
        sum = sums
            .find(|next| next.order() == Some(2 * copies))
            .unwrap_or_else(|| product(&simple, &sum));
        assert_eq!(orders(&sum), Ok(vec![2; copies]));
    }
}

#[test]
fn invariants_at_points_agree_with_the_whole_matrix() {
    let field = fp(53);
    let mut random = Random::new(2);
    let airy = operator(&field, &[&[0, -1], &[], &[1]]);
    let sum = airy
        .lclm(&gauged(&airy, &mut random).unwrap(), &context())
        .unwrap();
    let theta = operator(&field, &[&[], &[0, 1]]);
    let block = product(&theta, &theta);
    let blocks = block
        .lclm(&block.translate(&1, &context()).unwrap(), &context())
        .unwrap();
    for whole in [&sum, &product(&airy, &airy), &blocks] {
        invariants_follow_the_definition(whole).unwrap();
    }
    assert_eq!(curvature_invariants(&sum, &context()).unwrap().len(), 2);
    let extension = product(&airy, &(&airy + &operator(&field, &[&[1]])));
    assert_eq!(is_equivalent(&sum, &extension, &context()), Ok(false));
    assert_eq!(
        is_equivalent(&block, &Operator::derivation(&field, 2), &context()),
        Ok(false)
    );
}
