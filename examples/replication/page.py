"""A Markdown page that sets our figures beside the printed ones."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

KEY = (
    "A cell is our figure, then the printed one in parentheses; bold marks a difference beyond "
    "the tolerance."
)


def agree(ours, printed, tolerance):
    """Tell which figures agree. `tolerance` is a number, or one for each column."""
    return np.abs(np.asarray(ours) - np.asarray(printed)) <= np.asarray(tolerance) + 1e-12


class Page:
    def __init__(self, title, folder, fraction, jobs, key=KEY):
        self.folder, self.fraction, self.jobs = folder, fraction, jobs
        self.parts = [
            f"# {title}",
            f"Written by `examples/replicate.py`. {key} "
            "[Replication](../replication.md) explains the differences.",
        ]
        print(title)

    def draws(self, printed):
        """Return the arguments that simulate this share of a paper's number of draws."""
        return {"reps": max(100, round(printed * self.fraction)), "n_jobs": self.jobs}

    def section(self, title, text):
        self.title = title
        self.parts += [f"## {title}", text]

    def note(self, text):
        print(f"  {self.title}: {text}")
        self.parts.append(text)

    def count(self, ours, printed, tolerance, what="cells"):
        """State how many figures agree, and return which."""
        close = agree(ours, printed, tolerance)
        within = ", ".join(f"{value:g}" for value in dict.fromkeys(np.ravel(tolerance)))
        self.note(f"{close.sum()} of {close.size} {what} agree, within {within}.")
        return close

    def compare(self, ours, printed, tolerance, digits=2):
        printed = np.reshape(np.asarray(printed), ours.shape)
        close = self.count(ours, printed, tolerance)
        mark = np.vectorize(
            lambda a, b, ok: ("{}" if ok else "**{}**").format(f"{a:.{digits}f}") + f" ({b:g})"
        )
        self.table(pd.DataFrame(mark(ours.to_numpy(), printed, close), ours.index, ours.columns))

    def table(self, frame):
        frame = frame.reset_index()
        rows = [frame.columns, ["---"] * frame.shape[1], *frame.to_numpy(dtype=object)]
        self.parts.append("\n".join("| " + " | ".join(map(str, row)) + " |" for row in rows))

    def figure(self, name, panels, xlabel, ylabel, level=None):
        """Draw one panel for each frame, whose columns are lines over its index."""
        columns = 2 if len(panels) == 4 else len(panels)
        rows = len(panels) // columns
        size = (max(3.6 * columns, 6.4), 3.2 * rows + 0.8)
        figure, axes = plt.subplots(
            rows, columns, figsize=size, squeeze=False, layout="constrained"
        )
        for ax, (title, frame) in zip(axes.flat, panels.items(), strict=True):
            for style, (label, line) in zip(
                ["-", "--", "-.", ":"] * 3, frame.items(), strict=False
            ):
                ax.plot(line.index, line, style, label=label)
            if level:
                ax.axhline(level, color="0.6", linewidth=0.8)
            ax.set(title=title, xlabel=xlabel, ylabel=ylabel, ylim=(0, None))
        figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=3)
        figure.savefig(self.folder / f"{name}.png", dpi=80)
        plt.close(figure)
        self.parts.append(f"![{self.title}]({name}.png)")

    def save(self, name):
        (self.folder / f"{name}.md").write_text("\n\n".join(self.parts) + "\n", encoding="utf-8")
