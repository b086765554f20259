"""Software reliability growth models.

The names in `__all__` are the public interface. The subpackages serve the notebooks and may change.
"""

from srgm.data.load import load
from srgm.errors import InputError
from srgm.interface import fit, forecast

__version__ = "0.1.0"
__all__ = ["InputError", "fit", "forecast", "load"]
