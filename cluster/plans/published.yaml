# The paper's own architecture and loss, trained for two core-hours on each of two scenarios.
# The scenes are those of paper.yaml, which has the other methods.
title: The recipe as published
seed: 1
scenes: 10000
sweeps:
  - scenario: separation
    methods: &estimators [music, mvdr, cnm-music, cnm-mvdr]
    train: &published { recipe: paper, minutes: 127 }
  - { scenario: imperfections, methods: *estimators, train: *published }
