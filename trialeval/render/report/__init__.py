"""The HTML report and its figures. They need the `report` extra."""

from trialeval.core.errors import missing_extra


def require_extra() -> None:
    try:
        import jinja2  # noqa: F401
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise missing_extra("--report and --plots", error, "report") from None
