"""Every config key, with its unit and range.

Validation gives plain dicts in the order of these classes, which is what Snakemake needs to tell
whether a rule's parameters have changed. Upper bounds are far above real use; those on volumes
are there to catch litres.
"""

from typing import Annotated, Literal, NotRequired

from typing_extensions import TypedDict

from porpoise.config.values import (
    NO_REPEATS,
    ONE_LINE,
    Axis,
    DepthError,
    Duration,
    FileName,
    Frequency,
    Grid,
    Name,
    Noise,
    Order,
    PolytropicIndex,
    Seed,
    Share,
    StepsPerDelay,
    ValveRate,
    Velocity,
    default,
    distinct,
    number,
    positive,
    text,
    whole,
)

MAX_DIVERS = 12  # as many as the figures have colours for


class DiverKeys(TypedDict):
    label: Annotated[str, text(120), ONE_LINE]
    effective_mass: Annotated[float, number("kg", 0.1, 10_000)]
    rigid_volume: Annotated[float, number("m3", 0, 10)]
    suit_gas: Annotated[float, number("m3", 0, 0.5)]
    weight_excess: Annotated[float, number("N", 0.001, 10_000)]
    target_depth: Annotated[float, positive("m", 1000)]
    drag_coefficient: Annotated[float, number("", 0, 100)]
    frontal_area: Annotated[float, number("m2", 0, 100)]
    linear_drag: Annotated[float, number("N s/m", 0, 10_000)]
    delay: Annotated[float, positive("s", 100)]
    proportional_gain: Annotated[float, number("m3/m", 0, 0.1)]
    derivative_gain: Annotated[float, number("m3 s/m", 0, 0.1)]
    compensator_capacity: Annotated[float, positive("m3", 1)]
    inflate_rate: NotRequired[ValveRate]
    vent_rate: NotRequired[ValveRate]
    dead_band: NotRequired[Annotated[float, number("m", 0, 100)]]
    polytropic_index: NotRequired[PolytropicIndex]
    polytropic_reference: NotRequired[Literal["surface", "target"]]


class ConstantKeys(TypedDict):
    water_density: Annotated[float, number("kg/m3", 100, 20_000)]
    gravity: Annotated[float, number("m/s2", 0.1, 100)]
    surface_pressure: Annotated[float, number("Pa", 10_000, 10_000_000)]


class Roles(TypedDict):
    baseline: Name
    hover: Name
    porpoising: Name
    runaway: Name


class Integration(TypedDict):
    stop_margin: Annotated[float, number("m", 0, 1000)]


class Spectrum(TypedDict):
    order: Order


class Ordinal(TypedDict):
    dimension: Annotated[int, whole(3, 7)]
    lag: Annotated[int, whole(1, 1000)]


class RunKeys(TypedDict):
    horizon: Duration
    steps_per_delay: StepsPerDelay
    initial_error: DepthError
    initial_velocity: Velocity


DelayRatio = Annotated[float, positive("", 100)]


class Plane(TypedDict):
    errors: Grid[DepthError]
    velocities: Grid[Velocity]


class Paths(TypedDict):
    horizon: Duration
    initial_errors: Annotated[list[DepthError], distinct(20), NO_REPEATS]


class Growth(TypedDict):
    horizon: Duration
    initial_error: Annotated[float, positive("m", 1000)]


class OpenLoop(TypedDict):
    step: Annotated[float, positive("s", 10)]
    flow: Plane
    paths: Paths
    growth: Growth


class QuotedRanks(TypedDict):
    short: Annotated[int, whole(1, 10_000)]
    long: Annotated[int, whole(1, 10_000)]


class StabilityChart(TypedDict):
    theta: Grid[Annotated[float, positive("", 100)]]
    kappa_p: Grid[Annotated[float, number("", 0, 1000)]]
    map_order: Order
    hopf_frequencies: Grid[Annotated[float, positive("", 1000)]]
    quoted_ranks: QuotedRanks


class Fit(TypedDict):
    min_amplitude: Annotated[float, number("m", 0, 10)]
    max_excess: Share


class Bifurcation(TypedDict):
    delay_ratios: Grid[DelayRatio]
    run: RunKeys
    transient: Share
    fit: Fit


class Regimes(TypedDict):
    hover: RunKeys
    porpoising: RunKeys
    runaway: RunKeys
    transient: Share


class Envelope(Plane):
    horizon: Duration
    steps_per_delay: StepsPerDelay
    surface_depth: Annotated[float, number("m", 0, 1000)]
    max_final_error: Annotated[float, positive("m", 1000)]


class DiverRecords(TypedDict):
    run: RunKeys
    first_seed: Seed


class References(TypedDict):
    samples: Annotated[int, whole(100, 10_000_000)]
    sine_amplitude: Annotated[float, positive("m", 1000)]
    sine_period: Duration
    seed: Seed


class Ramp(TypedDict):
    delay_ratios: Grid[DelayRatio]
    run: RunKeys
    seed: Seed


class Complexity(TypedDict):
    sample_interval: Duration
    noise: Noise
    transient: Share
    divers: DiverRecords
    references: References
    ramp: Ramp


class Stationary(TypedDict):
    run: RunKeys
    noise: Noise
    seed: Seed
    sample_interval: Duration
    transient: Share


class Recovery(TypedDict):
    run: RunKeys
    floor: Annotated[float, positive("m", 10)]
    transient: Share


class Shown(TypedDict):
    delays: Annotated[list[Annotated[int, whole(0, 9999)]], distinct(6), NO_REPEATS]
    samples: Annotated[int, whole(2, 1_000_000)]


class EarlyWarning(TypedDict):
    delay_ratios: Grid[Annotated[float, number("", 0, 1, ends="()")]]
    stationary: Stationary
    recovery: Recovery
    shown: Shown


Parameter = Literal[
    "effective_mass",
    "rigid_volume",
    "suit_gas",
    "weight_excess",
    "target_depth",
    "drag_coefficient",
    "frontal_area",
    "linear_drag",
    "delay",
    "proportional_gain",
    "derivative_gain",
    "compensator_capacity",
]


class Sensitivity(TypedDict):
    relative_step: Annotated[float, number("", 1e-8, 0.5)]
    parameters: Annotated[list[Parameter], distinct(12), NO_REPEATS]


class Observation(TypedDict):
    hover: RunKeys
    porpoising: RunKeys
    sample_interval: Duration
    transient: Share
    noise_levels: Grid[Annotated[float, positive("m", 100)]]
    seed: Seed


class Breathing(TypedDict):
    run: RunKeys
    volume: Annotated[float, positive("m3", 0.05)]
    frequencies: Grid[Frequency]
    transient: Share
    quoted_frequency: Frequency
    shown_horizon: Duration


class Robustness(TypedDict):
    observation: Observation
    breathing: Breathing


# Each key of the audit has a default, so that a config without the section loads.
class OrderAudit(TypedDict):
    horizon: Annotated[float, positive("s", 1000), default(40)]
    initial_error: Annotated[DepthError, default(1.5)]


class AmplitudeAudit(TypedDict):
    least_excess: Annotated[float, number("s", 1e-5, 10), default(1e-3)]
    greatest_excess_ratio: Annotated[float, positive("", 100), default(0.7)]
    points: Annotated[int, whole(2, 10_000), default(36)]


class EscapeAudit(TypedDict):
    horizon: Annotated[float, positive("s", 100_000), default(600)]
    points: Annotated[int, whole(2, 1500), default(161)]


class BreathingAudit(TypedDict):
    horizon: Annotated[float, positive("s", 100_000), default(800)]
    least_share: Annotated[float, number("", 1e-6, 1, ends="[)"), default(1e-3)]
    points: Annotated[int, whole(2, 100), default(10)]


class WarningAudit(TypedDict):
    seeds: Annotated[int, whole(2, 10_000), default(32)]
    small_kick: Annotated[float, positive("m", 10), default(1e-4)]


class WaveformAudit(TypedDict):
    seeds: Annotated[int, whole(2, 10_000), default(64)]


class Audit(TypedDict):
    order: Annotated[OrderAudit, default({})]
    amplitude: Annotated[AmplitudeAudit, default({})]
    escape: Annotated[EscapeAudit, default({})]
    breathing: Annotated[BreathingAudit, default({})]
    warning: Annotated[WarningAudit, default({})]
    waveform: Annotated[WaveformAudit, default({})]


AxisName = Literal[
    Parameter,
    "inflate_rate",
    "vent_rate",
    "valve_rate",
    "dead_band",
    "polytropic_index",
    "initial_error",
    "initial_velocity",
]


class Sweep(TypedDict):
    diver: Name
    axes: dict[AxisName, Axis]
    horizon: Annotated[Duration, default(300)]
    steps_per_delay: Annotated[StepsPerDelay, default(40)]
    initial_error: Annotated[DepthError, default(1)]
    initial_velocity: Annotated[Velocity, default(0)]
    transient: Annotated[Share, default(0.5)]
    chunk_points: Annotated[int, whole(1, 1_000_000_000), default(250_000)]


class Config(TypedDict):
    divers: dict[Name, DiverKeys]
    constants: ConstantKeys
    roles: Roles
    integration: Integration
    spectrum: Spectrum
    ordinal: Ordinal
    open_loop: OpenLoop
    stability_chart: StabilityChart
    bifurcation: Bifurcation
    regimes: Regimes
    envelope: Envelope
    complexity: Complexity
    early_warning: EarlyWarning
    sensitivity: Sensitivity
    robustness: Robustness
    audit: Audit
    sweeps: dict[FileName, Sweep]


OPTIONAL_SECTIONS = ("audit", "sweeps")
