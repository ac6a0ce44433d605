"""Memory, signals, threads and processes."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading

import pytest

import dfq
from dfq import theta, x

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells the memory in use")
on_posix = pytest.mark.skipif(os.name != "posix", reason="it forks or sends a signal")


@on_linux
@pytest.mark.parametrize(
    "script",
    [
        "v := (x^100000 + 1)*[k for k in 1..30000] mod 10007",
        # Each value fits the budget, and together they do not.
        "if true {" + "".join(f"v{k} := x^1000000 + {k} mod 2^61 - 1: " for k in range(300)) + "}",
    ],
    ids=["one list", "many names"],
)
def test_out_of_memory_raises(script):
    program = f"""
import resource
resource.setrlimit(resource.RLIMIT_AS, (1_200_000 * 1024,) * 2)
import dfq
try:
    dfq.run({script!r})
except dfq.Error as error:
    print(error.hint)
print(dfq.D * dfq.x)
"""
    environment = {**os.environ, "RAYON_NUM_THREADS": "2"}
    ended = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, env=environment
    )
    assert ended.stdout == "dfq.set_max_memory sets the budget\nx*D + 1\n", ended.stderr


def test_the_budget_can_be_set():
    try:
        dfq.set_max_memory("1.5 MiB")
        assert dfq.max_memory() == 3 << 19
        with pytest.raises(dfq.Error, match="set_max_memory"):
            pow(x, 300_000, 2**61 - 1)
    finally:
        dfq.set_max_memory(None)
    assert dfq.degree(pow(x, 300_000, 2**61 - 1)) == 300_000
    for size in ("lots", "0G", 0, -1, 2**64):
        with pytest.raises(ValueError, match="500M"):
            dfq.set_max_memory(size)


@on_posix
def test_an_interrupted_sweep_keeps_its_rows(tmp_path):
    checkpoint = tmp_path / "rows.csv"
    stopped = threading.Event()

    def interrupt_after_some_rows():
        while not stopped.wait(0.05):
            if checkpoint.exists() and len(checkpoint.read_text().splitlines()) > 10:
                return os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt_after_some_rows).start()
    L = dfq.example("apery3")
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            dfq.sweep(L, range(2, 10**6), checkpoint=checkpoint)
    finally:
        stopped.set()
    rows = caught.value.rows
    assert len(rows) > 5 and rows == dfq.interrupted_sweep()
    assert [row["p"] for row in rows] == dfq.primes(range(2, rows[-1]["p"] + 1))
    assert rows[:5] == dfq.sweep(L, range(2, 12))


def test_a_short_call_does_not_wait_for_long_ones(tmp_path):
    # The long calls end only after the short one, which writes the file that they wait for.
    flag = tmp_path / "flag.dfq"
    dfq.run("wait(start, path) := { export(x, start); while order(read(path)) < 2 { }; 1 }")
    dfq.export(theta, flag)
    starts = [tmp_path / f"{k}.dfq" for k in range((os.cpu_count() or 1) + 1)]
    wait = dfq.evaluate("wait")
    threads = [threading.Thread(target=wait, args=(start, flag), daemon=True) for start in starts]
    for thread in threads:
        thread.start()
    for _ in range(1200):
        if all(start.exists() for start in starts):
            break
        threads[0].join(0.05)
    else:
        pytest.fail("the long calls wait for each other")
    assert all(thread.is_alive() for thread in threads)
    dfq.export(theta**2, flag)
    for thread in threads:
        thread.join()


def draws(seed):
    dfq.seed(seed)
    return [dfq.random(range(10**9)) for _ in range(3)]


@on_posix
def test_workers_can_be_seeded():
    with multiprocessing.get_context("fork").Pool(2) as pool:
        first, second, again = pool.map_async(draws, [1, 2, 1]).get(60)
    assert first == again == draws(1) and not set(first) & set(second)
    assert first[0] == dfq.random(range(10**9), seed=1)
