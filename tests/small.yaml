# Laid over config/config.yaml, this makes every figure cheap.
ordinal: {dimension: 4}
open_loop:
  step: 0.1
  flow: {errors: {points: 9}, velocities: {points: 9}}
stability_chart:
  theta: {points: 8}
  kappa_p: {points: 8}
bifurcation:
  run: {steps_per_delay: 30}
envelope:
  errors: {points: 11}
  velocities: {points: 4}
complexity:
  divers: {run: {horizon: 300}}
  references: {samples: 500}
  ramp: {delay_ratios: {points: 4}, run: {horizon: 300}}
early_warning:
  delay_ratios: {points: 4}
  shown: {delays: [0, 2, 3], samples: 200}
robustness:
  observation:
    hover: {horizon: 300}
    porpoising: {horizon: 300}
    noise_levels: {points: 4}
  breathing: {frequencies: {points: 6}}
audit:
  order: {horizon: 16}
  amplitude: {points: 5}
  escape: {points: 15}
  breathing: {horizon: 300, points: 2}
  warning: {seeds: 3}
  waveform: {seeds: 3}
uncertainty: {draws: 16}
explorer: {horizon: 200, steps_per_delay: 20}
