from kitchen.toast import minutes


def test_plain():
    assert minutes([]) == 3


def test_each_filling_adds_a_minute():
    assert minutes(["cheese", "tomato"]) == 5
