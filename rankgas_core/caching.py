"""A cached property that makes nobody wait for another object's value."""

import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from functools import cached_property as cached_property  # noqa: TID251
else:

    class cached_property:
        """That of Python 3.11 holds one lock for all instances, so one visitor's slow fit would stall the others.

        The locks are kept here and only while in use, since an object that held one could not be pickled.
        """

        def __init__(self, compute: Callable[[Any], Any]) -> None:
            self._compute, self.__doc__ = compute, compute.__doc__
            self._locks: dict[int, threading.RLock] = {}

        def __set_name__(self, owner: type, name: str) -> None:
            self._name = name

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            if instance is None:
                return self
            try:
                with self._locks.setdefault(id(instance), threading.RLock()):
                    if self._name not in vars(instance):
                        vars(instance)[self._name] = self._compute(instance)
            finally:
                self._locks.pop(id(instance), None)
            return vars(instance)[self._name]
