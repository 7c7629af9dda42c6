import textwrap

import pytest

import flowsheet

LINE = """\
version: 1
simulation: {duration: 1 h}
parameters:
  warm: 20 degC
blocks:
  source: {type: Source, fluid: water, temperature: $warm, flow: 2 kg/s}
  tee: {type: Mixer}
  sink: {type: Sink}
connections:
  - source.outlet -> tee.inlet
  - tee.outlet -> sink.inlet
"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(text, name="plant.yaml"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text), encoding="utf-8")
        return path

    return write


@pytest.fixture
def line():
    """The YAML of a source that feeds a sink."""
    return LINE


@pytest.fixture
def faults(write):
    def faults(text):
        with pytest.raises(flowsheet.InputError) as caught:
            flowsheet.load(write(text)).check()
        return str(caught.value)

    return faults
