# Three ordinary divers other than the paper's. Their values are illustrations.
divers:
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
  Thick:
    label: Thick wetsuit, 10 m
    effective_mass: 108
    rigid_volume: 0.072
    suit_gas: 0.008
    weight_excess: 55
    target_depth: 10
    drag_coefficient: 1.1
    frontal_area: 0.29
    linear_drag: 12
    delay: 3.0
    proportional_gain: 2.4e-3
    derivative_gain: 2.0e-3
    compensator_capacity: 0.020
  Dry:
    label: Drysuit, 21 m
    effective_mass: 125
    rigid_volume: 0.080
    suit_gas: 0.014
    weight_excess: 70
    target_depth: 21
    drag_coefficient: 1.1
    frontal_area: 0.33
    linear_drag: 14
    delay: 2.5
    proportional_gain: 2.0e-3
    derivative_gain: 3.4e-3
    compensator_capacity: 0.030
