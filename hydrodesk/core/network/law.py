"""What the solver asks of each kind of link: a head loss and its gradient, for all links of the kind at once."""

from collections.abc import Iterator, Sequence
from typing import Generic, NamedTuple, Self, TypeVar

import numpy as np

from hydrodesk.core.arrays import Floats, Mask
from hydrodesk.core.conditions import Conditions
from hydrodesk.core.findings import Finding
from hydrodesk.core.network.results import LinkResult
from hydrodesk.model.design import Design
from hydrodesk.model.elements import Link

L = TypeVar("L", bound=Link)


class LinkState(NamedTuple):
    """A solved link: its flow, and the total heads at its ends, which are None where it is isolated."""

    flow: float
    start: float | None
    end: float | None

    @property
    def head_loss(self) -> float | None:
        return None if self.start is None or self.end is None else self.start - self.end


class Hold(NamedTuple):
    """A link adds what loss it must to keep the head at a node, or else its own flow, from passing a value."""

    node: str | None
    value: float
    sign: int
    """1 for an upper limit, and -1 for a lower."""


class LinkLaw(Generic[L]):
    """Subclasses narrow `passable`, set `one_way` where it applies, and give `loss` and `start`."""

    ages = False
    droops = False
    """Whether loss may fall as flow rises, so that `rising_loss` differs from `loss`."""

    def __init__(self, links: Sequence[L], design: Design, conditions: Conditions) -> None:
        self.links, self.design, self.conditions = links, design, conditions
        self.passable: Mask = np.array([link.open for link in links], dtype=bool)
        self.one_way: Mask = np.zeros(len(links), dtype=bool)
        self.spills: dict[int, float] = {}
        """By number, the links that end in the air, with its elevation. Their water then falls to their end node."""

    def holds(self) -> dict[int, Hold]:
        """By number, the links that throttle themselves."""
        return {}

    def with_link(self, number: int, link: L) -> Self:
        """The law once a control has changed one link. It may be this one, changed."""
        return type(self)([*self.links[:number], link, *self.links[number + 1 :]], self.design, self.conditions)

    def loss(self, flow: Floats) -> tuple[Floats, Floats]:
        """Head at the start less head at the end, and its derivative by flow. Links lie along the last axis."""
        raise NotImplementedError

    def rising_loss(self, flow: Floats) -> tuple[Floats, Floats]:
        """The nearest loss that never falls as flow rises. With it, the network has only one solution."""
        return self.loss(flow)

    def loss_at_rest(self, *, exact: bool) -> Floats | float:
        return 0.0

    def aged_loss(self, flow: Floats, ageing: Floats) -> tuple[Floats, Floats]:
        """The loss once wall friction has grown by a share. Only links with `ages` set are asked."""
        raise NotImplementedError

    def start(self) -> tuple[Floats, Floats]:
        """A first flow, and the gradient to linearise with there."""
        raise NotImplementedError

    def retune(self, drops: Floats) -> bool:
        """Lets links that hold a set point adjust to the head across them. Whether any did."""
        return False

    def report(self, states: Sequence[LinkState]) -> Iterator[tuple[LinkResult, Sequence[Finding]]]:
        """Each link's result and findings."""
        for state in states:
            yield LinkResult(flow=state.flow, head_loss=state.head_loss), ()
