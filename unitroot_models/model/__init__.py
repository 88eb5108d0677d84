"""`UnitRootTest`, and the ways to run one: on a series, a formula, a frame or windows."""
