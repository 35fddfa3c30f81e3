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
    place="Sections 2.2 and 4",
    paper="The scheme is of second order, below its formal fourth, because the constant history "
    "has a kink at t = 0.",
    finds=[
        "For {baseline}, the authors' scheme is of order {order.published:.1f}.",
        "From a smooth history, their scheme is of order {order.smooth:.1f}.",
        "From the constant history, with that history's own slope at its end, the order is "
        "{order.ours:.1f}.",
        "From starts that empty the compensator, the order is {order.saturated:.1f}.",
    ],
    statements=[
        Statement(
            says="The scheme is of second order.",
            test="From the constant history, its order is within 5% of 2.",
            passes=lambda found: _within(0.05, found["order.published"], of=2),
        ),
        Statement(
            says="The kink is what keeps that scheme from fourth order.",
            test="From a smooth history, its order is within 5% of 4.",
            passes=lambda found: _within(0.05, found["order.smooth"], of=4),
        ),
        Statement(
            says="With a constant history, that limit cannot be avoided.",
            test="With the history's own slope at its end, the order is still nearer to 2 than 4.",
            passes=lambda found: found["order.ours"] < 3,
        ),
    ],
)

AMPLITUDE = Point(
    title="Amplitude law",
    result="amplitude",
    kinds=kinds_of("amplitude"),
    place="the abstract, Section 4 and Figure 4",
    paper="D1's onset is supercritical, and the quadratic drag makes the amplitude grow in "
    "proportion to the delay excess.",
    finds=[
        "Near onset, {baseline}'s amplitude grows as the excess to the power "
        "{amplitude.exponent:.2f}.",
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
    diver = found.roles["baseline"]
    shallow = shown(found[f"escape.{diver}.shallow_by_runs"], "+.2f")
    deep = shown(found[f"escape.{diver}.deep_by_runs"], "+.2f")
    return f"From rest, the margins of {diver} are {shallow} m and {deep} m."


ESCAPE = Point(
    title="Escape",
    result="escape",
    kinds=kinds_of("escape"),
    place="the abstract, Section 4 and Figure 6",
    paper="Saturation of the compensator, and not linear stability, decides escape. From rest, D1 "
    "in a wetsuit recovers from 9.6 m too shallow, and D2 in a drysuit from every sampled start.",
    finds=[
        _margins_of_the_baseline,
        "Two curves, which depend on the empty and the full compensator and on neither gain, "
        "mispredict the fate of {escape.mismatch:.3%} of {baseline}'s starts.",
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
            says="D1 recovers from up to 9.6 m too shallow.",
            test="D1's shallow margin is between 9.6 m and the grid's next start, at 10.4 m.",
            passes=lambda found: -10.4 < found["escape.D1.shallow_by_runs"] < -9.6,
        ),
        Statement(
            says="From rest, D2 recovers over the whole sampled range.",
            test="Both of D2's margins are beyond 16 m.",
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
    place="Sections 3 and 4, and Figure 10(c)",
    paper="By its damping ratio, D1 resonates at 0.0149 Hz, and a sweep with a full breath peaks "
    "at 0.0175 Hz. Ordinary breathing hardly moves D1, and slow cycles do.",
    finds=[
        "{baseline}'s closed loop resonates at {breathing.linear_resonance:.4f} Hz.",
        "The paper's formula, which is that of a damped spring, gives "
        "{breathing.spring_resonance:.4f} Hz for {baseline}.",
        "The response peaks at {breathing.small_peak:.4f} Hz for the smallest breath, and at "
        "{breathing.peak:.4f} Hz for a full one.",
        "Ordinary breathing moves {baseline} by {breathing.direct_response:.3f} m.",
        "The worst frequency moves {baseline} by {breathing.largest_response:.2f} m.",
    ],
    statements=[
        Statement(
            says="The damping ratio gives the resonance, by the formula in Section 4.",
            test="The linear closed loop resonates within 20% of that formula's frequency.",
            passes=lambda found: _within(
                0.2, found["breathing.linear_resonance"], of=found["breathing.spring_resonance"]
            ),
        ),
        Statement(
            says="With a full breath, the response peaks near 0.0175 Hz.",
            test="On a finer grid, the peak is within 20% of that.",
            passes=lambda found: _within(0.2, found["breathing.peak"], of=0.0175),
        ),
        Statement(
            says="Ordinary breathing hardly moves D1.",
            test="At 0.25 Hz the depth swings by less than 5 cm.",
            passes=lambda found: found["breathing.direct_response"] < 0.05,
        ),
        Statement(
            says="Slow cycles move D1 by more than a metre.",
            test="At some frequency the depth swings by more than 1 m.",
            passes=lambda found: found["breathing.largest_response"] > 1,
        ),
    ],
)


def _trend(found: Findings, indicator: str) -> float:
    """The median Kendall correlation with the delay, at a fixed intensity of noise and lag."""
    return found[f"early_warning.runs.{indicator}_kendall.fixed"]


INDICATORS = Point(
    title="Variance as a warning",
    result="warning",
    panels="panels (a) to (c)",
    kinds=kinds_of("indicators"),
    others_notes=("Gaps in the recovery rate",),
    place="the abstract, Section 4 and Figure 8(b, c)",
    paper="D1's autocorrelation and variance both rise toward onset, and autocorrelation is the "
    "better warning, with a Kendall correlation of +1.00 against +0.87.",
    finds=[
        "With the paper's noise and lag, which both change with the delay, {baseline}'s median "
        "correlation is {early_warning.runs.autocorrelation_kendall.published:+.2f} for "
        "autocorrelation and {early_warning.runs.variance_kendall.published:+.2f} for variance.",
        "With the same intensity of noise and the same lag at every delay, it is "
        "{early_warning.runs.autocorrelation_kendall.fixed:+.2f} for autocorrelation and "
        "{early_warning.runs.variance_kendall.fixed:+.2f} for variance.",
    ],
    statements=[
        Statement(
            says="Both indicators rise toward onset.",
            test="At a fixed noise and lag, both median correlations are above +0.8.",
            passes=lambda found: (
                min(_trend(found, "autocorrelation"), _trend(found, "variance")) > 0.8
            ),
            in_abstract=True,
        ),
        Statement(
            says="Autocorrelation is the better warning.",
            test="At a fixed noise and lag, its median correlation is above the variance's. A tie "
            "is not enough.",
            passes=lambda found: _trend(found, "autocorrelation") > _trend(found, "variance"),
        ),
    ],
)

RECOVERY = Point(
    title="Recovery rate",
    result="warning",
    panels="panel (d)",
    kinds=kinds_of("recovery"),
    others_notes=("Gaps in the noisy records",),
    place="the abstract, Section 4 and Figure 8(d)",
    paper="D1's fitted recovery rate matches the decay rate of the rightmost root, and lies on the "
    "identity line for delays up to 97% of the critical one.",
    finds=[
        "After the paper's kick, {baseline}'s fitted rate nearest to onset is "
        "{early_warning.last.fitted_rate:.4f} per second and the root's "
        "{early_warning.last.predicted_rate:.4f}, a gap of "
        "{early_warning.last.published_error:.0%}.",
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
            says="The paper's own fits lie on the identity line, even nearest to onset.",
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
    place="Section 4 and Figure 7(a)",
    paper="D4, the novice, has an entropy of 0.41, against a reference sine's 0.51. That shows "
    "that D4's strongly anharmonic cycle is more predictable than a pure sine.",
    finds=[
        "The harmonic distortion of {porpoising}'s cycle is {porpoising.distortion:.1%}.",
        "The entropy of {porpoising}'s record is {porpoising.entropy.cycle:.3f}. A sine of the "
        "same size and period has {porpoising.entropy.matched_sine:.3f}, and the reference sine "
        "{porpoising.entropy.reference:.3f}.",
    ],
    statements=[
        Statement(
            says="The cycle is more predictable than a pure sine.",
            test="Its mean entropy is below that of a sine of the same size and period.",
            passes=lambda found: _entropy_above_the_cycles(found, "matched_sine") > 0,
        ),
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
    baseline = found.roles["baseline"]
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
        sentences.append(f"Of {diver}'s parameters, {_only(enough)} makes {baseline} unstable.")
        sentences.append(f"Of {baseline}'s, {_only(needed)} makes {diver} stable.")
    return " ".join(sentences)


def _only(parameters: list[str]) -> str:
    return f"only {' or '.join(parameters)}" if parameters else "no single one"


CAUSES = Point(
    title="Why a diver porpoises",
    result="stability",
    panels="panel (a)",
    kinds=kinds_of("causes"),
    others_notes=("Size of the cycle",),
    place="Section 4",
    paper="D4, the novice, porpoises through too high a proportional gain. D3, who is cold and "
    "task-loaded, does so through too weak a derivative gain.",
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
    title="Along the Hopf curve",
    result="stability",
    panels="panel (b)",
    kinds=kinds_of("boundary"),
    others_notes=("Causes",),
    place="Sections 3 and 4, and Figure 3(b)",
    paper="D1's Hopf curve reaches θ = 1.5544, and along it a slower reaction gives slower and "
    "larger porpoising.",
    finds=[
        "{baseline}'s curve ends at θ = {hopf.end_theta:.4f}, where it meets the least gain that "
        "holds depth.",
        "The period rises with the delay at {hopf.rising_period:.0%} of the steps along it.",
        "At a delay that is the same small share past the curve, the cycle's size rises with the "
        "delay at {hopf.rising_size:.0%} of the steps.",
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
        Statement(
            says="A slower reaction gives larger porpoising.",
            test="At the same small share past the curve, the size rises at every step too.",
            passes=lambda found: found["hopf.rising_size"] == 1,
        ),
    ],
)

WEIGHT = Point(
    title="Weight excess",
    result="sensitivity",
    kinds=kinds_of("sensitivity"),
    place="Section 3 and Figure 9",
    paper="Panel (a) colours more weight excess as destabilizing for D1, and panel (b) as "
    "stabilizing. The text gives both numbers, and draws no conclusion from them.",
    finds=[
        "A unit relative change in {baseline}'s weight excess moves the abscissa by "
        "{sensitivity.weight_excess.abscissa:+.3f}, in a unit of time that the weight itself "
        "shortens.",
        "It moves the growth rate by {sensitivity.weight_excess.growth_rate:+.4f} per second.",
        "It moves the critical delay by {sensitivity.weight_excess.critical_delay:+.4f} s.",
    ],
    statements=[
        Statement(
            says="More weight excess destabilizes, as one bar's colour in panel (a) has it.",
            test="It raises the growth rate when time is in seconds.",
            passes=lambda found: found["sensitivity.weight_excess.growth_rate"] > 0,
        ),
        Statement(
            says="More weight excess stabilizes, as panel (b) has it.",
            test="It lengthens the critical delay.",
            passes=lambda found: found["sensitivity.weight_excess.critical_delay"] > 0,
        ),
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
