"""How much the reader takes on. Each limit is checked before the memory is."""

from rankgas_core.errors import DataError

MAX_FILES = 2_000
MAX_FILE_BYTES = 200_000_000  # of all files together, once unpacked
MAX_UNPACKED_BYTES = 500_000_000
MAX_ROWS = 3_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 30_000_000  # rows × columns
MAX_ITEMS = 5_000
MAX_ITEM_PERIODS = 10_000_000
MAX_ITEM_RANKINGS = 10_000_000  # counts only where unlisted items are unranked
MAX_COVARIATE_VALUES = 30_000_000  # items × periods × covariates

_SPLIT = "Save only the rows and columns that you need."
_SELECT = ("min_appearances", "where", "from_", "to")


def check_file(size: int, what: str = "The file") -> None:
    if size > MAX_FILE_BYTES:
        raise DataError(f"{what} is larger than the limit of {MAX_FILE_BYTES / 1e6:g} MB. {_SPLIT}", "limit")


def check_files(count: int) -> None:
    if count > MAX_FILES:
        raise DataError(f"There are more than the limit of {MAX_FILES:,} files. Join some of them first.", "limit")


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise DataError(
            f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB. {_SPLIT}", "limit"
        )


def check_table(rows: int, columns: int) -> None:
    for count, limit, what in ((rows, MAX_ROWS, "rows"), (columns, MAX_COLUMNS, "columns")):
        if count > limit:
            raise DataError(f"The table has more than the limit of {limit:,} {what}. {_SPLIT}", "limit")
    check_cells(rows * columns)


def check_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise DataError(
            f"The file has more than the limit of {MAX_CELLS:,} cells, empty ones included. {_SPLIT}", "limit"
        )


def check_rankings(*, items: int, periods: int, filled_rankings: int, covariates: int) -> None:
    """`filled_rankings` counts the rankings to which every unlisted item will be added."""
    for count, limit, what, also in (
        (items, MAX_ITEMS, "items", ["item"]),
        (items * periods, MAX_ITEM_PERIODS, "items × periods", []),
        (items * filled_rankings, MAX_ITEM_RANKINGS, "items × rankings", ["missing"]),
        (items * periods * covariates, MAX_COVARIATE_VALUES, "covariate values", ["covariates"]),
    ):
        if count > limit:
            words = f"There are {count:,} {what}, and the limit is {limit:,}. Keep fewer."
            raise DataError(words, "limit", see=[*also, *_SELECT])
