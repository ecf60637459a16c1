"""How to solve."""

from typing import Annotated, Literal

from pydantic import Field

from solver.model.fields import Batched, Count, Id, Part, Positive, Quantity

OPTIMAL_GAP = 1e-4


class PaperParameters(Part):
    """The constants of the published method."""

    alpha: Positive = Field(2.0, description="Width of the forward heuristic's list of links.")
    beta: Positive = Field(2.0, description="Width of the backward heuristic's list of links.")
    gamma: Positive = Field(2.0, description="Width of the swap heuristic's list of links.")
    rho: Annotated[Positive, Field(le=2)] = Field(1.0, description="The first step factor.")
    rho_decay: Annotated[Positive, Field(le=1)] = Field(0.85, description="Multiplies rho each period.")
    rho_period: Count = Field(20, description="Iterations between decays of rho.")


class Options(Part):
    """Which method runs, and when it stops."""

    method: Literal["auto", "paper"] = Field("auto", description="`paper` is the published algorithm.")
    time_limit: Positive = Field(60.0, description="Seconds of solving, set-up included.")
    gap: Quantity | None = Field(
        None, description="Stop at this gap, a fraction. Default: 0.0001, or the paper's rules for `paper`."
    )
    max_iterations: Count | None = Field(None, description="Stop after this many iterations.")
    seed: Annotated[int, Field(strict=True, ge=0, lt=2**63)] = 0
    threads: Count | None = Field(None, description="Default: every core that the worker may use.")
    initial_design: Annotated[list[Id], Batched] | None = Field(None, description="Link ids to start from.")
    paper: PaperParameters = PaperParameters()
