"""Every config key, with its meaning, unit and range.

docs/config.md and config/schema.json are written from this by docs/refresh. Validation gives plain
dicts in the order of these classes, so the order of keys in a file changes no recipe. Upper bounds
are far above real use; those on volumes are there to catch litres.

Start with `Config`, at the end, which has the sections. Each other class is one mapping of the
YAML. A key is written as `Annotated[type, range, meaning]`, so that
`Annotated[float, number("kg", 0.1, 10), means("A mass")]` is a mass from 0.1 to 10 kg. A type
such as `Share` brings its own range, and a `Grid` has the keys `start`, `stop` and `points`.
`values.py` defines these, and explains marks such as `threaded=True`.
"""

from typing import Annotated, Literal, NotRequired

from typing_extensions import TypedDict

from porpoise.config.values import (
    NO_REPEATS,
    ONE_LINE,
    Axis,
    Colour,
    DepthError,
    Duration,
    FileName,
    Frequency,
    Grid,
    Horizon,
    Name,
    NameOrNames,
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
    means,
    number,
    positive,
    text,
    whole,
)

MAX_DIVERS = 12  # as many as the figures have colours for


class DiverKeys(TypedDict):
    label: Annotated[str, text(120), ONE_LINE, means("Shown in figures and tables")]
    colour: NotRequired[
        Annotated[Colour, means("In all figures. Default: by the diver's place in the file")]
    ]
    color: NotRequired[Annotated[Colour, means("Another spelling of `colour`")]]
    effective_mass: Annotated[
        float, number("kg", 0.1, 10_000), means("m_eff: diver, gear and added mass")
    ]
    rigid_volume: Annotated[
        float, number("m3", 0, 10), means("V_inc; acts only through `weight_excess`")
    ]
    suit_gas: Annotated[
        float, number("m3", 0, 0.5), means("V_s0, the gas that the diver does not regulate")
    ]
    weight_excess: Annotated[
        float, number("N", 0.001, 10_000), means("Δ, weight less the rigid volume's buoyancy")
    ]
    target_depth: Annotated[
        float, positive("m", 1000), means("z*, the depth that the diver tries to hold")
    ]
    drag_coefficient: Annotated[float, number("", 0, 100), means("C_d, of the quadratic drag")]
    frontal_area: Annotated[float, number("m2", 0, 100), means("S, of the quadratic drag")]
    linear_drag: Annotated[float, number("N s/m", 0, 10_000), means("c_1, the drag at low speed")]
    delay: Annotated[float, positive("s", 100), means("τ, the reaction delay")]
    proportional_gain: Annotated[
        float, number("m3/m", 0, 0.1), means("k_p, gas per metre of error")
    ]
    derivative_gain: Annotated[
        float, number("m3 s/m", 0, 0.1), means("k_d, gas per unit of velocity")
    ]
    compensator_capacity: Annotated[
        float, positive("m3", 1), means("q_max, the most gas that it takes")
    ]
    inflate_rate: NotRequired[
        Annotated[
            ValveRate,
            means("The fastest that the [valve](extensions.md) adds gas. Default: no limit"),
        ]
    ]
    vent_rate: NotRequired[
        Annotated[ValveRate, means("The fastest that gas is let out. Default: no limit")]
    ]
    dead_band: NotRequired[
        Annotated[float, number("m", 0, 100), means("b, the error that goes unnoticed. Default 0")]
    ]
    polytropic_index: NotRequired[
        Annotated[PolytropicIndex, means("n of the gas law, up to `5/3`. Default 1, isothermal")]
    ]
    polytropic_reference: NotRequired[
        Annotated[
            Literal["surface", "target"],
            means("Where the gas has the water's temperature. Default `target`"),
        ]
    ]


class ConstantKeys(TypedDict):
    water_density: Annotated[float, number("kg/m3", 100, 20_000), means("ρ")]
    gravity: Annotated[float, number("m/s2", 0.1, 100), means("g")]
    surface_pressure: Annotated[float, number("Pa", 10_000, 10_000_000), means("P_0")]


class Roles(TypedDict):
    baseline: Annotated[
        Name,
        NameOrNames,
        means(
            "The diver of the chart's slice, the delay ramps, sensitivity, breathing and the "
            "open-loop flow"
        ),
    ]
    hover: Annotated[Name, means("The hover case of regimes and robustness")]
    porpoising: Annotated[Name, means("The porpoising case of both")]
    runaway: Annotated[Name, means("The runaway case of regimes")]


class Integration(TypedDict):
    stop_margin: Annotated[
        float,
        number("m", 0, 1000),
        means(
            "A run by the [paper's rule](methods.md#time-integration) ends once the size of the "
            "error exceeds the target depth by this. Must be under P_0 / ρg"
        ),
    ]


class Spectrum(TypedDict):
    order: Annotated[Order, means("Order of the collocation, except for the map")]


class Ordinal(TypedDict):
    dimension: Annotated[int, whole(3, 7), means("Samples in a pattern")]
    lag: Annotated[int, whole(1, 1000), means("Spacing of those samples")]


class RunKeys(TypedDict):
    horizon: Annotated[Horizon, means("Rounded up to whole steps")]
    steps_per_delay: Annotated[StepsPerDelay, means("The delay over the step")]
    initial_error: NotRequired[Annotated[DepthError, means("The error at and before t = 0")]]
    initial_depth: NotRequired[
        Annotated[float, positive("m", 2000), means("The depth then, in place of `initial_error`")]
    ]
    initial_velocity: Annotated[Velocity, means("The velocity at and before t = 0")]


DelayRatio = Annotated[float, positive("", 100)]


class Plane(TypedDict):
    errors: Annotated[Grid[DepthError], means("Depth errors of the flow")]
    velocities: Annotated[Grid[Velocity], means("Velocities of the flow")]


class Paths(TypedDict):
    horizon: Annotated[Horizon, means("Length of the runs in (a)")]
    initial_errors: Annotated[
        list[DepthError], distinct(20), NO_REPEATS, means("The errors that those start from")
    ]


class Growth(TypedDict):
    horizon: Annotated[Horizon, means("Length of the runs in (b)")]
    initial_error: Annotated[float, positive("m", 1000), means("The error that those start from")]


class OpenLoop(TypedDict):
    step: Annotated[float, positive("s", 10), means("RK4 step")]
    flow: Plane
    paths: Paths
    growth: Growth


class QuotedRanks(TypedDict):
    short: Annotated[
        int,
        whole(1, 10_000),
        means(
            "The point that the paper quotes for a short delay, counted from the highest frequency"
        ),
    ]
    long: Annotated[int, whole(1, 10_000), means("The sample quoted for a long delay")]


class StabilityChart(TypedDict):
    theta: Annotated[
        Grid[Annotated[float, positive("", 100)]],
        means("Delays of the map, widened to reach every diver"),
    ]
    kappa_p: Annotated[
        Grid[Annotated[float, number("", 0, 1000)]], means("Gains of the map, widened likewise")
    ]
    map_order: Annotated[
        Order,
        means(
            "Order of the collocation at those points of the map that [need it](methods.md#the-"
            "abscissa-map)"
        ),
    ]
    hopf_frequencies: Annotated[
        Grid[Annotated[float, positive("", 1000)]],
        means("Where the paper samples the Hopf curve", alone=True),
    ]
    quoted_ranks: QuotedRanks


class Fit(TypedDict):
    min_amplitude: Annotated[
        float, number("m", 0, 10), means("The paper's line leaves out smaller amplitudes")
    ]
    max_excess: Annotated[Share, means("Panel (b) ends at this share of the largest excess")]


class Bifurcation(TypedDict):
    delay_ratios: Annotated[
        Grid[DelayRatio], means("Delays, over the critical delay", of_onset=True)
    ]
    run: Annotated[RunKeys, means("The run at each delay", threaded=True)]
    transient: Annotated[Share, means("Dropped before the paper's amplitude is measured")]
    fit: Fit


class Regimes(TypedDict):
    hover: Annotated[RunKeys, means("Panels (a, b)")]
    porpoising: Annotated[RunKeys, means("Panels (c, d)")]
    runaway: Annotated[RunKeys, means("Panels (e, f)")]
    transient: Annotated[Share, means("Dropped before peak-to-peak is measured")]


class Envelope(TypedDict):
    errors: Annotated[Grid[DepthError], means("Initial depth errors")]
    velocities: Annotated[Grid[Velocity], means("Initial velocities")]
    horizon: Annotated[
        Horizon, means("At which the paper classes a start. Rounded down to whole steps")
    ]
    steps_per_delay: Annotated[StepsPerDelay, means("The delay over the step")]
    surface_depth: Annotated[
        float,
        number("m", 0, 1000),
        means("The paper calls a start runaway if it is ever this shallow"),
    ]
    max_final_error: Annotated[
        float, positive("m", 1000), means("It does so too if the start ends further off than this")
    ]


class DiverRecords(TypedDict):
    run: Annotated[RunKeys, means("Each diver's run", every_diver=True)]
    first_seed: Annotated[
        Seed, means("The noise's seed. For `entropy` and `complexity`, each diver takes the next")
    ]


class References(TypedDict):
    samples: Annotated[
        int, whole(100, 10_000_000), means("Length of the white noise and of the sine")
    ]
    sine_amplitude: Annotated[float, positive("m", 1000), means("The sine's amplitude")]
    sine_period: Annotated[Duration, means("The sine's period")]
    seed: Annotated[Seed, means("For the white noise, then the sine's noise")]


class Ramp(TypedDict):
    delay_ratios: Annotated[
        Grid[DelayRatio], means("Delays, over the critical delay", of_onset=True)
    ]
    run: Annotated[RunKeys, means("The run at each delay")]
    seed: Annotated[Seed, means("The noise's seed, reused at each delay")]


class Complexity(TypedDict):
    sample_interval: Annotated[Duration, means("The paper's method rounds it to whole steps")]
    noise: Annotated[Noise, means("Standard deviation added to each sample")]
    transient: Annotated[Share, means("Dropped after the noise is added")]
    divers: DiverRecords
    references: References
    ramp: Ramp


class Stationary(TypedDict):
    run: Annotated[RunKeys, means("The noisy run at each delay")]
    noise: Annotated[
        Noise, means("Standard deviation of the kick after each step, at the longest delay")
    ]
    seed: Annotated[Seed, means("The kicks' seed, reused at each delay")]
    sample_interval: Annotated[Duration, means("The paper's method rounds it to whole steps")]
    transient: Annotated[Share, means("Dropped from the samples")]


class Recovery(TypedDict):
    run: Annotated[
        RunKeys, means("The noise-free run at each delay. Its start is the paper's kick")
    ]
    floor: Annotated[float, positive("m", 10), means("The paper's fit leaves out lower peaks")]
    transient: Annotated[Share, means("Dropped from the peaks")]


class Shown(TypedDict):
    delays: Annotated[
        list[Annotated[int, whole(0, 9999)]],
        distinct(6),
        NO_REPEATS,
        means("The delays of panel (a), counted from 0"),
    ]
    samples: Annotated[int, whole(2, 1_000_000), means("Samples shown per delay")]


class EarlyWarning(TypedDict):
    delay_ratios: Annotated[
        Grid[Annotated[float, number("", 0, 1, ends="()")]],
        means("Delays, over the critical delay", of_onset=True),
    ]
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
    relative_step: Annotated[float, number("", 1e-8, 0.5), means("ε of the central difference")]
    parameters: Annotated[
        list[Parameter], distinct(12), NO_REPEATS, means("The parameters to vary")
    ]


class Observation(TypedDict):
    hover: Annotated[RunKeys, means("The hovering record")]
    porpoising: Annotated[RunKeys, means("The porpoising record")]
    sample_interval: Annotated[Duration, means("The paper's method rounds it to whole steps")]
    transient: Annotated[Share, means("Dropped before the noise is added")]
    noise_levels: Annotated[
        Grid[Annotated[float, positive("m", 100)]],
        means("Standard deviations, log-spaced", alone=True),
    ]
    seed: Annotated[Seed, means("One stream for all levels, hover first at each")]


class Breathing(TypedDict):
    run: Annotated[RunKeys, means("The run at each frequency", threaded=True)]
    volume: Annotated[float, positive("m3", 0.05), means("Amplitude of the sine added to the gas")]
    frequencies: Annotated[Grid[Frequency], means("Log-spaced")]
    transient: Annotated[Share, means("Dropped before peak-to-peak is measured")]
    quoted_frequency: Annotated[
        Frequency, means("That of ordinary breathing, whose response can be quoted")
    ]
    shown_horizon: Annotated[Horizon, means("Length of the run in (d)")]


class Robustness(TypedDict):
    observation: Observation
    breathing: Breathing


# Each key of the audit has a default, so that a config without the section loads.
class OrderAudit(TypedDict):
    horizon: Annotated[
        float, positive("s", 1000), default(40), means("Length of the compared runs")
    ]
    initial_error: Annotated[
        DepthError, default(1.5), means("Start of the run that does not saturate")
    ]


class AmplitudeAudit(TypedDict):
    least_excess: Annotated[
        float,
        number("s", 1e-5, 10),
        default(1e-3),
        means("The first orbit's delay less the critical one"),
    ]
    greatest_excess_ratio: Annotated[
        float,
        positive("", 100),
        default(0.7),
        means("The last orbit's excess over the critical delay, as a share"),
    ]
    points: Annotated[int, whole(2, 10_000), default(36), means("Orbits, log-spaced in the excess")]


class EscapeAudit(TypedDict):
    horizon: Annotated[
        float,
        positive("s", 100_000),
        default(600),
        means("Shortest run from each start"),
    ]
    points: Annotated[
        int,
        whole(2, 1500),
        default(161),
        means("Velocities in the basin, which has twice as many errors"),
    ]


class BreathingAudit(TypedDict):
    horizon: Annotated[float, positive("s", 100_000), default(800), means("Length of each run")]
    least_share: Annotated[
        float,
        number("", 1e-6, 1, ends="[)"),
        default(1e-3),
        means("The smallest breath, as a share of the paper's"),
    ]
    points: Annotated[int, whole(2, 100), default(10), means("Sizes of breath, log-spaced")]


class WarningAudit(TypedDict):
    seeds: Annotated[
        int, whole(2, 10_000), default(32), means("Number of seeds, from the paper's on")
    ]
    small_kick: Annotated[
        float, positive("m", 10), default(1e-4), means("A kick to compare with the paper's")
    ]


class WaveformAudit(TypedDict):
    seeds: Annotated[int, whole(2, 10_000), default(64), means("Number of seeds, from 0")]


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


SweepPanel = Literal[
    "abscissa",
    "critical_delay",
    "period",
    "peak_to_peak",
    "max_ascent_rate",
    "outcome",
    "shallow_margin",
    "deep_margin",
]


class Sweep(TypedDict):
    diver: Annotated[NameOrNames, means("Gives every key that is not an axis")]
    axes: dict[AxisName, Axis]
    show: NotRequired[
        Annotated[
            list[SweepPanel],
            distinct(8),
            NO_REPEATS,
            means("The panels, in order. By default, all that vary except the margins"),
        ]
    ]
    horizon: NotRequired[
        Annotated[Duration, means("Length of each run. By default, as long as it takes to settle")]
    ]
    steps_per_delay: Annotated[StepsPerDelay, default(40), means("The delay over the step")]
    initial_error: Annotated[DepthError, default(1), means("The error at the start")]
    initial_velocity: Annotated[Velocity, default(0), means("The velocity at the start")]
    transient: Annotated[Share, default(0.5), means("Dropped before peak-to-peak is measured")]
    chunk_points: Annotated[
        int,
        whole(1, 1_000_000_000),
        default(250_000),
        means("Points in one job, where each margin counts as 500 more"),
    ]


class Explorer(TypedDict):
    horizon: Annotated[
        float, positive("s", 10_000), default(400), means("The time that the chart shows")
    ]
    steps_per_delay: Annotated[int, whole(1, 1000), default(50), means("The delay over the step")]
    initial_error: Annotated[DepthError, default(1), means("Each run starts at rest, from here")]
    transient: Annotated[Share, default(0.5), means("The share of each run that is not measured")]


Spread = Annotated[Share, default(0), means("Its spread")]
# These apply if the config lists no spread at all.
USUAL_SPREADS = dict.fromkeys(
    ["delay", "proportional_gain", "derivative_gain", "linear_drag", "drag_coefficient"], 0.2
)


# Each key has its own dimension of the Sobol sequence, in this order, so add new ones at the end.
class Spreads(TypedDict):
    delay: Spread
    proportional_gain: Spread
    derivative_gain: Spread
    linear_drag: Spread
    drag_coefficient: Spread
    effective_mass: Spread
    rigid_volume: Annotated[Share, default(0), means("It must be 0; vary `weight_excess` instead")]
    suit_gas: Spread
    weight_excess: Spread
    target_depth: Spread
    frontal_area: Spread
    compensator_capacity: Spread
    inflate_rate: Spread
    vent_rate: Spread
    dead_band: Spread
    polytropic_index: Spread


class Uncertainty(TypedDict):
    spreads: Annotated[Spreads, default({})]
    draws: Annotated[
        int, whole(2, 1_048_576), default(1024), means("Draws of each diver; best a power of 2")
    ]
    seed: Annotated[Seed, default(0), means("Of the Sobol sequence")]


class Dives(TypedDict, total=False):
    time_column: Annotated[
        str, text(120), means("The heading of the time column. Default: found by name")
    ]
    depth_column: Annotated[
        str, text(120), means("The heading of the depth column. Default: found by name")
    ]
    time_unit: Annotated[
        Literal["s", "ms", "min", "h"],
        means("Used if a CSV gives none. Default `s`, with a warning"),
    ]
    depth_unit: Annotated[
        Literal["m", "cm", "mm", "ft"],
        means("Used if a CSV gives none. Without it, such a dive is not tested"),
    ]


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
    envelope: Annotated[
        Envelope,
        means("Each diver is run from each start of a plane", every_diver=True, threaded=True),
    ]
    complexity: Complexity
    early_warning: EarlyWarning
    sensitivity: Sensitivity
    robustness: Robustness
    explorer: Annotated[
        Explorer, means("These keys set the runs behind the sliders of `results/index.html`")
    ]
    audit: Annotated[
        Audit,
        means("The [audit](audit.md) takes its other settings from the figures that it tests"),
    ]
    sweeps: Annotated[
        dict[FileName, Sweep],
        means(
            "A [sweep](sweeps.md)'s name goes into file names, so it has up to 48 ASCII "
            "letters, digits, `_` and `-`. Its diver is looked up only when the sweep is asked "
            "for"
        ),
    ]
    dives: Annotated[
        Dives, means("These keys are for [dive logs](dives.md) in CSV whose header is incomplete")
    ]
    uncertainty: Annotated[
        Uncertainty,
        means(
            "The target [`uncertainty`](uncertainty.md) draws each key "
            "uniformly within its spread, which is a share of the diver's own value. Only the keys "
            "that are listed vary. If `config/` lists none, the delay, both gains, `linear_drag` "
            "and `drag_coefficient` have 0.2"
        ),
    ]


# These may be left out of a config, or left empty.
OPTIONAL_SECTIONS = ("explorer", "audit", "sweeps", "dives", "uncertainty")
