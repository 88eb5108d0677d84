"""Reading a Dask array one block of cells at a time, so that it is never in memory whole."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd

from ..numerics import Array
from .cells import Cells, Grid, is_lazy

# A block may have this many values, or as many as a chunk if that is more.
_BLOCK_VALUES = 1_000_000


class Chunks:
    """The blocks of some cells. Iterating reads each in turn, and gives its cells' positions too.

    A block is the cells of one chunk through all of time. Where time is chunked too, as with a
    file for each year, that could be the whole array, so it is cut down to the size of a chunk.
    """

    def __init__(self, cells: Cells) -> None:
        self._cells, count = cells, len(cells.names)
        self._blocks = _blocks(cells.array.chunks)
        #: Each cell's block, and its place in it.
        self.block_of, self._place = np.empty((2, count), dtype=np.int32)
        for j in range(len(self)):
            members = self._members(j)
            self.block_of[members], self._place[members] = j, np.arange(len(members))
        self._starts, self._lengths = np.zeros((2, count), dtype=int)
        self._uneven = np.zeros(count, dtype=bool)
        self._unread = set(range(len(self)))
        self._held: tuple[int, Grid] | None = None

    @classmethod
    def of(cls, data: Any, time: Any) -> "Chunks | None":
        """Return the blocks of a Dask-backed array of several series; None for anything else."""
        cells = Cells.of(data, time)
        return cls(cells) if cells is not None and is_lazy(cells.array) else None

    def __len__(self) -> int:
        return len(self._blocks)

    def __iter__(self) -> Iterator[tuple[Array, Grid]]:
        return ((self._members(j), self._read(j)) for j in range(len(self)))

    def __getstate__(self) -> dict[str, object]:
        return {name: None if x is self._held else x for name, x in vars(self).items()}

    def collection(self) -> "ChunkedGrid":
        """Return all the cells as one collection, after a look at any block not yet read."""
        for j in sorted(self._unread):
            self._read(j)
        self._held, cells, count = None, self._cells, len(self._lengths)
        example = self._alone(0, np.full(len(cells.array), np.nan))
        return ChunkedGrid(
            cells.names,
            cells.array.reshape(len(cells.array), count).T,
            np.arange(count),
            self._starts,
            self._lengths,
            example.labels,
            self._original,
            self._uneven,
            example.notes,
            cells.layout,
            chunks=self,
        )

    def stack(self, members: Array) -> Array:
        """Return series of one length as a stack."""
        stack, blocks = np.empty((len(members), self._lengths[members[0]])), self.block_of[members]
        for j in np.unique(blocks).tolist():
            stack[blocks == j] = self._read(j).stack(self._place[members[blocks == j]])
        return stack

    def _members(self, j: int) -> Array:
        ranges = (np.arange(part.start, part.stop) for part in self._blocks[j])
        return np.ravel(np.ravel_multi_index(np.ix_(*ranges), self._cells.array.shape[1:]))

    def _read(self, j: int) -> Grid:
        """Return a block. The last one is held, since its stacks are asked for one by one."""
        if (held := self._held) is not None and held[0] == j:
            return held[1]
        self._held = held = None
        cells, members = self._cells, self._members(j)
        part = cells.grid(_computed(cells.array[:, *self._blocks[j]]), cells.names[members])
        self._starts[members], self._lengths[members] = part.starts, part.lengths
        self._uneven[members] = part.uneven
        self._unread.discard(j)
        self._held = j, part
        return part

    def _original(self, position: int) -> pd.Series:
        if (held := self._held) is not None and held[0] == self.block_of[position]:
            return held[1].original(int(self._place[position]))
        array = self._cells.array
        values = np.full(len(array), np.nan)
        if self._lengths[position]:
            values = _computed(array[:, *np.unravel_index(position, array.shape[1:])])
        return self._alone(position, values).original(0)

    def _alone(self, position: int, values: Array) -> Grid:
        return self._cells.grid(values, self._cells.names[position : position + 1])


@dataclass(frozen=True, kw_only=True)
class ChunkedGrid(Grid):
    """A grid that is read as it is used. Its `matrix` is a Dask array, which nothing computes."""

    chunks: Chunks

    def stack(self, members: Array) -> Array:
        """Return series of one length as a stack."""
        return self.chunks.stack(members)

    def groups(self, dated: bool) -> list[Array]:
        """Return the usual groups cut into blocks, in an order that reads each block once."""
        block_of, pieces = self.chunks.block_of, []
        for members in super().groups(dated):
            members = members[np.argsort(block_of[members], kind="stable")]
            pieces += np.split(members, np.flatnonzero(np.diff(block_of[members])) + 1)
        return sorted(pieces, key=lambda piece: block_of[piece[0]])


def read_grid(data: Any, time: Any) -> Grid | None:
    """Return the cells of an xarray or Dask array of several series; None for anything else."""
    if (cells := Cells.of(data, time)) is None:
        return None
    return Chunks(cells).collection() if is_lazy(cells.array) else cells.read()


def _computed(array: Any) -> Array:
    values = array.compute()
    return np.ma.filled(values.astype(float), np.nan) if np.ma.isMA(values) else values


def _blocks(chunks: tuple[tuple[int, ...], ...]) -> list[tuple[slice, ...]]:
    """Return the slices in space of each block."""
    nobs, largest = sum(chunks[0]), math.prod(map(max, chunks))
    room = max(max(_BLOCK_VALUES, largest) // nobs, 1)
    axes: list[list[slice]] = []
    for sizes in reversed(chunks[1:]):
        step = min(max(sizes), room)
        room = max(room // step, 1)
        edges = pairwise(np.cumsum([0, *sizes]).tolist())
        axes.insert(0, [slice(i, min(i + step, b)) for a, b in edges for i in range(a, b, step)])
    return list(product(*axes))
