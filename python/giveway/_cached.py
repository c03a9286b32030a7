"""functools.cached_property as it is since Python 3.12, without a lock.

The older one has one lock for all instances. A child of fork would wait for it for ever, if another
thread was computing that property of any object.
"""

import contextlib
import functools
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    class cached_property(functools.cached_property):
        def __init__(self, function: object) -> None:
            super().__init__(function)
            self.lock = contextlib.nullcontext()
