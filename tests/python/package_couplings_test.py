"""Couplings in each of the forms that Python has for them."""

import itertools
import math
import warnings
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse

import qdos
from qdos.edge_list import with_edge_list
from support import InScratchFolder

# Spin 4 is free, and spin 2 has a field.
TERMS = {(0, 1): 1, (1, 2): -2, (0, 2): 0.5, (2, 3): 1.5, (2, 2): -0.25}
ROWS = [(*pair, value) for pair, value in TERMS.items()]
UPPER = np.zeros((5, 5))
UPPER[tuple(zip(*TERMS))] = list(TERMS.values())
SYMMETRIC = UPPER + np.triu(UPPER, 1).T


def energy(terms, spins):
    return sum(value * (1 - (spins[i] if i == j else spins[i] * spins[j]))
               for (i, j), value in terms.items())


def all_energies(terms, labels):
    return np.array([energy(terms, dict(zip(labels, state)))
                     for state in itertools.product((1, -1), repeat=len(labels))])


class Couplings(InScratchFolder):
    def written(self, couplings, **keys):
        """The labels, and the terms of the file that qdos is given."""
        file = self.folder / "edges.txt"
        model, edges = with_edge_list(dict(couplings=couplings, **keys), file)
        self.assertEqual(model["size"], len(edges.labels))
        rows = np.loadtxt(file, skiprows=1, ndmin=2)
        return edges.labels, {(min(i, j), max(i, j)): value for i, j, value in rows}

    def enumerated(self, name, couplings, **keys):
        return qdos.run(model=dict(couplings=couplings, **keys), method=dict(name="enumerate"),
                        output=self.folder / name, progress=False)

    def test_every_form_gives_the_same_terms(self):
        bonds = {pair: value for pair, value in TERMS.items() if pair != (2, 2)}
        graph = nx.from_numpy_array(SYMMETRIC)
        named = nx.Graph([(i, j, {"J": value}) for (i, j), value in bonds.items()])
        named.add_nodes_from([4, (2, {"h": -0.25})])
        five = {"size": 5}
        for index, (couplings, keys) in enumerate((
                (TERMS, five), (ROWS, five), (iter(ROWS), five), (np.array(ROWS), five),
                ({(np.int64(j), i): Fraction(v) for (i, j), v in TERMS.items()}, five),
                (UPPER, {}), (UPPER.T, {}), (SYMMETRIC.astype(np.float32), {}),
                (SYMMETRIC.tolist(), {}), (SYMMETRIC + 1e-15 * np.tril(SYMMETRIC, -1), {}),
                (scipy.sparse.csr_matrix(SYMMETRIC), {}), (scipy.sparse.dok_matrix(UPPER), {}),
                (graph, {}), (named, {}), (graph.edges, five), (graph.edges(data=True), five),
                (nx.to_pandas_adjacency(graph), {}),
                (nx.to_pandas_edgelist(graph)[["weight", "target", "source"]], five),
                (bonds, {"field": {2: -0.25, 4: 0}}), (bonds, {"field": np.diag(UPPER), **five}))):
            with self.subTest(index), warnings.catch_warnings():
                warnings.simplefilter("error")
                self.assertEqual(self.written(couplings, **keys), ([0, 1, 2, 3, 4], TERMS))

    def test_three_by_three_is_a_matrix_if_it_can_be(self):
        triangle = [(0, 1, 1), (1, 2, 1), (0, 2, -1)]
        terms = {(0, 1): 1, (1, 2): 1, (0, 2): -1}
        matrix = [[0, 1, -1], [1, 0, 1], [-1, 1, 0]]
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            for plain in (triangle, [list(row) for row in triangle], np.array(matrix), matrix):
                self.assertEqual(self.written(plain)[1], terms)
        with self.assertWarnsRegex(qdos.QdosWarning, "read as rows"):
            self.assertEqual(self.written(np.array(triangle))[1], terms)
        with self.assertWarnsRegex(qdos.QdosWarning, "read as a matrix"):
            self.assertEqual(self.written([[0, 2, 0], [2, 0, 3], [0, 3, 0]])[1],
                             {(0, 1): 2, (1, 2): 3})

    def test_repeats_are_left_to_qdos_if_the_model_has_a_rule_for_them(self):
        lopsided = np.array([[5, 1, 0], [2, 0, 3], [0, 0, 0]])
        for couplings in (lopsided, nx.from_numpy_array(lopsided, create_using=nx.DiGraph)):
            self.written(couplings, repeats="add")
            self.assertEqual((self.folder / "edges.txt").read_text().splitlines()[1:],
                             ["0 0 5", "0 1 1", "1 0 2", "1 2 3"])

    def test_an_edge_without_a_weight_has_1(self):
        self.assertEqual(self.written(nx.path_graph("cab")), (list("abc"), {(0, 2): 1, (0, 1): 1}))
        with self.assertWarnsRegex(qdos.QdosWarning, "get J = 1, whatever their 'sign'"):
            self.written(nx.Graph([(0, 1, {"sign": -1})]))

    def test_a_labelled_graph_matches_brute_force(self):
        graph = nx.grid_2d_graph(2, 3)
        graph.add_edges_from([("a b", (0, 0)), ("a b", 70), (70, (0, 0)), (70, 70)])
        graph.add_node('é,"')
        for (i, j), value in zip(graph.edges, np.random.default_rng(1).choice([-3, -1, 2], 11)):
            graph.edges[i, j]["weight"] = value
        terms = nx.get_edge_attributes(graph, "weight")
        energies = all_energies(terms, list(graph))
        levels, counts = np.unique(energies, return_counts=True)

        run = self.enumerated("my #1 graph", graph)
        np.testing.assert_array_equal(run.levels["energy"], levels)
        np.testing.assert_array_equal(run.levels["count"], counts)
        for ground in (run.ground(), qdos.load(run.path / "dos.h5").ground()):
            self.assertEqual(set(ground.spins), set(graph))
            self.assertEqual(energy(terms, ground.spins), levels[0])
            self.assertEqual((ground.energy, ground.proven), (levels[0], True))
            self.assertAlmostEqual(ground.ln_degeneracy, math.log(counts[0]))
            self.assertEqual(pd.DataFrame(ground)["labels"][0], list(ground.spins))

        reordered = dict(reversed(terms.items()))
        self.assertEqual(self.enumerated("my #1 graph", reordered, field={'é,"': 0}).ground().spins,
                         ground.spins)
        with self.assertRaisesRegex(qdos.InputError, "other spins or labels"):
            self.enumerated("my #1 graph", nx.relabel_nodes(graph, {70: 71}))
        self.assertEqual(run.ground().spins, ground.spins)

    def test_merged_runs_keep_their_labels(self):
        runs = [qdos.run(model=dict(couplings=nx.cycle_graph("uvwxyz")), progress=False,
                         method=dict(seed=seed, target_error=0.3), output=self.folder / f"s{seed}")
                for seed in (1, 2)]
        pooled = qdos.merge(runs, self.folder / "pooled")
        self.assertEqual(list(pooled.ground().spins), list("uvwxyz"))
        self.assertLess(pooled.levels["ln_omega_error"].max(),
                        max(run.levels["ln_omega_error"].max() for run in runs))

    def test_mistakes_are_named_in_the_users_terms(self):
        for couplings, keys, message in (
                ({("a", "b"): 1, ("b", "a"): 1}, {}, r"\('b', 'a'\) is given twice"),
                ({("a", "b"): 1, ("b", "a"): 2}, {"repeats": "same"}, "repeats to add"),
                ({("a", "b"): 1, ("b", "c"): 1e200}, {}, r"\('b', 'c'\): J: the size of"),
                ({("a", "b"): math.nan}, {}, r"\('a', 'b'\): expected a finite number"),
                ({("a", "b"): "1\n0 0 1"}, {}, "expected a finite number"),
                ({("a", "b"): 1}, {"size": 3}, "name 2 spins"),
                ({("a", "b"): 1}, {"field": [1, 2]}, "give a dict"),
                ({"a": {"b": 1}}, {}, "'a' is not a pair"),
                ({(object(), 1): 1}, {}, "cannot label a spin"),
                (np.arange(16).reshape(4, 4), {}, r"\[0, 1\] is 1, but its mirror image is 4"),
                (np.ones((4, 5)), {}, r"not the shape \(4, 5\)"),
                (1j * UPPER, {}, "real numbers"),
                (nx.empty_graph(3), {}, "no coupling"),
                ([], {}, "no coupling")):
            with self.subTest(message), self.assertRaisesRegex(qdos.InputError,
                                                               f"^model.[^/]*{message}"):
                self.enumerated("refused", couplings, **keys)
        self.assertFalse((self.folder / "refused").exists())
