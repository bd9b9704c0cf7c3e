from pathlib import Path

GALICIA = Path(__file__).parents[3] / "data" / "galicia"


def test_a_replay_short_of_memory_leaves_the_current_folder_alone(project, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with project.run(GALICIA, {}, ["stg_overrides"]) as session:
        session.execute("set memory_limit = '40MB'; create table large as select random() from range(10000000)")
        assert session.sql("from duckdb_temporary_files()").fetchall()
        assert list(tmp_path.iterdir()) == []
