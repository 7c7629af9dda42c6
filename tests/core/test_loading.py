# ruff: noqa: E501
# The table of faults reads best with each case on one line.

import codecs
import contextlib
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import flowsheet
from flowsheet.core.loading import yaml_text

PART = """
parameters: {rise: 1 bar}
blocks:
  pump: {type: CirculationPump, flow: 3 kg/s, pressure_rise: $rise, efficiency: 50 %}
ports: {inlet: pump.inlet, outlet: pump.outlet}
"""
WITH_PART = """
simulation: {duration: 1 h}
blocks:
  source: {type: Source, fluid: water, temperature: 4 degC}
  station: {include: parts/part.yaml, rise: 2 bar}
  sink: {type: Sink}
connections:
  - source.outlet -> station.inlet
  - station.outlet -> sink.inlet
"""


def delivered(plant):
    return plant.run().summary["blocks"]["source"]["mass_kg"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2 kg/s", "2 MW", 'plant.yaml:6: source.flow: "2 MW" is a power; expected a mass flow'),
        ("flow:", "flw:", 'plant.yaml:6: source.flw: there is no such key; did you mean "flow"?'),
        ("Mixer", "Mixr", 'plant.yaml:7: tee.type: there is no block type "Mixr"; did you mean "Mixer"?'),
        ("$warm", "$wram", 'plant.yaml:6: there is no parameter "wram"; did you mean "warm"?'),
        ("20 degC", "20", 'plant.yaml:4: source.temperature: "20" has no unit'),
        ("water", "watr", 'plant.yaml:6: source.fluid: there is no heat-transfer fluid "watr"'),
        ("sink.inlet", "sink.inlt", 'plant.yaml:11: sink has no port "inlt"; did you mean "inlet"?'),
        ("sink.inlet", "snk.inlet", 'plant.yaml:11: there is no block "snk"; did you mean "sink"?'),
        ("  - tee.outlet -> sink.inlet\n", "", 'plant.yaml:8: sink.inlet is not connected; perhaps add "tee.outlet -> sink.inlet"'),
        ("tee.outlet -> sink.inlet", "sink.inlet -> tee.outlet", 'plant.yaml:11: sink.inlet is an input; write "tee.outlet -> sink.inlet"'),
        ("tee.outlet ->", "source.energy ->", "plant.yaml:11: source.energy carries signal, but sink.inlet takes fluid"),
        ("tee.outlet ->", "source.outlet ->", "plant.yaml:11: source.outlet takes one wire, and this is its second; join them through a Splitter"),
        ("sink.inlet\n", "sink.inlet\n  - source.energy -> sink.set_flow\n", "plant.yaml:12: source.energy is a power, but sink.set_flow takes a mass flow"),
        ("tee.outlet ->", "tee.outlet", "plant.yaml:11: \"tee.outlet sink.inlet\" is no connection"),
        (", flow: 2 kg/s", "", "plant.yaml:10: nothing decides the flow in source.outlet -> tee.inlet, among source, tee and sink"),
        ("Sink}", "Sink, flow: 1 kg/s}", "plant.yaml:11: the flow in tee.outlet -> sink.inlet is decided twice: by sink, and by source"),
        ("fluid: water, ", "", "plant.yaml:10: nothing says which fluid runs through source and tee"),
        ("Mixer}", "Mixer, shares: [1, 2]}", "plant.yaml:7: tee.shares: there are 1 branches"),
        ("version: 1", "version: 2", "plant.yaml:1: version: this release reads version 1"),
        ("simulation", "simulaton", 'plant.yaml:2: there is no section "simulaton"; did you mean "simulation"?'),
        ("duration", "duraton", 'plant.yaml:2: simulation.duraton: there is no such key; did you mean "duration"?'),
        ("simulation: {duration: 1 h}", "weather: missing.csv", "plant.yaml:2: weather: there is no file"),
        ("  sink:", "  tee: {type: Sink}\n  sink:", 'plant.yaml:8: "tee" is given twice (first at plant.yaml:7)'),
        ("  sink:", "\tsink:", "plant.yaml:8: this is not YAML"),
        ("version: 1", "```yaml", "plant.yaml:1: this is not YAML (found character that cannot start any token); remove the lines of ```"),
        ("2 kg/s", "2,5 kg/s", 'plant.yaml:6: a comma splits "2,5 kg/s"'),
        ("1 h", "12:30", 'plant.yaml:2: simulation.duration: "12:30" is a clock time'),
        ("20 degC", "!!python/object/apply:os.getcwd []", "plant.yaml:4: a flowsheet has no tags"),
        ("20 degC", "$warm", 'plant.yaml:4: the parameter "warm" is defined by itself'),
        ("version: 1", "python: [nowhere.py]", "plant.yaml:1: python: there is no file"),
        ("version: 1", "extend: plant.yaml", "plant.yaml:1: plant.yaml leads back to itself"),
    ],
)  # fmt: skip
def test_a_fault_has_its_line_and_a_remedy(line, faults, old, new, message):
    assert old in line
    assert message in faults(line.replace(old, new))


def test_all_faults_are_listed_at_once(line, faults):
    text = line.replace("2 kg/s", "2 m").replace("Mixer", "Mixr").replace("sink.inlet", "sink.in")
    lines = [each.split(":")[1] for each in faults(text.replace("1 h", "1")).splitlines()]
    assert sorted(map(int, lines)) == [2, 6, 7, 11]


def test_yaml_words_are_not_given_types_by_yaml(line, write):
    text = (
        line.replace("tee", "no").replace("version: 1", "name: 010").replace("2 kg/s", "010 kg/s")
    )
    results = flowsheet.load(write(text.replace("1 h}", "1 h, exact: no}"))).run()
    assert results.summary["name"] == "010"
    assert results["no.outlet.flow"].mean() == 10


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_windows_encodings(line, write, encoding):
    path = write("")
    path.write_bytes(codecs.encode(line.replace("degC", "°C").replace("\n", "\r\n"), encoding))
    assert flowsheet.load(path).run()["tee.outlet.temperature"].mean() == pytest.approx(20)


def test_extend_merges_removes_and_rewires(line, write):
    write(line, "base/line.yaml")
    text = """
    extend: base/line.yaml
    parameters: {warm: 50 degC}
    blocks:
      source: {flow: 1 kg/s}
      tee: null
    connections: [source.outlet -> sink.inlet]
    """
    results = flowsheet.load(write(text)).run()
    assert results["source.outlet.temperature"].mean() == pytest.approx(50)
    assert results.summary["blocks"]["source"]["mass_kg"] == pytest.approx(3600)
    assert "tee" not in results.summary["blocks"]


def test_a_part_is_a_block_whose_insides_can_be_set(write):
    write(PART, "parts/part.yaml")
    plant = flowsheet.load(write(WITH_PART))
    watts = 3 / 1000 * 2e5 / 0.5
    assert plant.run()["station.pump.power"].mean() == pytest.approx(watts / 1e6, rel=1e-2)
    assert delivered(plant.set("station.pump.flow", "1 kg/s")) == pytest.approx(3600)
    assert plant.set("station.rise", "5 bar").get("station.pump.pressure_rise") == "5 bar"
    with pytest.raises(flowsheet.InputError, match='did you mean "rise"'):
        plant.set("station.rize", "1 bar").check()


def test_anchors_and_merge_keys(line, write):
    text = line.replace("sink: {type: Sink}", "sink: {<<: *end, type: Sink, flow: null}")
    assert delivered(flowsheet.load(write(text.replace("source: {", "source: &end {")))) == 7200


def test_a_saved_flowsheet_stands_alone(write, tmp_path):
    write(PART, "parts/part.yaml")
    write("from flowsheet.blocks import Sink\nclass Drain(Sink): pass\n", "drain.py")
    plant = flowsheet.load(write(WITH_PART.replace("Sink", "Drain") + "python: drain.py\n"))
    (elsewhere := tmp_path / "elsewhere").mkdir()
    plant.save(elsewhere / "copy.yaml")
    before = plant.run().summary
    for name in ("drain.py", "parts/part.yaml", "plant.yaml"):
        (tmp_path / name).unlink()
    assert flowsheet.load(elsewhere / "copy.yaml").run().summary == before


def test_loading_runs_only_the_python_that_is_named(line, write, tmp_path):
    write("raise SystemExit('never named')", "Sink.py")
    write("import pathlib; pathlib.Path('ran').touch()", "named.py")
    flowsheet.load(write(line)).check()
    plant = flowsheet.load(write(line + "python: [named.py]"))
    assert not (tmp_path / "ran").exists()
    plant.check()
    assert (tmp_path / "ran").exists()


def test_a_block_type_from_an_entry_point(line, write, tmp_path, monkeypatch):
    from flowsheet.core.loading.registry import installed_blocks

    write("from flowsheet.blocks import Sink\nclass Drain(Sink): pass\n", "site/drains.py")
    write("Name: drains\nVersion: 1\n", "site/drains-1.dist-info/METADATA")
    write("[flowsheet.blocks]\nall = drains\n", "site/drains-1.dist-info/entry_points.txt")
    monkeypatch.syspath_prepend(tmp_path / "site")
    installed_blocks.cache_clear()
    try:
        assert delivered(flowsheet.load(write(line.replace("Sink", "Drain")))) == 7200
    finally:
        installed_blocks.cache_clear()


def doubling(first, following, levels=40):
    return "\n".join([first, *(following.format(n=n, m=n - 1) for n in range(1, levels))])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (doubling("a0: &a0 [x, x]", "a{n}: &a{n} [*a{m}, *a{m}]"), "200,000 values"),
        ("name: " + "[" * 100_000, "nest"),
        (doubling("a0: &a0 [x]", "a{n}: &a{n} [*a{m}]", 60), "nested deeper"),
        ("#" * 3_000_000, "larger than the limit"),
        (doubling("weather: $p29\nparameters:\n p0: x", " p{n}: [$p{m}, $p{m}]", 30), "200,000"),
        (doubling("weather: $p29\nparameters:\n p0: x", " p{n}: $p{m}$p{m}", 30), "limit of"),
        (doubling("blocks:", " b{n}: {{type: Sink}}", 2100), "2,000 blocks"),
        (
            "simulation: {duration: 1000 year, max_step: 1 s}\nblocks: {e: {type: Economics}}",
            "steps",
        ),
    ],
    ids=["aliases", "nesting", "nested aliases", "size", "lists", "text", "blocks", "steps"],
)
def test_limits(faults, text, words):
    assert words in faults(text)


def test_includes_that_multiply_are_stopped(write, faults):
    for level in range(11):
        entries = ", ".join(f"{name}: {{include: p{level + 1}.yaml}}" for name in "abcd")
        write(f"blocks: {{{entries}}}", f"p{level}.yaml")
    write("blocks: {}", "p11.yaml")
    assert "2,000 included files" in faults("blocks: {a: {include: p1.yaml}}")


WORDS = st.sampled_from(
    [
        *("blocks", "type", "Source", "Sink", "Schedule", "connections", "parameters", "include"),
        *("extend", "weather", "simulation", "duration", "python", "ports", "disconnect", "name"),
        *("fluid", "water", "flow", "1 kg/s", "1 h", "a", "a.outlet -> b.inlet", "$a", "currency"),
    ]
)
TREES = st.recursive(
    st.none() | WORDS | st.text(st.characters(categories=["L", "N", "P", "S", "Zs"]), max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=4),
)


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "any.yaml"


def assert_result_or_own_error(path):
    with contextlib.suppress(flowsheet.InputError):
        assert isinstance(flowsheet.load(path).check(), list)


@settings(max_examples=200)
@given(st.dictionaries(WORDS, TREES, max_size=4).map(json.dumps).map(str.encode) | st.binary())
def test_any_file_gives_a_result_or_our_own_error(scratch, content):
    scratch.write_bytes(content)
    assert_result_or_own_error(scratch)


@settings(max_examples=300)
@given(st.data())
def test_any_slip_in_a_sound_file_gives_a_result_or_our_own_error(scratch, line, data):
    words = (
        line.replace("{", "{ ")
        .replace("}", " }")
        .replace(",", " ,")
        .replace("\n", " \n")
        .split(" ")
    )
    words[data.draw(st.integers(0, len(words) - 1))] = data.draw(
        TREES.map(json.dumps) | st.sampled_from(list("&*!|>-?:[]{}#'\"%@`\t"))
    )
    scratch.write_text(" ".join(words), encoding="utf-8")
    assert_result_or_own_error(scratch)


@given(st.dictionaries(WORDS, TREES))
def test_written_yaml_reads_back(tree):
    def stripped(each):
        if isinstance(each, dict):
            return {key: stripped(value) for key, value in each.items()}
        return (
            [stripped(item) for item in each] if isinstance(each, list) else each and each.strip()
        )

    assert yaml_text.read_value(yaml_text.write(tree)) == stripped(tree)
