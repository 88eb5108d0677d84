"""Running a test over many series: frames, windows, pairs and grids."""
