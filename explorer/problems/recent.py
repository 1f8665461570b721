"""A small cache, for what a reader has worked out about the tables that are on show."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Item = TypeVar("Item")


class Recent(Generic[Item]):
    """It keeps the few items that were asked for last."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._items: dict[Hashable, Item] = {}

    def get(self, key: Hashable, make: Callable[[], Item]) -> Item:
        """Return the item with this key, and make it first if it is not kept."""
        item = self._items.pop(key) if key in self._items else make()
        self._items[key] = item  # a dictionary keeps its order, so this is now the newest
        if len(self._items) > self._most:
            del self._items[next(iter(self._items))]
        return item
