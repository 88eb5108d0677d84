"""Panels and regressors: which rows of one series meet which of another."""

import numpy as np
import pandas as pd
import pytest
from support import walks

import unitroot_models as ur
from unitroot_models.inputs.several import read_panel

WIDE = pd.DataFrame(walks(4, 60).T, pd.RangeIndex(1950, 2010, name="year"), [*"abcd"])


@pytest.mark.parametrize("layout", ["wide", "long", "mapping"])
def test_empty_and_unwanted_units_are_left_out_of_the_calendar(layout):
    frame = WIDE.assign(b=np.nan)
    frame.loc[:1959, ["a", "c"]] = np.nan
    data, by = {
        "wide": (frame, None),
        "long": (frame.reset_index().melt("year"), "variable"),
        "mapping": ({name: column.dropna() for name, column in frame.items()}, None),
    }[layout]
    panel = read_panel(data, by, None, None, "raise", leave_out=["d"])
    assert (panel.names, panel.empty, len(panel.members)) == (["a", "c"], ("b",), 2)
    assert list(panel.sample.index) == list(range(1960, 2010))
    assert (panel.values == WIDE.loc[1960:, ["a", "c"]].T).all(axis=None)
    with pytest.raises(ur.UnitRootError, match="'b', 'c' and 'd' cannot be used"):
        read_panel(data, by, None, None, "raise", leave_out=["c", "d"])
