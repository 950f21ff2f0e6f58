"""The one immutable, validated model that files, links, pages and solvers share."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from qnet_core import limits
from qnet_core.errors import ModelError, suggest
from qnet_core.model import fields as f
from qnet_core.model import notebook
from qnet_core.model.messages import explain, sentence
from qnet_core.model.parts import JobClass, Part, Station
from qnet_core.model.stops import Stop, stops_of

FORMAT = "qnet/1"
TimeUnit = Literal["ms", "s", "min", "h"]
SECONDS: dict[str, float] = {"ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0}


class Model(Part):
    """A queueing network. Make one with `Model.from_dict` or `load`."""

    name: f.Text = ""
    description: f.Text = ""
    time_unit: Annotated[TimeUnit, f.Keyword] = "s"
    stations: Annotated[tuple[Station, ...], Field(min_length=1)]
    classes: Annotated[tuple[JobClass, ...], Field(min_length=1)]

    @classmethod
    def from_dict(cls, data: object) -> Self:
        """Check a `qnet/1` document. Raises ModelError, which names the field at fault."""
        if not isinstance(data, Mapping):
            raise ModelError(f"A model is a mapping with 'stations' and 'classes', not {f.shown(data)}.")
        fields = {key: value for key, value in data.items() if value is not None}
        version = fields.pop("format", FORMAT)
        if not isinstance(version, str) or version.strip().lower() != FORMAT:
            message = f"The format is {f.shown(version)}, but this version of QNet Studio reads '{FORMAT}'."
            raise ModelError(f"{message} If a later version saved it, upgrade.", ("format",))
        for key, limit in (("stations", limits.STATIONS), ("classes", limits.CLASSES)):
            if isinstance(fields.get(key), list | tuple):
                limits.require(len(fields[key]), limit, key)
        try:
            return cls.model_validate(fields)
        except ValidationError as error:
            raise explain(error, fields, cls) from None

    def to_dict(self) -> dict[str, Any]:
        """The `qnet/1` document, as plain dicts and lists that the caller may change."""
        return {"format": FORMAT, **super().to_dict()}

    @cached_property
    def stops(self) -> dict[str, tuple[Stop, ...]]:
        """Each class's stops, with their visits per job."""
        stations = {station.name: station for station in self.stations}
        stops = {}
        for position, job_class in enumerate(self.classes):
            try:
                stops[job_class.name] = stops_of(job_class, stations)
            except ModelError as error:
                message = f"Class '{job_class.name}': {sentence(str(error))}"
                raise ModelError(message, ("classes", position, *error.path)) from None
        return f.FrozenDict(stops)

    @property
    def closed_classes(self) -> tuple[JobClass, ...]:
        return tuple(each for each in self.classes if not each.is_open)

    @property
    def open_classes(self) -> tuple[JobClass, ...]:
        return tuple(each for each in self.classes if each.is_open)

    def station(self, name: str) -> Station:
        return self.stations[position_of(name, [each.name for each in self.stations], "station")]

    def job_class(self, name: str) -> JobClass:
        return self.classes[position_of(name, [each.name for each in self.classes], "class")]

    def with_station(self, name: str, /, **changes: object) -> Self:
        """A copy with fields of one station changed: `model.with_station("CPU", servers=8)`."""
        return self._with("stations", self.station(name), changes)

    def with_class(self, name: str, /, **changes: object) -> Self:
        """A copy with fields of one class changed: `model.with_class("Clerks", population=60)`."""
        return self._with("classes", self.job_class(name), changes)

    def replace(self, **changes: object) -> Self:
        """A copy with top-level fields changed. Stations and classes may be objects or dicts."""
        return self.from_dict({field: getattr(self, field) for field in Model.model_fields} | changes)

    def _repr_html_(self) -> str:
        title = f"{self.name or 'Model'} (times in {self.time_unit})"
        return notebook.html(
            title, notebook.model_tables(self.stations, self.classes, self.stops), [self.description]
        )

    def _with(self, key: str, part: Part, changes: Mapping[str, object]) -> Self:
        changed = {
            field: value for field, value in (part.to_dict() | dict(changes)).items() if value is not None
        }
        return self.replace(**{key: [changed if each is part else each for each in getattr(self, key)]})

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        _check_unique("stations", [each.name for each in self.stations])
        _check_unique("classes", [each.name for each in self.classes])
        classes = self.stops
        for position, station in enumerate(self.stations):
            for field in ("class_capacity", "class_accept"):
                for name in getattr(station, field) or ():
                    if name not in classes:
                        message = (
                            f"Station '{station.name}': '{field}' names '{name}', but there is no such class."
                        )
                        raise ModelError(
                            f"{message} {suggest(name, classes)}", ("stations", position, field, name)
                        )
        return self


def position_of(name: str, names: Sequence[str], noun: str) -> int:
    """Where `name` stands among the names, or a ModelError that suggests the right one."""
    if name not in names:
        raise ModelError(f"There is no {noun} '{name}'. {suggest(str(name), names)}")
    return names.index(name)


def _check_unique(key: str, names: list[str]) -> None:
    seen = set()
    for position, name in enumerate(names):
        if name in seen:
            raise ModelError(f"Two {key} are named '{name}'. Rename one.", (key, position, "name"))
        seen.add(name)
