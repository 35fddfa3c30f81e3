"""The decorator that turns a plain function into a control law."""

import inspect
from collections.abc import Callable, Mapping
from copy import copy
from keyword import iskeyword
from numbers import Real
from types import FunctionType, MappingProxyType
from typing import Any, overload

from porpoise.errors import InputError, did_you_mean, require
from porpoise.kernel.history import Seen
from porpoise.kernel.law_motion import MOST_STATES
from porpoise.laws.compiling import Compiled
from porpoise.laws.faults import Place, definition_of, error_at
from porpoise.laws.parameters import DIVERS_NAMES
from porpoise.laws.solver import LawSolver
from porpoise.validation.arguments import as_duration, as_number, as_whole


class Law:
    """A control law, as the decorator `law` returns it.

    Pass it as ``law=`` to `simulate`, `critical_delay` or `escape_margins`. Another law may also
    call it like the plain function that it was. It can be copied and pickled.

    Attributes
    ----------
    parameters : mapping of str to float
        The values of the law's own parameters.
    """

    def __init__(
        self,
        function: Callable[..., object],
        states: int,
        noise_memory: float,
        parameters: dict[str, float],
    ) -> None:
        plain = _plain_function(function)
        self.__doc__ = plain.__doc__
        self.__name__ = plain.__name__
        states = as_whole("states", states, 0)
        require(states <= MOST_STATES, "states", states, f"at most {MOST_STATES}")
        self._noise_memory = as_duration("noise_memory", noise_memory)
        for name in parameters:
            is_free = name.isidentifier() and not iskeyword(name) and name not in DIVERS_NAMES
            require(is_free, "a parameter's name", name, "one that a diver does not have already")
        self._parameters = _numbers(parameters)
        self._compiled = Compiled(plain, states, tuple(parameters))

    @property
    def parameters(self) -> Mapping[str, float]:
        return MappingProxyType(self._parameters)

    @property
    def py_func(self) -> FunctionType:
        """The plain function, under Numba's name for it, so that another law can call this one."""
        return self._compiled.plain

    def using(self, **parameters: float) -> "Law":
        """Return the same law with other values of its parameters, without compiling it again.

        Parameters
        ----------
        **parameters : float
            New values for any of the law's own parameters, or for ``noise_memory``.

        Returns
        -------
        Law
            A new law. This one keeps its values.

        Raises
        ------
        InputError
            If the law has no such parameter, or a value is not a finite number.
        """
        changed = copy(self)
        memory = parameters.pop("noise_memory", self._noise_memory)
        changed._noise_memory = as_duration("noise_memory", memory)
        unknown = [name for name in parameters if name not in self.parameters]
        if unknown:
            name = unknown[0]
            caller = inspect.stack(context=0)[1]
            advice = did_you_mean(name, self.parameters) or f"It has {[*self.parameters]}"
            cause = f"the law {self.__name__} has no parameter {name}. {advice}"
            raise error_at(Place(caller.filename, caller.lineno), cause)
        changed._parameters = _numbers({**self.parameters, **parameters})
        return changed

    def __call__(self, t: float, seen: Callable[[float], Seen], p: Any) -> Any:
        return self.py_func(t, seen, p)

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:g}" for name, value in self.parameters.items())
        return f"<law {self.__name__}({values})>"

    def _solver(self) -> LawSolver:
        """The solver through which the library runs this law; see `solver_interface`."""
        return LawSolver(self._compiled, self._parameters, self._noise_memory)


def _plain_function(function: Callable[..., object]) -> FunctionType:
    """The function that is being decorated, without any wrapper of Numba's, and checked."""
    plain = getattr(function, "py_func", function)
    require(isinstance(plain, FunctionType), "a law", function, "a function of (t, seen, p)")
    assert isinstance(plain, FunctionType)
    try:
        inspect.signature(plain).bind("t", "seen", "p")
    except TypeError:
        raise error_at(definition_of(plain), "a law takes the arguments (t, seen, p)") from None
    return plain


def _numbers(parameters: Mapping[str, object]) -> dict[str, float]:
    """The parameters as floats. Text is refused here, though `as_number` would read it."""
    for name, value in parameters.items():
        if not isinstance(value, Real) and not hasattr(value, "dtype"):
            raise InputError(f"the law's parameter {name} is {value!r}; it must be one number")
    return {name: as_number(name, value) for name, value in parameters.items()}


@overload
def law(function: Callable[..., object], /) -> Law: ...
@overload
def law(
    *, states: int = 0, noise_memory: float = 1.0, **parameters: float
) -> Callable[[Callable[..., object]], Law]: ...
def law(
    function: Callable[..., object] | None = None,
    /,
    *,
    states: int = 0,
    noise_memory: float = 1.0,
    **parameters: float,
) -> Law | Callable[[Callable[..., object]], Law]:
    """Decorate a function of ``(t, seen, p)`` as a control law.

    The function returns the gas that the diver wants beyond the neutral load, in m3 at surface
    pressure. ``t`` is the time in s. ``seen(lag)`` has ``error`` (m, deeper is positive),
    ``velocity`` (m/s, downward is positive), ``state[i]`` and ``noise``, all at ``t - lag``. ``p``
    has the diver's keys, the attributes of their neutral state, and the law's own parameters.

    Numba compiles the function on first use, with the helpers and constants that it reads. Each
    run is compared with the plain function at a sample of its moments.

    Parameters
    ----------
    function : callable, optional
        The law, when the decorator is used without parentheses.
    states : int, default 0
        The number of the law's own states, which start at 0. The function then returns the gas
        followed by each state's rate of change.
    noise_memory : float, default 1
        The correlation time, in s, of ``noise``, an Ornstein-Uhlenbeck path of unit variance.
    **parameters : float
        The law's own parameters, with their default values. See `Law.using`.

    Returns
    -------
    Law
        The law, or a decorator that makes it if no function is given.

    Raises
    ------
    InputError
        If a parameter is not a number or has the name of one of a diver's. A fault in the function
        itself, or a difference from plain Python, is raised by a run, with its file and line.

    Examples
    --------
    >>> import math, porpoise
    >>> @porpoise.law(slope=0.1)
    ... def slower_at_depth(t, seen, p):
    ...     then = seen(p.delay * math.exp(p.slope * seen(0).error))
    ...     return p.proportional_gain * then.error + p.derivative_gain * then.velocity
    >>> diver = porpoise.load_divers("config")["D4"]
    >>> run = porpoise.simulate(diver, 60, initial_error=1, law=slower_at_depth)
    >>> print(f"{run.error[-1]:.3f} m")
    0.920 m
    """

    def decorate(function: Callable[..., object]) -> Law:
        return Law(function, states, noise_memory, parameters)

    return decorate if function is None else decorate(function)
