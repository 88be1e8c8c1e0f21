"""The twenty rays of a cluster, and how they fall into taps (D1.1.2 Tables 4-1 and 4-2)."""

import numpy as np

from ..framework import Array

RAYS = 20
_OFFSETS = (0.0447, 0.1413, 0.2492, 0.3715, 0.5129, 0.6797, 0.8844, 1.1481, 1.5195, 2.1551)
# Each ray's angle from its cluster's, for a spread of 1°.
RAY_OFFSETS = np.outer(_OFFSETS, [1, -1]).ravel()
SUB_CLUSTER_OF_RAY = np.array([0] * 8 + [1] * 4 + [2] * 4 + [1] * 2 + [0] * 2)
SUB_CLUSTER_DELAYS_S = np.array([0, 5e-9, 10e-9])


def strongest_two(cluster_powers: Array) -> Array:
    """Return the numbers of the two strongest clusters, which are split, in rising order."""
    return np.sort(np.argsort(-cluster_powers)[..., :2])


def is_split(split_clusters: Array, clusters: int) -> Array:
    """Turn the split clusters' numbers into a mask over all clusters, along the last axis."""
    return (split_clusters[..., np.newaxis] == np.arange(clusters)).any(axis=-2)


def sub_clusters(split: Array) -> Array:
    """Each ray's sub-cluster, shaped [..., cluster, ray]; 0 throughout a cluster that is whole."""
    return split[..., np.newaxis] * SUB_CLUSTER_OF_RAY


def ray_delays_s(cluster_delays_s: Array, split: Array) -> Array:
    return cluster_delays_s[..., np.newaxis] + SUB_CLUSTER_DELAYS_S[sub_clusters(split)]


def ray_taps(split: Array) -> Array:
    """Each ray's tap on one link. A split cluster's three taps take its place in the list."""
    first_taps = np.arange(split.size) + 2 * (np.cumsum(split) - split)
    return first_taps[:, np.newaxis] + sub_clusters(split)


def with_direct_ray(scattered: Array, direct: Array) -> Array:
    """Flatten values shaped [..., cluster, ray] to [..., ray], and append the direct ray's."""
    flat = scattered.reshape(*scattered.shape[:-2], -1)
    return np.concatenate(
        [flat, np.broadcast_to(direct, flat.shape[:-1])[..., np.newaxis]], axis=-1
    )


def ray_powers(cluster_powers: Array, k_factor: Array) -> Array:
    """Return the power of every ray, with the direct ray last. They sum to 1."""
    scattered = np.repeat(cluster_powers[..., np.newaxis] / RAYS, RAYS, axis=-1)
    return with_direct_ray(scattered, k_factor) / (1 + np.asarray(k_factor)[..., np.newaxis])
