"""Random graphs and logs, written by pandas, networkx and scipy in their usual ways: read right or refused."""

import io
import os
import random
import warnings
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.io
import scipy.sparse

import cpsolve

ROUNDS = 4000 if os.environ.get("CPSOLVE_EXHAUSTIVE") else 150
START = pd.Timestamp("2026-03-13 08:00:00")
SEPARATORS = [",", ",", "\t", ";", " "]


def random_graph(rng, names=None):
    size = rng.choice([3, 4, 5, 6, 9, 15, 30])
    pairs = [pair for pair in combinations(range(size), 2) if rng.random() < 0.4] or [(0, 2)]
    spell = names or rng.choice([int, lambda v: v + 1, lambda v: 10 * v + 7, "v{}".format])
    graph = nx.Graph()
    graph.add_nodes_from(map(spell, range(size)))
    if rng.random() < 0.5:
        rng.shuffle(pairs)
    graph.add_edges_from((spell(a), spell(b), {"weight": rng.choice([0.25, 1.5, 2.75])}) for a, b in pairs)
    return graph


def by_pandas(rng, frame, folder, header=None):
    """The file, and the options that a user could not do without."""
    style = {"index": rng.random() < 0.5, "header": rng.random() < 0.75 if header is None else header}
    way = rng.choices(["csv", "twice", "frame", "polars", "xlsx", "parquet"], [14, 2, 2, 1, 1, 1])[0]
    if way == "frame":
        return frame
    if way == "polars":
        return pl.from_pandas(frame.rename(columns=str))
    if way == "twice":  # saved with its index, loaded without, and saved again
        frame, style["header"] = pd.read_csv(io.StringIO(frame.to_csv())), True
    if way == "parquet":
        frame.rename(columns=str).to_parquet(path := folder / "table.parquet", index=style["index"])
    elif way == "xlsx" and not any(isinstance(kind, pd.DatetimeTZDtype) for kind in frame.dtypes):
        frame.to_excel(path := folder / "table.xlsx", **style)
    else:
        frame.to_csv(path := folder / "table.csv", sep=rng.choice(SEPARATORS), **style)
    return path


def edge_table(rng, folder):
    graph = random_graph(rng)
    frame = nx.to_pandas_edgelist(graph)[["source", "target", "weight"][: rng.choice([2, 3])]]
    titles = rng.choice([["source", "target", "weight"], ["u", "v", "w"], ["gene_a", "gene_b", "score"], [0, 1, 2]])
    frame.columns = titles[: frame.shape[1]]
    graph.remove_nodes_from(list(nx.isolates(graph)))
    source, options = by_pandas(rng, frame, folder), {"order": "natural"} if isinstance(min(graph), str) else {}
    if list(frame.columns) == [0, 1] and isinstance(source, os.PathLike) and source.suffix != ".parquet":
        # Byte for byte, a bare header 0,1 is also the edge 0-1 of another graph, so only the user can say which.
        rows = pd.read_excel(source, header=None) if source.suffix == ".xlsx" else source.read_text().splitlines()
        if len(rows) > len(frame):
            options["header"] = True
    return source, options, graph


def matrix_table(rng, folder):
    graph = random_graph(rng, rng.choice([int, "v{}".format]))
    frame = nx.to_pandas_adjacency(graph, weight=None, dtype=rng.choice([int, float, bool]))
    if rng.random() < 0.2:
        np.savetxt(path := folder / "matrix.txt", frame.to_numpy(), rng.choice(["%d", "%.18e"]), rng.choice(", "))
        return path, {}, graph
    return by_pandas(rng, frame, folder), {}, graph


def networkx_file(rng, folder):
    graph, path = random_graph(rng), folder / "graph.txt"
    writer = rng.choice(
        [
            nx.write_edgelist,
            nx.write_weighted_edgelist,
            lambda g, to: nx.write_edgelist(g, to, data=False),
            lambda g, to: nx.write_edgelist(g, to, delimiter=",", data=False),
        ]
    )
    if rng.random() < 0.5:
        graph.remove_nodes_from(list(nx.isolates(graph)))
    else:
        writer = rng.choice(
            [
                nx.write_adjlist,
                nx.write_multiline_adjlist,
                nx.write_gexf,
                nx.write_gml,
                nx.write_graphml,
                nx.write_pajek,
                nx.write_graph6,
                nx.write_sparse6,
            ]
        )
        graph = nx.convert_node_labels_to_integers(graph) if "6" in writer.__name__ else graph
    writer(graph, path)
    return path, {"order": "natural"}, graph


def scipy_file(rng, folder):
    graph = random_graph(rng, int)
    matrix = nx.to_scipy_sparse_array(graph, weight=rng.choice([None, "weight"]))
    style = {"symmetry": rng.choice(["general", "symmetric"])}
    if rng.random() < 0.3:
        matrix = matrix.toarray()
    elif rng.random() < 0.3:
        style["field"] = "pattern"
    scipy.io.mmwrite(path := folder / "graph.mtx", matrix, **style)
    return path, {}, graph


def time_columns(rng, times, title):
    """One of the usual spellings of these timestamps."""
    seconds = (times - pd.Timestamp(0)) // pd.Timedelta("1s")
    spellings = [
        lambda: times,
        lambda: times.dt.tz_localize("UTC").dt.tz_convert("Europe/Warsaw"),
        lambda: seconds,
        lambda: seconds.astype(float),
        *(lambda factor=factor: seconds * factor for factor in (10**3, 10**6, 10**9)),
        *(
            lambda spelling=spelling: times.dt.strftime(spelling)
            for spelling in (
                "%Y-%m-%dT%H:%M:%SZ",
                "%d/%m/%Y %H:%M",
                "%m/%d/%Y %I:%M %p",
                "%d.%m.%Y %H.%M",
                "%Y%m%d%H%M%S",
                "%Y-%m-%d %H:%M:%S UTC+2",
                "%a %b %d %Y %H:%M:%S GMT+0100",
                "%d %b %Y, %I:%M %p",
            )
        ),
    ]
    if rng.random() < 0.25:
        day, clock = rng.choice(["%Y-%m-%d", "%Y%m%d", "%d/%m/%Y"]), rng.choice(["%H:%M", "%H.%M", "%I:%M %p"])
        return {f"{title}_date": times.dt.strftime(day), title: times.dt.strftime(clock)}
    return {title: rng.choice(spellings)()}


def random_times(rng, size):
    minutes = [rng.randrange(90) + 1440 * rng.randrange(3) for _ in range(size)]
    return minutes, pd.Series([START + pd.Timedelta(minutes=minute) for minute in minutes])


def in_order(minutes, joined):
    order = sorted(range(len(minutes)), key=minutes.__getitem__)
    graph = nx.empty_graph(len(order))
    graph.add_edges_from((a, b) for a, b in combinations(range(len(order)), 2) if joined(order[a], order[b]))
    return graph


def event_log(rng, folder):
    size, spell = rng.choice([3, 6, 20, 40]), rng.choice([int, "user{}".format])
    minutes, times = random_times(rng, size)
    people = [[spell(number) for number in rng.sample(range(8), 2)] for _ in range(size)]
    frame = pd.DataFrame(people, columns=rng.choice([["sender", "receiver"], ["src", "dst"]]))
    if rng.random() < 0.3:  # a gap turns a column of integers into floats
        people[0] = people[0][:1]
        frame[frame.columns[1]] = frame.iloc[:, 1].mask(frame.index == 0)
    frame = frame.assign(**time_columns(rng, times, "time"))
    graph = in_order(minutes, lambda a, b: minutes[b] - minutes[a] <= 30 and set(people[a]) & set(people[b]))
    return by_pandas(rng, frame, folder), {"window": "30m"}, graph


def interval_table(rng, folder):
    size = rng.choice([3, 6, 20])
    minutes, starts = random_times(rng, size)
    lengths, seed = [rng.randrange(40) for _ in range(size)], rng.random()
    ends = starts + pd.to_timedelta(lengths, "min")
    columns = time_columns(random.Random(seed), starts, "start") | time_columns(random.Random(seed), ends, "end")
    frame = pd.DataFrame({"name": [f"job {number}" for number in range(size)], **columns})
    graph = in_order(minutes, lambda a, b: minutes[b] <= minutes[a] + lengths[a])
    return by_pandas(rng, frame, folder, header=True), {}, graph


def outcome(source, options, expected):
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            graph = cpsolve.read(source, **options)
    except cpsolve.InputError:
        return "refused"
    wanted = cpsolve.OrderedGraph(expected)
    if (len(graph), graph.directed) == (len(wanted), False) and np.array_equal(
        graph.edge_positions, wanted.edge_positions
    ):
        return "right"
    shown = source.read_bytes()[:300] if isinstance(source, os.PathLike) else source
    return f"misread: {shown} {options} as {graph.reading} {[str(warning.message) for warning in caught]}"


@pytest.mark.parametrize("write", [edge_table, matrix_table, networkx_file, scipy_file, event_log, interval_table])
def test_each_file_reads_back_or_is_refused(tmp_path, write):
    outcomes = Counter(outcome(*write(random.Random(seed), tmp_path)) for seed in range(ROUNDS))
    assert [text for text in outcomes if text.startswith("misread")] == []
    assert outcomes["right"] > 0.65 * ROUNDS
