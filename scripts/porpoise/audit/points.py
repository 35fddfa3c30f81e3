"""The ten points of the audit: what the paper says, what we find, and the tests between the two.

The page and the manual both take their sentences from here; `docs/refresh` rewrites the manual's.
A statement is an explanation or a conclusion. That a printed number reproduces is left to `check`.
The tests run only on the paper's divers, and so may name them.
"""

from porpoise.audit.findings import Findings, in_words, kinds_of
from porpoise.audit.verdicts import Point, Statement, shown


def _within(share: float, value: float, of: float) -> bool:
    return abs(value - of) <= share * abs(of)


ORDER = Point(
    title="Order of convergence",
    result="order",
    kinds=kinds_of("order"),
    paper="The scheme is of second order because the constant history has a kink at t = 0.",
    finds=[
        "With the authors' slope at the end of the history, the order is {order.published:.1f}.",
        "With the history's own slope at its end, the order is {order.ours:.1f}.",
        "From starts that empty the compensator, the order is {order.saturated:.1f}.",
    ],
    statements=[
        Statement(
            says="The constant history limits the order to two.",
            test="With that history and its own slope, the order is nearer to 2 than to 4.",
            passes=lambda found: found["order.ours"] < 3,
        )
    ],
)

AMPLITUDE = Point(
    title="Amplitude law",
    result="amplitude",
    kinds=kinds_of("amplitude"),
    paper="The onset is supercritical, and the quadratic drag makes the amplitude grow in "
    "proportion to the delay excess.",
    finds=[
        "Near onset the amplitude grows as the excess to the power {amplitude.exponent:.2f}.",
        "The first cycle has {amplitude.first.ratio:.4f} m for each second of excess, where the "
        "quadratic drag predicts {amplitude.slope:.4f} m.",
        "The cycles' largest Floquet multiplier is {amplitude.largest_multiplier:.4f}.",
    ],
    statements=[
        Statement(
            says="The onset is supercritical.",
            test="Every cycle past onset is stable: its leading multiplier is under 1.",
            passes=lambda found: found["amplitude.largest_multiplier"] < 1,
            in_abstract=True,
        ),
        Statement(
            says="The amplitude grows in proportion to the delay excess.",
            test="The exponent is within 5% of 1.",
            passes=lambda found: _within(0.05, found["amplitude.exponent"], of=1),
            in_abstract=True,
        ),
        Statement(
            says="The quadratic drag is the cause.",
            test="The cycle nearest to onset is within 1% of the size that this drag predicts.",
            passes=lambda found: _within(
                0.01, found["amplitude.first.ratio"], of=found["amplitude.slope"]
            ),
            in_abstract=True,
        ),
    ],
)


def _margins_of_the_baseline(found: Findings) -> str:
    diver = found.result.inputs["roles"]["baseline"]
    shallow = shown(found[f"escape.{diver}.shallow_by_runs"], "+.2f")
    deep = shown(found[f"escape.{diver}.deep_by_runs"], "+.2f")
    return f"From rest, the margins of {diver} are {shallow} m and {deep} m."


ESCAPE = Point(
    title="Escape",
    result="escape",
    kinds=kinds_of("escape"),
    paper="Saturation of the compensator, and not linear stability, decides escape. From rest, the "
    "wetsuit recovers from 9.6 m too shallow, and the drysuit over the whole sampled range.",
    finds=[
        _margins_of_the_baseline,
        "Two curves, which depend on the empty and the full compensator and on neither gain, "
        "mispredict the fate of {escape.mismatch:.3%} of the starts.",
    ],
    statements=[
        Statement(
            says="Saturation decides escape.",
            test="The curves of the empty and the full compensator give the fate of every start.",
            passes=lambda found: found["escape.mismatch"] == 0,
            in_abstract=True,
        ),
        Statement(
            says="A stable and an unstable diver can share a threshold.",
            test="The shallow margins of D1 and D4 are within 1 cm of each other.",
            passes=lambda found: (
                abs(found["escape.D1.shallow_by_runs"] - found["escape.D4.shallow_by_runs"]) <= 0.01
            ),
            in_abstract=True,
        ),
        Statement(
            says="The wetsuit recovers from up to 9.6 m too shallow.",
            test="D1's shallow margin is between 9.6 m and the grid's next start, at 10.4 m.",
            passes=lambda found: -10.4 < found["escape.D1.shallow_by_runs"] < -9.6,
        ),
        Statement(
            says="The drysuit recovers over the whole sampled range.",
            test="From rest, both of D2's margins are beyond 16 m.",
            passes=lambda found: (
                found["escape.D2.shallow_by_runs"] < -16 and found["escape.D2.deep_by_runs"] > 16
            ),
        ),
    ],
)

BREATHING = Point(
    title="Breathing",
    result="breathing",
    kinds=kinds_of("breathing"),
    paper="The diver resonates as a damped spring does, at 0.0149 Hz. Ordinary breathing hardly "
    "moves them, and slow cycles do.",
    finds=[
        "The closed loop resonates at {breathing.linear_resonance:.4f} Hz.",
        "The formula for a spring gives {breathing.spring_resonance:.4f} Hz.",
        "The response peaks at {breathing.small_peak:.4f} Hz for the smallest breath, and at "
        "{breathing.peak:.4f} Hz for a full one.",
        "Ordinary breathing moves the diver by {breathing.direct_response:.3f} m.",
        "The worst frequency moves the diver by {breathing.largest_response:.2f} m.",
    ],
    statements=[
        Statement(
            says="The resonance is that of a damped spring.",
            test="The closed loop resonates within 20% of the spring's frequency.",
            passes=lambda found: _within(
                0.2, found["breathing.linear_resonance"], of=found["breathing.spring_resonance"]
            ),
        ),
        Statement(
            says="Ordinary breathing hardly moves the diver.",
            test="At 0.25 Hz the depth swings by less than 5 cm.",
            passes=lambda found: found["breathing.direct_response"] < 0.05,
        ),
        Statement(
            says="Slow cycles move the diver by more than a metre.",
            test="At some frequency the depth swings by more than 1 m.",
            passes=lambda found: found["breathing.largest_response"] > 1,
        ),
    ],
)


def _trend(found: Findings, indicator: str) -> float:
    """The median Kendall correlation with the delay, under noise of a fixed intensity."""
    return found[f"early_warning.runs.{indicator}_kendall.fixed"]


INDICATORS = Point(
    title="Variance as a warning",
    result="warning",
    panels="panels (a) to (c)",
    kinds=kinds_of("indicators"),
    paper="Autocorrelation and variance both rise toward onset, and autocorrelation is the better "
    "warning, with a Kendall correlation of +1.00 against +0.87.",
    finds=[
        "With the same kick at every step, as the paper has it, the median correlation is "
        "{early_warning.runs.autocorrelation_kendall.published:+.2f} for autocorrelation and "
        "{early_warning.runs.variance_kendall.published:+.2f} for variance.",
        "With noise that does not weaken as the delay grows, the median correlation is "
        "{early_warning.runs.autocorrelation_kendall.fixed:+.2f} for autocorrelation and "
        "{early_warning.runs.variance_kendall.fixed:+.2f} for variance.",
    ],
    statements=[
        Statement(
            says="Both indicators rise toward onset.",
            test="At a fixed intensity of noise, both median correlations are above +0.8.",
            passes=lambda found: (
                min(_trend(found, "autocorrelation"), _trend(found, "variance")) > 0.8
            ),
            in_abstract=True,
        ),
        Statement(
            says="Autocorrelation is the better warning.",
            test="At a fixed intensity of noise, its median correlation is above the variance's.",
            passes=lambda found: _trend(found, "autocorrelation") > _trend(found, "variance"),
        ),
    ],
)

RECOVERY = Point(
    title="Recovery rate",
    result="warning",
    panels="panel (d)",
    kinds=kinds_of("recovery"),
    paper="The fitted recovery rate matches the decay rate of the rightmost root, and lies on the "
    "identity line all the way to onset.",
    finds=[
        "After the paper's kick, the fitted rate nearest to onset is "
        "{early_warning.last.published_error:.0%} off the root's.",
        "After a very small kick, the fitted rate is within {early_warning.recovery_error:.2%} of "
        "the root's at every delay.",
    ],
    statements=[
        Statement(
            says="The recovery rate matches the rightmost root.",
            test="After a 0.1 mm kick, the two are within 5% at every delay.",
            passes=lambda found: found["early_warning.recovery_error"] <= 0.05,
            in_abstract=True,
        ),
        Statement(
            says="The paper's own fits lie on the identity line up to onset.",
            test="After its 1 m kick, the two are within 5% at the last delay.",
            passes=lambda found: found["early_warning.last.published_error"] <= 0.05,
        ),
    ],
)


def _entropy_above_the_cycles(found: Findings, signal: str) -> float:
    return found[f"porpoising.entropy.{signal}"] - found["porpoising.entropy.cycle"]


WAVEFORM = Point(
    title="The shape of the cycle",
    result="waveform",
    kinds=kinds_of("waveform"),
    paper="D4's entropy is 0.41, against a reference sine's 0.51, because its cycle is strongly "
    "anharmonic.",
    finds=[
        "The cycle's harmonic distortion is {porpoising.distortion:.1%}.",
        "Its entropy is {porpoising.entropy.cycle:.3f}. A sine of the same size and period has "
        "{porpoising.entropy.matched_sine:.3f}, and the reference sine "
        "{porpoising.entropy.reference:.3f}.",
    ],
    statements=[
        Statement(
            says="The cycle is strongly anharmonic.",
            test="Its distortion is above 10%. A triangle wave has 12%.",
            passes=lambda found: found["porpoising.distortion"] > 0.1,
        ),
        Statement(
            says="Its shape is why its entropy is below the reference's.",
            test="Over half of that gap remains against a sine of the same size and period.",
            passes=lambda found: (
                _entropy_above_the_cycles(found, "matched_sine")
                > _entropy_above_the_cycles(found, "reference") / 2
            ),
        ),
    ],
)


def _causes_of_each_diver(found: Findings) -> str:
    """For each unstable diver, the parameters that suffice for it, and those that it needs."""
    sentences = []
    for diver in found.labels("diver"):
        enough = []
        needed = []
        for parameter in found.labels("parameter"):
            cause = f"cause.{diver}.{parameter}"
            if cause in found and found[cause] > 0:
                enough.append(f"the {in_words(parameter)}")
            cure = f"cure.{diver}.{parameter}"
            if cure in found and found[cure] < 0:
                needed.append(f"the {in_words(parameter)}")
        sentences.append(f"Of {diver}'s parameters, {_only(enough)} makes the baseline unstable.")
        sentences.append(f"Of the baseline's, {_only(needed)} makes {diver} stable.")
    return " ".join(sentences)


def _only(parameters: list[str]) -> str:
    return f"only {' or '.join(parameters)}" if parameters else "no single one"


CAUSES = Point(
    title="Why a diver porpoises",
    result="stability",
    panels="panel (a)",
    kinds=kinds_of("causes"),
    paper="D4 porpoises through too high a proportional gain, and D3 through too weak a "
    "derivative gain.",
    finds=[_causes_of_each_diver],
    statements=[
        Statement(
            says="D4 porpoises through its proportional gain.",
            test="Given that gain alone, D1 is unstable.",
            passes=lambda found: found["cause.D4.proportional_gain"] > 0,
        ),
        Statement(
            says="D3 porpoises through its derivative gain.",
            test="Given that gain alone, D1 is unstable; or given D1's, D3 is stable.",
            passes=lambda found: (
                found["cause.D3.derivative_gain"] > 0 or found["cure.D3.derivative_gain"] < 0
            ),
        ),
    ],
)

BOUNDARY = Point(
    title="Where the boundary ends",
    result="stability",
    panels="panel (b)",
    kinds=kinds_of("boundary"),
    paper="The Hopf curve reaches θ = 1.5544, and along it a slower reaction gives slower "
    "porpoising.",
    finds=[
        "The curve ends at θ = {hopf.end_theta:.4f}, where it meets the least gain that holds "
        "depth.",
        "The period rises with the delay at {hopf.rising_period:.0%} of the steps along it.",
    ],
    statements=[
        Statement(
            says="The curve reaches θ = 1.5544.",
            test="Its end, in closed form, is at that delay or beyond.",
            passes=lambda found: found["hopf.end_theta"] >= 1.5544,
        ),
        Statement(
            says="A slower reaction gives slower porpoising.",
            test="The period rises with the delay at every step, up to the curve's end.",
            passes=lambda found: found["hopf.rising_period"] == 1,
        ),
    ],
)

WEIGHT = Point(
    title="Weight excess",
    result="sensitivity",
    kinds=kinds_of("sensitivity"),
    paper="Its sensitivity figure shows more weight excess as destabilizing, since it raises the "
    "abscissa.",
    finds=[
        "A unit relative change in the weight excess moves the abscissa by "
        "{sensitivity.weight_excess.abscissa:+.3f}, in a unit of time that the weight itself "
        "shortens.",
        "It moves the growth rate by {sensitivity.weight_excess.growth_rate:+.4f} per second.",
    ],
    statements=[
        Statement(
            says="More weight excess destabilizes.",
            test="It raises the growth rate when time is in seconds.",
            passes=lambda found: found["sensitivity.weight_excess.growth_rate"] > 0,
        )
    ],
)

POINTS = [
    ORDER,
    AMPLITUDE,
    ESCAPE,
    BREATHING,
    INDICATORS,
    RECOVERY,
    WAVEFORM,
    CAUSES,
    BOUNDARY,
    WEIGHT,
]
