import pytest
from pathloss_core.studies.ranking import in_band, rank

import pathloss_core as pl

HATA = pl.Variant(pl.extended_hata, environment="suburban")


def test_a_site_counts_once_however_many_campaigns_it_has():
    urban = in_band("urban")
    salt_lake = [each for each in urban if each.site == "salt_lake"]
    (once,), (twice,) = rank([HATA], urban), rank([HATA], urban + salt_lake)
    assert once.statistics == pytest.approx(twice.statistics)
