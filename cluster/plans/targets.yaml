# Each scenario's shipped model at the points that it is held to.
title: The shipped models
seed: 2
scenes: 10000
sweeps:
  - { scenario: snr, values: [-10, 0, 10, 20, 30], methods: [cnm] }
  - { scenario: snapshots, values: [10, 50, 400], methods: [cnm] }
  - { scenario: colored-noise, values: [0.45, 0.9, 0.99], methods: [cnm] }
  - { scenario: sources, values: [1, 2, 4, 5], methods: [cnm] }
  - { scenario: separation, values: [2, 3.5, 5, 20], methods: [cnm] }
  - { scenario: correlated, values: [0.5, 0.9, 1], methods: [cnm] }
  - { scenario: imperfections, values: [0.25, 0.5, 1, 1.5], methods: [cnm] }
  - { scenario: near-field, values: [5, 17, 49], methods: [cnm] }
  - { scenario: ofdm, values: [0.2, 0.5, 0.9], methods: [cnm] }
  - scenario: near-field-joint
    vary: snr
    values: [15]
    conditions: { near-field: [5, 20] }
    model: near-field-joint
    methods: [cnm-music, cnm]
  - { scenario: ofdm-joint, vary: snr, values: [15], conditions: { ofdm: [0.2, 0.9] }, model: ofdm-joint, methods: [cnm-music, cnm] }
