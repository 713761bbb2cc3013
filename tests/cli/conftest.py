import pytest

pytest.register_assert_rewrite("harness")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    for maps in tmp_path.glob("*.h5*"):
        if maps.is_file():
            maps.unlink()
