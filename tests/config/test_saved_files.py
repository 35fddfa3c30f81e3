"""Files as people save them give the same values, in the same order, as clean ones."""

import json

import pytest

from porpoise.config.load import load_config
from project import ROOT, replace_once

CLEAN = json.dumps(load_config(ROOT / "config"))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("delay: 2.0", "delay: 2"),
        ("delay: 2.0", "delay: '2.0'"),
        ("delay: 2.0", "delay: +.2e1"),
        ("1.6e-3", "16E-4"),
        ("0.28", ".28"),
        ("    delay: 2.0", "    delay:\N{NO-BREAK SPACE}2.0"),
        ("target_depth: 15.0", "target_depth: 015"),
        ("divers:", "---\ndivers:"),
    ],
)
def test_spellings(folder, old, new):
    replace_once(folder / "divers.yaml", old, new)
    assert json.dumps(load_config(folder)) == CLEAN


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_encodings(folder, encoding, newline):
    file = folder / "divers.yaml"
    text = file.read_text().replace("Technical drysuit", "Zoë, 5 € # 4 °C")
    file.write_text(text, encoding=encoding, newline=newline)
    assert json.dumps(load_config(folder), ensure_ascii=False) == CLEAN.replace(
        "Technical drysuit", "Zoë, 5 €"
    )


@pytest.mark.parametrize("label", ["ω₀", "€5 µ", "Zoë 4 °C", "潜水员", "ÅÄÖ", "m³ ±5 °C", "ω₀ → τ"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("end", ["", "\n"])  # only an even number of bytes can pass for UTF-16
def test_rare_letters_in_the_first_line_do_not_change_the_encoding(folder, label, encoding, end):
    text = f"# {label}\ndivers:\n  D1: {{label: {label}}}{end}"
    (folder / "mine.yaml").write_text(text, encoding=encoding)
    assert load_config(folder, [folder / "mine.yaml"])["divers"]["D1"]["label"] == label


def test_anchors_merges_and_key_order(folder):
    file = folder / "divers.yaml"
    first_three = file.read_text().partition("  D4:")[0].replace("D1:", "D1: &wetsuit")
    file.write_text(
        first_three + "  D4: {derivative_gain: 4e-4, <<: [{delay: 3}, *wetsuit], "
        "proportional_gain: 5.2e-3, label: 'Novice, poorly tuned'}\n"
    )
    assert json.dumps(load_config(folder)) == CLEAN


@pytest.mark.parametrize("text", ["no", "1:30", "null", "007"])
def test_a_label_is_never_read_as_anything_but_text(folder, text):
    replace_once(folder / "divers.yaml", "Technical drysuit", text)
    assert load_config(folder)["divers"]["D2"]["label"] == text


def test_overrides_change_only_what_they_name(folder):
    extra = folder / "mine.yaml"
    extra.write_text("divers: {D2: {delay: 3, linear_drag: 20}}")
    expected = json.loads(CLEAN)
    expected["divers"]["D2"] |= {"delay": 4.0, "linear_drag": 20.0}
    assert load_config(folder, [extra], {"divers": {"D2": {"delay": "4"}}}) == expected


@pytest.mark.parametrize("indent", ["\t", 2, None])
def test_json_as_programs_write_it(folder, indent):
    expected = json.loads(CLEAN)
    expected["divers"]["D2"]["label"] = "Zoë \N{DOLPHIN} a/b"
    expected["divers"]["\N{DOLPHIN}"] = expected["divers"]["D1"]
    (folder / "mine.json").write_text(json.dumps(expected, indent=indent).replace("/", r"\/"))
    assert load_config(folder, [folder / "mine.json"]) == expected
