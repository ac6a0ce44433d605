"""A program written for the release 8b46c6a. What it printed then is in program.txt."""

import inspect
import warnings
from fractions import Fraction

import dfq
from dfq import D, T, t, theta, x, z

L = ((x**2 + 1) * D**2 + x * D + 3) % 101
M = dfq.curvature(L, method="katz")
print(L, repr(M[0, 1]), L.type, L.modulus, L.variable, sep="\n")
print(pow(D, 101, L) == M[0, 0] + M[1, 0] * D, bool(L), int(dfq.mod(10, 7)))
print(dfq.sweep(theta**2 - 2, range(3, 12)))
print(dfq.rdiv(D**3, D - t), (D**2)(z**3), (x / 2 + Fraction(1, 3))(4), T**2 - x)
print(dfq.ode("x*y'' + a*y", a=3), dfq.operator([1, [0, 1]]), dfq.var("w") * D)
print(dfq.evaluate("[order(L), 1/2, none, 2..4, {a: true}]", L=L))
print(dfq.random(range(1000), seed=7), dfq.random(range(1000)))
dfq.run("kept := 6*7; kept")
dfq.assert_(dfq.evaluate("kept") == 42)
print(inspect.signature(dfq.curvature), (x**2)._repr_latex_())

with warnings.catch_warnings(record=True) as notes:
    warnings.simplefilter("always")
    print(dfq.guess([2**n for n in range(40)]), notes[0].category is dfq.Note)
try:
    dfq.evaluate("curvatur(D)")
except dfq.Error as error:
    print(error.message, error.hint, sep="\n")
