"""Time Window Temporal Logic: the missions of twtl-lsp, from Python.

>>> import twtl
>>> twtl.Spec("[H^1 A]^[0, 3]").evaluate([set(), {"A"}, {"A"}]).verdict
'satisfied'
"""

from . import _native
from ._automaton import Automaton, Edge
from ._errors import Diagnostic, Error, InputError, TwtlWarning, Undecided
from ._mission import Mission, check, load
from ._model import Model, Outcome
from ._monitor import Monitor
from ._policy import Policy
from ._product import Product
from ._results import (
    Comparison,
    Counterexample,
    Evaluation,
    Greedy,
    Info,
    Learned,
    Log,
    Plan,
    Probability,
    Result,
    Shared,
    Size,
    Verdict,
    Verification,
)
from ._spec import Spec
from ._words import Step, Word

__version__: str = _native.VERSION

__all__ = [
    "Automaton",
    "Comparison",
    "Counterexample",
    "Diagnostic",
    "Edge",
    "Error",
    "Evaluation",
    "Greedy",
    "Info",
    "InputError",
    "Learned",
    "Log",
    "Mission",
    "Model",
    "Monitor",
    "Outcome",
    "Plan",
    "Policy",
    "Probability",
    "Product",
    "Result",
    "Shared",
    "Size",
    "Spec",
    "Step",
    "TwtlWarning",
    "Undecided",
    "Verdict",
    "Verification",
    "Word",
    "check",
    "load",
]
