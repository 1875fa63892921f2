"""The entry point of `trialeval` and of `python -m trialeval`."""

import gc
import os

_BLAS_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def main() -> None:
    # The matrices are tiny, so threads only cost time. Batch workers inherit this, and so do not oversubscribe.
    os.environ.update(dict.fromkeys(_BLAS_THREADS, "1"))
    # Importing numpy and scipy makes many objects and little garbage.
    gc.set_threshold(200_000, 20, 20)
    try:
        from .cli import cli

        # click would expand `hull[1].yaml` and `$OS` on Windows, wherever they stand.
        cli(prog_name="trialeval", windows_expand_args=False)
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    finally:
        gc.freeze()  # spares a last, pointless collection


if __name__ == "__main__":
    main()
