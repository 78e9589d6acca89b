"""Prints the tables of paper.md. The true shares are found without transforms. Needs NumPy and mpmath.

Usage, from the root of the checkout: python3 docs/paper-errors.py artifacts/cli/cmrs
"""
import functools
import json
import subprocess
import sys

import mpmath as mp
import numpy as np

mp.mp.dps = 40
STAGES = 420


def convolve(a, b):
    return [mp.fsum(a[k] * b[n - k] for k in range(n + 1)) for n in range(STAGES)]


def common_shock():
    """Each claim is a geometric number of exponential stages at the largest rate, so S is a mixed Erlang law."""
    counts, rates, weights = ([mp.mpf(x) for x in row.split()] for row in ("1.5 0.8 1.1 0.6", "0.9 1.4 0.7 1.9", "0.2 0.3 0.5"))
    top = max(rates)
    claims = [[0] + [rate / top * (1 - rate / top) ** k for k in range(STAGES - 1)] for rate in rates]
    jumps = [mp.fdot(counts, column) for column in zip(*claims)]
    total = [mp.exp(-sum(counts))]
    for n in range(1, STAGES):
        total.append(mp.fsum(k * jumps[k] * total[n - k] for k in range(1, n + 1)) / n)
    biased = [convolve(convolve(claim, claim), total) for claim in claims]

    def shares(s):
        erlang = [0, 1]
        for k in range(1, STAGES - 1):
            erlang.append(erlang[-1] * top * mp.mpf(str(s)) / k)
        shock, *own = (count / rate * mp.fdot(law, erlang) / mp.fdot(total, erlang) for count, rate, law in zip(counts, rates, biased))
        return [float(part + weight * shock) for part, weight in zip(own, weights)]

    return shares


def lognormals(s):
    """The trapezoid rule over x1 + x2 + x3 = s, in the logarithms of x1/x3 and x2/x3."""
    means, variances = np.array([1, 2, 2]), np.array([5, 2, 5])
    spreads = np.log1p(variances / means**2)
    ratios = np.exp(np.arange(-22, 14, 0.05))
    parts = np.broadcast_arrays(ratios[:, None], ratios[None, :], 1)
    points = [s * part / sum(parts) for part in parts]
    weight = np.exp(-sum((np.log(x / mean) + spread / 2) ** 2 / (2 * spread) for x, mean, spread in zip(points, means, spreads)))
    return [(weight * x).sum() / weight.sum() for x in points]


def table(model, grid, truth, totals, methods):
    truth = functools.cache(truth)
    print("\n| `--method` |", *(f"s = {s} |" for s in totals), "Worst | First above 1e-4 | First above 1e-2 |")
    print("| --- " * (len(totals) + 4) + "|")
    for method in methods:
        command = [sys.argv[1], "allocate", f"examples/{model}.cmrs", "--grid", grid, "--format", "json", "--method", *method.split()]
        errors = {}
        for point in json.loads(subprocess.run(command, capture_output=True).stdout)["points"]:
            s = point["s"]
            errors[s] = max(abs(found - true) / max(true, s / 3000) for found, true in zip(point["allocation"], truth(s)))
            assert point["error"] is None or point["error"] >= errors[s], f"{method} reports too small an error at {s}"
        sizes = [errors.get(s) for s in totals] + [max(errors.values())]
        cells = ["refused" if size is None else "< 1e-16" if size < 1e-16 else np.format_float_scientific(size, 0, trim="-", exp_digits=1) for size in sizes]
        cells += [next((f"s = {s}" for s, error in errors.items() if error > bound), "never") for bound in (1e-4, 1e-2)]
        print(f"| `{method}` |", *(f"{cell} |" for cell in cells))


table("common-shock", "0.1:75:0.1", common_shock(), [17, 42, 56], ["auto", "exact", "gaver-stehfest", "gaver-stehfest --order 30", "euler", "euler --tilt 0.2"])
table("lognormals", "0.5:25:0.1", lognormals, [0.5, 10, 25], ["auto", "gaver-stehfest", "euler", "euler --tilt 0.8"])
