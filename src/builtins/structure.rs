//! Factors, equivalence and roots.

use dashu_base::UnsignedAbs;
use dashu_int::IBig;
use dashu_ratio::RBig;

use super::{Builtin, Call, Parameter, Subject, exact, factoring, value};
use crate::arith::{self, Factorable};
use crate::arith::{Field, Fp, Fraction, FunctionField, Poly, Rationals};
use crate::factor;
use crate::syntax::error::{Error, Result};
use crate::value::{Algebraic, Ground, Shape, Value, over_field};

const SMALL: Parameter = value("small").named("false");

pub const SUBJECT: Subject = Subject {
    name: "structure",
    summary: "Factors, equivalence and roots",
    builtins: &[
        Builtin {
            name: "factor",
            parameters: &[exact("v"), SMALL],
            summary: "The irreducible factors, as records with `factor` and `power`. An operator gives monic factors that multiply, from left to right, to monic(L). \
                      Over Q each record also has `proved`: whether that factor is proved irreducible. \
                      Modulo p there are many factorizations, most of degree near p; small right factors are sought first, \
                      and `small = true` seeks only those that the image of an operator over Q can have. \
                      One case may be refused modulo p: p copies of a factor of degree 2 or more of the characteristic polynomial. \
                      A polynomial gives monic factors modulo p and primitive ones over Q; a polynomial in T is factored over F_p(x). \
                      An integer below 2^64 gives rising primes, without its sign. The factors of a denominator have negative powers.",
            cost: "for an operator over Q, r^3 to r^6 times the degree that the exponents allow; modulo p, about √p while the factors are small, else at least p; \
                   for a polynomial of degree n, about n products",
            example: "factor(x^6 - 1)\nfactor((D + x)*(D^2 - x))\nfactor((D + x)*(D^2 - x) mod 10007)",
            run: factor,
        },
        Builtin {
            name: "right_factor",
            parameters: &[value("L"), SMALL],
            summary: "A proper monic right factor of an operator, or `none` if there is none. Over Q, an answer that cannot be proved is an error. \
                      Modulo p a small one is sought first, and `small = true` seeks no other.",
            cost: "that of one step of `factor`",
            example: "right_factor((D + x)*(D^2 - x))\nright_factor((D + x)*(D^2 - x) mod 10007)",
            run: factoring::right_factor,
        },
        Builtin {
            name: "is_irreducible",
            parameters: &[exact("v"), SMALL],
            summary: "Whether v has exactly one irreducible factor, once. It takes what `factor` takes. The answer is exact, except with `small = true`. \
                      For an operator over Q, an answer that cannot be proved is an error.",
            cost: "about √p for an operator modulo p; else that of `factor`",
            example: "is_irreducible(theta^2 - x*(theta + 1/2)^2)\nis_irreducible(D^2 - x mod 1000003)",
            run: is_irreducible,
        },
        Builtin {
            name: "decompose",
            parameters: &[value("L"), SMALL],
            summary: "Monic operators by rising order, whose orders add up to that of L and whose `lclm` is monic(L). None splits further in that way. \
                      Modulo p it needs `small = true`.",
            cost: "that of `factor` if the summands have a low degree, else that of `homomorphisms(L, L)`",
            example: "decompose(lclm(D^2 - x, x*D - 1/2))",
            run: factoring::decompose,
        },
        Builtin {
            name: "minimal_operator",
            parameters: &[value("L"), value("start"), SMALL],
            summary: "The primitive operator of least order that kills the series of `terms(L, start, n)`. It is proved to be the least, or else an error. \
                      Modulo p it needs `small = true`.",
            cost: "about r^3 times the degree that the exponents allow",
            example: "minimal_operator(lclm((1 - 4*x)*D - 2, D - 1), [1, 2, 6])",
            run: factoring::minimal_operator,
        },
        Builtin {
            name: "homomorphisms",
            parameters: &[value("A"), value("B"), SMALL],
            summary: "A basis over Q of the operators R, of order below that of A, that take solutions of A to solutions of B. An empty list is a proof that there is none. \
                      Modulo p it needs `small = true`.",
            cost: "r^3 products of series and a system in r^2 unknowns, modulo each prime of a lift",
            example: "homomorphisms(D^2 - x, x*D^2 - D - x^2)",
            run: factoring::homomorphisms,
        },
        Builtin {
            name: "curvature_invariants",
            parameters: &[value("L")],
            summary: "The invariant factors of the curvature: monic polynomials in T, each dividing the next, none constant. \
                      Their coefficients are functions of x^p, and their product is the characteristic polynomial.",
            cost: "about d*√p at each of d + 1 points, and at up to r^2*d more for a repeated factor",
            example: "curvature_invariants(theta^2*(theta - 1) mod 101)",
            run: |call| {
                let (like, operator) = call.modular_operator()?;
                let invariants = factor::curvature_invariants(&operator, call.context())?;
                Value::list(
                    invariants
                        .into_iter()
                        .map(|f| like.at_pth_power().with(Shape::Charpoly(f)).into()),
                )
            },
        },
        Builtin {
            name: "is_equivalent",
            parameters: &[value("A"), value("B"), SMALL],
            summary: "Whether a gauge transformation over Q(x) or F_p(x) takes A to B. Modulo p that is so exactly when they have the same `curvature_invariants`; \
                      `small = true` admits only the transformations that the images of operators over Q can have.",
            cost: "over Q, that of `homomorphisms`; modulo p, that of `curvature_invariants`, twice",
            example: "is_equivalent(D^2 - x, x*D^2 - D - x^2)\nis_equivalent(D^2 - x, x*D^2 - D - x^2 mod 101)",
            run: factoring::is_equivalent,
        },
        Builtin {
            name: "roots",
            parameters: &[value("f")],
            summary: "The distinct roots of a polynomial that lie in Q or F_p, rising. For a polynomial in T modulo p, those in F_p(x).",
            cost: "log p products modulo f",
            example: "roots(x^3 - 2*x mod 7)",
            run: roots,
        },
    ],
};

/// Factors with their powers.
type Powers = Vec<(Value, IBig)>;

fn factor(call: &mut Call) -> Result<Value> {
    if call.value(0).is_operator() {
        return factoring::factor(call);
    }
    let record =
        |(factor, power)| Value::record([("factor", factor), ("power", call.count(power)?)]);
    Value::try_list(powers(call)?.into_iter().map(record))
}

fn powers(call: &Call) -> Result<Powers> {
    if call.flag(1)? {
        let error = Error::new("`small` applies to operators only");
        return Err(call.blame(1, error.with_hint("leave it out")));
    }
    let found = match call.value(0) {
        Value::Number(n) => number_powers(call, n),
        Value::Count(n) => number_powers(call, &n.clone().into()),
        Value::Residue(_, c) => Err(Error::new(match c {
            0 => "zero has no factorization",
            _ => "a residue is a unit, and has no factors",
        })
        .with_hint("`lift` gives an integer to factor")),
        Value::Rational(whole) => match &whole.shape {
            Shape::Function(f) => function_powers(call, whole, f),
            Shape::Charpoly(f) => {
                let factors = arith::factor_polynomial(&constants(call, f)?, call.context())?;
                let in_t = |(q, power): (Poly<Rationals>, u64)| {
                    let coeffs = q
                        .coeffs()
                        .iter()
                        .map(|c| Fraction::constant(&Rationals, c.clone()));
                    let shape = Shape::Charpoly(Poly::new(f.field(), coeffs.collect()));
                    (whole.with(shape).into(), power.into())
                };
                Ok(factors.into_iter().map(in_t).collect())
            }
            _ => Err(not_factorable(call)),
        },
        Value::Modular(whole) => match &whole.shape {
            Shape::Function(f) => function_powers(call, whole, f),
            Shape::Charpoly(f) => charpoly_powers(call, whole, f),
            _ => Err(not_factorable(call)),
        },
        _ => Err(not_factorable(call)),
    };
    found.map_err(|error| call.blame(0, error))
}

fn is_irreducible(call: &mut Call) -> Result<Value> {
    if call.value(0).is_operator() {
        return factoring::is_irreducible(call);
    }
    Ok(matches!(&powers(call)?[..], [(_, power)] if power.is_one()).into())
}

fn not_factorable(call: &Call) -> Error {
    call.expected(0, "a number, a polynomial, a fraction or an operator")
}

fn number_powers(call: &Call, n: &RBig) -> Result<Powers> {
    if n.is_zero() {
        return Err(Error::new("zero has no factorization"));
    }
    let mut primes = Vec::new();
    for (part, sign) in [(&n.numerator().unsigned_abs(), 1), (n.denominator(), -1)] {
        let part =
            u64::try_from(part).map_err(|_| Error::new("integers are factored only below 2^64"))?;
        primes.extend(
            arith::factor::factor_integer(part)
                .into_iter()
                .map(|(p, e)| (p, sign * i64::from(e))),
        );
    }
    primes.sort_unstable();
    primes
        .into_iter()
        .map(|(p, e)| Ok((call.count(p)?, e.into())))
        .collect()
}

/// A value that is held by f stands for f(x^p), which is f(x)^p.
fn function_powers<F: Ground + Factorable>(
    call: &Call,
    whole: &Algebraic<F>,
    f: &Fraction<F>,
) -> Result<Powers> {
    let mut found = Vec::new();
    for (part, sign) in [(&*f.numerator(), 1), (f.denominator(), -1)] {
        if part.len() == 1 {
            continue;
        }
        for (q, power) in arith::factor_polynomial(part, call.context())? {
            let q = Algebraic::new(whole.variable.clone(), Shape::Function(q.into()));
            found.push((q.into(), IBig::from(power) * whole.stride * sign));
        }
    }
    Ok(found)
}

/// A factor over F_p(x^p) stays irreducible over F_p(x), unless it is H(x^p, T^p), which is H(x, T)^p.
fn charpoly_powers(
    call: &Call,
    whole: &Algebraic<Fp>,
    f: &Poly<FunctionField<Fp>>,
) -> Result<Powers> {
    let power = |(q, power): (Poly<_>, u64)| {
        let is_power = whole.stride > 1 && q.derivative().is_zero();
        match is_power.then(|| q.deflate(whole.stride as usize)).flatten() {
            Some(root) => {
                let root = Algebraic::new(whole.variable.clone(), Shape::Charpoly(root));
                (root.into(), (power * whole.stride).into())
            }
            None => (whole.with(Shape::Charpoly(q)).into(), power.into()),
        }
    };
    Ok(arith::factor_polynomial(f, call.context())?
        .into_iter()
        .map(power)
        .collect())
}

/// A polynomial in T as one over the ground field. Over Q that is the only kind that is factored.
fn constants<F: Field>(call: &Call, f: &Poly<FunctionField<F>>) -> Result<Poly<F>> {
    let coeffs: Option<_> = f.coeffs().iter().map(Fraction::as_constant).collect();
    let coeffs = coeffs.ok_or_else(|| {
        let error = Error::new("over Q, a polynomial in T must have constant coefficients here");
        call.blame(0, error.with_hint("choose a prime with `mod`"))
    })?;
    Ok(Poly::new(&f.field().0, coeffs))
}

fn roots(call: &mut Call) -> Result<Value> {
    if let Value::Modular(whole) = call.value(0)
        && let Shape::Charpoly(f) = &whole.shape
        && !call.value(0).has_constant_coefficients()
    {
        let root = |(factor, _): (Value, IBig)| match factor {
            Value::Modular(q) if q.shape.parts().len() == 2 => Some(q.part(-&q.shape.parts()[0])),
            _ => None,
        };
        return Value::list(
            charpoly_powers(call, whole, f)?
                .into_iter()
                .filter_map(root),
        );
    }
    if !call.value(0).is_algebraic() {
        return Err(call.expected(0, "a polynomial"));
    }
    over_field!(call.values(), |field| {
        let f = match &call.import(field, 0)?.shape {
            Shape::Function(f) => f.numerator().into_owned(),
            Shape::Charpoly(f) => constants(call, f)?,
            _ => return Err(call.expected(0, "a polynomial")),
        };
        let roots =
            arith::roots(&f, call.context()).map_err(|error| call.blame(0, error.into()))?;
        Value::list(roots.into_iter().map(|root| field.scalar(root)))
    })
}
