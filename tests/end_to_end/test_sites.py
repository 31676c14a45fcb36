"""Potts, Blume-Capel and species sites, on lattices by name or by unit cell."""

import collections
import itertools
import json
import math
import random

import numpy as np

from case import AT_ONCE, Case, reference, rows

HEIGHT = math.sqrt(3) / 2
# Vectors and sites, with nearest neighbours 1 apart, and shapes of at most 9 sites.
CELLS = {
    "triangular": ([[1, 0], [0.5, HEIGHT]], [[0, 0]], [[3, 3], [2, 3], [4, 2]]),
    "honeycomb": ([[2 * HEIGHT, 0], [HEIGHT, 1.5]], [[0, 0], [HEIGHT, 0.5]], [[2, 2], [3, 1]]),
    "kagome": ([[2, 0], [1, 2 * HEIGHT]], [[0, 0], [1, 0], [0.5, HEIGHT]], [[2, 1], [1, 3]]),
    "ladder": ([[1, 0], [0, 9]], [[0, 0], [0, 1]], [[4, 1], [3, 1]]),
}
SQUARE = dict(interaction="short-range", dimension=2)
POTTS = dict(SQUARE, kind="potts")


def bonds_of(vectors, sites, shape, periodic, couplings):
    """(i, j, J, shell) for each pair of a site and an image of another, by plain geometry."""
    vectors = np.array(vectors)

    def points(ranges):
        return [np.array(cell) @ vectors + site for cell in itertools.product(*ranges)
                for site in sites]

    radii = sorted({round(np.linalg.norm(far - near), 6) for far in points([range(-3, 4)] * 2)
                    for near in sites})[1:]
    own = points(map(range, shape))
    shifts = [(np.array(turns) * shape) @ vectors for turns in itertools.product(
        *(range(-2, 3) if wraps else [0] for wraps in periodic))]
    return [(i, j, coupling, shell)
            for (i, first), (j, second) in itertools.combinations(enumerate(own), 2)
            for shift in shifts for shell, coupling in enumerate(couplings)
            if abs(np.linalg.norm(second + shift - first) - radii[shell]) < 1e-5]


def draw_geometry(draw):
    """Keys of the model, the number of sites, and the bonds."""
    name = draw.choice([*CELLS, "graph", "long-range"])
    if name == "graph":
        pairs = [(i, j) for i in range(7) for j in range(i) if j == i - 1 or draw.random() < 0.3]
        bonds = [(i, j, draw.choice([-1, 1, 2]), 0) for i, j in pairs]
        return dict(couplings=[bond[:3] for bond in bonds]), 7, bonds
    if name == "long-range":
        bonds = [(i, j, 1 / min(i - j, 6 - i + j), 0) for i in range(6) for j in range(i)]
        return dict(interaction=name, alpha=1, size=6), 6, bonds
    vectors, sites, shapes = CELLS[name]
    shape, shells = draw.choice(shapes), draw.choice([[1], [-1], [1, -0.5]])
    periodic = [side > 2 and draw.random() < 0.7 for side in shape]
    keys = dict(interaction="short-range", shape=shape, shells=shells,
                boundary=["periodic" if wraps else "open" for wraps in periodic],
                lattice=dict(vectors=vectors, sites=sites) if name == "ladder" else name)
    return keys, math.prod(shape) * len(sites), bonds_of(vectors, sites, shape, periodic, shells)


def draw_sites(draw):
    """Keys of the model, the energies of a pair and of a site, and M from the states' counts."""
    kind, field = draw.choice(["ising", "potts", "blume-capel", "species"]), draw.choice([0, 0.5])
    if kind == "potts":
        q = draw.choice([2, 3, 4])
        return (dict(kind=kind, states=q, field=field), 1 - np.eye(q), field * (1 - np.eye(q)[0]),
                lambda counts: (q * counts.max(axis=1) - counts.sum(axis=1)) / (q - 1))
    if kind == "species":
        pair = np.array([[draw.randint(-1, 1) for _ in range(3)] for _ in range(3)])
        pair, own = pair + pair.T + np.diag([0, 1, 0]), [draw.randint(-2, 2) for _ in range(3)]
        return (dict(kind=kind, pair_energy=pair.tolist(), site_energy=own, values=[0, 1, -2]),
                pair, np.array(own), lambda counts: counts @ [0, 1, -2])
    spin, keys = np.array([1, -1]), dict(kind=kind, field=field)
    if kind == "blume-capel":
        spin, keys["crystal_field"] = np.array([1, 0, -1]), draw.choice([-1, 0, 1.5])
    own = field * (1 - spin) + keys.get("crystal_field", 0) * spin**2
    return keys, 1 - np.outer(spin, spin), own, lambda counts: counts @ spin


class Drawn:
    """A model, with E and M of each of its states."""

    def __init__(self, seed):
        draw = random.Random(seed)
        geometry, self.sites, bonds = draw_geometry(draw)
        keys, pair, own, magnetization = draw_sites(draw)
        self.keys = {**geometry, **keys}
        states = np.indices([len(own)] * self.sites).reshape(self.sites, -1).T
        self.energy = own[states].sum(axis=1) + sum(
            coupling * pair[states[:, i], states[:, j]] for i, j, coupling, _ in bonds)
        self.m = magnetization((states[:, :, None] == np.arange(len(own))).sum(axis=1))

    def averages(self, temperature):
        weights = np.exp((self.energy.min() - self.energy) / temperature)
        mean = weights @ self.energy / weights.sum()
        return dict(U=mean, M=weights @ abs(self.m) / weights.sum(),
                    S=math.log(weights.sum()) + (mean - self.energy.min()) / temperature)


class Sites(Case):
    def solve(self, model, *flags, output="out", **method):
        options = {key: method.pop(key) for key in ("code", "ranks") if key in method}
        (self.scratch / "in.yaml").write_text(json.dumps(dict(model=model, method=method)))
        return self.run_input("in", *flags, output=output, **options)

    def table(self, *words):
        return rows(self.qdos(*words).stdout)

    def test_drawn_models_against_brute_force(self):
        pulls = []
        for seed, name in itertools.product(range(24), ("enumerate", "how")):
            drawn, folder = Drawn(seed), f"{name}{seed}"
            with self.subTest(drawn.keys, method=name):
                self.solve(drawn.keys, output=folder, name=name,
                           **(dict(target_error=0.05, seed=seed) if name == "how" else {}))
                (ground,) = self.table("ground", folder)
                self.assertAlmostEqual(float(ground["energy"]), drawn.energy.min())
                self.assertEqual(len(ground["state"]), drawn.sites)
                for row in self.table("thermo", folder, "--temperatures", "0.3, 1, 4"):
                    for column, truth in drawn.averages(float(row["T"])).items():
                        misfit, error = float(row[column]) - truth, float(row[f"{column}_error"])
                        self.assertLess(abs(misfit), 4.5 * error + 1e-7, (column, row))
                        if name == "how" and error > 1e-5:
                            pulls.append(misfit / error)
                if name == "enumerate" and "alpha" not in drawn.keys:
                    self.assertEqual({float(row["energy"]): int(row["count"])
                                      for row in self.table("dos", folder)},
                                     collections.Counter(drawn.energy.tolist()))
        self.assertAlmostEqual(np.sqrt(np.mean(np.square(pulls))), 1, delta=0.3)

    def test_two_potts_states_are_ising_spins(self):
        self.solve(dict(SQUARE, size=4), output="ising", name="enumerate")
        self.solve(dict(POTTS, size=4, states=2, strength=2), output="potts", name="enumerate")
        for ising, potts in zip(self.table("dos", "ising"), self.table("dos", "potts"),
                                strict=True):
            for column in ("energy", "count", "abs_m", "m2", "m4"):
                self.assertAlmostEqual(float(potts[column]), float(ising[column]))

    def test_each_named_lattice_has_its_sites_and_neighbours(self):
        for name, size, sites, neighbours in (
                ("triangular", 4, 16, 6), ("honeycomb", 3, 18, 3), ("kagome", 3, 27, 4),
                ("bcc", 2, 16, 8), ("fcc", 2, 32, 12), ("diamond", 2, 64, 4),
                ("pyrochlore", 2, 128, 6)):
            self.solve(dict(interaction="short-range", lattice=name, size=size), output=name,
                       name="how", target_error=0.3)
            first = self.table("dos", name)[1]
            self.assertEqual(float(first["energy"]), 2 * neighbours, name)
            self.assertAlmostEqual(float(first["ln_omega"]), math.log(2 * sites), delta=0.05)

    def test_ranks_and_stops_change_no_bit(self):
        model = dict(POTTS, states=5, size=4)
        for name, keys in (("how", dict(target_error=0.1)), ("enumerate", {})):
            model["states"] = 5 if keys else 3
            self.solve(model, output=f"{name}-whole", name=name, **keys)
            self.solve(model, *AT_ONCE, output=name, code=75, name=name, **keys)
            self.solve(model, output=name, ranks=2, name=name, **keys)
            self.assertEqual(self.table("dos", name), self.table("dos", f"{name}-whole"))

    def test_a_first_order_transition(self):
        """Two Gaussian peaks of P(E) at T = 2, in another program's table."""
        energy = np.arange(1001)
        ln_p = np.logaddexp(-((energy - 300) / 100)**2 / 2, -((energy - 800) / 100)**2 / 2)
        np.savetxt(self.scratch / "two.txt", np.c_[energy, ln_p + energy / 2], fmt="%d %.12f")
        source = ("thermo", "two.txt", "--values", "ln", "--ground-states", "1")
        found = {row["quantity"]: row for row in self.table(*source, "--critical")}
        self.assertAlmostEqual(float(found["barrier"]["T"]), 2, delta=1e-5)
        self.assertAlmostEqual(float(found["barrier"]["value"]), ln_p[300] - ln_p[550], delta=0.01)
        self.assertAlmostEqual(float(found["latent_heat"]["value"]), 500, delta=2)
        np.testing.assert_allclose(
            [float(row["probability"]) for row in self.table(*source, "--histogram")],
            np.exp(ln_p) / np.exp(ln_p).sum(), rtol=1e-3)

    def test_a_continuous_transition_has_no_latent_heat(self):
        for name, keys in (("exact", {}), ("how", dict(target_error=0.3))):
            self.solve(dict(SQUARE, size=16), output=name, name=name, **keys)
            found = [row["quantity"] for row in self.table("thermo", name, "--critical")]
            self.assertIn("C_peak", found)
            self.assertNotIn("latent_heat", found)

    def test_a_potts_cylinder_and_its_histogram(self):
        self.solve(dict(interaction="short-range", kind="potts", states=10, shape=[4, 16],
                        boundary=["periodic", "open"]), name="how", target_error=0.2)
        exact = {float(row["energy"]): float(row["ln_omega"])
                 for row in reference("dos_potts10_4x16")}
        total = sum(math.exp(ln_omega - energy / 0.65) for energy, ln_omega in exact.items())
        bars = self.table("thermo", "out", "--histogram", "--temperatures", "0.65")
        self.assertEqual([float(row["energy"]) for row in bars], list(exact)[:len(bars)])
        for row in bars:
            energy = float(row["energy"])
            truth = math.exp(exact[energy] - energy / 0.65) / total
            self.assertAlmostEqual(float(row["probability"]), truth,
                                   delta=4.5 * float(row["probability_error"]))
            self.assertLess(float(row["probability_error"]), 0.3 * truth)

    def test_refusals(self):
        gas = dict(SQUARE, size=4, kind="species", pair_energy=[[0, 0], [0, -1]])
        for model, method, words in (
            (dict(POTTS, size=4), "how", ["model.states"]),
            (dict(POTTS, size=4, states=63), "how", ["model.states", "62"]),
            (dict(SQUARE, size=4, states=3), "how", ["model.states", "ising"]),
            (dict(POTTS, size=4, states=3), "transfer", ["model.kind", "transfer"]),
            (dict(POTTS, size=4, states=3), "exact", ["model.kind", "exact"]),
            (dict(POTTS, size=8, states=3), "enumerate", ["enumerate"]),
            (dict(gas, pair_energy=[[0, 1], [0, 0]]), "how", ["pair_energy", "symmetric"]),
            (dict(gas, pair_energy=[[0, 1], [1]]), "how", ["pair_energy", "square"]),
            (dict(gas, values=[1, 2, 3]), "how", ["model.values", "2 states"]),
            (dict(gas, field=1), "how", ["model.field", "species"]),
            (dict(SQUARE, size=4, lattice="kagomé"), "how", ["model.lattice", "kagome"]),
            (dict(SQUARE, size=4, lattice="fcc"), "how", ["model.dimension", "3 axes"]),
            (dict(SQUARE, size=4, lattice=dict(vectors=[[1, 0], [2, 0]])), "how", ["lattice"]),
            (dict(SQUARE, size=4, shells=[0, 0]), "how", ["model.shells", "zero"]),
        ):
            with self.subTest(model):
                self.assert_one_error(self.solve(model, name=method, code=2), *words)
                self.assertFalse(self.out.exists())
