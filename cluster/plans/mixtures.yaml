# The general model against every classical method, on mixtures of conditions within its training and beyond it.
title: One model for every condition
seed: 3
scenes: 2000
sweeps:
  - scenario: ideal
    vary: snr
    values: [-15, -5, 10, 30, 60]
    model: general
    methods: &all [bartlett, mvdr, music, root-music, ss-music, esprit, mle, range-music, cnm]
  - { scenario: one-source, vary: snr, values: [-20, -15, -10, 10], conditions: { sources: 1 }, model: general, methods: *all }
  - { scenario: record-length, vary: snapshots, values: [1, 2, 8, 10000], conditions: { sources: 2 }, model: general, methods: *all }
  - { scenario: many-sources, vary: sources, values: [4, 5, 6, 7], conditions: { snr: 20, power-spread: 10 }, model: general, methods: *all }
  - { scenario: close-pair, vary: separation, values: [0.5, 1, 4], conditions: { snr: 30, sources: 2 }, model: general, methods: *all }
  - { scenario: wide-view, vary: snr, values: [0, 20], conditions: { view: [-80, 80] }, model: general, methods: *all }
  - { scenario: uneven-powers, vary: power-spread, values: [10, 20, 30], conditions: { snapshots: 50 }, model: general, methods: *all }
  - scenario: echoes
    vary: sources
    values: [2, 3, 5]
    conditions: { snr: 30, snapshots: 30, correlated: 1, power-spread: 15 }
    model: general
    methods: *all
  - scenario: echoes-in-colored-noise
    vary: snr
    values: [-10, 0, 20]
    conditions: { correlated: 0.9, colored-noise: 0.9 }
    model: general
    methods: *all
  - scenario: poor-array
    vary: imperfections
    values: [0.1, 0.7, 1.5, 2.5]
    conditions: { snr: 20, snapshots: 50, power-spread: 10 }
    model: general
    methods: *all
  - { scenario: echoes-on-a-poor-array, vary: correlated, values: [0.5, 1], conditions: { imperfections: 0.7 }, model: general, methods: *all }
  - { scenario: near, vary: near-field, values: [3, 4, 12, 49, 200], conditions: { power-spread: 6 }, model: general, methods: *all }
  - { scenario: one-near-source, vary: snr, values: [-10, -5, 0, 10], conditions: { sources: 1, near-field: 49 }, model: general, methods: *all }
  - { scenario: one-faint-source, vary: near-field, values: [25, 80], conditions: { sources: 1, snr: -5 }, model: general, methods: *all }
  - { scenario: near-a-poor-array, vary: sources, values: [1, 3], conditions: { near-field: [8, 49], imperfections: 0.5 }, model: general, methods: *all }
  - { scenario: unknown-errors, vary: residual-error, values: [0.03, 0.15], conditions: { snr: 20 }, model: general, methods: *all }
  - { scenario: one-source-unknown-errors, vary: residual-error, values: [0.05], conditions: { sources: 1 }, model: general, methods: *all }
  - scenario: everything
    vary: snr
    values: [0, 20]
    conditions: { sources: [1, 4], snapshots: 100, near-field: [8, 49], imperfections: 0.5, colored-noise: 0.5, correlated: 0.5, power-spread: 10 }
    model: general
    methods: *all
  - { scenario: general, values: [-10, 10, 40], methods: *all }
