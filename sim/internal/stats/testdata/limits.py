"""Prints limits.csv: Clopper-Pearson limits, by quadrature of the beta density in mpmath.

It shares no method with the Go code. Run: python3 limits.py > limits.csv
"""
from mpmath import mp, mpf, exp, log, log1p, loggamma, nstr, quad, sqrt

mp.dps = 40


def lower_log_odds(a, b, tail):
    norm = loggamma(a) + loggamma(b) - loggamma(a + b)
    log_density = lambda t: -a * log1p(exp(-t)) - b * log1p(exp(t)) - norm
    t = log(a / b) - sqrt(1 / a + 1 / b)
    for _ in range(60):
        top = log_density(t)
        scale = 1 / (a - (a + b) / (1 + exp(-t)))
        with mp.workdps(34):
            steps = [0, 0.25, 1, 3, 8, 20, 50]
            area = scale * quad(lambda s: exp(log_density(t - s * scale) - top), steps, method="gauss-legendre", maxdegree=3)
        excess = top + log(area / tail)
        t -= excess * area
        if abs(excess) < 1e-11:
            return t
    raise ArithmeticError((a, b, tail))


print("confidence,k,n,low,high")
for confidence in (0.5, 0.95, 0.999999, 1 - 1e-12):
    tail = (1 - mpf(confidence)) / 2
    for n in (1, 2.5, 40, 20002.5, 1e5, 1e7, 1e12, 1e18):
        for k in sorted({0, 0.05, 0.7, 1, 5, 37.5, 9999, 10001, 3e6, n / 2, n - 1.5, n}):
            if 0 <= k <= n:
                events, others = mpf(k), mpf(n) - mpf(k)
                low = 1 / (1 + exp(-lower_log_odds(events, others + 1, tail))) if events else 0
                high = 1 / (1 + exp(lower_log_odds(others, events + 1, tail))) if others else 1
                print(repr(confidence), repr(k), repr(n), nstr(mpf(low), 17), nstr(mpf(high), 17), sep=",", flush=True)
