"""The reader, the hints, the Python package's types and docs/config.md know the same keys."""

import ast
import re
import sys

import pytest
from harness import BUILD, ROOT

sys.path.insert(0, str(BUILD / "python"))
Generator = pytest.importorskip("ringwalk", reason="the module needs pybind11").Generator

# Each section's type in ringwalk.sections, and the heading above its keys in the docs.
SECTIONS = {
    "": (None, "Config"),
    "spectrum": ("Spectrum", "spectrum"),
    "spectrum.matern": ("Matern", "spectrum"),
    "spectrum.gaussian": ("Gaussian", "spectrum"),
    "spectrum.power_law": ("PowerLaw", "spectrum"),
    "spectrum.table": ("Table", "Tables"),
    "spectrum.window": ("Window", "Tables"),
    "spectrum.cross": ("Cross", "Several fields"),
    "spectrum.polarised": ("Polarised", "Several fields"),
    "spectrum.winds": ("Winds", "Several fields"),
    "spectrum.layer_correlation": ("LayerCorrelation", "layers"),
    "grid": ("Grid", "grid"),
    "grid.region": ("Region", "grid"),
    "modes": ("Modes", "modes"),
    "time": ("Time", "time"),
    "layers": ("Layers", "layers"),
    "field": ("Field", "field, samples and output"),
    "samples": ("Samples", "field, samples and output"),
    "output": (None, "field, samples and output"),
    "parallel": ("Parallel", "parallel"),
}
ONLY_IN_RESOLVED_CONFIGS = {"lengths"}
SHAPES = {"matern", "gaussian", "power_law", "table", "cross", "polarised", "winds"}


def keys_of_the_reader(section):
    """Those that it lists when it meets an unknown one."""
    config = {"spectrum": {"gaussian": {"length_km": 5000}}, "grid": {"type": "points"}}
    if section.removeprefix("spectrum.") in SHAPES:
        config["spectrum"] = {}
    node = config
    for name in filter(None, section.split(".")):
        node = node.setdefault(name, {})
    node["zzz"] = 1
    with pytest.raises(ValueError, match=f"'zzz' in {section or 'the config'};") as error:
        Generator(**config)
    return set(str(error.value).split("keys are ")[1].split(", ")) - ONLY_IN_RESOLVED_CONFIGS


def keys_of_the_types():
    found = {}
    for node in ast.parse((ROOT / "src/python/ringwalk/sections.py").read_text()).body:
        if isinstance(node, ast.ClassDef):
            own = {line.target.id for line in node.body if isinstance(line, ast.AnnAssign)}
            found[node.name] = own | found.get(node.bases[0].id, set())
    return found


def keys_of_the_hints():
    text = (ROOT / "src/ringwalk/input/config/vocabulary.hpp").read_text()
    homes = re.search(r"homes = .*?\(\{(.*?)\}\);", text, re.DOTALL)[1]
    entries = (re.findall(r'"(.*?)"', entry) for entry in re.findall(r"\{[^}]*\}", homes))
    return {section: set("".join(keys).split()) for section, *keys in entries}


def code_under(heading):
    text = (ROOT / "docs/config.md").read_text()
    (part,) = (
        p for p in re.split(r"^#+ ", text, flags=re.MULTILINE) if p.startswith(heading + "\n")
    )
    return " ".join(re.findall(r"```(.*?)```", part, re.DOTALL) + re.findall(r"`([^`\n]+)`", part))


def test_no_section_is_left_out():
    assert set(keys_of_the_hints()) == set(SECTIONS)
    assert set(keys_of_the_types()) == {name for name, _ in SECTIONS.values()} - {None}


@pytest.mark.parametrize("section", SECTIONS)
def test_keys_agree(section):
    name, heading = SECTIONS[section]
    keys = keys_of_the_reader(section)
    assert keys_of_the_hints()[section] == keys, "mend `homes` in vocabulary.hpp"
    assert name is None or keys_of_the_types()[name] == keys, "mend sections.py"
    documented = set(re.findall(r"\w+", code_under(heading)))
    if section == "grid.region":
        documented |= set(re.findall(r"(\w+):", (ROOT / "docs/meshes.md").read_text()))
    assert keys <= documented, f"mend '{heading}' in docs/config.md"


def test_the_docs_name_no_key_that_the_reader_lacks():
    text = (ROOT / "docs/config.md").read_text()
    dotted = re.findall(rf"`({'|'.join(filter(None, SECTIONS))})\.(\w+)`", text)
    assert dotted and all(key in keys_of_the_reader(section) for section, key in dotted)
