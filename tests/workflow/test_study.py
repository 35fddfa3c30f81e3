import pytest

import porpoise
from porpoise.cli import main
from project import Project


def test_a_study_runs_the_workflow_on_its_own_config(tmp_path):
    main(["init", str(tmp_path / "my study")])
    study = Project(tmp_path / "my study")
    study.edit("config/divers.yaml", "delay: 2.0", "delay: 3.5")
    assert study.run("--dry-run").count("Drawing figures/") == 9
    said = study.run("divers")
    assert study.table("divers")["D1"]["regime"] == "porpoising"
    assert "numbers match" not in said  # the claims were not asked for


def test_a_study_may_add_rules_with_any_wildcards(tmp_path):
    main(["init", str(tmp_path)])
    own = 'rule own:\n    output: "{name}.{chunk}.txt"\n    shell: "touch {output}"\n'
    (tmp_path / "Snakefile").write_text((tmp_path / "Snakefile").read_text() + own)
    Project(tmp_path).run("my.notes.txt")
    assert (tmp_path / "my.notes.txt").exists()


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "Snakefile").write_text("mine")
    with pytest.raises(SystemExit, match=r"nothing was written.*Snakefile"):
        main(["init", str(tmp_path)])
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]
    with pytest.raises(SystemExit, match="cannot write"):
        main(["init", str(tmp_path / "Snakefile")])


@pytest.mark.parametrize(
    ("flag", "text"), [("--version", porpoise.__version__), ("--help", "init")]
)
def test_flags(capsys, flag, text):
    with pytest.raises(SystemExit, match="0"):
        main([flag])
    assert text in capsys.readouterr().out
