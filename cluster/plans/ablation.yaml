# What each part of the cnm method brings, with the shipped model and on the scenes of paper.yaml.
title: Ablation
seed: 1
scenes: 10000
sweeps:
  - scenario: imperfections
    values: [0, 0.5, 1, 1.5]
    model: imperfections
    methods: [music, cnm-music, cnm-guide, cnm-guided-peaks, likelihood, cnm]
