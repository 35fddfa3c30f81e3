# yaml-language-server: $schema=schema.json
# The settings behind the paper's numbers, from the authors' supplement (MIT licence,
# github.com/sandyherho/suppl_scuba_bouyancy). docs/config.md describes every key.
# SI units. "Error" is depth minus target depth; positive is deeper. A grid includes both ends.
# `transient` is the share of a record that is dropped from its start. A run starts from either
# `initial_error` or `initial_depth`.

constants:
  water_density: 1025       # kg/m3
  gravity: 9.81             # m/s2
  surface_pressure: 101325  # Pa

# Which diver of divers.yaml each figure uses for each role.
roles:
  baseline: D1
  hover: D1
  porpoising: D4
  runaway: D1

integration:
  stop_margin: 6  # m: a run ends when |error| exceeds the target depth by this much

spectrum:
  order: 30  # of the collocation

ordinal:
  dimension: 6
  lag: 1

open_loop:
  step: 0.01
  flow:
    errors: {start: -8, stop: 8, points: 161}
    velocities: {start: -1.2, stop: 1.2, points: 121}
  paths: {horizon: 40, initial_errors: [-4, -2, 2, 4]}
  growth: {horizon: 90, initial_error: 0.05}

stability_chart:
  theta: {start: 0.05, stop: 1.6, points: 100}
  kappa_p: {start: 0.2, stop: 14, points: 100}
  map_order: 24
  hopf_frequencies: {start: 0.05, stop: 3, points: 400}
  quoted_ranks: {short: 1, long: 361}  # counted from the highest frequency

bifurcation:
  delay_ratios: {start: 0.6, stop: 1.7, points: 26}  # of the critical delay
  run: {horizon: 1400, steps_per_delay: 80, initial_error: 0.8, initial_velocity: 0}
  transient: 0.7
  fit:
    min_amplitude: 0.001
    max_excess: 1/2  # of the largest delay excess

regimes:
  hover: {horizon: 220, steps_per_delay: 100, initial_error: 1.5, initial_velocity: 0}
  porpoising: {horizon: 260, steps_per_delay: 100, initial_error: 0.5, initial_velocity: 0}
  runaway: {horizon: 90, steps_per_delay: 100, initial_depth: 3, initial_velocity: -0.7}
  transient: 1/2

envelope:
  errors: {start: -16, stop: 16, points: 41}
  velocities: {start: -1.2, stop: 1.2, points: 41}
  horizon: 150
  steps_per_delay: 40
  surface_depth: 0.05  # a start is runaway if it is ever this shallow,
  max_final_error: 5   # or ends further than this from the target

complexity:
  sample_interval: 0.25
  noise: 0.02
  transient: 1/5
  divers:
    run: {horizon: 2600, steps_per_delay: 60, initial_error: 1, initial_velocity: 0}
    first_seed: 10  # for the paper's values, each further diver takes the next
  references: {samples: 9000, sine_amplitude: 1, sine_period: 28, seed: 7}
  ramp:
    delay_ratios: {start: 0.5, stop: 1.5, points: 22}
    run: {horizon: 1800, steps_per_delay: 60, initial_error: 0.8, initial_velocity: 0}
    seed: 2

early_warning:
  delay_ratios: {start: 0.45, stop: 0.97, points: 14}
  stationary:
    run: {horizon: 3000, steps_per_delay: 60, initial_error: 0, initial_velocity: 0}
    noise: 0.6e-3  # m, after every step
    seed: 3
    sample_interval: 0.5
    transient: 1/4
  recovery:
    run: {horizon: 900, steps_per_delay: 80, initial_error: 1, initial_velocity: 0}
    floor: 1.0e-7
    transient: 1/3  # of the peaks
  shown: {delays: [0, 7, 13], samples: 800}  # delays are counted from 0

sensitivity:
  relative_step: 1.0e-3
  parameters:
    - effective_mass
    - rigid_volume
    - suit_gas
    - weight_excess
    - target_depth
    - drag_coefficient
    - frontal_area
    - linear_drag
    - delay
    - proportional_gain
    - derivative_gain

robustness:
  observation:
    hover: {horizon: 2600, steps_per_delay: 60, initial_error: 1, initial_velocity: 0}
    porpoising: {horizon: 2600, steps_per_delay: 60, initial_error: 0.5, initial_velocity: 0}
    sample_interval: 0.25
    transient: 1/5
    noise_levels: {start: 0.005, stop: 0.4, points: 16}  # log-spaced
    seed: 11
  breathing:
    run: {horizon: 500, steps_per_delay: 80, initial_error: 0, initial_velocity: 0}
    volume: 0.8e-3  # m3
    frequencies: {start: 0.004, stop: 0.4, points: 26}  # Hz, log-spaced
    transient: 1/2
    quoted_frequency: 0.25
    shown_horizon: 400

# The runs behind the sliders of results/index.html. These settings are ours.
explorer: {horizon: 400, steps_per_delay: 50, initial_error: 1, transient: 1/2}

# The target `audit`. These settings are ours, not the authors'. The audit takes the rest from the
# figures above that it tests.
audit:
  order: {horizon: 40, initial_error: 1.5}
  amplitude: {least_excess: 1.0e-3, greatest_excess_ratio: 0.7, points: 36}
  escape: {horizon: 600, points: 161}
  breathing: {horizon: 800, least_share: 1.0e-3, points: 10}
  warning: {seeds: 32, small_kick: 1.0e-4}
  waveform: {seeds: 64}

# The target `sweeps`; see docs/sweeps.md.
sweeps:
  gain_and_depth:
    diver: D1
    axes:
      proportional_gain: {start: 1.0e-3, stop: 3.0e-3, points: 200}
      target_depth: {start: 10, stop: 30, points: 200}
  valves_and_error:  # stable at every point, and yet lost if the valves are slow
    diver: D1
    horizon: 900
    axes:
      valve_rate: {start: 2.0e-5, stop: 1.0e-3, points: 200, scale: log}
      initial_error: {start: -6, stop: 6, points: 201}

# The target `uncertainty`; see docs/uncertainty.md. Each key is drawn within this share of a diver's
# own value. These spreads are an assumption of ours: put in what you know of your divers. Only the keys
# that are listed vary.
uncertainty:
  spreads:
    delay: 0.2
    proportional_gain: 0.2
    derivative_gain: 0.2
    linear_drag: 0.2
    drag_coefficient: 0.2
  draws: 1024
  seed: 0
