# The paper's nine scenarios and two joint models: every point and method on 10,000 scenes.
# The CNMs are the shipped ones, which models.yaml makes.
# The baselines get as much processor time as a CNM, at the widths that widths.yaml finds best.
title: Learning array signal topologies as conditional neural manifolds
seed: 1
scenes: 10000
sweeps:
  - scenario: snr
    model: snr
    methods: &all [bartlett, mvdr, music, root-music, ss-music, esprit, mle, da-music, grid-cnn, cnm-mvdr, cnm-music, cnm, crb, crb-uncorrelated]
    train: &baselines
      - { recipe: da-music, width: 64, steps: 6600 }
      - &grid { recipe: grid-cnn, width: 32, steps: 70000 }
  - scenario: snapshots
    model: snapshots
    methods: *all
    train: [{ recipe: da-music, width: 64, steps: 4200 }, *grid]   # Its GRU runs to the longest record of each batch.
  - { scenario: colored-noise, model: colored-noise, methods: *all, train: *baselines }
  - { scenario: sources, model: sources, methods: *all, train: *baselines }
  - { scenario: separation, model: separation, methods: *all, train: *baselines }
  - { scenario: correlated, model: correlated, methods: *all, train: *baselines }
  - scenario: imperfections
    model: imperfections
    methods: [bartlett, mvdr, music, root-music, ss-music, esprit, mle, da-music, grid-cnn, cnm-mvdr, cnm-music, cnm, crb, crb-uncorrelated, crb-hybrid]
    train: *baselines
  - scenario: near-field
    model: near-field
    methods: [bartlett, mvdr, music, root-music, ss-music, esprit, mle, range-music, da-music, grid-cnn, cnm-mvdr, cnm-music, cnm, crb, crb-uncorrelated]
    train: *baselines
  - scenario: ofdm
    model: ofdm
    methods: [bartlett, mvdr, music, root-music, ss-music, esprit, mle, wideband-mle, carrier-music, da-music, grid-cnn, cnm-mvdr, cnm-music, cnm]
    train: *baselines
  - { scenario: near-field-joint, model: near-field-joint, methods: [range-music, cnm-music, cnm, crb] }
  - { scenario: ofdm-joint, model: ofdm-joint, methods: [carrier-music, cnm-music, cnm] }
