"""From the papers' unit-root decisions to the library's defaults, one difference at a time."""

from dataclasses import dataclass
from functools import cache, partial

import pandas as pd

import unitroot_models as ur
from unitroot_models.power import Process

from . import PUBLISHED
from . import elliott_rothenberg_stock as ers
from . import xiao_phillips as xp

TITLE = "The defaults and the papers on the Nelson-Plosser series"
KEY = "All tests are at 5%, with a constant and a linear trend."
LEVEL = 0.05
SERIES = {name: y.dropna().to_numpy() for name, y in ur.datasets.load_nelson_plosser().items()}
#: Each test of Tables 4 to 6: its detrending, and its column.
XP_TESTS = {
    "ADFCoefficient": ("OLS", "coefficient"),
    "ADF": ("OLS", "t"),
    "QDDetrendedADF(c=-10)": (-10, "coefficient"),
    "DFGLS(c=-10)": (-10, "t"),
    "QDDetrendedADF": (-13.5, "coefficient"),
    "DFGLS": (-13.5, "t"),
}
XP_DIFFERENCES = {
    "formula": "rows for degrees of freedom, and the OLS trend inside the regression",
    "first observation": "kept",
    "lags": "BIC's",
    "critical values": "for the series' length and lags",
}
#: The 5% limits with a trend, from the paper's Table I.
ERS_TESTS = {
    "DFGLS": ers.TABLE_I["DF-GLS", "ct"][-1][2],
    "ERSPointOptimal": ers.TABLE_I["PT", "ct"][-1][2],
}
ERS_DIFFERENCES = {
    "formula": "the trend in the regression for P_T's variance",
    "lags": "BIC from 0 on OLS residuals, not from 3 to 8",
    "critical values": "for the series' length and lags",
}


@dataclass(frozen=True)
class Decision:
    statistic: float
    critical: float
    lags: int

    @property
    def rejects(self):
        return bool(self.statistic < self.critical)

    def __str__(self):
        star = r"\*" if self.rejects else ""
        return f"{self.statistic:.2f}{star} / {self.critical:.2f} [{self.lags}]"


def xp_test(test, lags="bic"):
    """Return the library's class for a column of Tables 4 to 6, with its settings."""
    c, column = XP_TESTS[test]
    return xp.pair(c, lags)[column == "t"]


def ers_test(test, **options):
    """Return the library's class for one of Elliott, Rothenberg and Stock's tests."""
    return partial(getattr(ur, test), trend="ct", **options)


@cache
def xp_decision(test, name, changed=()):
    """Decide as Xiao and Phillips do, but for the `changed` differences, which are ours."""
    c, column = XP_TESTS[test]
    y = SERIES[name] if "first observation" in changed else SERIES[name][1:]
    lags = "bic" if "lags" in changed else xp.fitted_lags(name, c)
    model = xp_test(test, lags)(y)
    if "formula" in changed:
        statistic, order = model.compute_statistic(y), model.evaluate(y[None]).first_lags
    else:
        statistic, order = xp.as_tabulated(y[None], c, lags).loc[0, [column, "lags"]]
    if "critical values" in changed:
        return Decision(statistic, model.fit().critical_values["5%"], int(order))
    return Decision(statistic, xp.TABLE_3[c][column == "t"], int(order))


@cache
def ers_decision(test, name, changed=()):
    """Decide as the paper's simulations do, but for the `changed` differences, which are ours."""
    y = SERIES[name]
    options = {} if "lags" in changed else ers_lags(test)
    results = ers_test(test, **options)(y).fit()
    statistic, lags = results.statistic, results.lags
    if test == "ERSPointOptimal" and "formula" not in changed:
        statistic = ers.AsPrinted(y, "ct", **options).compute_statistic(y[None])[0]
        lags = ur.ADF(y, "c", **options).evaluate(y[None]).first_lags  # those of equation (14)
    critical = results.critical_values["5%"] if "critical values" in changed else ERS_TESTS[test]
    return Decision(statistic, critical, lags)


def ers_lags(test):
    """Return the options for the lag rule of the paper's simulations."""
    return {"lags": ers.BIC} | ({"lag_detrending": "qd"} if test == "DFGLS" else {})


def decisions(decide, tests, changed=()):
    """Return every test's `Decision` on every series."""
    index = pd.MultiIndex.from_product([list(tests), list(SERIES)], names=["test", "series"])
    return pd.Series([decide(test, name, changed) for test, name in index], index)


def rejections(decide, tests, changed=()):
    return decisions(decide, tests, changed).map(lambda decision: decision.rejects)


def fits(model_of, tests, **options):
    """Return the library's results for every test and series."""
    cases = {(test, name): model_of(test, name) for test in tests for name in SERIES}
    results = {case: model(SERIES[case[1]]).fit(**options) for case, model in cases.items()}
    return pd.Series(results).rename_axis(["test", "series"])


def rejected(results):
    return results.map(lambda each: each.reject(LEVEL))


def xp_printed():
    """Return which entries of Tables 4 to 6 are marked as significant."""
    cases = {
        (test, name): name in xp.MARKED[c] for test, (c, _) in XP_TESTS.items() for name in SERIES
    }
    return pd.Series(cases).rename_axis(["test", "series"])


def named(which):
    """Return the cases that are true, as text: each series with its tests."""
    cases = which[which].index.to_frame(index=False).groupby("series", sort=False)["test"]
    return "; ".join(f"**{name}**: {', '.join(tests)}" for name, tests in cases) or "none"


def replicate(page):
    xiao_phillips(page)
    sizes(page)
    elliott_rothenberg_stock(page)


def xiao_phillips(page):
    page.section(
        "Xiao and Phillips",
        "The 84 decisions of Tables 4 to 6: three detrendings, two statistics and 14 series. "
        "The start is the reading that "
        "[reproduces those tables](xiao-phillips.md#table-4), with Table 3's critical values.",
    )
    printed, start = xp_printed(), rejections(xp_decision, XP_TESTS)
    page.note(
        f"The paper rejects {printed.sum()} times. The start agrees in {(start == printed).sum()} "
        f"of {len(printed)} decisions, and differs in: {named(start != printed)}."
    )

    def at_their_lags(test, name):
        return xp_test(test, xp.fitted_lags(name, XP_TESTS[test][0]))

    one_at_a_time(page, xp_decision, XP_TESTS, XP_DIFFERENCES, printed)
    against_the_paper(page, XP_TESTS, printed, at_their_lags, lambda test, name: xp_test(test))


def elliott_rothenberg_stock(page):
    page.section(
        "Elliott, Rothenberg and Stock",
        "This paper tests no real series, so no decision is printed. The start, which stands for "
        "the paper here, is the procedure of its Table III on the 14 series: every "
        "observation, BIC from 3 to 8 lags, equation (14) as printed, and Table I's 5% limits.",
    )
    start = rejections(ers_decision, ERS_TESTS)
    page.note(f"The start rejects in {start.sum()} of {len(start)} decisions: {named(start)}.")
    one_at_a_time(page, ers_decision, ERS_TESTS, ERS_DIFFERENCES, start)
    against_the_paper(
        page,
        ERS_TESTS,
        start,
        lambda test, name: ers_test(test, **ers_lags(test)),
        lambda test, name: ers_test(test),
    )


def one_at_a_time(page, decide, tests, differences, paper):
    """Show what each difference does alone, and on top of those before it."""
    page.note(
        "Each row takes one of the library's choices, first alone and then on top of the rows "
        "above. The last row is `fit()`."
    )
    start = before = rejections(decide, tests)
    steps, rows = {"start": decisions(decide, tests)}, {}
    for count, (difference, words) in enumerate(differences.items(), 1):
        changed = tuple(differences)[:count]
        steps[difference], now = (
            decisions(decide, tests, changed),
            rejections(decide, tests, changed),
        )
        rows[difference] = {
            "the library's": words,
            "changes alone": (rejections(decide, tests, (difference,)) != start).sum(),
            "then rejects": named(now & ~before),
            "then no longer rejects": named(before & ~now),
            "agree with the paper": (now == paper).sum(),
        }
        before = now
    page.table(pd.DataFrame(rows).T.rename_axis("difference"))
    page.note(
        "Every decision that differs from the paper's at some step. A cell is the statistic / the "
        r"5% critical value [the lags], and \* rejects."
    )
    steps = pd.DataFrame(steps)
    differs = steps.map(lambda decision: decision.rejects).ne(paper, axis=0).any(axis=1)
    steps.insert(0, "paper rejects", paper.map({True: "yes", False: "no"}))
    page.table(steps[differs].map(str).swaplevel().sort_index())


def against_the_paper(page, tests, paper, at_their_lags, by_default):
    """Count the agreement of the calls that a user would make, and show the robust p-values."""
    default = fits(by_default, tests)
    robust = default.map(lambda each: each.robust_pvalue < LEVEL)
    calls = {
        "`fit()`": rejected(default),
        "`fit(robust=True)`": robust,
        f'`fit("{PUBLISHED}")`': rejected(fits(by_default, tests, inference=PUBLISHED)),
        "`fit()` at the paper's lags": rejected(fits(at_their_lags, tests)),
        f'`fit("{PUBLISHED}")` at the paper\'s lags': rejected(
            fits(at_their_lags, tests, inference=PUBLISHED)
        ),
    }
    rows = {
        call: {
            "agree with the paper": f"{(ours == paper).sum()} of {len(paper)}",
            "only we reject": named(ours & ~paper),
            "only the paper rejects": named(paper & ~ours),
        }
        for call, ours in calls.items()
    }
    page.note('The library\'s classes, called on the whole series with `trend="ct"`:')
    page.table(pd.DataFrame(rows).T.rename_axis("call"))
    page.note("The robust p-value, wherever the paper or `fit()` rejects:")
    shown = default[paper | rejected(default)]
    columns = {
        "p-value": shown.map(lambda each: f"{each.pvalue:.3f}"),
        "robust p-value": shown.map(lambda each: f"{each.robust_pvalue:.3f}"),
        "finding": shown.map(lambda each: each.finding),
    }
    page.table(pd.DataFrame(columns).swaplevel().sort_index())


def sizes(page):
    page.section(
        "What the critical values cost",
        "How often each rule rejects a Gaussian random walk of 100 points at 5%, with one lag. "
        "Over 15,000 draws the standard error is about 0.002.",
    )
    y, rows = Process(1).simulate(100, page.draws(xp.DRAWS)["reps"]), {}
    for test, (c, column) in XP_TESTS.items():
        tabulated, model = xp.as_tabulated(y[:, 1:], c, 1)[column], xp_test(test, 1)
        statistics = model(y[0]).compute_statistic(y)
        rows[test] = {
            "the reading, with Table 3": (tabulated < xp.TABLE_3[c][column == "t"]).mean()
        }
        for call, inference in (("`fit()`", "finite"), (f'`fit("{PUBLISHED}")`', PUBLISHED)):
            rows[test][call] = (
                statistics < model(y[0]).fit(inference).critical_values["5%"]
            ).mean()
    page.table(pd.DataFrame(rows).T.rename_axis("test").map("{:.3f}".format))
