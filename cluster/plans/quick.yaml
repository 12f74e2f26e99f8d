# Trains a small CNM on imperfect arrays, and compares it with the classical methods.
title: A CNM against the classical methods on imperfect arrays
seed: 1
scenes: 2000
sweeps:
  - scenario: imperfections
    values: [0, 0.5, 1, 1.5]
    methods: [music, root-music, mle, cnm-music, cnm, crb]
    train: { recipe: fast, steps: 1200 }
