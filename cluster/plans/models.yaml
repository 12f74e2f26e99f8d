# Makes the shipped models: copy models/ from the output folder into the repository's.
# The steps come to about five core-minutes each, and fifteen for general.
seed: 1
sweeps:
  - scenario: general
    conditions: { gain-error: [0, 0.3], noise-spread: [0, 12], angular-spread: [0, 5], echoes: [0, 0.3] }
    methods: []
    train: { steps: 80000 }
  - { scenario: snr, methods: [], train: { steps: 30000 } }
  - { scenario: snapshots, methods: [], train: { steps: 30000 } }
  - { scenario: colored-noise, methods: [], train: { steps: 30000 } }
  - { scenario: sources, methods: [], train: { steps: 30000 } }
  - { scenario: separation, methods: [], train: { steps: 30000 } }
  - { scenario: correlated, methods: [], train: { steps: 30000 } }
  - { scenario: imperfections, methods: [], train: { steps: 30000 } }
  - { scenario: near-field, methods: [], train: { steps: 30000 } }
  - { scenario: ofdm, methods: [], train: { steps: 17000 } }
  - { scenario: near-field-joint, methods: [], train: { steps: 15000 } }
  - { scenario: ofdm-joint, methods: [], train: { steps: 11000 } }
