"""Cheapest paths between all nodes, by the Floyd–Warshall method."""

from typing import Any

from tranship.kernels.machine.jit import kernel


@kernel
def shorten(cost: Any, bottleneck: bool) -> None:
    """Replace each cost (B, N, N), none negative, by its best path's: the sum, or else the slowest leg."""
    count, nodes, _ = cost.shape
    for b in range(count):
        for i in range(nodes):
            cost[b, i, i] = 0.0
        for via in range(nodes):
            for i in range(nodes):
                first = cost[b, i, via]
                for j in range(nodes):
                    second = cost[b, via, j]
                    cost[b, i, j] = min(cost[b, i, j], max(first, second) if bottleneck else first + second)
