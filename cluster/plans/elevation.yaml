# Three sources between 20° and 70° above a square grid. Errors and bounds are angles on the sphere.
title: Bearing and elevation
seed: 5
scenes: 1000
array: ura:4x4
conditions: { sources: 3, min-separation: 20, elevation: [20, 70], snr: 10 }
sweeps:
  - { scenario: ideal, vary: snr, values: [10], methods: [music, mle, likelihood, crb] }
  - { scenario: gains, vary: gain-error, values: [0.2], methods: [music, mle, likelihood, crb, crb-hybrid] }
