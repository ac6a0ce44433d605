//! The operators of sums, products and other combinations of solutions.

use super::operators::on_operators;
use super::{Builtin, Call, Subject, exact, value};
use crate::operator::Operator;
use crate::syntax::error::{Error, Result};
use crate::value::{Algebraic, Ground, Shape, Value, over_field};

pub const SUBJECT: Subject = Subject {
    name: "closure",
    summary: "The operators of sums, products and other combinations of solutions",
    builtins: &[
        Builtin {
            name: "gcrd",
            parameters: &[value("A"), value("B").optional(), value("more").rest()],
            summary: "The monic greatest common right divisor of two or more operators, or of a list. \
                      Its solutions are those that they all share.",
            cost: "Euclid's algorithm: at most r divisions",
            example: "gcrd((D + x)*(x*D - 2), D*(x*D - 2))",
            run: |call| {
                over_field!(call.values(), |field| {
                    let (like, all) = several_operators(call, field)?;
                    let divisor = Operator::gcrd_of(field, &all, call.context())?;
                    Ok(like.with(Shape::Operator(divisor)).into())
                })
            },
        },
        Builtin {
            name: "xgcrd",
            parameters: &[value("A"), value("B")],
            summary: "[G, U, V], where G is gcrd(A, B) and G == U*A + V*B. U has the least order.",
            cost: "that of `lclm`, and a division",
            example: "xgcrd(D^2, x*D - 2)",
            run: |call| {
                over_field!(call.values(), |field| {
                    let (like, [a, b]) = call.operators(field)?;
                    let found = a.xgcrd(&b, call.context())?;
                    Value::list(found.map(|part| like.with(Shape::Operator(part)).into()))
                })
            },
        },
        Builtin {
            name: "lclm",
            parameters: &[value("A"), value("B").optional(), value("more").rest()],
            summary: "The monic least common left multiple of two or more operators, or of a list. \
                      Its solutions are the sums of theirs.",
            cost: "for each operator a remainder, a `kernel` whose size is its order, and a product",
            example: "lclm(D - 1, x*D - 1)",
            run: |call| {
                over_field!(call.values(), |field| {
                    let (like, all) = several_operators(call, field)?;
                    let multiple = Operator::lclm_of(field, &all, call.context())?;
                    Ok(like.with(Shape::Operator(multiple)).into())
                })
            },
        },
        Builtin {
            name: "symmetric_product",
            parameters: &[value("A"), value("B")],
            summary: "The monic operator of least order that kills the products of the solutions of A and of B.",
            cost: "a `kernel` whose size is the product of the orders",
            example: "symmetric_product(D - 1, D^2 + 1)",
            run: on_operators!(|call, field, [a, b]| a.symmetric_product(&b, call.context())),
        },
        Builtin {
            name: "symmetric_power",
            parameters: &[value("L"), exact("k")],
            summary: "The monic operator of least order that kills the products of k solutions of L.",
            cost: "a `kernel` of size binomial(r + k - 1, k)",
            example: "symmetric_power(D^2 - x, 2)",
            run: on_operators!(
                |call, field, [l]| l.symmetric_power(call.natural(1)?, call.context())
            ),
        },
        Builtin {
            name: "exterior_power",
            parameters: &[value("L"), exact("k")],
            summary: "The monic operator of least order that kills the Wronskians of k solutions of L.",
            cost: "a `kernel` of size binomial(r, k)",
            example: "exterior_power(D^3 - x, 2)",
            run: on_operators!(
                |call, field, [l]| l.exterior_power(call.natural(1)?, call.context())
            ),
        },
        Builtin {
            name: "gauge",
            parameters: &[value("L"), value("R")],
            summary: "The monic operator of least order that kills R(y) for every solution y of L.",
            cost: "a remainder, and a `kernel` of size r",
            example: "gauge(D^2 - x, D)",
            run: on_operators!(|call, field, [l, r]| l.gauge(&r, call.context())),
        },
        Builtin {
            name: "hadamard_product",
            parameters: &[value("A"), value("B")],
            summary: "A primitive operator that kills the termwise product of any two power series solutions of A and of B. \
                      Its order need not be the least.",
            cost: "a `kernel` whose size is the product of the orders of the two recurrences",
            example: "hadamard_product(D - 1, (1 - 4*x)*D - 2)",
            run: on_operators!(|call, field, [a, b]| a.hadamard_product(&b, call.context())),
        },
        Builtin {
            name: "desingularize",
            parameters: &[value("L")],
            summary: "A primitive left multiple of L whose leading coefficient has none of L's apparent singular points, and no new factor. \
                      Its order is one more than the largest exponent at those points.",
            cost: "that of `singularities`, and a `kernel` of size r for each set of exponents",
            example: "desingularize((x - 1)*D^2 - x*D + 1)",
            run: on_operators!(|call, field, [l]| l.desingularize(call.context())),
        },
    ],
};

/// The operators that are the arguments, or the items of the only one, and a value in their variable.
fn several_operators<F: Ground>(
    call: &Call,
    field: &F,
) -> Result<(Algebraic<F>, Vec<Operator<F>>)> {
    let given: Vec<_> = (0..call.values().len()).filter(|&i| call.has(i)).collect();
    let is_list = given.len() == 1;
    let items = match call.value(0).to_list(call.context())? {
        Some(list) if is_list => list.items().to_vec(),
        None if is_list => {
            return Err(call.expected(0, "a list of operators, or a second operator"));
        }
        _ => given.iter().map(|&i| call.value(i).clone()).collect(),
    };
    let mut imported = vec![field.import(&Value::integer(0))?];
    for (position, item) in items.iter().enumerate() {
        if !item.is_operator() && !item.is_function() {
            if !is_list {
                return Err(call.expected(given[position], "an operator"));
            }
            let text = format!("item {position} is {}, not an operator", item.described());
            return Err(call.blame(0, Error::new(text)));
        }
        imported.push(field.import(item)?.expanded(call.context())?);
    }
    Algebraic::align(&mut imported, call.context())?;
    let operators = imported[1..].iter().map(Algebraic::to_operator);
    let operators = operators.collect::<Result<_>>()?;
    Ok((imported.swap_remove(0), operators))
}
