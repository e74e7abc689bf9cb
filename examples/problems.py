"""Solve all four problems for one host, and draw them side by side in problems.png."""

import matplotlib.pyplot as plt
import numpy as np

import cpsolve

host = cpsolve.read("0-2 0-3 2-3 1-4 3-5 4-5")
smaller, larger = cpsolve.read("0-1 1-2"), cpsolve.read("0-1 0-2 1-2 2-3 1-3")
figure, panels = plt.subplots(2, 2, figsize=(10, 6), layout="constrained")
for panel, problem in zip(panels.flat, ("osi", "oisi", "mcos", "mcois"), strict=True):
    guest = smaller if problem in ("osi", "oisi") else larger
    result = cpsolve.solve(problem, host, guest)
    mapping = result.mapping or {}
    kept = {(mapping[a], mapping[b]) for a, b in guest.edges if a in mapping and b in mapping}.intersection(host.edges)
    for graph, height, side, image in ((host, 1, 1, {v: v for v in host.vertices}), (guest, 0, -1, mapping)):
        for a, b in graph.edges:
            turn, is_kept = np.linspace(0, np.pi), (image.get(a), image.get(b)) in kept
            arc = (a + b) / 2 + (b - a) / 2 * np.cos(turn), height + side * (b - a) / 3 * np.sin(turn)
            panel.plot(*arc, color="C0" if is_kept else "0.75", linewidth=2)
        panel.plot(graph.vertices, [height] * len(graph), "o", color="0.2")
        panel.text(-0.3, height, "host" if side > 0 else "pattern", ha="right", va="center")
    for u, v in mapping.items():
        panel.plot([u, v], [0, 1], ":", color="C1", zorder=0)
    panel.set(title=result.headline(), xlim=(-1.2, 5.3), ylim=(-0.9, 2.2))
    panel.axis("off")
figure.savefig("problems.png", dpi=90)
