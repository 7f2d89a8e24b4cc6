import pytest

import steerfolio


@pytest.mark.parametrize("name", steerfolio.__all__)
def test_each_public_name_is_there(name):
    assert getattr(steerfolio, name).__name__ == name
