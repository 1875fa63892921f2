"""The tests. The ships in `simulation/` use no code or equation of the product.

`python -m tests.simulation.samples` writes the simulated samples again, and `python -m tests.reference` the manual's
lists of commands and keys. In `docs/images/`, `speed_power.svg` is from `run --plots` of `simulated_ballast.yaml`, and
the other two are the tutorial's figure and its printed report.
"""

import os

# As in the command: the matrices are tiny, and threads in each worker would only fight for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
