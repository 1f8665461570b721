"""How the window writes lists."""

from explorer.text.wording import side_by_side


def test_names_with_spaces_can_be_told_apart_in_a_bag():
    assert side_by_side(["a", "b"]) == "a b"
    assert side_by_side(["Ash", "Bad Ems", "Elm"]) == "Ash, Bad Ems, Elm"
