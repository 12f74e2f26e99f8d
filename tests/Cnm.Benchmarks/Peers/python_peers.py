"""The Python peers that `compare` times: NumPy, and PyTorch and doatools where they are installed.

Each takes snapshots and gives bearings, on one thread, in the paper's default scene. The script prints JSON: each
peer's CPU time for a scene, in microseconds, in the best of many rounds.
"""

import json
import os
import time
from importlib.util import find_spec

# The libraries read these when they load.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

SENSORS = 8
SNAPSHOTS = 200
SOURCES = 3
SNR_DB = 10
SCAN_POINTS = 520
EDGE_DEG = 65

SCENES_PER_ROUND = 64
SECONDS_PER_PEER = 1.5


def responses(bearings):
    """The line's response to each bearing in radians, with the sensors along a new last axis."""
    phases = np.float32(-np.pi) * np.sin(bearings, dtype=np.float32)[..., None] * np.arange(SENSORS, dtype=np.float32)
    return np.exp(1j * phases)


def scan():
    return np.deg2rad(np.linspace(-EDGE_DEG, EDGE_DEG, SCAN_POINTS))


def draw_scenes(random):
    def noise(rows):
        parts = random.standard_normal((SCENES_PER_ROUND, rows, 2 * SNAPSHOTS), dtype=np.float32)
        return parts.view(np.complex64)

    bearings = np.deg2rad(random.uniform(-60, 60, (SCENES_PER_ROUND, SOURCES)))
    mixing = 10 ** (SNR_DB / 20) * responses(bearings).transpose(0, 2, 1)
    return mixing @ noise(SOURCES) + noise(SENSORS)


def deepest_minima(costs):
    """For each scene's row of costs, the points of the deepest interior minima."""
    middle = costs[:, 1:-1]
    is_minimum = (middle < costs[:, :-2]) & (middle <= costs[:, 2:])
    return 1 + np.argpartition(np.where(is_minimum, middle, np.inf), SOURCES)[:, :SOURCES]


def numpy_peers(scenes, random):
    beams = np.ascontiguousarray(responses(scan()).conj().T)

    def music():
        _, vectors = np.linalg.eigh(scenes @ scenes.conj().transpose(0, 2, 1))
        signals = vectors[:, :, -SOURCES:].transpose(0, 2, 1).reshape(-1, SENSORS)
        overlaps = (signals @ beams).reshape(len(scenes), SOURCES, SCAN_POINTS)
        return deepest_minima(-(np.square(overlaps.real) + np.square(overlaps.imag)).sum(axis=1))

    return {"numpy-batched-music": music, "numpy-simulate": lambda: draw_scenes(random)}


def doatools_peers(scenes):
    from doatools import estimation, model

    spacing = 0.5
    wavelength = 1.0
    line = model.UniformLinearArray(SENSORS, spacing)
    grid = estimation.FarField1DSearchGrid(scan()[0], scan()[-1], SCAN_POINTS)

    def over_scenes(estimator, *arguments):
        def run():
            for scene in scenes:
                estimator.estimate(scene @ scene.conj().T / SNAPSHOTS, SOURCES, *arguments)

        return run

    return {
        "doatools-music": over_scenes(estimation.MUSIC(line, wavelength, grid)),
        "doatools-mvdr": over_scenes(estimation.MVDRBeamformer(line, wavelength, grid)),
        "doatools-root-music": over_scenes(estimation.RootMUSIC1D(wavelength), spacing),
    }


def pytorch_peers(scenes):
    import torch
    from torch import nn

    class PaperNetwork(nn.Module):
        """CNM-MUSIC at the paper's size. Its time does not depend on its weights, so they are left as drawn."""

        TIME_FEATURES = 16
        TOKEN = 64
        QUERIES = 8
        HEADS = 4
        HIDDEN = 128
        LATENT = 32
        POINT_FEATURES = 33

        def __init__(self):
            super().__init__()
            self.pairs = torch.triu_indices(SENSORS, SENSORS)
            self.times = torch.randn(SNAPSHOTS, self.TIME_FEATURES)
            self.queries = torch.randn(self.QUERIES, self.TOKEN)
            self.points = torch.randn(SCAN_POINTS, self.POINT_FEATURES)
            self.ideal = torch.from_numpy(responses(scan()))
            self.tokens = nn.Linear(2 * (SENSORS + self.pairs.shape[1]) + self.TIME_FEATURES, self.TOKEN)
            self.pooling = nn.MultiheadAttention(self.TOKEN, self.HEADS, batch_first=True)
            self.encoder = self.perceptron(self.QUERIES * self.TOKEN, self.HIDDEN, self.LATENT)
            self.field = self.perceptron(self.POINT_FEATURES + self.LATENT, self.HIDDEN, self.HIDDEN, 2 * SENSORS)

        @staticmethod
        def perceptron(*widths):
            layers = []
            for inputs, outputs in zip(widths, widths[1:]):
                layers += [nn.Linear(inputs, outputs), nn.SiLU()]
            return nn.Sequential(*layers[:-1])

        def latent(self, batch):
            snapshots = batch.mT
            products = snapshots[:, :, self.pairs[0]] * snapshots[:, :, self.pairs[1]].conj()
            times = self.times.expand(len(batch), -1, -1)
            tokens = self.tokens(torch.cat([snapshots.real, snapshots.imag, products.real, products.imag, times], 2))
            pooled, _ = self.pooling(self.queries.expand(len(batch), -1, -1), tokens, tokens, need_weights=False)
            return self.encoder(pooled.flatten(1))

        def forward(self, batch):
            latents = self.latent(batch).unsqueeze(1).expand(-1, SCAN_POINTS, -1)
            real, imaginary = self.field(torch.cat([self.points.expand(len(batch), -1, -1), latents], 2)).chunk(2, 2)
            manifold = self.ideal * torch.complex(real + 1, imaginary)
            noise_space = torch.linalg.eigh(batch @ batch.mH).eigenvectors[:, :, :-SOURCES]
            return power(manifold @ noise_space.conj()) / power(manifold)

    def power(vectors):
        return torch.view_as_real(vectors).flatten(2).square().sum(2)

    torch.set_num_threads(1)
    network = PaperNetwork()
    batches = torch.from_numpy(scenes).split(16)

    def run():
        with torch.inference_mode():
            for batch in batches:
                deepest_minima(network(batch).numpy())

    return {"pytorch-cnm-music": run}


def microseconds_per_scene(run):
    rounds = []
    while sum(rounds) < SECONDS_PER_PEER:
        start = time.process_time()
        run()
        rounds.append(time.process_time() - start)
    return 1e6 * min(rounds) / SCENES_PER_ROUND


def installed_peers():
    random = np.random.default_rng(1)
    scenes = draw_scenes(random)
    peers = numpy_peers(scenes, random)
    if find_spec("doatools"):
        peers.update(doatools_peers(scenes))
    if find_spec("torch"):
        peers.update(pytorch_peers(scenes))
    return peers


if __name__ == "__main__":
    times = {}
    if find_spec("numpy"):
        import numpy as np

        times = {name: microseconds_per_scene(run) for name, run in installed_peers().items()}
    print(json.dumps(times))
