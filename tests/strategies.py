"""Random divers, and the random groups of their linearizations."""

from hypothesis import strategies as st

from porpoise import Constants, Diver, Groups

SEA = Constants(water_density=1025.0, gravity=9.81, surface_pressure=101325.0)


@st.composite
def admissible_divers(draw, depths=(8, 50), suits=(0, 0.8), capacities=(1.2, 3)):
    """Divers who can be neutral, and whose kappa_p is above 1."""
    weight_excess, target_depth = draw(st.floats(10, 100)), draw(st.floats(*depths))
    head = 101325 / (1025 * 9.81) + target_depth
    neutral_load = weight_excess * head / 101325
    return Diver(
        constants=SEA,
        effective_mass=draw(st.floats(60, 180)),
        rigid_volume=draw(st.floats(0.05, 0.1)),
        suit_gas=neutral_load * draw(st.floats(*suits)),
        weight_excess=weight_excess,
        target_depth=target_depth,
        drag_coefficient=draw(st.floats(0.5, 1.5)),
        frontal_area=draw(st.floats(0.15, 0.6)),
        linear_drag=draw(st.floats(3, 30)),
        delay=draw(st.floats(0.3, 5)),
        proportional_gain=neutral_load / head * draw(st.floats(1.2, 12)),
        derivative_gain=draw(st.floats(0, 5e-3)),
        compensator_capacity=neutral_load * draw(st.floats(*capacities)),
    )


groups = st.builds(
    Groups,
    zeta=st.floats(0, 2),
    kappa_p=st.floats(0.2, 14),
    kappa_d=st.floats(0, 3),
    theta=st.floats(0.05, 2),
)
