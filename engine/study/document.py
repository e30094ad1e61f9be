"""The study: data and choices, never results. One frozen section a subject."""

from dataclasses import dataclass

from engine.claims.basis import Basis
from engine.claims.listing import Listing
from engine.core.acceptance import Acceptance
from engine.fitting.choices import ModelChoices
from engine.lab.choices import LabChoices
from engine.pricing.annual_choices import AnnualChoices
from engine.pricing.exposure.rating import ExposureChoices
from engine.pricing.intervals import IntervalMethod
from engine.pricing.layer import Programme
from engine.pricing.principles.choices import PrincipleChoices
from engine.pricing.retention.choices import RetentionChoices
from engine.pricing.sensitivity import SensitivityChoices
from engine.pricing.treaties.registry import TreatyChoices
from engine.reserving.choices import ReservingChoices
from engine.ruin.scenario import RuinChoices
from engine.tails.choices import TailChoices


@dataclass(frozen=True)
class ReportChoices:
    cedant: str = ""
    prepared_by: str = ""
    reviewed_by: str = ""
    comment: str = ""
    sheets_left_out: tuple[str, ...] = ()


@dataclass(frozen=True)
class Study:
    listing: Listing | None = None
    basis: Basis = Basis()
    tail: TailChoices = TailChoices()
    programme: Programme = Programme()
    report: ReportChoices = ReportChoices()
    seed: int = 1
    previous: "Study | None" = None
    """Last year's study, if this one renews it. Its own `previous` is always None."""
    accepted: tuple[Acceptance, ...] = ()
    model: ModelChoices = ModelChoices()
    alternatives: tuple[Programme, ...] = ()
    """Programmes to compare with `programme`, which is the one in use."""
    chosen_layer: int = 0
    """The place in `programme` of the layer that results about one layer are for."""
    sensitivity: SensitivityChoices = SensitivityChoices()
    interval_method: IntervalMethod = "profile"
    annual: AnnualChoices = AnnualChoices()
    high_retention: RetentionChoices = RetentionChoices()
    principles: PrincipleChoices = PrincipleChoices()
    treaties: TreatyChoices = TreatyChoices()
    exposure: ExposureChoices = ExposureChoices()
    ruin: RuinChoices = RuinChoices()
    lab: LabChoices = LabChoices()
    reserving: ReservingChoices = ReservingChoices()

    @property
    def is_simulation_only(self) -> bool:
        """Ruin scenarios, lab studies or a triangle, with neither claims nor a model to price from."""
        simulates = bool(self.ruin.scenarios or self.lab.experiments) or not self.reserving.source.is_empty
        return self.listing is None and self.model.needs_claims and simulates
