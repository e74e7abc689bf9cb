"""Random graphs and logs, written by pandas, polars, networkx, numpy and scipy in their usual ways.

Each writer returns the source, the options that a user could not do without, and the graph that was meant.
"""

import io
import os
import random
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import scipy.io
import scipy.sparse

START = pd.Timestamp("2026-03-13 08:00:00")
SEPARATORS = [",", ",", "\t", ";", " "]


def random_shape(rng):
    size = rng.choice([3, 4, 5, 6, 9, 15, 30])
    return rng.choice(
        [
            lambda: nx.path_graph(size),
            lambda: nx.cycle_graph(size),
            lambda: nx.star_graph(size - 1),
            lambda: nx.Graph((rng.randrange(child), child) for child in range(1, size)),
            lambda: nx.convert_node_labels_to_integers(nx.grid_2d_graph(2 + size % 2, 2 + size // 5)),
            *[lambda: nx.compose(nx.gnp_random_graph(size, 0.4, rng), nx.Graph([(0, 2)]))] * 3,
        ]
    )()


def random_graph(rng, names=None):
    shape, graph = random_shape(rng), nx.Graph()
    spell = names or rng.choice([int, int, lambda v: v + 1, lambda v: 10 * v + 7, "v{}".format])
    weigh = rng.choice([lambda: rng.choice([0.25, 1.5, 2.75]), lambda: rng.randint(1, 9), lambda: 1.0, rng.random])
    graph.add_nodes_from(map(spell, sorted(shape)))
    pairs = list(shape.edges)
    if rng.random() < 0.5:
        rng.shuffle(pairs)
    graph.add_edges_from((spell(a), spell(b), {"weight": weigh()}) for a, b in pairs)
    return graph


def by_pandas(rng, frame, folder, header=None):
    style = {"index": rng.random() < 0.5, "header": rng.random() < 0.75 if header is None else header}
    way = rng.choices(["csv", "twice", "frame", "polars", "xlsx", "parquet"], [14, 2, 2, 5, 1, 1])[0]
    if way == "frame":
        return frame
    if way == "polars":
        return by_polars(rng, pl.from_pandas(frame.rename(columns=str)), folder, style["header"])
    if way == "twice":  # saved with its index, loaded without, and saved again
        frame, style["header"] = pd.read_csv(io.StringIO(frame.to_csv())), True
    if way == "parquet":
        frame.rename(columns=str).to_parquet(path := folder / "table.parquet", index=style["index"])
    elif way == "xlsx" and not any(isinstance(kind, pd.DatetimeTZDtype) for kind in frame.dtypes):
        frame.to_excel(path := folder / "table.xlsx", **style)
    else:
        separator = rng.choice(SEPARATORS)  # an empty cell cannot be seen between spaces
        frame.to_csv(path := folder / "table.csv", sep=separator, na_rep="NA" * (separator == " "), **style)
    return path


def by_polars(rng, frame, folder, header):
    way = rng.choice(["frame", "csv", "csv", "parquet", "ndjson", "json", "ipc"])
    if way == "frame":
        return frame
    mark = rng.choice(SEPARATORS)
    style = {"separator": mark, "include_header": header, "null_value": "NA" * (mark == " ")} if way == "csv" else {}
    getattr(frame, f"write_{way}")(path := folder / f"table.{way}", **style)
    return path


def edge_table(rng, folder):
    graph = random_graph(rng)
    frame = nx.to_pandas_edgelist(graph)[["source", "target", "weight"][: rng.choice([2, 3])]]
    titles = rng.choice([["source", "target", "weight"], ["u", "v", "w"], ["gene_a", "gene_b", "score"], [0, 1, 2]])
    frame.columns = titles[: frame.shape[1]]
    graph.remove_nodes_from(list(nx.isolates(graph)))
    source, options = by_pandas(rng, frame, folder), {"order": "natural"} if isinstance(min(graph), str) else {}
    if list(frame.columns) == [0, 1] and isinstance(source, os.PathLike) and source.suffix in (".csv", ".xlsx"):
        # Byte for byte, a bare header 0,1 is also the edge 0-1 of another graph, so only the user can say which.
        rows = pd.read_excel(source, header=None) if source.suffix == ".xlsx" else source.read_text().splitlines()
        if len(rows) > len(frame):
            options["header"] = True
    return source, options, graph


def numpy_file(rng, folder):
    graph, columns = random_graph(rng, rng.choice([int, lambda v: v + 1])), rng.choice([2, 3])
    graph.remove_nodes_from(list(nx.isolates(graph)))
    rows, delimiter = np.array(list(graph.edges(data="weight")))[:, :columns], rng.choice(SEPARATORS)
    header = rng.choice(["", "", delimiter.join(["source", "target", "weight"][:columns])])
    spelling = rng.choice(["%g", "%g", "%.18e", "%.3f"])
    np.savetxt(path := folder / "edges.txt", rows, spelling, delimiter, header=header)
    return path, {}, graph


def weighted_list(rng, folder):
    graph = random_graph(rng)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    nx.write_weighted_edgelist(graph, path := folder / "graph.txt", delimiter=rng.choice("  ,\t"))
    return path, {"order": "natural"} if isinstance(min(graph), str) else {}, graph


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
                nx.write_gml,
                nx.write_graphml,
                nx.write_pajek,
                nx.write_graph6,
                nx.write_sparse6,
            ]
        )
        graph = nx.convert_node_labels_to_integers(graph) if "6" in writer.__name__ else graph
    writer(graph, path := path.with_suffix(".adjlist") if writer is nx.write_adjlist else path)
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


WRITERS = [edge_table, numpy_file, weighted_list, matrix_table, networkx_file, scipy_file, event_log, interval_table]
