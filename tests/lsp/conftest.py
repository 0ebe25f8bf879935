import pytest
from editor import Editor


@pytest.fixture
def new_editor(wcl, folder):
    """An editor whose server has been started, but not yet sent `initialize`."""
    with Editor(wcl, folder) as editor:
        yield editor


@pytest.fixture(params=[("utf-16", "\r\n"), ("utf-8", "\n")], ids=["utf16-crlf", "utf8-lf"])
def editor(wcl, folder, request):
    home = folder / "a b%é#"
    home.mkdir()
    with Editor(wcl, home, *request.param) as editor:
        assert editor.start()["capabilities"]["positionEncoding"] == editor.encoding
        yield editor
        assert editor.quit() == 0
        assert editor.notices == []
