# yaml-language-server: $schema=schema.json
# The paper's divers, from the authors' supplement (MIT). SI units; gas is referred to the surface.
divers:
  D1:
    label: Recreational wetsuit
    effective_mass: 100.0        # kg, m_eff: diver, gear and added mass
    rigid_volume: 0.070          # m3, V_inc: acts only through weight_excess
    suit_gas: 0.006              # m3, V_s0
    weight_excess: 40.0          # N, Delta
    target_depth: 15.0           # m, z*
    drag_coefficient: 1.1        # C_d
    frontal_area: 0.28           # m2, S
    linear_drag: 12.0            # N s/m, c_1
    delay: 2.0                   # s, tau
    proportional_gain: 1.6e-3    # m3/m, k_p
    derivative_gain: 2.6e-3      # m3 s/m, k_d
    compensator_capacity: 0.020  # m3, q_max
  D2:
    label: Technical drysuit
    effective_mass: 120.0
    rigid_volume: 0.078
    suit_gas: 0.012
    weight_excess: 60.0
    target_depth: 30.0
    drag_coefficient: 1.1
    frontal_area: 0.32
    linear_drag: 14.0
    delay: 2.0
    proportional_gain: 2.2e-3
    derivative_gain: 3.4e-3
    compensator_capacity: 0.030
  D3:
    label: Cold, task loaded
    effective_mass: 100.0
    rigid_volume: 0.070
    suit_gas: 0.006
    weight_excess: 40.0
    target_depth: 15.0
    drag_coefficient: 1.1
    frontal_area: 0.28
    linear_drag: 12.0
    delay: 3.5
    proportional_gain: 1.6e-3
    derivative_gain: 1.2e-3
    compensator_capacity: 0.020
  D4:
    label: Novice, poorly tuned
    effective_mass: 100.0
    rigid_volume: 0.070
    suit_gas: 0.006
    weight_excess: 40.0
    target_depth: 15.0
    drag_coefficient: 1.1
    frontal_area: 0.28
    linear_drag: 12.0
    delay: 3.0
    proportional_gain: 5.2e-3
    derivative_gain: 0.4e-3
    compensator_capacity: 0.020
  Thin:
    label: Thin wetsuit, 5 m
    effective_mass: 95
    rigid_volume: 0.070
    suit_gas: 0.002
    weight_excess: 25
    target_depth: 5
    drag_coefficient: 1.1
    frontal_area: 0.27
    linear_drag: 12
    delay: 2.0
    proportional_gain: 1.6e-3
    derivative_gain: 2.6e-3
    compensator_capacity: 0.018
