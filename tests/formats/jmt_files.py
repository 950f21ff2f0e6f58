"""Writes small files in JMT's two formats."""

from qnet_core.formats.files import read_bytes

_NET = "jmt.engine.NetStrategies"


def jmva(classes, stations, references="", rest=""):
    """`stations` holds (tag with attributes, {class: (time, visits)})."""
    body = ""
    for opening, cells in stations:
        tag = opening.split()[0]
        inner = "servicetimes" if tag == "ldstation" else "servicetime"
        times = "".join(f'<{inner} customerclass="{c}">{time}</{inner}>' for c, (time, _) in cells.items())
        visits = "".join(f'<visit customerclass="{c}">{count}</visit>' for c, (_, count) in cells.items())
        body += f"<{opening}><servicetimes>{times}</servicetimes><visits>{visits}</visits></{tag}>\n"
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<model><parameters><classes>{classes}</classes>\n'
        f"<stations>{body}</stations>{references}</parameters>{rest}</model>"
    )


def opened(text, extension):
    return read_bytes(text.encode("latin-1" if extension == "jsimg" else "utf-8"), f"model.{extension}")


def sub(path, name="", inside="", value=None, tag="subParameter"):
    inside = inside if value is None else f"<value>{value}</value>"
    return f'<{tag} classPath="{path}" name="{name or path.rpartition(".")[2]}">{inside}</{tag}>'


def parameter(name, value=None, inside="", path="java.lang.Object"):
    return sub(path, name, inside, value, "parameter")


def labelled(entries):
    return "".join(f"<refClass>{cls}</refClass>{entry}" for cls, entry in entries.items())


def per_class(name, entries, path=""):
    return parameter(name, inside=labelled(entries), path=path or f"{_NET}.{name}")


def distribution(family, **numbers):
    values = "".join(sub("java.lang.Double", key.rstrip("_"), value=value) for key, value in numbers.items())
    return sub(f"jmt.engine.random.{family}") + sub(f"jmt.engine.random.{family}Par", "distrPar", values)


def timed(family, **numbers):
    return sub(f"{_NET}.ServiceStrategies.ServiceTimeStrategy", inside=distribution(family, **numbers))


def exponential(rate):
    return timed("Exponential", lambda_=rate)


def by_load(formulas):
    ranges = "".join(
        sub(
            "LDParameter",
            inside=sub("Integer", "from", value=start)
            + distribution("Exponential", lambda_=1)
            + sub("String", "function", value=formula),
        )
        for start, formula in formulas.items()
    )
    return sub("LoadDependentStrategy", inside=sub("LDParameter", inside=ranges))


def entries(chances, more=lambda name: ""):
    rows = (
        sub("Entry", inside=sub("String", "stationName", value=to) + sub("Double", value=chance) + more(to))
        for to, chance in chances.items()
    )
    return sub("EntryArray", inside="".join(rows))


def section(kind, inside=""):
    return f'<section className="{kind}">{inside}</section>'


def router(classes, routes):
    """For a class, `routes` gives {target: probability}, a strategy's name or its element. The default is Random."""

    def strategy(route):
        if isinstance(route, dict):
            return sub(f"{_NET}.RoutingStrategies.EmpiricalStrategy", inside=entries(route))
        return route if route.startswith("<") else sub(f"{_NET}.RoutingStrategies.{route}")

    chosen = {cls: strategy((routes or {}).get(cls, "RandomStrategy")) for cls in classes}
    return section("Router", per_class("RoutingStrategy", chosen))


def node(name, *sections):
    return f'<node name="{name}">{"".join(sections)}</node>\n'


def source(name, times, routes=None):
    sending = section("RandomSource", per_class("ServiceStrategy", times))
    return node(name, sending, section("ServiceTunnel"), router(times, routes))


def sink(name):
    return node(name, section("JobSink"))


def buffer(classes, size=-1, rule="drop", order="TailStrategy"):
    rules = {cls: sub("java.lang.String", value=rule) for cls in classes}
    return section(
        "Queue",
        parameter("size", size)
        + per_class("dropStrategies", rules, "java.lang.String")
        + parameter("FCFSstrategy", path=f"{_NET}.QueueGetStrategies.FCFSstrategy")
        + per_class("QueuePutStrategy", {cls: sub(f"{_NET}.QueuePutStrategies.{order}") for cls in classes}),
    )


def queue(name, times, routes=None, kind="Server", servers=1, more="", **waiting):
    serving = parameter("maxJobs", servers) * (kind != "Delay") + per_class("ServiceStrategy", times) + more
    return node(name, buffer(times, **waiting), section(kind, serving), router(times, routes))


def junction(name, classes, routes=None):
    return node(name, buffer(classes), section("ServiceTunnel"), router(classes, routes))


def switch(name, matrix):
    rows = {
        cls: sub("Float", "row", labelled({to: sub("Float", "cell", value=p) for to, p in row.items()}))
        for cls, row in matrix.items()
    }
    return node(name, buffer(matrix), section("ClassSwitch", per_class("matrix", rows)), router(matrix, None))


def jsim(classes, nodes, paths, rest="", drawing=""):
    """`classes` gives (population or None, reference, priority). `paths` are like "In>CPU>Out"."""
    head = "".join(
        f'<userClass name="{name}" referenceSource="{reference}" priority="{priority}" '
        + ('type="open"/>' if jobs is None else f'type="closed" customers="{jobs}"/>')
        for name, (jobs, reference, priority) in classes.items()
    )
    steps = [path.split(">") for path in paths]
    links = "".join(
        f'<connection source="{way[k]}" target="{to}"/>' for way in steps for k, to in enumerate(way[1:])
    )
    return (
        '<?xml version="1.0" encoding="ISO-8859-1"?>\n<archive><sim name="test.jsimg" logPath="C:\\Users\\private">'
        f"{head}{''.join(nodes)}{links}{rest}</sim><jmodel>{drawing}</jmodel></archive>"
    )


def one_queue(time=None, arrivals=None, rest="", drawing="", **options):
    """Poisson arrivals at the rate 0.5 to one queue."""
    nodes = [
        source("In", {"A": arrivals or exponential(0.5)}),
        queue("Café", {"A": time or exponential(1)}, **options),
        sink("Out"),
    ]
    return jsim({"A": (None, "In", 0)}, nodes, ["In>Café>Out"], rest, drawing)


def switching():
    """Three jobs that think for 4 and then use the CPU, as class A for 1 or, one time in four, as B for 2."""
    nodes = [
        queue("Think", {"A": exponential(0.25), "B": exponential(0.25)}, kind="Delay"),
        switch("Pick", {"A": {"A": 0.75, "B": 0.25}, "B": {"A": 0.75, "B": 0.25}}),
        queue("CPU", {"A": exponential(1), "B": exponential(0.5)}, kind="PSServer"),
    ]
    return jsim({"A": (2, "Think", 0), "B": (1, "Think", 0)}, nodes, ["Think>Pick>CPU>Think"])


def terminals(rest="", population=2, cpu='listation name="CPU"', time=0.5):
    """Class A thinks for 4, and comes twice to the CPU."""
    return jmva(
        f'<closedclass name="A" population="{population}"/>',
        [(cpu, {"A": (time, 2)}), ('delaystation name="Users"', {"A": (4, 1)})],
        '<ReferenceStation><Class name="Other" refStation="Users"/></ReferenceStation>',
        rest,
    )
