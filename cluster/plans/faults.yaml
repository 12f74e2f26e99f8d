# What real signals and receivers do, one fault at a time: on the paper's line, and on a circle that has no model.
title: Real faults
seed: 4
scenes: 1000
conditions: { sources: 2, min-separation: 20, snr: 10 }
sweeps:
  - { scenario: offset, vary: dc-offset, values: [1], model: general, methods: &line [bartlett, mvdr, music, root-music, mle, cnm] }
  - { scenario: impulses, vary: impulses, values: [0.01], model: general, methods: *line }
  - { scenario: spread, vary: angular-spread, values: [3], model: general, methods: *line }
  - { scenario: echoes, vary: echoes, values: [0.2], model: general, methods: *line }
  - { scenario: uneven-noise, vary: noise-spread, values: [12], model: general, methods: *line }
  - { scenario: gains, vary: gain-error, values: [0.15], model: general, methods: *line }
  - { scenario: circle-offset, array: "uca:5:0.4", vary: dc-offset, values: [1], methods: &any [bartlett, mvdr, music, mle, likelihood] }
  - { scenario: circle-impulses, array: "uca:5:0.4", vary: impulses, values: [0.01], methods: *any }
  - { scenario: circle-spread, array: "uca:5:0.4", vary: angular-spread, values: [3], methods: *any }
  - { scenario: circle-echoes, array: "uca:5:0.4", vary: echoes, values: [0.2], methods: *any }
  - { scenario: circle-uneven-noise, array: "uca:5:0.4", vary: noise-spread, values: [12], methods: *any }
  - { scenario: circle-gains, array: "uca:5:0.4", vary: gain-error, values: [0.15], methods: *any }
