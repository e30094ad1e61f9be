"""Array types, and arrays that cannot be changed after they are shared."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]
DateArray = NDArray[np.datetime64]
TextArray = np.ndarray[tuple[int, ...], np.dtypes.StringDType]

AnyArray = TypeVar("AnyArray", bound=np.ndarray[Any, Any])


def read_only(array: AnyArray) -> AnyArray:
    array.flags.writeable = False
    return array
