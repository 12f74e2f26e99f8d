# Which width serves each learned baseline best, when every width gets the same processor time.
title: The baselines' widths
seed: 1
scenes: 2000
sweeps:
  - scenario: imperfections
    name: narrow
    values: &severities [0, 0.5, 1, 1.5]
    methods: &baselines [da-music, grid-cnn]
    train: [{ recipe: da-music, width: 32, steps: 7000 }, { recipe: grid-cnn, width: 16, steps: 64000 }]
  - scenario: imperfections
    name: middle
    values: *severities
    methods: *baselines
    train: [{ recipe: da-music, width: 64, steps: 5000 }, { recipe: grid-cnn, width: 32, steps: 40000 }]
  - scenario: imperfections
    name: wide
    values: *severities
    methods: *baselines
    train: [{ recipe: da-music, width: 128, steps: 3100 }, { recipe: grid-cnn, width: 64, steps: 14500 }]
