"""The two parts of a model: stations and job classes. docs/model-format.md explains each field."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, model_validator

from qnet_core.model import fields as f

Discipline = Literal["fcfs", "ps", "lcfs", "priority", "hol"]


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    def to_dict(self) -> dict[str, Any]:
        """Plain dicts and lists, without the fields that hold their defaults."""
        return self.model_dump(mode="json", exclude_defaults=True)


class Station(Part):
    name: f.Name
    kind: Annotated[Literal["queue", "delay"], f.Keyword] = "queue"
    discipline: Annotated[Discipline | None, f.Keyword] = None
    servers: f.ServerCount = 1
    adaptive: f.Amount | None = None
    rates: f.Rates | None = None
    scv: f.Amount = 1.0
    capacity: f.PositiveCount | None = None
    class_capacity: Annotated[dict[f.Name, f.Count], f.Frozen] | None = None
    accept: f.Chances | None = None
    class_accept: Annotated[dict[f.Name, f.Chances], f.Frozen] | None = None
    position: tuple[f.Number, f.Number] | None = None

    @property
    def is_delay(self) -> bool:
        return self.kind == "delay"

    @property
    def can_refuse(self) -> bool:
        """Whether any of the four blocking fields is set."""
        return bool(self.capacity or self.class_capacity or self.accept or self.class_accept)

    @model_validator(mode="after")
    def _fields_agree(self) -> Self:
        if self.name in ("source", "sink"):
            raise ValueError(f"'{self.name}' marks where open jobs come and go. Choose another name")
        given = [name for name in ("adaptive", "rates") if getattr(self, name) is not None]
        given = ["servers"] * (self.servers != 1) + given
        if self.is_delay and (given or self.discipline):
            field = given[0] if given else "discipline"
            raise ValueError(f"a delay has a server for every job. Remove '{field}', or make it a queue")
        if len(given) > 1:
            raise ValueError(f"'{given[0]}' and '{given[1]}' both set its speed. Keep one of them")
        return self


class JobClass(Part):
    name: f.Name
    population: f.Count | None = None
    arrival_rate: f.Amount | None = None
    service: f.Amounts
    scv: f.Amounts | None = None
    visits: f.Amounts | None = None
    routing: Annotated[dict[f.StopName, f.Amounts], f.Frozen] | None = None
    reference: f.StopName | None = None
    max_jobs: f.PositiveCount | None = None
    routing_slope: f.Number | None = None
    priority: f.PositiveCount | None = None

    @property
    def is_open(self) -> bool:
        return self.arrival_rate is not None

    @property
    def load(self) -> float:
        """The population of a closed class, or the arrival rate of an open one."""
        return self.arrival_rate or self.population or 0

    @model_validator(mode="before")
    @classmethod
    def _name_the_reference(cls, data: Any) -> Any:
        # Fixed here, so that the order of the keys in `service` never matters afterwards.
        if isinstance(data, Mapping) and data.get("population") is not None and data.get("reference") is None:
            service = data.get("service")
            if isinstance(service, Mapping) and service:
                return {**data, "reference": next(iter(service))}
        return data

    @model_validator(mode="after")
    def _fields_agree(self) -> Self:
        if (self.population is None) == (self.arrival_rate is None):
            raise ValueError("give exactly one of 'population' (a closed class) and 'arrival_rate' (open)")
        if not self.service:
            raise ValueError("'service' is empty. Give a mean time for at least one station")
        if self.visits is not None and self.routing is not None:
            raise ValueError("give either 'visits' or 'routing', not both")
        for field in ("reference", "routing_slope") if self.is_open else ("max_jobs",):
            if getattr(self, field) is not None:
                kind = "closed" if self.is_open else "open"
                raise ValueError(f"'{field}' is for {kind} classes only. Remove it")
        if self.routing_slope is not None and self.routing is None:
            raise ValueError("'routing_slope' needs 'routing', with the weights in the hub's row")
        return self
