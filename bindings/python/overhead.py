"""Times a call that does next to nothing, which bounds what Python adds to a call from Rust."""

import timeit

import dfq

L = ((dfq.x**2 + 1) * dfq.D**2 + dfq.x * dfq.D + 3) % 101
CALLS = 20_000

for statement in ("dfq.order(L)", "L + L"):
    seconds = min(timeit.repeat(statement, globals=globals(), number=CALLS, repeat=3))
    print(f"{statement}: {seconds / CALLS * 1e6:.1f} µs; the target is 50 µs")
