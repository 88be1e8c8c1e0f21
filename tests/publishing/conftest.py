import pytest
from exports import Exporter


@pytest.fixture
def export(tmp_path):
    return Exporter(tmp_path / "exported")
