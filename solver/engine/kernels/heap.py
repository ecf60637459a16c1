"""A binary heap of nodes, whose keys can be lowered."""

from typing import NamedTuple

import numpy as np

from solver.engine.kernels.compiler import inlined
from solver.network.dtypes import Floats, Ints


class Heap(NamedTuple):
    """Entries start at 1. The caller keeps the size, which `push` and `pop` take and return."""

    key: Floats
    node: Ints
    place: Ints
    """Per node; 0 when it is not in the heap."""


def new_heap(nodes: int) -> Heap:
    return Heap(np.zeros(nodes + 2), np.zeros(nodes + 2, np.int64), np.zeros(nodes, np.int64))


@inlined
def push(heap: Heap, size: int, node: int, key: float) -> int:
    """Insert a node, or lower its key."""
    at = heap.place[node]
    if at == 0:
        size += 1
        at = size
    while at > 1 and heap.key[at >> 1] > key:
        heap.key[at], heap.node[at] = heap.key[at >> 1], heap.node[at >> 1]
        heap.place[heap.node[at]] = at
        at >>= 1
    heap.key[at], heap.node[at], heap.place[node] = key, node, at
    return size


@inlined
def pop(heap: Heap, size: int) -> tuple[int, int]:
    """Remove the node with the least key; return it and the new size."""
    least, key, node = heap.node[1], heap.key[size], heap.node[size]
    size -= 1
    at, child = 1, 2
    while child <= size:
        child += (child < size) & (heap.key[child + 1] < heap.key[child])
        if heap.key[child] >= key:
            break
        heap.key[at], heap.node[at] = heap.key[child], heap.node[child]
        heap.place[heap.node[at]] = at
        at, child = child, 2 * child
    heap.key[at], heap.node[at], heap.place[node] = key, node, at
    heap.place[least] = 0
    return least, size
